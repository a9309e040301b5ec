/* The sine and the cosine. */
#include "formula/operations/operations.h"

/* Two periods. */
static double smooth_width(double lower, double upper)
{
    (void)lower;
    (void)upper;
    return 4 * M_PI;
}

/* Past the range of a double a phase has no digits left, and any value of the function will do. */
static double phase(mis_wide a)
{
    const double x = mis_wide_to_double(a);
    return isinf(x) ? a.mantissa : x;
}

static mis_span enclose(mis_operation operation, const mis_span *a)
{
    const double shift = operation == MIS_OP_SIN ? 0.25 : 0;
    const double lower = mis_wide_to_double(a->lower) / (2 * M_PI) - shift; /* in turns */
    const double upper = mis_wide_to_double(a->upper) / (2 * M_PI) - shift;
    if (!(upper - lower < 1)) {
        return mis_span_of(-1, 1);
    }
    mis_span result = mis_span_monotone(operation, a, a->lower);
    if (mis_wide_less(a->lower, a->upper)) {
        result.upper = ceil(lower) <= upper ? mis_wide_of(1) : result.upper;
        result.lower = ceil(lower - 0.5) <= upper - 0.5 ? mis_wide_of(-1) : result.lower;
    }
    return result;
}

/* f(b + d) - f(b) = f'(b) sin d - 2 f(b) sin^2(d/2), for the sine and the cosine alike. */
static mis_split split(mis_operation operation, const mis_split *a)
{
    const bool sine = operation == MIS_OP_SIN;
    const mis_split value = mis_split_at_base(operation, a);
    const mis_wide other = mis_split_at_base(sine ? MIS_OP_COS : MIS_OP_SIN, a).base;
    const mis_wide half = mis_operation_at(MIS_OP_SIN, mis_wide_scale(a->change, 0.5));
    const mis_wide rise = mis_wide_multiply(other, mis_operation_at(MIS_OP_SIN, a->change));
    const mis_wide fall = mis_wide_multiply(value.base, mis_wide_multiply(half, half));
    return mis_split_settle(
        value.base, mis_wide_add(sine ? rise : mis_wide_negate(rise), mis_wide_scale(fall, -2)),
        value.rounding);
}

/* y'' = -y gives the rest from the first two. */
static size_t continue_taylor(mis_wide *terms)
{
    for (size_t k = 2; k < MIS_SERIES_TERMS; k++) {
        terms[k] = mis_wide_scale(terms[k - 2], -1 / (double)(k * (k - 1)));
    }
    return MIS_SERIES_TERMS;
}

static void series(mis_operation operation, mis_taylor_rule *taylor, mis_series *a)
{
    if (mis_series_grows(a)) {
        const bool wavy = mis_series_sign(a) != MIS_SIGN_UNSURE;
        mis_series_set(a, mis_span_of(-1, 1));
        a->terms[0].wavy = wavy;
    } else {
        mis_series_near_constant(a, operation, taylor);
    }
}

static mis_wide value_sin(mis_wide a, mis_wide b)
{
    (void)b;
    return a.exponent < 0 ? a : mis_wide_of(sin(phase(a)));
}

static mis_span enclose_sin(const mis_span *a, const mis_span *b)
{
    (void)b;
    return enclose(MIS_OP_SIN, a);
}

static mis_wide derivative_sin(mis_wide a)
{
    return mis_operation_at(MIS_OP_COS, a);
}

static mis_span enclose_derivative_sin(const mis_span *a)
{
    return mis_span_apply(MIS_OP_COS, a, a);
}

static mis_split split_sin(const mis_split *a)
{
    return split(MIS_OP_SIN, a);
}

static size_t taylor_sin(const mis_series_term *at, mis_wide *terms)
{
    terms[1] = mis_series_value_at(MIS_OP_COS, at);
    return continue_taylor(terms);
}

static void series_sin(mis_series *a)
{
    series(MIS_OP_SIN, taylor_sin, a);
}

const mis_operation_descriptor mis_operation_sin = {
    .name = "sin",
    .arity = 1,
    .value = value_sin,
    .exact = mis_exact_zero_at_zero,
    .enclose = enclose_sin,
    .growth = mis_growth_bounded,
    .signature = "sin(x)",
    .periodic = true,
    .smooth_width = smooth_width,
    .derivative = derivative_sin,
    .enclose_derivative = enclose_derivative_sin,
    .kernel = mis_vector_sin,
    .split = split_sin,
    .series = series_sin,
    .singularities = mis_singular_nowhere,
};

static mis_wide value_cos(mis_wide a, mis_wide b)
{
    (void)b;
    return mis_wide_of(cos(phase(a)));
}

static mis_span enclose_cos(const mis_span *a, const mis_span *b)
{
    (void)b;
    return enclose(MIS_OP_COS, a);
}

static mis_wide derivative_cos(mis_wide a)
{
    return mis_wide_negate(value_sin(a, a));
}

static mis_span enclose_derivative_cos(const mis_span *a)
{
    const mis_span sine = mis_span_apply(MIS_OP_SIN, a, a);
    return mis_span_apply(MIS_OP_NEGATE, &sine, &sine);
}

static mis_split split_cos(const mis_split *a)
{
    return split(MIS_OP_COS, a);
}

static size_t taylor_cos(const mis_series_term *at, mis_wide *terms)
{
    terms[1] = mis_wide_negate(mis_series_value_at(MIS_OP_SIN, at));
    return continue_taylor(terms);
}

static void series_cos(mis_series *a)
{
    series(MIS_OP_COS, taylor_cos, a);
}

const mis_operation_descriptor mis_operation_cos = {
    .name = "cos",
    .arity = 1,
    .value = value_cos,
    .exact = mis_exact_one_at_zero,
    .enclose = enclose_cos,
    .growth = mis_growth_bounded,
    .signature = "cos(x)",
    .periodic = true,
    .smooth_width = smooth_width,
    .derivative = derivative_cos,
    .enclose_derivative = enclose_derivative_cos,
    .kernel = mis_vector_cos,
    .split = split_cos,
    .series = series_cos,
    .singularities = mis_singular_nowhere,
};
