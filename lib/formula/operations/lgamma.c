/* log |Gamma|. */
#include "formula/operations/operations.h"

static const double gamma_minimum = 1.4616321449683623;

static mis_wide value(mis_wide a, mis_wide b)
{
    (void)b;
    if (a.exponent < 0) {
        return mis_wide_of(-mis_wide_log(a));
    }
    if (a.exponent > 0 && a.mantissa > 0) {
        return mis_wide_scale(a, mis_wide_log(a) - 1);
    }
    return mis_wide_of(mis_log_gamma(mis_wide_to_double(a)));
}

/* Reflection, recurrence up to 16, then the asymptotic series. GSL's own raises at the poles. */
static double digamma(double x)
{
    if (x <= 0) {
        return digamma(1 - x) - M_PI / tan(M_PI * remainder(x, 1));
    }
    double sum = 0;
    while (x < 16) {
        sum -= 1 / x;
        x++;
    }
    const double r = 1 / (x * x);
    return sum + log(x) - 0.5 / x -
           r * (1. / 12 - r * (1. / 120 - r * (1. / 252 - r * (1. / 240 - r / 132))));
}

static mis_wide derivative(mis_wide a)
{
    if (a.exponent < 0) {
        return mis_wide_divide(mis_wide_of(-1), a);
    }
    return mis_wide_of(a.exponent > 0 ? mis_wide_log(a) : digamma(a.mantissa));
}

/* It is convex between poles. Below zero, |Gamma(x)| >= pi / Gamma(1 - x) by reflection. */
static mis_span enclose(const mis_span *a, const mis_span *b)
{
    const double lower = mis_wide_to_double(a->lower);
    const double upper = mis_wide_to_double(a->upper);
    mis_span result = mis_span_monotone(MIS_OP_LGAMMA, a, b->lower);
    const bool pole = lower <= 0 && ceil(lower) <= upper;
    if (pole && (lower < 0 || upper > gamma_minimum)) {
        result.upper = mis_wide_of(INFINITY);
    }
    if (lower < 0 && (pole || derivative(a->lower).mantissa * derivative(a->upper).mantissa < 0)) {
        const mis_wide floor = mis_wide_of(log(M_PI) - fmax(0, mis_log_gamma(1 - lower)));
        result.lower = mis_wide_min(result.lower, floor);
    }
    if (lower < gamma_minimum && upper > gamma_minimum) {
        result.lower = mis_wide_min(result.lower, mis_wide_of(mis_log_gamma(gamma_minimum)));
    }
    return result;
}

/* It rises between poles. */
static mis_span enclose_derivative(const mis_span *a)
{
    if (a->lower.mantissa <= 0 &&
        ceil(mis_wide_to_double(a->lower)) <= mis_wide_to_double(a->upper)) {
        return mis_span_of(-INFINITY, INFINITY);
    }
    return (mis_span){derivative(a->lower), derivative(a->upper), false};
}

/* Some times the distance to the nearest pole. */
static double smooth_width(double lower, double upper)
{
    const double clearance =
        lower > 0 ? lower : fmin(lower - floor(lower), floor(lower) + 1 - upper);
    return 12 * fmax(clearance, 0);
}

/* Near the pole at -n, |Gamma(-n + d)| is 1/(n! |d|). */
static mis_split split(const mis_split *a)
{
    const double base = mis_wide_to_double(a->base);
    const double change = fabs(mis_wide_to_double(a->change));
    if (base < 0 && base == floor(base) && change < 1e-8) {
        return mis_split_settle(mis_wide_of(0),
                                mis_wide_of(-mis_wide_log(a->change) - mis_log_gamma(1 - base)), 0);
    }
    if (base > 0 && change < 0.01 * base) {
        return mis_split_integrate(MIS_OP_LGAMMA, a);
    }
    return mis_split_whole(mis_operation_at(MIS_OP_LGAMMA, mis_split_total(a)));
}

/* Stirling's (a - 1/2) log a - a + log(2 pi)/2 + 1/(12a), or -log |a + n| - log n! at a pole. */
static void series(mis_series *a)
{
    mis_series other = *a;
    if (mis_series_grows(a)) {
        static const mis_wide terms[] = {{0.91893853320467274, 0}, {1.0 / 12, 0}, {0, 0}};
        mis_series log_a = *a;
        mis_series_apply(&log_a, MIS_OP_LOG);
        mis_series_add_constant(a, -0.5, -0.5);
        mis_series_multiply(a, &log_a);
        mis_series_scale(&other, -1);
        mis_series_add(a, &other);
        mis_series_scale(&other, -1);
        mis_series_power(&other, -1);
        mis_series_compose(&other, terms, MIS_COUNT(terms), false);
        mis_series_add(a, &other);
        return;
    }
    const mis_series_term c = mis_series_take_constant(&other);
    const double x = mis_wide_to_double(c.coefficient.lower);
    if (mis_series_term_is_vague(&c) || x > 0 || fabs(x - round(x)) > c.rounding * fabs(x)) {
        a->unknown = x <= 0 && mis_series_term_is_vague(&c);
        mis_series_near_constant(a, MIS_OP_LGAMMA, NULL);
        return;
    }
    *a = other;
    mis_series_abs(a);
    mis_series_apply(a, MIS_OP_LOG);
    mis_series_scale(a, -1);
    mis_series_compose(&other, (mis_wide[]){mis_wide_of(-mis_log_gamma(1 - round(x)))}, 1, false);
    mis_series_add(a, &other);
}

/* sin(pi min(a, 1/2)) is zero at the poles of Gamma(a). */
static const mis_expression *singularities(mis_builder *builder, const mis_expression *a)
{
    const mis_expression *depth =
        mis_build_binary(builder, MIS_OP_MAX, mis_build_unary(builder, MIS_OP_NEGATE, a),
                         mis_build_rounded(builder, -0.5));
    return mis_build_unary(
        builder, MIS_OP_SIN,
        mis_build_binary(builder, MIS_OP_MULTIPLY, mis_build_rounded(builder, M_PI), depth));
}

const mis_operation_descriptor mis_operation_lgamma = {
    .name = "lgamma",
    .arity = 1,
    .value = value,
    .exact = mis_exact_zero_at_one,
    .enclose = enclose,
    .signature = "lgamma(x)",
    .derivative = derivative,
    .enclose_derivative = enclose_derivative,
    .smooth_width = smooth_width,
    .split = split,
    .series = series,
    .singularities = singularities,
};
