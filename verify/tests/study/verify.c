#include "support/problem.h"
#include "support/shell.h"
#include "support/suite.h"
#include "support/verdicts.h"

#include "base/number.h"

static mis_verification *verify_file(const char *path)
{
    return MIS_TEST_VERIFY(NULL, path, "effort=quick");
}

static mis_verification *verify_text(const char *text)
{
    mis_test_write("case.yaml", text);
    return verify_file("case.yaml");
}

static const mis_check *find(const mis_verification *result, const char *name, mis_scheme scheme)
{
    return mis_test_find_check(&result->cases[0].checks, name, scheme);
}

static mis_verdict verdict_of(const mis_verification *result, const char *name)
{
    return find(result, name, MIS_SCHEME_COUNT)->verdict;
}

START_TEST(a_huge_variance_is_undecided_and_its_bounded_check_decides)
{
    mis_verification *result = verify_file(MIS_TEST_CASE("reference/two-modes-mean"));
    mis_test_assert_no_failure("two modes", &result->cases[0].checks);
    ck_assert_int_eq(find(result, "mean", MIS_N1)->verdict, MIS_VERDICT_UNDECIDED);
    ck_assert_int_eq(find(result, "variance", MIS_N1)->verdict, MIS_VERDICT_UNDECIDED);
    ck_assert_double_gt(find(result, "variance", MIS_N1)->replicates_needed, 1e30);
    ck_assert_int_eq(find(result, "bounded-variance", MIS_N1)->verdict, MIS_VERDICT_PASS);
    ck_assert_int_eq(find(result, "variance", MIS_N3)->verdict, MIS_VERDICT_PASS);
    ck_assert(mis_test_overall(result, 0) != MIS_VERDICT_UNDECIDED);
    mis_test_verification_free(result);
}
END_TEST

START_TEST(too_few_replicates_leave_a_case_undecided)
{
    mis_verification *result =
        MIS_TEST_VERIFY(NULL, MIS_TEST_CASE("reference/steps-two"), "replicates=100", "seed=0");
    ck_assert(mis_test_overall(result, 0) == MIS_VERDICT_UNDECIDED);
    ck_assert_uint_eq(find(result, "variance", MIS_R2)->replicates, 100);
    mis_test_verification_free(result);
}
END_TEST

START_TEST(gaps_skip_the_theorems_and_are_still_checked)
{
    mis_verification *result = verify_file(MIS_TEST_CASE("reference/steps-gap"));
    mis_test_assert_no_failure("gap", &result->cases[0].checks);
    ck_assert_int_eq(verdict_of(result, "R1 == N1"), MIS_VERDICT_SKIPPED);
    ASSERT_CONTAINS(find(result, "R1 == N1", MIS_SCHEME_COUNT)->reason, "gap");
    ASSERT_CONTAINS(find(result, "R2 >= R3", MIS_SCHEME_COUNT)->reason, "N = 2");
    ck_assert_int_eq(find(result, "mean", MIS_N1)->verdict, MIS_VERDICT_PASS);
    ASSERT_CLOSE(mis_number_to_double(find(result, "mean", MIS_N1)->expected.number), 4, 1e-12);
    mis_test_verification_free(result);
}
END_TEST

START_TEST(a_false_claim_fails)
{
    mis_verification *result = verify_text(
        "target: normal(0, 1)\nproposals: ['normal(0, 2)']\nexpect: [N1 < 0.1, N1 < 1]");
    ck_assert_int_eq(verdict_of(result, "N1 < 0.1"), MIS_VERDICT_FAIL);
    ck_assert_int_eq(verdict_of(result, "N1 < 1"), MIS_VERDICT_PASS);
    ck_assert(mis_test_overall(result, 0) == MIS_VERDICT_FAIL);
    mis_test_verification_free(result);
}
END_TEST

START_TEST(z_is_estimated_too)
{
    mis_verification *result = verify_text("target: 3*normal(0, 1)\nproposals: ['normal(0, 2)']");
    const mis_checks *checks = &result->cases[0].checks;
    const mis_check *check = checks->items;
    while (check->estimator != MIS_ESTIMATOR_Z) {
        ck_assert(++check < checks->items + checks->count);
    }
    ck_assert_int_eq(check->verdict, MIS_VERDICT_PASS);
    ASSERT_CLOSE(mis_number_to_double(check->expected.number), 3, 1e-10);
    mis_test_verification_free(result);
}
END_TEST

/* With one block of two samples, the first-order variance is far from the true one. */
START_TEST(the_self_normalised_estimator_passes_at_any_size)
{
    static const char text[] =
        "target: normal(0, 1)\ng: x^2\nproposals: ['normal(-1, 2)', 'normal(1, 2)']\nblocks: ";
    mis_arena arena = {0};
    mis_test_write("case.yaml", mis_arena_format(&arena, "%s%d", text, _i == 0 ? 1 : 100));
    mis_verification *result =
        MIS_TEST_VERIFY(NULL, "case.yaml", "scheme=N3", "estimator=self",
                        _i == 0 ? "replicates=400000" : "replicates=40000", "seed=0");
    const mis_check *check = find(result, "variance", MIS_N3);
    ck_assert_int_eq(check->verdict, MIS_VERDICT_PASS);
    ck_assert_ptr_null(check->reason);
    ck_assert(mis_test_overall(result, 0) != MIS_VERDICT_FAIL);
    mis_test_verification_free(result);
    mis_arena_clear(&arena);
}
END_TEST

START_TEST(a_trace_ends_at_the_simulated_variance)
{
    mis_verification *result = MIS_TEST_VERIFY(NULL, MIS_TEST_CASE("families/one-normal"),
                                               "replicates=700001", "scheme=R3", "seed=0");
    const mis_trial_result *trial = &result->cases[0].trials[0];
    ck_assert_uint_eq(trial->trace_count, MIS_TRACE_POINTS);
    ck_assert_uint_eq(trial->trace[MIS_TRACE_POINTS - 1].replicates, 700001);
    ASSERT_CLOSE(
        mis_number_ratio(trial->trace[MIS_TRACE_POINTS - 1].variance, trial->simulated.number), 1,
        1e-12);
    ASSERT_CLOSE(mis_number_to_double(trial->simulated.number), 2.25 / sqrt(3.5) - 1, 0.01);
    mis_test_verification_free(result);
}
END_TEST

static void assert_same(const mis_checks *left, const mis_checks *right)
{
    ck_assert_uint_eq(left->count, right->count);
    for (size_t k = 0; k < left->count; k++) {
        ck_assert_int_eq(left->items[k].verdict, right->items[k].verdict);
        ck_assert_uint_eq(left->items[k].replicates, right->items[k].replicates);
        ck_assert(mis_number_compare(left->items[k].observed.number,
                                     right->items[k].observed.number) == 0);
    }
}

START_TEST(a_case_depends_on_neither_its_place_nor_a_bad_neighbour)
{
    const char *path = MIS_TEST_CASE("families/exponentials");
    const char *neighbour = "case=" MIS_TEST_CASE("reference/steps-two");
    mis_verification *all =
        MIS_TEST_VERIFY(NULL, path, "case=missing.yaml", neighbour, "random=1", "effort=quick");
    ASSERT_CONTAINS(all->cases[0].error, "missing.yaml");

    const char *alpha = mis_arena_format(&all->arena, "alpha=%.17g", all->case_alpha);
    mis_verification *alone = MIS_TEST_VERIFY(NULL, path, alpha, "effort=quick");
    assert_same(&alone->cases[0].checks, &all->cases[2].checks);
    mis_test_write("case.yaml", all->cases[3].text);
    mis_verification *replayed = MIS_TEST_VERIFY(NULL, "case.yaml", alpha, "effort=quick");
    assert_same(&replayed->cases[0].checks, &all->cases[3].checks);
    mis_test_verification_free(replayed);
    mis_test_verification_free(alone);
    mis_test_verification_free(all);
}
END_TEST

START_TEST(a_case_calls_for_its_schemes)
{
    mis_verification *result = verify_file(MIS_TEST_CASE("reference/unequal-samples"));
    ck_assert_int_eq(find(result, "variance", MIS_POWER)->verdict, MIS_VERDICT_PASS);
    ck_assert_int_eq(find(result, "variance", MIS_OPTIMAL)->verdict, MIS_VERDICT_PASS);
    ck_assert_int_eq(verdict_of(result, "power >= optimal"), MIS_VERDICT_PASS);
    mis_test_verification_free(result);
}
END_TEST

START_TEST(terms_that_cancel_to_zero_are_constant)
{
    mis_verification *result =
        verify_text("integrand: piecewise([0, 1, 2], [1, -1])\n"
                    "proposals: ['uniform(0, 2)', 'piecewise([0, 1, 2], [1/3, 2/3])']\n"
                    "expect: [optimal == 0]");
    mis_test_assert_no_failure("optimal", &result->cases[0].checks);
    ck_assert_int_eq(find(result, "variance", MIS_OPTIMAL)->verdict, MIS_VERDICT_PASS);
    mis_test_verification_free(result);
}
END_TEST

/* The estimator of Z is constant here, and so is decided by any number of replicates. */
START_TEST(a_bound_problem_is_verified_and_z_alone_decides_nothing)
{
    const mis_problem *problem =
        mis_test_problem("target: normal(0, 1)\ng: x\nproposals: ['normal(0, 1)']");
    const mis_problem_verify_options options = {.replicates = _i == 0 ? 0 : 50, .threads = 2};
    mis_verdicts *verdicts = NULL;
    ASSERT_OK(mis_problem_verify(problem, &options, &verdicts, &error));
    ck_assert_int_eq(mis_verdicts_overall(verdicts),
                     _i == 0 ? MIS_VERDICT_PASS : MIS_VERDICT_UNDECIDED);
    ck_assert_str_eq(mis_verdicts_at(verdicts, 0)->name, "mean");
    ck_assert_ptr_null(mis_verdicts_at(verdicts, mis_verdicts_count(verdicts)));
    mis_verdicts_free(verdicts);
}
END_TEST

/* Every term of any feasible run is zero, as it would be for an engine that computed nothing. */
START_TEST(an_event_that_is_never_seen_decides_nothing)
{
    mis_verification *result =
        verify_text("target: normal(0, 1)\ng: x > 12\nproposals: ['normal(0, 1)']");
    ck_assert(mis_test_overall(result, 0) == MIS_VERDICT_UNDECIDED);
    mis_test_verification_free(result);
}
END_TEST

START_TEST(a_heavy_target_under_light_proposals_alone_is_decided)
{
    mis_verification *result = verify_text("target: cauchy(1, 1)\nproposals: ['normal(0, 3)']");
    ck_assert_int_eq(find(result, "bounded-variance", MIS_N3)->verdict, MIS_VERDICT_PASS);
    mis_test_verification_free(result);
}
END_TEST

START_TEST(a_wrong_z_in_the_case_fails)
{
    mis_verification *result =
        verify_text(_i == 0 ? "target: exp(-x^2/2)\nZ: 2.507\nproposals: ['normal(0, 1)']"
                            : "target: exp(-x^2/2)\nZ: 3\nproposals: ['normal(0, 2)']");
    ck_assert_int_eq(mis_test_overall(result, 0) == MIS_VERDICT_FAIL, _i);
    mis_test_verification_free(result);
}
END_TEST

START_TEST(draws_that_fail_call_for_no_control_variates)
{
    mis_verification *result =
        verify_text("domain: [0, 1]\nintegrand: x\nproposals:\n"
                    "- {density: 0.7, normalise: false, samples: 3}\n- 2*x\n");
    ck_assert_ptr_null(result->cases[0].error);
    ck_assert_int_eq(find(result, "variance", MIS_POWER)->verdict, MIS_VERDICT_PASS);
    mis_test_verification_free(result);
}
END_TEST

/* Some of the first six have only an integrand, and so no Z. */
START_TEST(generated_cases_suit_the_estimator)
{
    mis_verification *result =
        MIS_TEST_VERIFY(NULL, NULL, "random=6", "effort=quick", "estimator=Z");
    for (size_t k = 0; k < result->case_count; k++) {
        ck_assert_msg(result->cases[k].error == NULL, "%s", result->cases[k].error);
    }
    mis_test_verification_free(result);
}
END_TEST

START_TEST(generated_cases_verify)
{
    mis_verification *result = MIS_TEST_VERIFY(NULL, NULL, "random=20", "effort=quick");
    for (size_t k = 0; k < result->case_count; k++) {
        ck_assert_msg(result->cases[k].error == NULL, "%s", result->cases[k].error);
        mis_test_assert_no_failure(result->cases[k].text, &result->cases[k].checks);
        ck_assert_msg(mis_test_overall(result, k) != MIS_VERDICT_UNDECIDED, "%s",
                      result->cases[k].text);
    }
    mis_test_verification_free(result);
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_test(tests, a_huge_variance_is_undecided_and_its_bounded_check_decides);
    tcase_add_test(tests, too_few_replicates_leave_a_case_undecided);
    tcase_add_test(tests, gaps_skip_the_theorems_and_are_still_checked);
    tcase_add_test(tests, a_false_claim_fails);
    tcase_add_test(tests, z_is_estimated_too);
    tcase_add_loop_test(tests, the_self_normalised_estimator_passes_at_any_size, 0, 2);
    tcase_add_test(tests, a_trace_ends_at_the_simulated_variance);
    tcase_add_test(tests, a_case_depends_on_neither_its_place_nor_a_bad_neighbour);
    tcase_add_test(tests, a_case_calls_for_its_schemes);
    tcase_add_test(tests, terms_that_cancel_to_zero_are_constant);
    tcase_add_loop_test(tests, a_bound_problem_is_verified_and_z_alone_decides_nothing, 0, 2);
    tcase_add_test(tests, an_event_that_is_never_seen_decides_nothing);
    tcase_add_loop_test(tests, a_wrong_z_in_the_case_fails, 0, 2);
    tcase_add_test(tests, a_heavy_target_under_light_proposals_alone_is_decided);
    tcase_add_test(tests, draws_that_fail_call_for_no_control_variates);
    tcase_add_test(tests, generated_cases_suit_the_estimator);
    tcase_add_test(tests, generated_cases_verify);
}
