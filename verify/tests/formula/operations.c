/* Every entry of every descriptor is held against the operation's own value, which is in turn held
 * against the C library's. A new operation needs only its line in `references`. */
#include "base/random.h"
#include "formula/algebra/series.h"
#include "formula/algebra/split.h"
#include "support/formula.h"

enum {
    TRIALS = 3000
};

static long double softplus(long double x)
{
    return log1pl(expl(x));
}

static const struct {
    const char *name;
    long double (*function)(long double);
} references[] = {{"exp", expl},   {"log", logl},     {"sin", sinl},          {"cos", cosl},
                  {"tanh", tanhl}, {"erf", erfl},     {"erfc", erfcl},        {"lgamma", lgammal},
                  {"atan", atanl}, {"asinh", asinhl}, {"log1p_exp", softplus}};

static long double reference(mis_operation operation, long double x)
{
    for (size_t k = 0; k < MIS_COUNT(references); k++) {
        if (strcmp(references[k].name, mis_operation_describe(operation)->name) == 0) {
            return references[k].function(x);
        }
    }
    ck_abort_msg("%s has no reference", mis_operation_describe(operation)->name);
    return NAN;
}

static double draw(mis_random *random, double decades)
{
    const double size = pow(10, decades * (2 * mis_random_uniform(random) - 1));
    return mis_random_uniform(random) < 0.5 ? -size : size;
}

static double inside(mis_random *random, const mis_span *span)
{
    const double lower = span->lower.mantissa;
    return fmin(lower + mis_random_uniform(random) * (span->upper.mantissa - lower),
                span->upper.mantissa);
}

static mis_span draw_span(mis_random *random)
{
    const double lower = draw(random, 3);
    return mis_span_of(lower, lower + fabs(draw(random, 3)));
}

/* Ends are rounded to nearest, so a value may pass one by rounding. */
static bool holds(const mis_span *span, mis_wide value)
{
    if (isnan(value.mantissa)) {
        return span->undefined;
    }
    const mis_wide slack = mis_wide_scale(mis_wide_abs(value), 1e-13);
    return !mis_span_is_empty(span) && !mis_wide_less(mis_wide_add(value, slack), span->lower) &&
           !mis_wide_less(span->upper, mis_wide_subtract(value, slack));
}

START_TEST(enclosures_hold_values_and_derivatives)
{
    static const double powers[] = {2, 3, -1, -2, 0.5, -1.5, 17, 0.1};
    const mis_operation operation = (mis_operation)_i;
    const mis_operation_descriptor *described = mis_operation_describe(operation);
    mis_random random;
    mis_random_init(&random, 1, 0, "enclosures", operation);
    for (size_t trial = 0; trial < TRIALS; trial++) {
        const double power = powers[trial % MIS_COUNT(powers)];
        const mis_span a = draw_span(&random);
        const mis_span b =
            operation == MIS_OP_POWER ? mis_span_of(power, power) : draw_span(&random);
        const mis_wide x = mis_wide_of(inside(&random, &a));
        const mis_wide value = mis_operation_apply(operation, x, mis_wide_of(inside(&random, &b)));
        const mis_span values = mis_span_apply(operation, &a, described->arity == 2 ? &b : &a);
        const mis_span slopes = mis_operation_enclose_derivative(operation, &a);
        if (!holds(&values, value) ||
            (!isnan(value.mantissa) && !holds(&slopes, mis_operation_derivative(operation, x)))) {
            ck_abort_msg("%s at %.17g, in [%.17g, %.17g]", described->name, x.mantissa,
                         a.lower.mantissa, a.upper.mantissa);
        }
    }
}
END_TEST

static void expect_near(const char *what, mis_operation operation, double x, long double actual,
                        long double expected, long double slack)
{
    if (!(fabsl(actual - expected) <= slack)) {
        ck_abort_msg("the %s of %s at %.17g is %.17Lg, not %.17Lg", what,
                     mis_operation_describe(operation)->name, x, actual, expected);
    }
}

static void check_smooth(mis_operation operation, double x)
{
    const mis_operation_descriptor *described = mis_operation_describe(operation);
    const long double truth = reference(operation, x);
    const long double step = 1e-7L * fabs(x);
    const long double slope =
        (reference(operation, x + step) - reference(operation, x - step)) / (2 * step);
    const long double size = fabsl(truth) + fabsl(slope * x);
    const mis_wide wide = mis_wide_of(x);
    expect_near("value", operation, x, mis_wide_to_double(mis_operation_at(operation, wide)), truth,
                1e-14 * size);
    expect_near("derivative", operation, x,
                mis_wide_to_double(mis_operation_derivative(operation, wide)), slope,
                1e-5 * size / fabs(x));
    if (described->kernel != NULL) {
        double result = 0;
        described->kernel(1, &x, &result);
        expect_near("kernel", operation, x, result, truth, 1e-14 * size);
    }
    const mis_split near = mis_split_make(x, mis_wide_of(1e-4 * x));
    const mis_split split =
        mis_split_apply(&(mis_expression){.operation = operation}, &near, &near);
    expect_near("split", operation, x, mis_wide_to_double(mis_split_total(&split)),
                reference(operation, x + (long double)(1e-4 * x)), 1e-13 * size);
    if (mis_operation_growth(operation, 1, 1) == 0) {
        const mis_span line = mis_span_of(-INFINITY, INFINITY);
        const mis_span values = mis_span_apply(operation, &line, &line);
        ck_assert(isfinite(mis_span_magnitude(&values).mantissa));
    }
}

START_TEST(smooth_functions_are_what_they_are_named)
{
    const mis_operation operation = (mis_operation)_i;
    mis_random random;
    mis_random_init(&random, 1, 0, "smooth", operation);
    for (size_t trial = 0; trial < 300 && mis_operation_is_smooth(operation); trial++) {
        const double x = draw(&random, 1);
        if (isfinite(reference(operation, x))) {
            check_smooth(operation, x);
        }
    }
}
END_TEST

/* At 0.7 + 1/t, with t = 1e5. */
START_TEST(series_sum_to_the_function)
{
    const mis_operation operation = (mis_operation)_i;
    if (!mis_operation_is_smooth(operation)) {
        return;
    }
    mis_builder builder = {.arena = mis_test_formula_arena()};
    mis_series series;
    mis_series_expand(mis_build_unary(&builder, operation, mis_build_variable(&builder, 0)),
                      (mis_approach){0.7, 1}, &series);
    mis_wide sum;
    mis_wide error;
    ck_assert(mis_series_sum(&series, mis_wide_of(1e5), &sum, &error));
    expect_near("series", operation, 0.7, mis_wide_to_double(sum),
                reference(operation, 0.7L + 1e-5L), 1e-9);
}
END_TEST

START_TEST(a_missing_entry_claims_nothing)
{
    const mis_span a = mis_span_of(1, 2);
    const mis_span slopes = mis_operation_enclose_derivative(MIS_OP_ABS, &a);
    ck_assert(slopes.lower.mantissa == -INFINITY && slopes.upper.mantissa == INFINITY);
    ck_assert(isinf(mis_operation_growth(MIS_OP_LGAMMA, 0, 0)));
    mis_series series;
    mis_series_set(&series, a);
    mis_series_apply(&series, MIS_OP_ABS);
    ck_assert(series.unknown);
}
END_TEST

void mis_test_add(TCase *tests)
{
    const int count = (int)mis_operation_count();
    tcase_add_loop_test(tests, enclosures_hold_values_and_derivatives, MIS_OP_ADD, count);
    tcase_add_loop_test(tests, smooth_functions_are_what_they_are_named, MIS_OP_ADD, count);
    tcase_add_loop_test(tests, series_sum_to_the_function, MIS_OP_ADD, count);
    tcase_add_test(tests, a_missing_entry_claims_nothing);
}
