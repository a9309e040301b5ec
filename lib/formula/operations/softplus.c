/* log(1 + exp(x)), in which the logistic function and its logarithm are written. */
#include "formula/operations/operations.h"

/* Beyond this, exp(-|x|) is below the rounding of 1. */
static const double far = 37;

/* max(x, 0) + log1p(exp(-|x|)), as in Maechler (2012), equation 10. */
static mis_wide value(mis_wide a, mis_wide b)
{
    (void)b;
    const double x = mis_wide_to_double(a);
    if (fabs(x) > far) {
        return x > 0 ? a : mis_operation_at(MIS_OP_EXP, a);
    }
    return mis_wide_of((x > 0 ? x : 0) + log1p(exp(-fabs(x))));
}

static mis_span enclose(const mis_span *a, const mis_span *b)
{
    return mis_span_monotone(MIS_OP_SOFTPLUS, a, b->lower);
}

static mis_wide derivative(mis_wide a)
{
    const double x = mis_wide_to_double(a);
    return x < -far ? mis_operation_at(MIS_OP_EXP, a) : mis_wide_of(1 / (1 + exp(-x)));
}

static mis_span enclose_derivative(const mis_span *a)
{
    return (mis_span){derivative(a->lower), derivative(a->upper), false};
}

/* It is singular at +-i pi. Far above those it is a line, and far below an exponential. */
static double smooth_width(double lower, double upper)
{
    (void)upper;
    return lower > far ? INFINITY : fmax(14, 6 * lower);
}

static mis_split split(const mis_split *a)
{
    return fabs(mis_wide_to_double(a->change)) < 0.01
               ? mis_split_integrate(MIS_OP_SOFTPLUS, a)
               : mis_split_whole(mis_operation_at(MIS_OP_SOFTPLUS, mis_split_total(a)));
}

/* Where a rises without end, it is a + log(1 + exp(-a)). */
static void series(mis_series *a)
{
    const mis_series given = *a;
    const bool rises = mis_series_grows(a) && mis_series_sign(a) == 1;
    mis_series_scale(a, rises ? -1 : 1);
    mis_series_apply(a, MIS_OP_EXP);
    mis_series_add_constant(a, 1, 1);
    mis_series_apply(a, MIS_OP_LOG);
    if (rises) {
        mis_series_add(a, &given);
    }
}

const mis_operation_descriptor mis_operation_softplus = {
    .name = "log1p_exp",
    .arity = 1,
    .value = value,
    .enclose = enclose,
    .growth = mis_growth_of_larger,
    .zeros = MIS_ZEROS_NONE,
    .signature = "log1p_exp(x)",
    .derivative = derivative,
    .enclose_derivative = enclose_derivative,
    .smooth_width = smooth_width,
    .split = split,
    .series = series,
    .singularities = mis_singular_nowhere,
};
