/* Samples of one density, held against the same density and against a slightly different one. */
#include "support/problem.h"
#include "support/suite.h"

#include "judge/sampler.h"

static const struct {
    const char *claimed;
    const char *wrong;
    double error; /* that the number of samples is planned for */
} pairs[] = {
    {"normal(0, 1)", "normal(0, 1.03)", 0.03},
    {"beta(1, 0.1)", "beta(1, 0.11)", 0.1},
    {"x*between(0, 1)", "x^1.2*between(0, 1)", 0.1},
    {"product(gamma(2, 1), uniform(0, 1))", "product(gamma(2, 1), uniform(0, 0.97))", 0.1},
    {"multi_normal([9, 0], [[4, 1.9], [1.9, 1]])", "multi_normal([9, 0], [[4, 1.85], [1.85, 1]])",
     0.1},
    {"multi_normal([0, 0], [[1, 0], [0, 1]])", "multi_normal([0, 0], [[1, 0.25], [0.25, 1]])", 0.1},
    {"multi_student_t(2, [0, 1], [[1, 0], [0, 2]])", "multi_student_t(4, [0, 1], [[1, 0], [0, 2]])",
     0.1},
    {"iid(normal(0, 1), 2) + multi_normal([3, 3], [[2, 1], [1, 2]])",
     "iid(normal(0, 1), 2) + 1.2*multi_normal([3, 3], [[2, 1], [1, 2]])", 0.1},
};

static const mis_problem *problem_of(const char *formula)
{
    return mis_test_problem("target: '%s'\nproposals: ['%s']", formula, formula);
}

static mis_verdict verdict_on(const char *claimed, const char *drawn, double planned,
                              const mis_rounding *rounding)
{
    const mis_density *density = problem_of(drawn)->proposals[0];
    mis_arena arena = {0};
    mis_samplers *samplers = NULL;
    ASSERT_OK(mis_samplers_plan(&arena, problem_of(claimed), &(mis_sampler_design){1e-9, 0.1, true},
                                &samplers, &error));
    mis_random random;
    mis_random_init(&random, 1, density->key, "test", 0);
    double x[2 * MIS_BATCH];
    mis_anchored anchored[2 * MIS_BATCH];
    const size_t proposal[MIS_BATCH] = {0};
    const size_t count = (size_t)mis_samplers_needed(samplers, planned);
    for (size_t done = 0; done < count; done += MIS_BATCH) {
        mis_points points = {MIS_BATCH, density->dimension, MIS_BATCH, x, anchored};
        mis_density_sample(density, &random, &points);
        points.anchored = rounding == NULL ? anchored : NULL;
        mis_samplers_add(samplers, &points, proposal, NULL);
    }
    mis_checks checks = {.arena = &arena};
    mis_samplers_judge(samplers, rounding, &checks);
    ck_assert_uint_eq(checks.count, 1);
    const mis_verdict verdict = checks.items[0].verdict;
    mis_arena_clear(&arena);
    return verdict;
}

START_TEST(the_right_sampler_passes_and_the_wrong_one_fails)
{
    ck_assert_int_eq(verdict_on(pairs[_i].claimed, pairs[_i].claimed, pairs[_i].error, NULL),
                     MIS_VERDICT_PASS);
    ck_assert_int_eq(verdict_on(pairs[_i].claimed, pairs[_i].wrong, pairs[_i].error, NULL),
                     MIS_VERDICT_FAIL);
}
END_TEST

START_TEST(too_few_samples_are_undecided)
{
    ck_assert_int_eq(verdict_on("normal(0, 1)", "normal(0, 1)", 0.3, NULL), MIS_VERDICT_UNDECIDED);
}
END_TEST

START_TEST(samples_that_round_to_a_pole_do_not_fail)
{
    ck_assert_int_eq(verdict_on("beta(1, 0.05)", "beta(1, 0.05)", 0.05, &(mis_rounding){0}),
                     MIS_VERDICT_PASS);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, the_right_sampler_passes_and_the_wrong_one_fails, 0,
                        MIS_COUNT(pairs));
    tcase_add_test(tests, too_few_samples_are_undecided);
    tcase_add_test(tests, samples_that_round_to_a_pole_do_not_fail);
}
