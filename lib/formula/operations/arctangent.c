/* atan and asinh, whose slopes are 1/(1 + x^2) and its root. Both are singular at +-i. */
#include "formula/operations/operations.h"

#include <float.h>

static mis_wide one_plus_square(mis_wide a)
{
    return mis_wide_add(mis_wide_of(1), mis_wide_multiply(a, a));
}

/* Some times the distance to the singularities. */
static double smooth_width(double lower, double upper)
{
    return 6 * fmax(1, fmax(lower, -upper));
}

static mis_wide value_atan(mis_wide a, mis_wide b)
{
    (void)b;
    return a.exponent < 0 ? a : mis_wide_of(atan(mis_wide_to_double(a)));
}

static mis_span enclose_atan(const mis_span *a, const mis_span *b)
{
    return mis_span_monotone(MIS_OP_ATAN, a, b->lower);
}

static mis_wide derivative_atan(mis_wide a)
{
    return mis_wide_divide(mis_wide_of(1), one_plus_square(a));
}

static mis_span enclose_derivative_atan(const mis_span *a)
{
    return mis_enclose_even_derivative(MIS_OP_ATAN, a);
}

/* Far out, atan a = +-pi/2 - atan(1/a), which pi/2 - atan(x) needs. */
static mis_split split_atan(const mis_split *a)
{
    const mis_wide total = mis_split_total(a);
    if (fabs(mis_wide_to_double(a->change)) < 0.01) {
        return mis_split_integrate(MIS_OP_ATAN, a);
    }
    if (!(fabs(mis_wide_to_double(total)) > 4)) {
        return mis_split_whole(value_atan(total, total));
    }
    const mis_wide inverse = mis_wide_divide(mis_wide_of(-1), total);
    return mis_split_settle(mis_wide_of(copysign(M_PI_2, total.mantissa)),
                            value_atan(inverse, inverse), DBL_EPSILON);
}

/* From (1 + x^2) y'' + c x y' = 0, where c is 2 for atan and 1 for asinh. */
static size_t taylor(double c, mis_wide x, mis_wide *terms)
{
    for (size_t k = 2; k < MIS_SERIES_TERMS; k++) {
        const double n = (double)k;
        const mis_wide sum = mis_wide_add(
            mis_wide_scale(mis_wide_multiply(x, terms[k - 1]), (n - 1) * (2 * n - 4 + c)),
            mis_wide_scale(terms[k - 2], (n - 2) * (n - 3 + c)));
        terms[k] = mis_wide_divide(sum, mis_wide_scale(one_plus_square(x), n * (1 - n)));
    }
    return MIS_SERIES_TERMS;
}

static size_t taylor_atan(const mis_series_term *at, mis_wide *terms)
{
    return taylor(2, at->coefficient.lower, terms);
}

static void series_atan(mis_series *a)
{
    const int32_t sign = mis_series_sign(a);
    if (!mis_series_grows(a)) {
        mis_series_near_constant(a, MIS_OP_ATAN, taylor_atan);
    } else if (sign == MIS_SIGN_UNSURE || a->unknown) {
        mis_series_set(a, mis_span_of(-M_PI_2, M_PI_2));
    } else {
        mis_series_power(a, -1);
        mis_series_near_constant(a, MIS_OP_ATAN, taylor_atan);
        mis_series_scale(a, -1);
        mis_series_add_constant(a, sign * M_PI_2, sign * M_PI_2);
    }
}

const mis_operation_descriptor mis_operation_atan = {
    .name = "atan",
    .arity = 1,
    .value = value_atan,
    .exact = mis_exact_zero_at_zero,
    .enclose = enclose_atan,
    .growth = mis_growth_bounded,
    .zeros = MIS_ZEROS_OF_ARGUMENT,
    .signature = "atan(x)",
    .derivative = derivative_atan,
    .enclose_derivative = enclose_derivative_atan,
    .smooth_width = smooth_width,
    .split = split_atan,
    .series = series_atan,
    .singularities = mis_singular_nowhere,
};

static mis_wide value_asinh(mis_wide a, mis_wide b)
{
    (void)b;
    if (a.exponent > 0) {
        return mis_wide_of(copysign(mis_wide_log(a) + M_LN2, a.mantissa));
    }
    return a.exponent < 0 ? a : mis_wide_of(asinh(a.mantissa));
}

static mis_span enclose_asinh(const mis_span *a, const mis_span *b)
{
    return mis_span_monotone(MIS_OP_ASINH, a, b->lower);
}

static mis_wide derivative_asinh(mis_wide a)
{
    return mis_wide_power(one_plus_square(a), -0.5);
}

static mis_span enclose_derivative_asinh(const mis_span *a)
{
    return mis_enclose_even_derivative(MIS_OP_ASINH, a);
}

static mis_split split_asinh(const mis_split *a)
{
    return fabs(mis_wide_to_double(a->change)) < 0.01
               ? mis_split_integrate(MIS_OP_ASINH, a)
               : mis_split_whole(mis_operation_at(MIS_OP_ASINH, mis_split_total(a)));
}

static size_t taylor_asinh(const mis_series_term *at, mis_wide *terms)
{
    return taylor(1, at->coefficient.lower, terms);
}

/* It is odd, and is log(a + sqrt(a^2 + 1)). */
static void series_asinh(mis_series *a)
{
    const int32_t sign = mis_series_sign(a);
    if (!mis_series_grows(a)) {
        mis_series_near_constant(a, MIS_OP_ASINH, taylor_asinh);
        return;
    }
    if (sign == MIS_SIGN_UNSURE || a->unknown) {
        a->unknown = true;
        return;
    }
    mis_series_abs(a);
    mis_series root = *a;
    mis_series_power(&root, 2);
    mis_series_add_constant(&root, 1, 1);
    mis_series_power(&root, 0.5);
    mis_series_add(a, &root);
    mis_series_apply(a, MIS_OP_LOG);
    mis_series_scale(a, sign);
}

const mis_operation_descriptor mis_operation_asinh = {
    .name = "asinh",
    .arity = 1,
    .value = value_asinh,
    .exact = mis_exact_zero_at_zero,
    .enclose = enclose_asinh,
    .growth = mis_growth_of_larger,
    .zeros = MIS_ZEROS_OF_ARGUMENT,
    .signature = "asinh(x)",
    .derivative = derivative_asinh,
    .enclose_derivative = enclose_derivative_asinh,
    .smooth_width = smooth_width,
    .split = split_asinh,
    .series = series_asinh,
    .singularities = mis_singular_nowhere,
};
