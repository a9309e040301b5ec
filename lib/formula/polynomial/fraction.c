/* The coefficients of polynomials. */
#include "formula/limits.h"
#include "formula/polynomial/polynomial.h"

enum {
    BLOCK = 64,
    LONGEST_BITS = 2048,
    ROUNDED_BITS = 1024
};

void mis_collector_open(mis_collector *collector, mis_builder *builder)
{
    *collector = (mis_collector){.builder = builder};
    mpq_inits(collector->one, collector->minus_one, collector->spare, NULL);
    mpq_set_si(collector->one, 1, 1);
    mpq_set_si(collector->minus_one, -1, 1);
}

bool mis_collector_close(mis_collector *collector)
{
    const bool failed = collector->scratch.failed || collector->builder->status != MIS_OK;
    mpq_clears(collector->one, collector->minus_one, collector->spare, NULL);
    mis_arena_clear(&collector->scratch);
    return !failed;
}

static mpq_ptr fresh(mis_collector *collector)
{
    if (collector->unused_count == 0) {
        collector->unused = mis_arena_fractions(&collector->scratch, BLOCK);
        collector->unused_count = collector->unused != NULL ? BLOCK : 0;
    }
    return collector->unused_count > 0 ? collector->unused + --collector->unused_count
                                       : collector->spare;
}

static mpq_srcptr shorten(mpq_ptr x)
{
    if (mpz_sizeinbase(mpq_numref(x), 2) > LONGEST_BITS &&
        mpz_sizeinbase(mpq_denref(x), 2) > LONGEST_BITS) {
        mpf_t rounded;
        mpf_init2(rounded, ROUNDED_BITS);
        mpf_set_q(rounded, x);
        mpq_set_f(x, rounded);
        mpf_clear(rounded);
    }
    return x;
}

mpq_srcptr mis_collector_integer(mis_collector *collector, long value)
{
    mpq_ptr result = fresh(collector);
    mpq_set_si(result, value, 1);
    return result;
}

mpq_srcptr mis_collector_add(mis_collector *collector, mpq_srcptr a, mpq_srcptr b)
{
    mpq_ptr result = fresh(collector);
    mpq_add(result, a, b);
    return shorten(result);
}

mpq_srcptr mis_collector_multiply(mis_collector *collector, mpq_srcptr a, mpq_srcptr b)
{
    if (a == collector->one || b == collector->one) {
        return a == collector->one ? b : a;
    }
    mpq_ptr result = fresh(collector);
    mpq_mul(result, a, b);
    return shorten(result);
}

mpq_srcptr mis_collector_divide(mis_collector *collector, mpq_srcptr a, mpq_srcptr b)
{
    mpq_ptr result = fresh(collector);
    if (mpq_sgn(b) != 0) { /* as it is, unless memory has run out */
        mpq_div(result, a, b);
    }
    return shorten(result);
}

mpq_srcptr mis_collector_fraction(mis_collector *collector, const mis_expression *node)
{
    const mis_wide value = node->constant.value;
    if (!mis_expression_is_constant(node) || !isfinite(value.mantissa) ||
        fabs(value.exponent) > MIS_FORMULA_POWER_BITS / 4.0) {
        return NULL;
    }
    if (node->constant.exact != NULL) {
        return node->constant.exact;
    }
    mpq_ptr result = fresh(collector);
    mpq_set_d(result, value.mantissa);
    if (value.exponent > 0) {
        mpq_mul_2exp(result, result, (mp_bitcnt_t)value.exponent);
    } else {
        mpq_div_2exp(result, result, (mp_bitcnt_t)-value.exponent);
    }
    return result;
}

/* A long fraction here has mostly come from doubles, and is no sign that a user wrote many digits.
 */
const mis_expression *mis_collector_constant(mis_collector *collector, mpq_srcptr value)
{
    mis_literal literal =
        mis_literal_from_constant(collector->builder->arena, (mis_constant){NAN, value});
    literal.fine = false;
    return mis_build_constant(collector->builder, literal);
}
