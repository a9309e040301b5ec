#include "formula/algebra/literal.h"

#include "formula/limits.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum {
    COARSE_BITS = 43,        /* thirteen digits */
    LARGEST_FACTORIAL = 4000 /* of about as many bits as the longest exact power */
};

static const double absorbed = 1e-13;

size_t mis_fraction_bits(mpq_srcptr x)
{
    return mpz_sizeinbase(mpq_numref(x), 2) + mpz_sizeinbase(mpq_denref(x), 2);
}

mis_literal mis_literal_from_fraction(mpq_srcptr fraction)
{
    const bool fine = mpz_sizeinbase(mpq_numref(fraction), 2) > COARSE_BITS ||
                      mpz_sizeinbase(mpq_denref(fraction), 2) > COARSE_BITS;
    return (mis_literal){mis_wide_from_fraction(fraction), fraction, fine};
}

mis_literal mis_literal_from_integer(mis_arena *arena, long value)
{
    mpq_ptr exact = mis_arena_fractions(arena, 1);
    if (exact != NULL) {
        mpq_set_si(exact, value, 1);
    }
    return (mis_literal){mis_wide_of((double)value), exact, false};
}

mis_literal mis_literal_from_constant(mis_arena *arena, mis_constant constant)
{
    mpq_ptr exact = constant.exact != NULL ? mis_arena_fractions(arena, 1) : NULL;
    if (exact == NULL) {
        return (mis_literal){.value = mis_wide_of(constant.value)};
    }
    mpq_set(exact, constant.exact);
    return mis_literal_from_fraction(exact);
}

mis_literal mis_literal_from_text(mis_arena *arena, const char *number)
{
    const size_t size = strcspn(number, "eE");
    char *digits = MIS_NEW(arena, char, size + 1);
    mpq_ptr exact = mis_arena_fractions(arena, 1);
    if (digits == NULL || exact == NULL) {
        return (mis_literal){.value = mis_wide_of(NAN)};
    }
    const size_t whole = strcspn(number, ".eE");
    const size_t decimals = whole < size ? size - whole - 1 : 0;
    memcpy(digits, number, whole);
    memcpy(digits + whole, number + size - decimals, decimals);
    mpz_set_str(mpq_numref(exact), digits, 10);

    const long written = number[size] != '\0' ? strtol(number + size + 1, NULL, 10) : 0;
    const long exponent = mpq_sgn(exact) == 0 ? 0 : written - (long)decimals;
    if (mpq_sgn(exact) != 0 && labs(written) > MIS_FORMULA_POWER_BITS / 4) {
        const mis_wide power = mis_wide_power(mis_wide_of(10), (double)exponent);
        return (mis_literal){.value = mis_wide_multiply(mis_wide_from_fraction(exact), power)};
    }
    mpz_ui_pow_ui(mpq_denref(exact), 10, (unsigned long)labs(exponent));
    if (exponent > 0) {
        mpz_mul(mpq_numref(exact), mpq_numref(exact), mpq_denref(exact));
        mpz_set_ui(mpq_denref(exact), 1);
    }
    mpq_canonicalize(exact);
    return mis_literal_from_fraction(exact);
}

/* Powers of ten up to 1e22 are doubles, so the quotient below rounds as reading the decimal did
 * (Clinger 1990, section 5). */
bool mis_fraction_from_cell(double cell, mpq_ptr fraction)
{
    double power = 1;
    for (int32_t places = 0; places <= 22 && fabs(cell) * power < 1e15; places++) {
        const double digits = round(cell * power);
        if (digits / power == cell) {
            mpz_set_d(mpq_numref(fraction), digits);
            mpz_set_d(mpq_denref(fraction), power);
            mpq_canonicalize(fraction);
            return true;
        }
        power *= 10;
    }
    mpq_set_d(fraction, cell);
    return false;
}

mis_literal mis_literal_from_cell(mis_arena *arena, double cell)
{
    mpq_ptr exact = isfinite(cell) ? mis_arena_fractions(arena, 1) : NULL;
    const bool decimal = exact != NULL && mis_fraction_from_cell(cell, exact);
    return (mis_literal){mis_wide_of(cell), decimal ? exact : NULL, false};
}

static bool is_zero(const mis_literal *a)
{
    return a->exact != NULL && mpq_sgn(a->exact) == 0;
}

static bool absorbs(const mis_literal *large, const mis_literal *small)
{
    return small->value.mantissa != 0 &&
           mis_wide_less(mis_wide_abs(small->value),
                         mis_wide_scale(mis_wide_abs(large->value), absorbed));
}

/* Next to 1 the rounded argument has lost the digits of its logarithm, and the fraction has not. */
static mis_wide log_of_fraction(mpq_srcptr a, mpq_ptr scratch)
{
    mpq_set_ui(scratch, 1, 1);
    mpq_sub(scratch, a, scratch);
    const mis_wide excess = mis_wide_from_fraction(scratch);
    return excess.exponent < 0 ? excess : mis_wide_of(log1p(excess.mantissa));
}

mis_literal mis_literal_apply(mis_arena *arena, mis_operation operation, const mis_literal *a,
                              const mis_literal *b)
{
    mis_literal result = {mis_operation_apply(operation, a->value, b->value), NULL,
                          a->fine || b->fine};
    const bool floors = operation == MIS_OP_FLOOR;
    if ((mis_operation_compares(operation) && !isnan(a->value.mantissa)) ||
        (floors && a->exact == NULL && fabs(mis_wide_to_double(a->value)) < 1e15)) {
        return mis_literal_from_integer(arena, (long)result.value.mantissa);
    }
    b = floors ? a : b;
    if ((operation == MIS_OP_MULTIPLY && (is_zero(a) || is_zero(b))) ||
        (operation == MIS_OP_DIVIDE && is_zero(a))) {
        return is_zero(a) ? *a : *b;
    }
    mpq_ptr exact = a->exact != NULL && b->exact != NULL ? mis_arena_fractions(arena, 1) : NULL;
    const mis_operation_descriptor *described = mis_operation_describe(operation);
    if (exact != NULL && described->exact != NULL && described->exact(exact, a->exact, b->exact)) {
        return mis_literal_from_fraction(exact);
    }
    if (exact != NULL && operation == MIS_OP_LOG && fabs(result.value.mantissa) < 0.5) {
        result.value = log_of_fraction(a->exact, exact);
    }
    result.fine = result.fine || (operation == MIS_OP_ADD && (absorbs(a, b) || absorbs(b, a)));
    return result;
}

mis_literal mis_literal_gamma(mis_arena *arena, const mis_literal *a)
{
    const double x = mis_wide_to_double(a->value);
    const bool whole = a->exact != NULL && mpz_cmp_ui(mpq_denref(a->exact), 1) == 0;
    mpq_ptr exact = whole && x > 0 && x <= LARGEST_FACTORIAL ? mis_arena_fractions(arena, 1) : NULL;
    if (exact != NULL) {
        mpz_fac_ui(mpq_numref(exact), (unsigned long)x - 1);
        return mis_literal_from_fraction(exact);
    }
    const double plain = tgamma(x);
    if (isnormal(plain) || isnan(plain)) {
        return (mis_literal){mis_wide_of(plain), NULL, a->fine};
    }
    const mis_wide log_size = mis_operation_apply(MIS_OP_LGAMMA, a->value, a->value);
    const mis_wide size = mis_operation_apply(MIS_OP_EXP, log_size, log_size);
    return (mis_literal){signbit(plain) ? mis_wide_negate(size) : size, NULL, a->fine};
}

mis_constant mis_literal_constant(const mis_literal *literal)
{
    return (mis_constant){mis_wide_to_double(literal->value), literal->exact};
}

double mis_literal_rounding(const mis_literal *literal)
{
    if (literal->exact == NULL) {
        return isfinite(literal->value.mantissa) ? DBL_EPSILON : 0;
    }
    const bool dyadic = mpz_popcount(mpq_denref(literal->exact)) == 1 &&
                        mpz_sizeinbase(mpq_numref(literal->exact), 2) <= DBL_MANT_DIG;
    return dyadic ? 0 : DBL_EPSILON / 2;
}

size_t mis_literal_size(const mis_literal *literal)
{
    const size_t words = literal->exact == NULL ? 0 : mis_fraction_bits(literal->exact) / 64;
    return words + words * (words / 1024);
}
