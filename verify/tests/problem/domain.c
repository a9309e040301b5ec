/* How whole axes, the sphere and `normalise` are read, and what their proposals draw. */
#include "problem/domain.h"
#include "support/problem.h"
#include "support/suite.h"

#include <gsl/gsl_randist.h>

enum {
    DRAWS = 40000
};

static const struct {
    const char *text;
    const char *words;
} REFUSED[] = {
    {"target: poisson(3)\nproposals: [normal(3, 2)]", "add integer: [x1]"},
    {"integer: [x2]\ntarget: poisson(3)\nproposals: [poisson(3)]", "there is no x2"},
    {"integer: [y]\ntarget: 1\nproposals: [1]", "must list variables"},
    {"integer: x\ndomain: [0.2, 0.8]\ntarget: 1\nproposals: [1]", "no whole number from"},
    {"integer: x\ndomain: [1, inf]\ntarget: 1/x^2\nproposals: [1/x]", "does not settle"},
    {"integer: x\ndomain: [0, 5]\ntarget: 1\nproposals: [x - 1]", "negative at x = 0"},
    {"target: 1\nproposals: [categorical([0.5, 0.6])]", "must add up to 1"},
    {"target: 1\nproposals: [binomial(2.5, 0.5)]", "n must be a whole number"},
    {"target: 1\nproposals: [bernoulli(1.5)]", "p must be from 0 to 1"},
    {"domain: sphere\nintegrand: x\nproposals: [1]", "in x1, x2 and x3"},
    {"domain: sphere\nintegrand: 1\nproposals: [x3]", "must not be negative"},
    {"domain: sphere\ninteger: [x1]\nintegrand: 1\nproposals: [1]", "cannot be whole"},
    {"domain: ball\nintegrand: 1\nproposals: [1]", "or sphere or hemisphere"},
    {"domain: [0, 1]\nintegrand: 1\nproposals: [{density: 1.5, normalise: false}]", "gives 1.5"},
    {"domain: [0, 1]\nintegrand: 1\nproposals: [{density: 1, normalise: maybe}]", "true or false"},
    {"target: poisson(3)\nproposals: [poisson(3)]\nadaptive: {method: PMC}", "whole numbers"},
};

START_TEST(bad_input_is_refused_with_its_cause)
{
    mis_error fault = {0};
    mis_case *source = NULL;
    mis_problem *problem = NULL;
    const char *text = REFUSED[_i].text;
    mis_status status = mis_case_parse(text, strlen(text), "case", &source, &fault);
    status = status == MIS_OK ? mis_case_bind(source, NULL, 0, &problem, &fault) : status;
    ck_assert_int_ne(status, MIS_OK);
    ASSERT_CONTAINS(fault.message, REFUSED[_i].words);
    mis_case_free(source);
}
END_TEST

START_TEST(a_rescaled_density_is_remarked_on_unless_the_case_has_chosen)
{
    static const char form[] = "domain: [0, 1]\nintegrand: 1\nproposals: [{density: %s}]";
    ASSERT_CONTAINS(mis_test_problem(form, "4*x/3")->remark, "integrates to 0.666667");
    ck_assert_ptr_null(mis_test_problem(form, "2*x")->remark);
    ck_assert_ptr_null(mis_test_problem(form, "x < 0.5")->remark);
    ck_assert_ptr_null(mis_test_problem(form, "4*x/3, normalise: true")->remark);
    const mis_problem *kept = mis_test_problem(form, "4*x/3, normalize: false");
    ck_assert_ptr_null(kept->remark);
    ASSERT_CLOSE(mis_problem_mass(kept, 0), 2.0 / 3, 1e-12);
}
END_TEST

START_TEST(a_formula_on_whole_numbers_is_another_problem)
{
    static const char form[] = "%sdomain: [1, 9]\ntarget: 1/x\nproposals: [x^2]";
    ck_assert_uint_ne(mis_test_problem(form, "")->key, mis_test_problem(form, "integer: x\n")->key);
}
END_TEST

START_TEST(masses_agree_with_gsl)
{
    const mis_problem *problem =
        mis_test_problem("target: poisson(7.5)\nproposals: [binomial(30, 0.2)]");
    for (uint32_t k = 0; k <= 120; k++) {
        double x = k;
        double log_masses[2];
        const mis_points point = {1, 1, 1, &x, NULL};
        mis_density_evaluate(problem->target, &point, &log_masses[0], NULL);
        mis_density_evaluate(problem->proposals[0], &point, &log_masses[1], NULL);
        ASSERT_CLOSE(exp(log_masses[0]), gsl_ran_poisson_pdf(k, 7.5), 1e-11);
        ASSERT_CLOSE(exp(log_masses[1]), gsl_ran_binomial_pdf(k, 0.2, 30), 1e-11);
    }
}
END_TEST

/* The probability that the first coordinate is at most `level`. The tail of k^-1.25 beyond a large
 * n is 4 (n + 1/2)^-0.25. */
static const struct {
    const char *text;
    double level;
    double probability;
} SAMPLED[] = {
    {"target: 1\nproposals: [poisson(2)]", 1, 0.4060058497098381},
    {"target: 1\nproposals: [binomial(3, 0.5)]", 1, 0.5},
    {"target: 1\nproposals: [categorical([0.2, 0, 0.8])]", 2, 0.2},
    {"integer: x\ndomain: [1, inf]\ntarget: 1\nproposals: [x^-2]", 1, 6 / (M_PI * M_PI)},
    {"integer: x\ndomain: [1, inf]\ntarget: 1\nproposals: [x^-1.25]", 1e6,
     1 - 0.12649109059535 / 4.59511182584294},
    {"integer: x\ndomain: [1, 1e8]\ntarget: 1\nproposals: [x]", 7e7, 0.49},
    {"integer: [x1]\ndomain: [[0, 2], [0, 3]]\ntarget: 1\nproposals: [x2 < x1 + 1]", 1, 0.5},
    {"domain: hemisphere\ntarget: 1\nproposals: [x3/pi]", 0.5, 0.25},
};

START_TEST(a_proposal_draws_its_law)
{
    const mis_problem *problem = mis_test_problem("%s", SAMPLED[_i].text);
    static double x[2 * DRAWS];
    mis_random random;
    mis_random_init(&random, 1, 0, "domain", 0);
    mis_density_sample(problem->proposals[0], &random,
                       &(mis_points){DRAWS, problem->dimension, DRAWS, x, NULL});
    double count = 0;
    for (size_t n = 0; n < DRAWS; n++) {
        count += x[n] <= SAMPLED[_i].level;
        ck_assert(!mis_problem_is_whole(problem, 0) || x[n] == floor(x[n]));
    }
    const double p = SAMPLED[_i].probability;
    ck_assert_double_le(fabs(count / DRAWS - p), 5 * sqrt(p * (1 - p) / DRAWS));
}
END_TEST

START_TEST(a_direction_is_written_and_read_back)
{
    const mis_problem *problem = mis_test_problem("domain: sphere\ntarget: 1\nproposals: [1]");
    const double direction[] = {-0.48, 0.6, -0.64};
    double x[2];
    double back[3];
    ck_assert(mis_problem_read_point(problem, direction, x));
    mis_problem_write_point(problem, &(mis_points){1, 2, 1, x, NULL}, 0, back);
    for (size_t k = 0; k < 3; k++) {
        ASSERT_CLOSE(back[k], direction[k], 1e-14);
    }
    ck_assert(!mis_problem_read_point(problem, (double[]){1, 1, 0}, x));
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, bad_input_is_refused_with_its_cause, 0, MIS_COUNT(REFUSED));
    tcase_add_test(tests, a_rescaled_density_is_remarked_on_unless_the_case_has_chosen);
    tcase_add_test(tests, a_formula_on_whole_numbers_is_another_problem);
    tcase_add_test(tests, masses_agree_with_gsl);
    tcase_add_loop_test(tests, a_proposal_draws_its_law, 0, MIS_COUNT(SAMPLED));
    tcase_add_test(tests, a_direction_is_written_and_read_back);
}
