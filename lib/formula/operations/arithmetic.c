/* Sums, products, quotients and powers, and the two kinds of leaf. */
#include "formula/limits.h"
#include "formula/operations/operations.h"

const mis_operation_descriptor mis_operation_constant = {.name = "constant"};
const mis_operation_descriptor mis_operation_variable = {.name = "variable"};

static bool add_exactly(mpq_ptr result, mpq_srcptr a, mpq_srcptr b)
{
    mpq_add(result, a, b);
    return true;
}

static mis_span enclose_sum(const mis_span *a, const mis_span *b)
{
    return (mis_span){mis_wide_add(a->lower, b->lower), mis_wide_add(a->upper, b->upper), false};
}

const mis_operation_descriptor mis_operation_add = {
    .name = "+",
    .arity = 2,
    .value = mis_wide_add,
    .exact = add_exactly,
    .enclose = enclose_sum,
    .growth = mis_growth_of_larger,
};

static mis_wide negate(mis_wide a, mis_wide b)
{
    (void)b;
    return mis_wide_negate(a);
}

static bool negate_exactly(mpq_ptr result, mpq_srcptr a, mpq_srcptr b)
{
    (void)b;
    mpq_neg(result, a);
    return true;
}

static mis_span enclose_negation(const mis_span *a, const mis_span *b)
{
    (void)b;
    return (mis_span){mis_wide_negate(a->upper), mis_wide_negate(a->lower), false};
}

const mis_operation_descriptor mis_operation_negate = {
    .name = "-",
    .arity = 1,
    .value = negate,
    .exact = negate_exactly,
    .enclose = enclose_negation,
    .growth = mis_growth_of_larger,
    .zeros = MIS_ZEROS_OF_ARGUMENT,
};

static bool multiply_exactly(mpq_ptr result, mpq_srcptr a, mpq_srcptr b)
{
    mpq_mul(result, a, b);
    return true;
}

static mis_span enclose_product(const mis_span *a, const mis_span *b)
{
    const mis_span by_lower = mis_span_between(mis_wide_multiply(a->lower, b->lower),
                                               mis_wide_multiply(a->upper, b->lower));
    if (!mis_wide_less(b->lower, b->upper)) {
        return by_lower;
    }
    const mis_span by_upper = mis_span_between(mis_wide_multiply(a->lower, b->upper),
                                               mis_wide_multiply(a->upper, b->upper));
    return mis_span_hull(&by_lower, &by_upper);
}

static double growth_of_product(double j, double k)
{
    return j + k;
}

const mis_operation_descriptor mis_operation_multiply = {
    .name = "*",
    .arity = 2,
    .value = mis_wide_multiply,
    .exact = multiply_exactly,
    .enclose = enclose_product,
    .growth = growth_of_product,
};

static bool divide_exactly(mpq_ptr result, mpq_srcptr a, mpq_srcptr b)
{
    if (mpq_sgn(b) != 0) {
        mpq_div(result, a, b);
    }
    return mpq_sgn(b) != 0;
}

static mis_span invert(const mis_span *a)
{
    if (a->lower.mantissa < 0 && a->upper.mantissa > 0) {
        return mis_span_of(-INFINITY, INFINITY);
    }
    const mis_wide one = mis_wide_of(1);
    const bool from_below = a->upper.mantissa == 0 && a->lower.mantissa < 0;
    return (mis_span){from_below ? mis_wide_of(-INFINITY) : mis_wide_divide(one, a->upper),
                      mis_wide_divide(one, a->lower), false};
}

static mis_span enclose_quotient(const mis_span *a, const mis_span *b)
{
    if (!mis_wide_less(b->lower, b->upper) && isfinite(b->lower.mantissa)) {
        return mis_span_between(mis_wide_divide(a->lower, b->lower),
                                mis_wide_divide(a->upper, b->lower));
    }
    const mis_span inverse = invert(b);
    return enclose_product(a, &inverse);
}

const mis_operation_descriptor mis_operation_divide = {
    .name = "/",
    .arity = 2,
    .value = mis_wide_divide,
    .exact = divide_exactly,
    .enclose = enclose_quotient,
    .zeros = MIS_ZEROS_OF_ARGUMENT,
};

static mis_wide raise_to(mis_wide a, mis_wide b)
{
    return mis_wide_power(a, mis_wide_to_double(b));
}

/* a^(m/n) is a fraction when both parts of a are n-th powers. */
static bool raise_exactly(mpq_ptr result, mpq_srcptr a, mpq_srcptr power)
{
    if (mis_fraction_bits(power) > 30 || (mpq_sgn(a) == 0 && mpq_sgn(power) < 0)) {
        return false;
    }
    const unsigned long m = mpz_get_ui(mpq_numref(power));
    const unsigned long n = mpz_get_ui(mpq_denref(power));
    if ((n > 1 && mpq_sgn(a) < 0) ||
        (m > 2 && (mis_fraction_bits(a) - 2) * m > n * MIS_FORMULA_POWER_BITS) ||
        mpz_root(mpq_numref(result), mpq_numref(a), n) == 0 ||
        mpz_root(mpq_denref(result), mpq_denref(a), n) == 0) {
        return false;
    }
    mpz_pow_ui(mpq_numref(result), mpq_numref(result), m);
    mpz_pow_ui(mpq_denref(result), mpq_denref(result), m);
    if (mpq_sgn(power) < 0) {
        mpq_inv(result, result);
    }
    return true;
}

static mis_span enclose_power(const mis_span *a, const mis_span *b)
{
    const double power = mis_wide_to_double(b->lower);
    if (power != floor(power)) {
        return mis_span_on_half_line(MIS_OP_POWER, a, b->lower);
    }
    const mis_span base = power / 2 == floor(power / 2) ? mis_span_abs(a) : *a;
    const mis_span result = mis_span_monotone(MIS_OP_POWER, &base, mis_wide_abs(b->lower));
    return power < 0 ? invert(&result) : result;
}

static double growth_of_power(double j, double power)
{
    return power > 0 ? power * j : INFINITY;
}

const mis_operation_descriptor mis_operation_power = {
    .name = "^",
    .arity = 2,
    .value = raise_to,
    .exact = raise_exactly,
    .enclose = enclose_power,
    .growth = growth_of_power,
};
