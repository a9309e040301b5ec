/* A density written out as an expression has the density's own values, and its bounds hold them. */
#include "formula/symbolic.h"
#include "support/formula.h"

static const struct {
    const char *text;
    mis_role role;
} densities[] = {
    {"normal(0.3, 2)", MIS_ROLE_PROPOSAL},
    {"normal(0, 0.70710678118654757)", MIS_ROLE_PROPOSAL},
    {"cauchy(1, 3)", MIS_ROLE_PROPOSAL},
    {"student_t(4, 1, 3)", MIS_ROLE_PROPOSAL},
    {"laplace(1, 3)", MIS_ROLE_PROPOSAL},
    {"logistic(1, 3)", MIS_ROLE_PROPOSAL},
    {"gen_normal(1, 3, 1.5)", MIS_ROLE_PROPOSAL},
    {"uniform(0, 0.7)", MIS_ROLE_PROPOSAL},
    {"exponential(2)", MIS_ROLE_PROPOSAL},
    {"gamma(2.5, 3)", MIS_ROLE_PROPOSAL},
    {"gamma(0.5, 3)", MIS_ROLE_PROPOSAL},
    {"beta(0.5, 3)", MIS_ROLE_PROPOSAL},
    {"beta(0.5, 0.7)", MIS_ROLE_PROPOSAL},
    {"beta(3, 0.7)", MIS_ROLE_PROPOSAL},
    {"beta(3, 4)", MIS_ROLE_PROPOSAL},
    {"lognormal(0.5, 3)", MIS_ROLE_PROPOSAL},
    {"pareto(0.25, 3)", MIS_ROLE_PROPOSAL},
    {"piecewise([0, 0.5, 2], [3, -1])", MIS_ROLE_SIGNED},
    {"piecewise([0, 0.5, 2], [3, 1])", MIS_ROLE_PROPOSAL},
    {"2*normal(0, 1) + 5*gamma(2, 1)", MIS_ROLE_TARGET},
    {"x^2*between(0, 5)", MIS_ROLE_PROPOSAL},
    {"multi_student_t(3, [1, 2], [[2, 1], [1, 3]])", MIS_ROLE_PROPOSAL},
    {"product(beta(2, 3), exp(-x^4), multi_normal([1, 2], [[2, 1], [1, 3]]))", MIS_ROLE_PROPOSAL},
};

START_TEST(the_expression_has_the_same_values)
{
    const mis_density *density = NULL;
    ASSERT_OK(mis_test_bind(densities[_i].text, NULL, densities[_i].role, &density, &error));
    mis_builder builder = {.arena = mis_test_formula_arena()};
    const mis_expression *root = mis_density_expression(&builder, density);
    ck_assert_msg(root != NULL, "%s", densities[_i].text);
    const double points[] = {0.3, -0.4, 0.6, 1.7, 0.9, -2, 0.1};
    for (size_t k = 0; k < 4; k++) {
        ASSERT_CLOSE(mis_wide_to_double(mis_expression_value(root, points + k)),
                     mis_test_value(density, points + k), 1e-13);
    }
}
END_TEST

START_TEST(bounds_hold_the_values)
{
    const mis_density *density = NULL;
    ASSERT_OK(mis_test_bind(densities[_i].text, NULL, densities[_i].role, &density, &error));
    static const double ends[] = {-INFINITY, -3, 0, 1e-9, 0.2, 0.6, 1, 1.5, 40, INFINITY};
    for (size_t k = 0; k < 3 * (MIS_COUNT(ends) - 3) && density->dimension == 1; k++) {
        const mis_interval box = {ends[k / 3], ends[k / 3 + 1 + k % 3]};
        const mis_interval bounds = mis_density_bounds(density, &box);
        for (size_t n = 0; n < 50; n++) {
            const double lower = fmax(box.lower, -50);
            double x = lower + (fmin(box.upper, 50) - lower) * pow(((double)n + 0.5) / 50, 3);
            double log_abs = 0;
            mis_density_evaluate(density, &(mis_points){1, 1, 1, &x, NULL}, &log_abs, NULL);
            if (!(log_abs >= bounds.lower - 1e-12 && log_abs <= bounds.upper + 1e-12)) {
                ck_abort_msg("%s at %g leaves its bounds", densities[_i].text, x);
            }
        }
        ck_assert(box.lower <= 0 || box.upper >= 1 || bounds.upper < INFINITY);
    }
}
END_TEST

START_TEST(an_opaque_density_has_none)
{
    static const mis_density_operations operations = {0};
    mis_builder builder = {.arena = mis_test_formula_arena()};
    ck_assert(mis_density_expression(&builder, &(mis_density){.operations = &operations}) == NULL);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, the_expression_has_the_same_values, 0, MIS_COUNT(densities));
    tcase_add_loop_test(tests, bounds_hold_the_values, 0, MIS_COUNT(densities));
    tcase_add_test(tests, an_opaque_density_has_none);
}
