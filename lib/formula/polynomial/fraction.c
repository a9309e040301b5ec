/* The coefficients of polynomials. */
#include "formula/limits.h"
#include "formula/polynomial/polynomial.h"

#include <float.h>

enum {
    BLOCK = 64,
    LONGEST_PRODUCT = 4096,
    SHORT_BITS = 24,
    LONGEST_BITS = 2048,
    ROUNDED_BITS = 1024
};

/* The rounding of a few operations on doubles, as in the square of the inverse of a square root. */
static const double tie = 16 * DBL_EPSILON;

struct mis_coefficient_block {
    mis_coefficient_block *next;
    size_t used;
    mis_coefficient items[BLOCK];
};

void mis_collector_open(mis_collector *collector, mis_builder *builder)
{
    *collector = (mis_collector){.builder = builder, .longest_product = LONGEST_PRODUCT};
    for (size_t k = 0; k < MIS_COUNT(collector->fixed); k++) {
        mpq_init(collector->fixed[k].value);
        mpq_set_si(collector->fixed[k].value, k == 0 ? 1 : -1, 1);
    }
    collector->one = collector->fixed[0].value;
    collector->minus_one = collector->fixed[1].value;
}

bool mis_collector_close(mis_collector *collector)
{
    const bool failed = collector->scratch.failed || collector->builder->status != MIS_OK;
    for (size_t k = 0; k < MIS_COUNT(collector->fixed); k++) {
        mpq_clear(collector->fixed[k].value);
    }
    for (mis_coefficient_block *block = collector->blocks; block != NULL; block = block->next) {
        for (size_t k = 0; k < block->used; k++) {
            mpq_clear(block->items[k].value);
        }
    }
    mis_arena_clear(&collector->scratch);
    return !failed;
}

static bool is_inexact(mpq_srcptr x)
{
    return ((const mis_coefficient *)x)->inexact;
}

static mpq_ptr fresh(mis_collector *collector, bool inexact)
{
    if (collector->blocks == NULL || collector->blocks->used == BLOCK) {
        mis_coefficient_block *block = MIS_NEW(&collector->scratch, mis_coefficient_block, 1);
        if (block == NULL) {
            return collector->fixed[2].value;
        }
        block->next = collector->blocks;
        collector->blocks = block;
    }
    mis_coefficient *item = &collector->blocks->items[collector->blocks->used++];
    mpq_init(item->value);
    item->inexact = inexact;
    return item->value;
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
    mpq_ptr result = fresh(collector, false);
    mpq_set_si(result, value, 1);
    return result;
}

mpq_srcptr mis_collector_add(mis_collector *collector, mpq_srcptr a, mpq_srcptr b)
{
    mpq_ptr result = fresh(collector, is_inexact(a) || is_inexact(b));
    mpq_add(result, a, b);
    return shorten(result);
}

mpq_srcptr mis_collector_cancel(mis_collector *collector, mpq_srcptr a, mpq_srcptr b)
{
    mpq_srcptr sum = mis_collector_add(collector, a, b);
    const bool tied = is_inexact(sum) && mpq_sgn(a) != mpq_sgn(b) &&
                      mis_wide_less(mis_wide_abs(mis_wide_from_fraction(sum)),
                                    mis_wide_scale(mis_wide_abs(mis_wide_from_fraction(a)), tie));
    return tied ? mis_collector_integer(collector, 0) : sum;
}

mpq_srcptr mis_collector_multiply(mis_collector *collector, mpq_srcptr a, mpq_srcptr b)
{
    if (a == collector->one || b == collector->one) {
        return a == collector->one ? b : a;
    }
    mpq_ptr result = fresh(collector, is_inexact(a) || is_inexact(b));
    mpq_mul(result, a, b);
    return shorten(result);
}

mpq_srcptr mis_collector_divide(mis_collector *collector, mpq_srcptr a, mpq_srcptr b)
{
    mpq_ptr result = fresh(collector, is_inexact(a) || is_inexact(b));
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
    mpq_ptr result = fresh(collector, node->constant.exact == NULL);
    if (node->constant.exact != NULL) {
        mpq_set(result, node->constant.exact);
        return result;
    }
    mpq_set_d(result, value.mantissa);
    if (value.exponent > 0) {
        mpq_mul_2exp(result, result, (mp_bitcnt_t)value.exponent);
    } else {
        mpq_div_2exp(result, result, (mp_bitcnt_t)-value.exponent);
    }
    return result;
}

/* The result of doubles is a double again, unless it is 1 or the like. A long exact one is no sign
 * that a user wrote many digits. */
const mis_expression *mis_collector_constant(mis_collector *collector, mpq_srcptr value)
{
    if (is_inexact(value) && mis_fraction_bits(value) > SHORT_BITS) {
        return mis_build_constant(collector->builder,
                                  (mis_literal){.value = mis_wide_from_fraction(value)});
    }
    mis_literal literal =
        mis_literal_from_constant(collector->builder->arena, (mis_constant){NAN, value});
    literal.fine = false;
    return mis_build_constant(collector->builder, literal);
}
