#include "adaptive/frozen.h"
#include "support/problem.h"
#include "support/suite.h"

#include <mislab/oracle.h>

static mis_value variance_of(const mis_problem *problem, mis_scheme scheme)
{
    mis_oracle *oracle = NULL;
    mis_exact exact;
    ASSERT_OK(mis_oracle_create(problem, 0, MIS_ESTIMATOR_Z, &oracle, &error));
    ASSERT_OK(mis_oracle_solve(oracle, scheme, &exact, &error));
    ck_assert_msg(exact.variance.status != MIS_UNDECIDED, "%s", exact.variance.reason);
    mis_oracle_free(oracle);
    return exact.variance;
}

/* For a standard normal target and q = normal(m, s), the integral of pi^2/q is
 * s^2 / sqrt(2 s^2 - 1) * exp(m^2 / (2 s^2 - 1)). */
START_TEST(the_oracle_judges_a_frozen_iteration)
{
    const mis_problem *problem =
        mis_test_problem("name: one\ntarget: normal(0, 1)\nproposals: ['normal(3, 2)']\n"
                         "adaptive: {method: %s, iterations: 12}\n",
                         mis_methods[_i].name);
    mis_frozen frozen;
    ASSERT_OK(mis_frozen_create(problem, 1, &frozen, &error));
    ck_assert_uint_eq(frozen.count, 2);
    const mis_frozen_iteration *last = &frozen.items[1];
    ck_assert_str_eq(last->problem.name, "one, iteration 12");
    ck_assert(last->problem.key != frozen.items[0].problem.key);

    const mis_population *population = &frozen.run->population;
    const double m = population->locations[0];
    const double square = population->scales != NULL ? population->scales[0] : 4;
    ck_assert_double_ne(m, 3);
    ASSERT_CLOSE(mis_number_to_double(variance_of(&last->problem, last->scheme).number),
                 square / sqrt(2 * square - 1) * exp(m * m / (2 * square - 1)) - 1, 1e-6);
    mis_frozen_clear(&frozen);
}
END_TEST

/* Where the leading terms of pi^2/q cancel, the next ones decide whether it is integrable. */
START_TEST(a_moved_proposal_keeps_its_tails)
{
    const mis_problem *problem = mis_test_problem(
        "target: gen_normal(0, 1, 2)*(x > 0)\nproposals: ['gen_normal(0, sqrt(1/2), 2)']\n"
        "adaptive: {method: LAIS, iterations: 30}\n");
    mis_frozen frozen;
    ASSERT_OK(mis_frozen_create(problem, 1, &frozen, &error));
    const mis_density *moved = frozen.items[1].problem.proposals[0];
    const double shift = frozen.run->population.locations[0] -
                         frozen.run->population.location_scales->shape.location[0];
    const mis_problem *written = mis_test_problem(
        "target: normal(0, 1)\nproposals: ['gen_normal(%.17g, sqrt(1/2), 2)']\n", shift);
    for (int32_t side = -1; side <= 1; side += 2) {
        const mis_approach end = {side < 0 ? INFINITY : -INFINITY, side};
        const mis_asymptote ours = mis_density_asymptote(moved, end);
        const mis_asymptote theirs = mis_density_asymptote(written->proposals[0], end);
        ck_assert_uint_eq(ours.upper.count, 2);
        ck_assert_uint_eq(theirs.upper.count, 2);
        for (size_t k = 0; k < 2; k++) {
            ASSERT_CLOSE(ours.upper.terms[k].coefficient, theirs.upper.terms[k].coefficient, 1e-12);
        }
    }
    mis_frozen_clear(&frozen);
}
END_TEST

/* Any family can move, and is then the same family written at the new place. */
START_TEST(a_moved_proposal_is_the_family_at_its_new_place)
{
    static const char *const families[] = {"laplace(s, 2)", "cauchy(s, 1)", "logistic(s, 1)",
                                           "uniform(s - 3, s + 3)"};
    const char *text = "params: {s: %.17g}\ntarget: normal(1, 1)\nproposals: ['%s']\n%s";
    mis_frozen frozen;
    ASSERT_OK(mis_frozen_create(
        mis_test_problem(text, 0.0, families[_i], "adaptive: {method: PMC}"), 1, &frozen, &error));
    const mis_population *population = &frozen.run->population;
    const double shift = population->locations[0] - population->location_scales->shape.location[0];
    const mis_value expected = variance_of(mis_test_problem(text, shift, families[_i], ""), MIS_N1);
    ASSERT_CLOSE(mis_number_to_double(variance_of(&frozen.items[1].problem, MIS_N1).number),
                 mis_number_to_double(expected.number), 1e-8);
    mis_frozen_clear(&frozen);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, the_oracle_judges_a_frozen_iteration, 0, (int)mis_method_count);
    tcase_add_test(tests, a_moved_proposal_keeps_its_tails);
    tcase_add_loop_test(tests, a_moved_proposal_is_the_family_at_its_new_place, 0, 4);
}
