/* The operations that bring a kink or a jump: max, abs, and the two comparisons with zero. */
#include "formula/operations/operations.h"

static bool max_exactly(mpq_ptr result, mpq_srcptr a, mpq_srcptr b)
{
    mpq_set(result, mpq_cmp(a, b) >= 0 ? a : b);
    return true;
}

static mis_span enclose_max(const mis_span *a, const mis_span *b)
{
    return (mis_span){mis_wide_max(a->lower, b->lower), mis_wide_max(a->upper, b->upper), false};
}

const mis_operation_descriptor mis_operation_max = {
    .name = "max",
    .arity = 2,
    .value = mis_wide_max,
    .exact = max_exactly,
    .enclose = enclose_max,
    .growth = mis_growth_of_larger,
};

static mis_wide absolute(mis_wide a, mis_wide b)
{
    (void)b;
    return mis_wide_abs(a);
}

static bool abs_exactly(mpq_ptr result, mpq_srcptr a, mpq_srcptr b)
{
    (void)b;
    mpq_abs(result, a);
    return true;
}

static mis_span enclose_abs(const mis_span *a, const mis_span *b)
{
    (void)b;
    return mis_span_abs(a);
}

const mis_operation_descriptor mis_operation_abs = {
    .name = "abs",
    .arity = 1,
    .value = absolute,
    .exact = abs_exactly,
    .enclose = enclose_abs,
    .growth = mis_growth_of_larger,
    .zeros = MIS_ZEROS_OF_ARGUMENT,
};

static mis_wide positive(mis_wide a, mis_wide b)
{
    (void)b;
    return isnan(a.mantissa) ? a : mis_wide_of(a.mantissa > 0);
}

static mis_span enclose_positive(const mis_span *a, const mis_span *b)
{
    return mis_span_monotone(MIS_OP_POSITIVE, a, b->lower);
}

const mis_operation_descriptor mis_operation_positive = {
    .name = "> 0",
    .arity = 1,
    .value = positive,
    .enclose = enclose_positive,
    .growth = mis_growth_bounded,
};

static mis_wide not_negative(mis_wide a, mis_wide b)
{
    (void)b;
    return isnan(a.mantissa) ? a : mis_wide_of(a.mantissa >= 0);
}

static mis_span enclose_not_negative(const mis_span *a, const mis_span *b)
{
    return mis_span_monotone(MIS_OP_NOT_NEGATIVE, a, b->lower);
}

const mis_operation_descriptor mis_operation_not_negative = {
    .name = ">= 0",
    .arity = 1,
    .value = not_negative,
    .enclose = enclose_not_negative,
    .growth = mis_growth_bounded,
};
