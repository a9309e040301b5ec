/* Every family in the registry against GSL's densities and distribution functions. */
#include "density/family.h"

#include "support/sampling.h"
#include "support/suite.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

enum {
    SAMPLES = 40000
};

/* Each gives the density at x, and the probability below it. */
typedef struct {
    double pdf;
    double cdf;
} truth;

#define TRUTH(name, scale, ...)                                                                    \
    ((truth){gsl_ran_##name##_pdf(__VA_ARGS__) / (scale), gsl_cdf_##name##_P(__VA_ARGS__)})

static truth normal(double x)
{
    return TRUTH(gaussian, 1, x - 1.5, 2);
}
static truth student_t(double x)
{
    return TRUTH(tdist, 2, (x - 1.5) / 2, 3.5);
}
static truth cauchy(double x)
{
    return TRUTH(cauchy, 1, x - 1.5, 2);
}
static truth laplace(double x)
{
    return TRUTH(laplace, 1, x - 1.5, 2);
}
static truth logistic(double x)
{
    return TRUTH(logistic, 1, x - 1.5, 2);
}
static truth gen_normal(double x)
{
    return TRUTH(exppow, 1, x - 1.5, 2, 1.25);
}
static truth uniform(double x)
{
    return TRUTH(flat, 1, x, -1, 2.5);
}
static truth exponential(double x)
{
    return TRUTH(exponential, 1, x, 0.25);
}
static truth gamma_law(double x)
{
    return TRUTH(gamma, 1, x, 2.5, 0.25);
}
static truth gamma_pole(double x)
{
    return TRUTH(gamma, 1, x, 0.5, 2);
}
static truth gamma_narrow(double x)
{
    return TRUTH(gamma, 1, x, 250, 1.0 / 128);
}
static truth beta(double x)
{
    return TRUTH(beta, 1, x, 2.5, 4);
}
static truth beta_poles(double x)
{
    return TRUTH(beta, 1, x, 0.5, 0.75);
}
static truth lognormal(double x)
{
    return TRUTH(lognormal, 1, x, 0.5, 0.75);
}
static truth pareto(double x)
{
    return TRUTH(pareto, 1, x, 2.5, 0.5);
}

static truth piecewise(double x)
{
    const double low = gsl_cdf_flat_P(x, -1, 0) / 4;
    return (truth){gsl_ran_flat_pdf(x, -1, 0) / 4 + gsl_ran_flat_pdf(x, 2, 4) * 3 / 4,
                   low + gsl_cdf_flat_P(x, 2, 4) * 3 / 4};
}

static const struct {
    const char *text;
    truth (*law)(double x);
} examples[] = {
    {"normal(1.5, 2)", normal},
    {"student_t(3.5, 1.5, 2)", student_t},
    {"cauchy(1.5, 2)", cauchy},
    {"laplace(1.5, 2)", laplace},
    {"logistic(1.5, 2)", logistic},
    {"gen_normal(1.5, 2, 1.25)", gen_normal},
    {"uniform(-1, 2.5)", uniform},
    {"exponential(4)", exponential},
    {"gamma(2.5, 4)", gamma_law},
    {"gamma(0.5, 0.5)", gamma_pole},
    {"gamma(250, 128)", gamma_narrow},
    {"beta(2.5, 4)", beta},
    {"beta(0.5, 0.75)", beta_poles},
    {"lognormal(0.5, 0.75)", lognormal},
    {"pareto(0.5, 2.5)", pareto},
    {"piecewise([-1, 0, 2, 4], [2, 0, 3])", piecewise},
    {"multi_normal([1.5], [[4]])", normal},
    {"multi_student_t(3.5, [1.5], [[4]])", student_t},
};

START_TEST(every_family_has_an_example)
{
    for (size_t k = 0; k < mis_family_count(); k++) {
        const mis_family *family = mis_family_at(k);
        bool found = family->whole; /* those have theirs in the suite problem/domain */
        for (size_t j = 0; j < MIS_COUNT(examples); j++) {
            found |= strncmp(examples[j].text, family->signature, strlen(family->name) + 1) == 0;
        }
        ck_assert_msg(found, "%s has no example", family->name);
        ck_assert_ptr_eq(mis_family_find(family->name), family);
    }
    ck_assert_ptr_eq(mis_family_find("Student_T"), mis_family_find("student_t"));
    ck_assert_ptr_null(mis_family_find("gauss"));
}
END_TEST

START_TEST(density_and_support_agree_with_gsl)
{
    mis_arena arena = {0};
    const mis_density *density = mis_test_proposal(&arena, examples[_i].text);
    const mis_interval support = mis_density_support(density, 0);
    for (int32_t step = -100; step < 100; step++) {
        const double x = (step + 0.5) / 16;
        const double expected = examples[_i].law(x).pdf;
        const double actual = exp(mis_test_log_density(density, x));
        ck_assert_msg(fabs(actual - expected) <= 2e-12 * expected + 1e-300,
                      "%s at %g is %.17g, not %.17g", examples[_i].text, x, actual, expected);
        ck_assert(expected == 0 || (x >= support.lower && x <= support.upper));
    }
    ck_assert(mis_test_log_density(density, INFINITY) == -INFINITY);
    ck_assert(mis_test_log_density(density, -INFINITY) == -INFINITY);
    mis_arena_clear(&arena);
}
END_TEST

START_TEST(samples_follow_the_distribution_function)
{
    mis_arena arena = {0};
    const mis_points points =
        mis_test_draw(&arena, mis_test_proposal(&arena, examples[_i].text), SAMPLES);
    for (size_t n = 0; n < SAMPLES; n++) {
        points.x[n] = examples[_i].law(points.x[n]).cdf;
    }
    mis_test_assert_uniform(examples[_i].text, SAMPLES, points.x);
    mis_arena_clear(&arena);
}
END_TEST

/* With covariance [[4, 3], [3, 9]], r^2 = (9 a^2 - 6 a b + 4 b^2)/27. It is chi-squared for a
 * normal, and 2 F(2, nu) for a Student t, whose density is then (1 + r^2/nu)^(-nu/2 - 1) / (2 pi
 * sqrt(27)). */
START_TEST(two_dimensions)
{
    const char *text = _i == 0 ? "multi_normal([1, -2], [[4, 3], [3, 9]])"
                               : "multi_student_t(2.5, [1, -2], [[4, 3], [3, 9]])";
    mis_arena arena = {0};
    const mis_density *density = mis_test_proposal(&arena, text);
    const mis_points points = mis_test_draw(&arena, density, SAMPLES);
    double *values = MIS_NEW(&arena, double, SAMPLES);
    mis_density_evaluate(density, &points, values, NULL);
    double worst = 0;
    for (size_t n = 0; n < SAMPLES; n++) {
        const double a = points.x[n] - 1;
        const double b = points.x[SAMPLES + n] + 2;
        const double square = (9 * a * a - 6 * a * b + 4 * b * b) / 27;
        const double expected = _i == 0 ? gsl_ran_bivariate_gaussian_pdf(a, b, 2, 3, 0.5)
                                        : pow(1 + square / 2.5, -2.25) / (2 * M_PI * sqrt(27));
        worst = fmax(worst, fabs(values[n] - log(expected)));
        values[n] = _i == 0 ? gsl_cdf_chisq_P(square, 2) : gsl_cdf_fdist_P(square / 2, 2, 2.5);
        points.x[n] = _i == 0 ? gsl_cdf_gaussian_P(a + b, sqrt(19))
                              : gsl_cdf_tdist_P((a + b) / sqrt(19), 2.5);
    }
    ck_assert_double_lt(worst, 1e-13);
    mis_test_assert_uniform(text, SAMPLES, values);
    mis_test_assert_uniform(text, SAMPLES, points.x);
    mis_arena_clear(&arena);
}
END_TEST

static const struct {
    const char *family;
    size_t count;
    double values[3];
    const char *words;
} faults[] = {
    {"normal", 2, {0, -1}, "normal(mu, sd): sd must be positive, but is -1"},
    {"normal", 2, {INFINITY, 1}, "mu must be finite"},
    {"normal", 3, {0, 1, 5}, "takes 2 arguments, but has 3"},
    {"gamma", 2, {0, 1}, "shape must be positive"},
    {"uniform", 2, {1, 1}, "a must be less than b"},
    {"piecewise", 2, {0, 1}, "edges must be a list"},
};

START_TEST(bad_arguments_are_named)
{
    mis_arena arena = {0};
    mis_constant constants[3];
    mis_argument arguments[3];
    for (size_t k = 0; k < 3; k++) {
        constants[k] = (mis_constant){.value = faults[_i].values[k]};
        arguments[k] = (mis_argument){.items = &constants[k]};
    }
    const mis_density *density = NULL;
    ASSERT_FAILS(mis_family_create(&arena, mis_family_find(faults[_i].family), arguments,
                                   faults[_i].count, &density, &error),
                 MIS_INVALID, faults[_i].words);
    mis_arena_clear(&arena);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_test(tests, every_family_has_an_example);
    tcase_add_loop_test(tests, density_and_support_agree_with_gsl, 0, MIS_COUNT(examples));
    tcase_add_loop_test(tests, samples_follow_the_distribution_function, 0, MIS_COUNT(examples));
    tcase_add_loop_test(tests, two_dimensions, 0, 2);
    tcase_add_loop_test(tests, bad_arguments_are_named, 0, MIS_COUNT(faults));
}
