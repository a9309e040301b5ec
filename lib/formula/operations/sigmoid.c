/* tanh, erf and erfc, which turn from one limit to another about 0. */
#include "formula/operations/operations.h"

#include <float.h>

/* The step is about 2 wide. Far above it, the logarithm of erfc is close to a parabola. */
static double smooth_width(double lower, double upper)
{
    (void)lower;
    (void)upper;
    return 6;
}

static double smooth_width_erfc(double lower, double upper)
{
    return fmax(smooth_width(lower, upper), 2 * lower);
}

static mis_wide bell(mis_wide a)
{
    return mis_operation_at(MIS_OP_EXP, mis_wide_negate(mis_wide_multiply(a, a)));
}

/* Far out they are a limit less a tail, which 1 - erf(x) needs. */
static mis_split split(mis_operation operation, const mis_split *a)
{
    const mis_wide total = mis_split_total(a);
    const double x = mis_wide_to_double(total);
    if (fabs(mis_wide_to_double(a->change)) * (1 + fabs(x)) < 0.01) {
        return mis_split_integrate(operation, a);
    }
    if (operation == MIS_OP_ERFC ? x < -2 : fabs(x) > 2) {
        mis_wide tail = mis_operation_at(MIS_OP_ERFC, mis_wide_abs(total));
        if (operation == MIS_OP_TANH) {
            const mis_wide w =
                mis_operation_at(MIS_OP_EXP, mis_wide_scale(mis_wide_abs(total), -2));
            tail = mis_wide_divide(w, mis_wide_of((1 + mis_wide_to_double(w)) / 2));
        }
        const double limit = operation == MIS_OP_ERFC ? 2 : copysign(1, x);
        return mis_split_settle(mis_wide_of(limit), mis_wide_scale(tail, -copysign(1, limit)),
                                DBL_EPSILON);
    }
    return mis_split_whole(mis_operation_at(operation, total));
}

/* The Taylor coefficients of erf and erfc follow from y'' = -2xy'. */
static size_t taylor(const mis_series_term *at, mis_wide *terms)
{
    const mis_wide x = at->coefficient.lower;
    for (size_t k = 2; k < MIS_SERIES_TERMS; k++) {
        const double n = (double)k;
        terms[k] = mis_wide_add(mis_wide_scale(mis_wide_multiply(x, terms[k - 1]), -2 / n),
                                mis_wide_scale(terms[k - 2], -2 * (n - 2) / (n * (n - 1))));
    }
    return MIS_SERIES_TERMS;
}

/* With b = |a|: 1 - tanh b = 2/(1 + exp(2b)), and erfc b = exp(-b^2) (1 - 1/(2b^2) + ...) /
 * (b sqrt(pi)). */
static void series_of_tail(mis_operation operation, mis_series *a)
{
    mis_series_abs(a);
    if (operation == MIS_OP_TANH) {
        mis_series_scale(a, -2);
        mis_series_apply(a, MIS_OP_EXP);
        const mis_series fall = *a;
        mis_series_add_constant(a, 1, 1);
        mis_series_power(a, -1);
        mis_series_multiply(a, &fall);
        mis_series_scale(a, 2);
        return;
    }
    static const mis_wide terms[] = {{0, 0}, {1, 0}, {0, 0}, {-0.5, 0}, {0, 0}, {0.75, 0}, {0, 0}};
    mis_series factor = *a;
    mis_series_power(&factor, -1);
    mis_series_compose(&factor, terms, MIS_COUNT(terms), false);
    mis_series_power(a, 2);
    mis_series_scale(a, -1);
    mis_series_apply(a, MIS_OP_EXP);
    mis_series_multiply(a, &factor);
    mis_series_scale(a, M_2_SQRTPI / 2);
}

static void series(mis_operation operation, mis_series *a)
{
    const int32_t sign = mis_series_sign(a);
    const bool complement = operation == MIS_OP_ERFC;
    if (!mis_series_grows(a) &&
        (operation != MIS_OP_TANH || sign == MIS_SIGN_UNSURE || sign == 0)) {
        if (operation != MIS_OP_TANH || (a->count > 0 && a->terms[0].size.count == 0)) {
            mis_series_near_constant(a, operation, operation == MIS_OP_TANH ? NULL : taylor);
        }
        return; /* tanh of a small vague term is that term */
    }
    if (sign != MIS_SIGN_UNSURE) {
        series_of_tail(operation, a);
        mis_series_scale(a, complement ? sign : -sign);
        mis_series_add_constant(a, complement ? 1 - sign : sign, complement ? 1 - sign : sign);
    }
    if (sign == MIS_SIGN_UNSURE || a->unknown) {
        mis_series_set(a, mis_span_of(complement ? 0 : -1, complement ? 2 : 1));
    }
}

static mis_wide value_tanh(mis_wide a, mis_wide b)
{
    (void)b;
    return a.exponent < 0 ? a : mis_wide_of(tanh(mis_wide_to_double(a)));
}

static mis_span enclose_tanh(const mis_span *a, const mis_span *b)
{
    return mis_span_monotone(MIS_OP_TANH, a, b->lower);
}

/* sech^2 a = 4w / (1 + w)^2, with w = exp(-2|a|). */
static mis_wide derivative_tanh(mis_wide a)
{
    const mis_wide w = mis_operation_at(MIS_OP_EXP, mis_wide_scale(mis_wide_abs(a), -2));
    return mis_wide_divide(mis_wide_scale(w, 4),
                           mis_wide_power(mis_wide_add(mis_wide_of(1), w), 2));
}

static mis_span enclose_derivative_tanh(const mis_span *a)
{
    return mis_enclose_even_derivative(MIS_OP_TANH, a);
}

static mis_split split_tanh(const mis_split *a)
{
    return split(MIS_OP_TANH, a);
}

static void series_tanh(mis_series *a)
{
    series(MIS_OP_TANH, a);
}

const mis_operation_descriptor mis_operation_tanh = {
    .name = "tanh",
    .arity = 1,
    .value = value_tanh,
    .exact = mis_exact_zero_at_zero,
    .enclose = enclose_tanh,
    .growth = mis_growth_bounded,
    .zeros = MIS_ZEROS_OF_ARGUMENT,
    .signature = "tanh(x)",
    .derivative = derivative_tanh,
    .enclose_derivative = enclose_derivative_tanh,
    .smooth_width = smooth_width,
    .kernel = mis_vector_tanh,
    .split = split_tanh,
    .series = series_tanh,
    .singularities = mis_singular_nowhere,
};

static mis_wide value_erf(mis_wide a, mis_wide b)
{
    (void)b;
    return a.exponent < 0 ? mis_wide_scale(a, M_2_SQRTPI) : mis_wide_of(erf(mis_wide_to_double(a)));
}

static mis_span enclose_erf(const mis_span *a, const mis_span *b)
{
    return mis_span_monotone(MIS_OP_ERF, a, b->lower);
}

static mis_wide derivative_erf(mis_wide a)
{
    return mis_wide_scale(bell(a), M_2_SQRTPI);
}

static mis_span enclose_derivative_erf(const mis_span *a)
{
    return mis_enclose_even_derivative(MIS_OP_ERF, a);
}

static mis_split split_erf(const mis_split *a)
{
    return split(MIS_OP_ERF, a);
}

static void series_erf(mis_series *a)
{
    series(MIS_OP_ERF, a);
}

const mis_operation_descriptor mis_operation_erf = {
    .name = "erf",
    .arity = 1,
    .value = value_erf,
    .exact = mis_exact_zero_at_zero,
    .enclose = enclose_erf,
    .growth = mis_growth_bounded,
    .zeros = MIS_ZEROS_OF_ARGUMENT,
    .signature = "erf(x)",
    .derivative = derivative_erf,
    .enclose_derivative = enclose_derivative_erf,
    .smooth_width = smooth_width,
    .split = split_erf,
    .series = series_erf,
    .singularities = mis_singular_nowhere,
};

/* Past the underflow of erfc, the asymptotic series exp(-x^2) / (x sqrt(pi)) times
 * 1 - 1/(2x^2) + 1*3/(2x^2)^2 - ..., whose eighth term is below rounding. */
static mis_wide value_erfc(mis_wide a, mis_wide b)
{
    (void)b;
    const double x = mis_wide_to_double(a);
    if (!(x > 25) || isinf(a.mantissa)) {
        return mis_wide_of(erfc(x));
    }
    double sum = 1;
    for (int32_t k = 8; k > 0; k--) {
        sum = 1 - sum * (2 * k - 1) / (2 * x * x);
    }
    return mis_wide_divide(mis_wide_scale(bell(a), sum * M_2_SQRTPI / 2), a);
}

static mis_span enclose_erfc(const mis_span *a, const mis_span *b)
{
    return mis_span_monotone(MIS_OP_ERFC, a, b->lower);
}

static mis_wide derivative_erfc(mis_wide a)
{
    return mis_wide_scale(bell(a), -M_2_SQRTPI);
}

static mis_span enclose_derivative_erfc(const mis_span *a)
{
    return mis_enclose_even_derivative(MIS_OP_ERFC, a);
}

static mis_split split_erfc(const mis_split *a)
{
    return split(MIS_OP_ERFC, a);
}

static void series_erfc(mis_series *a)
{
    series(MIS_OP_ERFC, a);
}

const mis_operation_descriptor mis_operation_erfc = {
    .name = "erfc",
    .arity = 1,
    .value = value_erfc,
    .exact = mis_exact_one_at_zero,
    .enclose = enclose_erfc,
    .growth = mis_growth_bounded,
    .zeros = MIS_ZEROS_NONE,
    .signature = "erfc(x)",
    .derivative = derivative_erfc,
    .enclose_derivative = enclose_derivative_erfc,
    .smooth_width = smooth_width_erfc,
    .log_concave = true,
    .split = split_erfc,
    .series = series_erfc,
    .singularities = mis_singular_nowhere,
};
