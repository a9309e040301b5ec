/* Plain formulas as proposals: their constants against closed forms, and their samplers. */
#include "density/quantile.h"
#include "formula/formula.h"
#include "proposal/normalise.h"
#include "support/sampling.h"
#include "support/suite.h"

#include <gsl/gsl_cdf.h>

enum {
    SAMPLES = 30000
};

static double plain(mis_number d)
{
    return mis_number_to_double(d);
}
static double sine(mis_number d)
{
    return (1 - cos(plain(d))) / 2;
}
static double normal(mis_number d)
{
    return gsl_cdf_ugaussian_P(plain(d));
}
static double narrow(mis_number d)
{
    return gsl_cdf_ugaussian_P(1e6 * plain(d));
}
static double wide(mis_number d)
{
    return gsl_cdf_ugaussian_P(1e-30 * plain(d));
}
static double cauchy(mis_number d)
{
    return gsl_cdf_cauchy_P(plain(d), 1);
}
static double pole(mis_number d)
{
    return exp(0.01 * d.log_abs);
}
static double slow_tail(mis_number d)
{
    return exp(-0.01 * d.log_abs);
}
static double inner_pole(mis_number d)
{
    return (1 + d.sign * exp(d.log_abs / 2)) / 2;
}
static double laplace(mis_number d)
{
    return gsl_cdf_laplace_P(plain(d), 1);
}
static double logarithm(mis_number d)
{
    return plain(d) * (1 - d.log_abs);
}
static double semicircle(mis_number d)
{
    return gsl_cdf_beta_P((1 + plain(d)) / 2, 1.5, 1.5);
}

static double gap(mis_number d)
{
    const double x = plain(d);
    return (x < 2 ? x * x : x * x - 3) / 6;
}

static double needles(mis_number d)
{
    const double x = plain(d);
    return (gsl_cdf_gaussian_P(x + 500, 1e-3) + gsl_cdf_gaussian_P(x, 1) +
            gsl_cdf_gaussian_P(x - 77, 1e-5)) /
           3;
}

static double ripples(mis_number d)
{
    const double x = plain(d);
    return 1 - exp(-x) * (1 + (sin(20 * x) + 20 * cos(20 * x)) / 401) * 401 / 421;
}

#define NORMAL_TOP 0.3989422804014326779

static const struct {
    const char *text;
    double x;       /* where the density */
    double density; /* has this value */
    double origin;
    double (*cdf)(mis_number distance);
} examples[] = {
    {"sin(x)*between(0, pi)", M_PI / 2, 0.5, 0, sine},
    {"exp(-x^2/2)", 0, NORMAL_TOP, 0, normal},
    {"exp(-1500 - (x - 90)^2/2)", 90, NORMAL_TOP, 90, normal},
    {"exp(-((x - 1e9)*1e6)^2/2)", 1e9, 1e6 * NORMAL_TOP, 1e9, narrow},
    {"exp(-(x/1e30)^2/2)", 0, 1e-30 * NORMAL_TOP, 0, wide},
    {"1/(1 + x^2)", 0, M_1_PI, 0, cauchy},
    {"exp(-abs(x - 3))", 3, 0.5, 3, laplace},
    {"(1 - x)^(-0.99)*between(0, 1)", 0, 0.01, 1, pole},
    {"x^(-1.01)*(x >= 1)", 1, 0.01, 0, slow_tail},
    {"between(1, 3)/sqrt(abs(x - 2))", 1, 0.25, 2, inner_pole},
    {"-log(x)*between(0, 1)", 0.5, M_LN2, 0, logarithm},
    {"sqrt(1 - x^2)*between(-1, 1)", 0, M_2_PI, 0, semicircle},
    {"x*(between(0, 1) + between(2, 3))", 2.25, 0.75, 0, gap},
    {"1e3*exp(-(1e3*(x + 500))^2/2) + exp(-x^2/2) + 1e5*exp(-(1e5*(x - 77))^2/2)", 0,
     NORMAL_TOP / 3, 0, needles},
    {"exp(-x)*(1 + sin(20*x))*(x >= 0)", 0, 401.0 / 421, 0, ripples},
};

/* A logarithm of size 1500 is itself good to no more than 2e-13. */
START_TEST(constant_is_right)
{
    mis_arena arena = {0};
    const mis_density *density = mis_test_proposal(&arena, examples[_i].text);
    const double tolerance = strstr(examples[_i].text, "1500") != NULL ? 1e-12 : 1e-13;
    ASSERT_CLOSE(exp(mis_test_log_density(density, examples[_i].x)), examples[_i].density,
                 tolerance);
    mis_arena_clear(&arena);
}
END_TEST

START_TEST(samples_follow_the_distribution_function)
{
    mis_arena arena = {0};
    const mis_density *density = mis_test_proposal(&arena, examples[_i].text);
    const mis_points points = mis_test_draw(&arena, density, SAMPLES);
    double *values = MIS_NEW(&arena, double, SAMPLES);
    mis_density_evaluate(density, &points, values, NULL);
    for (size_t n = 0; n < SAMPLES; n++) {
        values[n] = isfinite(values[n])
                        ? examples[_i].cdf(mis_points_distance(&points, 0, n, examples[_i].origin))
                        : NAN;
    }
    mis_test_assert_uniform(examples[_i].text, SAMPLES, values);
    mis_arena_clear(&arena);
}
END_TEST

/* The mean of p/q under q is 1 only if q's far tail is sampled as q says. With p = pareto(1, 0.5)
 * cut at 1e4 and q = 1/x^2, the ratio is bounded by 50, and its variance is below 1.4. */
START_TEST(tail_weights_average_to_one)
{
    const size_t count = 400000;
    mis_arena arena = {0};
    const mis_points points =
        mis_test_draw(&arena, mis_test_proposal(&arena, "(x >= 1)/x^2"), count);
    double sum = 0;
    for (size_t n = 0; n < count; n++) {
        sum += points.x[n] < 1e4 ? sqrt(points.x[n]) / 2 / 0.99 : 0;
    }
    ASSERT_CLOSE(sum / (double)count, 1, 6 * sqrt(1.4 / (double)count));
    mis_arena_clear(&arena);
}
END_TEST

/* The density 3 (1 + s)^2 / 8 is flat where it vanishes, which is Newton's hardest case. */
START_TEST(quantiles_of_a_polynomial)
{
    const double density[MIS_QUANTILE_DEGREE] = {3.0 / 8, 3.0 / 4, 3.0 / 8};
    mis_quantile quantile;
    mis_quantile_init(density, &quantile);
    for (int32_t k = 1; k < 500; k++) {
        const double u = exp(-k / 25.0);
        double s = u;
        mis_quantile_solve(1, &(const mis_quantile *){&quantile}, &s);
        ck_assert_double_eq_tol(pow((1 + s) / 2, 3), u, 1e-12);
    }
}
END_TEST

static const struct {
    const char *text;
    double x[3];
    double density;
} coupled[] = {
    {"exp(-(x1^2 + x1*x2 + x2^2))", {0, 0}, 0.27566444771089604}, /* sqrt(3)/(2 pi) */
    {"exp(-(x1 - 3)^2/2 - 50*(x2 - x1^2)^2)", {3, 9}, 5 * M_1_PI},
    {"(x1^2 + x2^2 < 1)", {0, 0}, M_1_PI},
    {"(x1 + x2 + x3)*between(x1, 0, 1)*between(x2, 0, 1)*between(x3, 0, 1)", {0.5, 0.5, 0.5}, 1},
};

START_TEST(several_variables_are_normalised)
{
    mis_arena arena = {0};
    const mis_density *density = mis_test_proposal(&arena, coupled[_i].text);
    double x[3];
    memcpy(x, coupled[_i].x, sizeof x);
    double value = 0;
    mis_density_evaluate(density, &(mis_points){1, density->dimension, 1, x, NULL}, &value, NULL);
    ck_assert(density->normalised && density->can_sample);
    ASSERT_CLOSE(exp(value), coupled[_i].density, 1e-9);
    mis_arena_clear(&arena);
}
END_TEST

static const char *const faults[][2] = {
    {"1/(1 + abs(x))", "infinite"},
    {"between(0, 1)/x", "infinite at x = 0"},
    {"1", "infinite"},
    {"1/(1 + x1^2 + x2^2)", "infinite"},
    {"(x1^2 + x2^2 < 1)*(1 + 1e-12/abs(x1 - x2))", "infinite"},
    {"x*between(-1, 2)", "negative"},
    {"piecewise([0, 1, 2], [3, -1])", "negative"},
    {"sqrt(x)*between(-1, 1)", "undefined"},
    {"piecewise([0, 1], [0])", "zero"},
    {"x*between(0, 1)*between(2, 3)", "zero"},
};

START_TEST(what_is_no_density_is_refused)
{
    mis_arena arena = {0};
    const mis_scope scope = {0};
    const mis_formula *formula = NULL;
    const mis_density *density = NULL;
    ASSERT_OK(mis_formula_parse(&arena, faults[_i][0], (mis_origin){0}, &formula, &error));
    ASSERT_FAILS(mis_formula_in_role(&arena, formula, &scope, MIS_ROLE_PROPOSAL, &density, &error),
                 MIS_INVALID, faults[_i][1]);
    mis_arena_clear(&arena);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, constant_is_right, 0, MIS_COUNT(examples));
    tcase_add_loop_test(tests, samples_follow_the_distribution_function, 0, MIS_COUNT(examples));
    tcase_add_test(tests, tail_weights_average_to_one);
    tcase_add_test(tests, quantiles_of_a_polynomial);
    tcase_add_loop_test(tests, several_variables_are_normalised, 0, MIS_COUNT(coupled));
    tcase_add_loop_test(tests, what_is_no_density_is_refused, 0, MIS_COUNT(faults));
}
