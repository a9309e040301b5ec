/* What a formula becomes: mixtures and products, dimensions, domains, and the check of its sign. */
#include "support/formula.h"

#include <gsl/gsl_sf_bessel.h>

static const mis_density *density_of(const char *text, const mis_scope *scope, mis_role role)
{
    const mis_density *density = NULL;
    ASSERT_OK(mis_test_bind(text, scope, role, &density, &error));
    return density;
}

static const char *const calls[] = {
    "normal(1, 2)",
    "student_t(3, 1, 2)",
    "cauchy(1, 2)",
    "laplace(1, 2)",
    "logistic(1, 2)",
    "gen_normal(1, 2, 1.5)",
    "uniform(-1, 2)",
    "exponential(3)",
    "gamma(0.5, 3)",
    "beta(2.5, 0.3)",
    "lognormal(1, 2)",
    "pareto(0.5, 3)",
    "piecewise([-1, 0.5, 3], [2, 5])",
    "multi_normal([1, 2, 3], [[4, 1, -1], [1, 2, 0.5], [-1, 0.5, 3]])",
    "multi_student_t(4, [1, 2], [[4, 1], [1, 2]])",
    "bernoulli(0.3)",
    "binomial(7, 0.3)",
    "poisson(2.5)",
    "categorical([0.2, 0, 0.8])"};

/* A new family fails here until it has a call above, and a definition. */
START_TEST(a_family_as_a_factor_is_the_same_function)
{
    const char *name = mis_family_at((size_t)_i)->name;
    ck_assert((size_t)_i < MIS_COUNT(calls) && strncmp(calls[_i], name, strlen(name)) == 0);
    const mis_density *family = mis_test_function(calls[_i]);
    const mis_density *factor =
        mis_test_function(mis_arena_format(mis_test_formula_arena(), "(%s)^1", calls[_i]));
    ck_assert(factor->operations != family->operations);
    if (mis_family_at((size_t)_i)->whole) {
        for (int32_t k = -2; k <= 12; k++) {
            const double at = k;
            ASSERT_CLOSE(mis_test_value(factor, &at), mis_test_value(family, &at), 1e-13);
        }
        return;
    }
    static const double x[] = {-7, -0.3, 0.01, 0.7, 0.999, 2.5, 11, -2, 1};
    for (size_t k = 0; k + 2 < MIS_COUNT(x); k++) {
        ASSERT_CLOSE(mis_test_value(factor, x + k), mis_test_value(family, x + k), 1e-13);
    }
    const mis_interval support = mis_density_support(factor, 0);
    ck_assert(support.lower == mis_density_support(family, 0).lower);
    ck_assert(support.upper == mis_density_support(family, 0).upper);
    for (size_t side = 0; side < 2 && family->dimension == 1; side++) {
        const mis_approach end = {side == 0 ? support.lower : support.upper, side == 0 ? 1 : -1};
        const mis_asymptote a = mis_density_asymptote(factor, end);
        const mis_asymptote b = mis_density_asymptote(family, end);
        ck_assert(a.kind == MIS_ASYMPTOTE_KNOWN && mis_exponent_compare(&a.upper, &b.upper) == 0);
    }
}
END_TEST

START_TEST(weighted_sums_are_mixtures)
{
    static const char *const texts[] = {
        "0.25*normal(0, 1) + 0.75*cauchy(1, 2)", "(normal(0, 1) + 3*cauchy(1, 2))/4",
        "7*(normal(0, 1)/2 + (cauchy(1, 2)*3)*(1/2)) + 0*laplace(0, 1)"};
    for (size_t k = 0; k < MIS_COUNT(texts); k++) {
        const mis_density *density = density_of(texts[k], NULL, MIS_ROLE_PROPOSAL);
        const mis_shape shape = mis_density_shape(density);
        ck_assert(density->can_sample && shape.kind == MIS_SHAPE_SUM && shape.part_count == 2);
        ASSERT_CLOSE(mis_test_value(density, (double[]){0}),
                     0.25 / sqrt(2 * M_PI) + 0.75 * 0.4 / M_PI, 1e-14);
    }
}
END_TEST

START_TEST(a_difference_is_no_mixture)
{
    const mis_density *density =
        density_of("3*normal(0, 1) + (-1)*normal(0, 0.5)", NULL, MIS_ROLE_TARGET);
    ck_assert(mis_density_shape(density).kind == MIS_SHAPE_OPAQUE);
    ASSERT_CLOSE(mis_test_value(density, (double[]){0}), 1 / sqrt(2 * M_PI), 1e-14);
}
END_TEST

START_TEST(products_take_formulas_of_any_dimension)
{
    const double x[] = {0.5, 1.5, -1, 2};
    const double banana = exp(-0.25 - 1.25 * 1.25);
    const mis_density *plane = density_of(
        "product(exp(-x1^2 - (x2 - x1^2)^2), iid(normal(0, 1), 0))", NULL, MIS_ROLE_TARGET);
    ck_assert_uint_eq(plane->dimension, 2);
    ASSERT_CLOSE(mis_test_value(plane, x), banana, 1e-14);
    static const char *const texts[] = {
        "product(exp(-x1^2 - (x2 - x1^2)^2), iid(exp(-x^2), 2))",
        "product(exp(-x1^2 - (x2 - x1^2)^2), exp(-x3^2 - x4^2))",
        "product(exp(-x1^2 - (x2 - x1^2)^2), exp(-x1^2), 1)*exp(-x4^2)"};
    for (size_t k = 0; k < MIS_COUNT(texts); k++) {
        const mis_density *density = density_of(texts[k], NULL, MIS_ROLE_TARGET);
        ck_assert_uint_eq(density->dimension, 4);
        ASSERT_CLOSE(mis_test_value(density, x), banana * exp(-5), 1e-14);
    }
}
END_TEST

START_TEST(each_axis_of_iid_draws_its_own_rand)
{
    const mis_density *density =
        density_of("iid(normal(rand(0, 1), 1), 3)", NULL, MIS_ROLE_PROPOSAL);
    const mis_shape shape = mis_density_shape(density);
    double means[3];
    for (size_t k = 0; k < 3; k++) {
        means[k] = shape.kind == MIS_SHAPE_NORMAL ? shape.location[k]
                                                  : mis_density_shape(shape.parts[k]).location[0];
    }
    ck_assert(means[0] != means[1] && means[1] != means[2] && means[0] != means[2]);
    ASSERT_CLOSE(mis_test_value(mis_test_function("iid(normal(rand(0, 1), 1), 3)^1"), means),
                 pow(2 * M_PI, -1.5), 1e-14);
}
END_TEST

START_TEST(a_formula_adapts_to_the_dimension)
{
    const mis_scope scope = {.dimension = 3};
    const mis_density *density = NULL;
    ck_assert_uint_eq(density_of("1", &scope, MIS_ROLE_SIGNED)->dimension, 3);
    ASSERT_CLOSE(mis_test_value(density_of("x2", &scope, MIS_ROLE_SIGNED), (double[]){1, -2, 3}),
                 -2, 1e-15);
    ASSERT_FAILS(mis_test_bind("x4", &scope, MIS_ROLE_SIGNED, &density, &error), MIS_INVALID,
                 "has 4, but the case has 3");
    ASSERT_FAILS(mis_test_bind("x", &scope, MIS_ROLE_SIGNED, &density, &error), MIS_INVALID,
                 "write x1, x2");
    ASSERT_FAILS(mis_test_bind("normal(0, 1)", &scope, MIS_ROLE_TARGET, &density, &error),
                 MIS_INVALID, "has 1, but the case has 3");
}
END_TEST

START_TEST(the_domain_cuts_all_but_families_as_proposals)
{
    const mis_constant ends[] = {{0, NULL}, {2, NULL}, {-1, NULL}, {INFINITY, NULL}};
    const mis_scope line = {.domain = ends, .domain_axes = 1};
    const double outside[] = {-0.5, 1};
    ck_assert(mis_test_value(density_of("normal(0, 1)", &line, MIS_ROLE_TARGET), outside) == 0);
    ck_assert(mis_test_value(density_of("normal(0, 1) + cauchy(0, 1)", &line, MIS_ROLE_TARGET),
                             outside) == 0);
    ck_assert(mis_test_value(density_of("sqrt(x)", &line, MIS_ROLE_SIGNED), outside) == 0);
    ck_assert(mis_test_value(density_of("normal(0, 1) + cauchy(0, 1)", &line, MIS_ROLE_PROPOSAL),
                             outside) > 0);
    ASSERT_CLOSE(mis_test_value(density_of("x", &line, MIS_ROLE_PROPOSAL), (double[]){1}), 0.5,
                 1e-10);

    const mis_scope plane = {.domain = ends, .domain_axes = 2};
    const mis_density *target = density_of("iid(normal(0, 1), 2)", &plane, MIS_ROLE_TARGET);
    ck_assert(mis_density_support(target, 0).upper == 2 &&
              mis_density_support(target, 1).lower == -1);
    const mis_density *proposal = density_of("product(1, normal(0, 1))", &plane, MIS_ROLE_PROPOSAL);
    ASSERT_CLOSE(mis_test_value(proposal, (double[]){1, -2}), exp(-2) / sqrt(8 * M_PI), 1e-10);
}
END_TEST

static const char *const faults[][2] = {{"x", "negative, but this is at x = -"},
                                        {"-1", "negative"},
                                        {"sqrt(x)*exp(-x^2)", "(NaN), but this is at x = -"},
                                        {"sin(x)*between(0, 3.15)", "at x = 3.14"},
                                        {"normal(0, 1) - 1e-6*normal(2, 1e-6)", "negative"},
                                        {"((x - 50)^2 - 1e-10)*exp(-x^2)", "at x = 49.99999"},
                                        {"piecewise([0, 1, 2], [1, -1])", "at x = 1."},
                                        {"normal(0, 1) - normal(0, 1.01)/2", "negative"},
                                        {"exp(-x1^2 - x2^2)*(10 + x1*x2)", "at x = ("},
                                        {"product(normal(0, 1), x)", ":3:31:"}};

START_TEST(a_negative_or_undefined_target_is_refused)
{
    const mis_density *density = NULL;
    ASSERT_FAILS(mis_test_bind(faults[_i][0], NULL, MIS_ROLE_TARGET, &density, &error), MIS_INVALID,
                 faults[_i][1]);
}
END_TEST

START_TEST(touching_zero_is_no_fault)
{
    static const char *const texts[] = {"sin(x)*between(0, pi)",
                                        "cos(x)*between(-pi/2, pi/2)",
                                        "(x^2 - 0.2*x + 0.01)*between(0, 1)",
                                        "(1 - cos(x))/x^2",
                                        "sqrt(2 - x^2)*(x^2 < 2)",
                                        "(x - sin(x))/x^3",
                                        "sqrt(x^2 + 1) - x",
                                        "2*normal(0, 1) - normal(0, 0.5)",
                                        "(1 - x1^2 - x2^2)*(x1^2 + x2^2 < 1)",
                                        "-x*log(x)*between(0, 1)",
                                        "erf(x + 1) - erf(x - 1)",
                                        "1 - sin(x)^2 - cos(x)^2 + exp(-x^2)",
                                        "(log(x + 1) - log(x) - 1/(x + 1))*(x > 1)",
                                        "x/(exp(x) - 1)"};
    for (size_t k = 0; k < MIS_COUNT(texts); k++) {
        density_of(texts[k], NULL, MIS_ROLE_TARGET);
    }
}
END_TEST

/* Under a normal of width 10 a wave takes its mean, to within exp(-50) by Poisson's sum. That is
 * a/pi for windows of half-width a, and exp(-k) I0(k) for von Mises's peaks. */
START_TEST(a_periodic_proposal_is_normalised_or_refused)
{
    const double height = 1 / sqrt(200 * M_PI);
    const double origin = 0;
    const mis_density *windows =
        density_of("normal(0, 10)*(cos(x) > 0.999)", NULL, MIS_ROLE_PROPOSAL);
    ASSERT_CLOSE(mis_test_value(windows, &origin), height * M_PI / acos(0.999), 1e-10);
    const mis_density *peaks =
        density_of("normal(0, 10)*exp(1e5*(cos(x) - 1))", NULL, MIS_ROLE_PROPOSAL);
    ASSERT_CLOSE(mis_test_value(peaks, &origin), height / gsl_sf_bessel_I0_scaled(1e5), 1e-9);
    static const char *const endless[] = {"cauchy(0, 1)*(cos(x) > 0.999)",
                                          "cauchy(0, 1)*(0.001 + exp(1e7*(cos(x) - 1)))"};
    for (size_t k = 0; k < MIS_COUNT(endless); k++) {
        ASSERT_FAILS(mis_test_bind(endless[k], NULL, MIS_ROLE_PROPOSAL, &peaks, &error),
                     MIS_UNSUPPORTED, "its integral is unknown");
    }
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_test(tests, a_periodic_proposal_is_normalised_or_refused);
    tcase_add_loop_test(tests, a_family_as_a_factor_is_the_same_function, 0,
                        (int)mis_family_count());
    tcase_add_test(tests, weighted_sums_are_mixtures);
    tcase_add_test(tests, a_difference_is_no_mixture);
    tcase_add_test(tests, products_take_formulas_of_any_dimension);
    tcase_add_test(tests, each_axis_of_iid_draws_its_own_rand);
    tcase_add_test(tests, a_formula_adapts_to_the_dimension);
    tcase_add_test(tests, the_domain_cuts_all_but_families_as_proposals);
    tcase_add_loop_test(tests, a_negative_or_undefined_target_is_refused, 0, MIS_COUNT(faults));
    tcase_add_test(tests, touching_zero_is_no_fault);
}
