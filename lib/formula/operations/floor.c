/* The greatest whole number that is not above the first operand. */
#include "formula/operations/operations.h"

static mis_wide value(mis_wide a, mis_wide b)
{
    (void)b;
    if (a.exponent != 0) {
        return a.exponent > 0 ? a : mis_wide_of(a.mantissa < 0 ? -1 : 0);
    }
    return mis_wide_of(floor(a.mantissa));
}

static bool floor_exactly(mpq_ptr result, mpq_srcptr a, mpq_srcptr b)
{
    (void)b;
    mpz_fdiv_q(mpq_numref(result), mpq_numref(a), mpq_denref(a));
    return true;
}

static mis_span enclose(const mis_span *a, const mis_span *b)
{
    return mis_span_monotone(MIS_OP_FLOOR, a, b->lower);
}

static double growth(double j, double k)
{
    (void)k;
    return j;
}

/* A base that is whole to within its rounding lies on a jump, and the change tells the side. */
static mis_split split(const mis_split *a)
{
    const double base = mis_wide_to_double(a->base);
    const mis_wide whole = mis_wide_of(round(base));
    const mis_wide total = mis_split_total(a);
    return mis_split_settle(fabs(base - round(base)) <= a->rounding * fabs(base)
                                ? mis_wide_add(whole, value(a->change, a->change))
                                : value(total, total),
                            mis_wide_of(0), 0);
}

/* a - 1 < floor(a) <= a. Next to a whole number, the rest of the series tells the side. */
static void series(mis_series *a)
{
    if (mis_series_grows(a)) {
        mis_series_add_constant(a, -1, 0);
        return;
    }
    const mis_series_term c = mis_series_take_constant(a);
    const double lower = mis_wide_to_double(c.coefficient.lower);
    const double upper = mis_wide_to_double(c.coefficient.upper);
    const int32_t side = mis_series_sign(a);
    if (lower == upper && fabs(lower - round(lower)) <= c.rounding * fabs(lower)) {
        const bool unsure = side == MIS_SIGN_UNSURE;
        mis_series_set(a, mis_span_of(round(lower) - (unsure || side < 0),
                                      round(lower) - (!unsure && side < 0)));
    } else {
        mis_series_set(a, mis_span_of(ceil(lower) - 1, floor(upper)));
    }
}

const mis_operation_descriptor mis_operation_floor = {
    .name = "floor",
    .arity = 2,
    .value = value,
    .exact = floor_exactly,
    .enclose = enclose,
    .growth = growth,
    .split = split,
    .series = series,
};
