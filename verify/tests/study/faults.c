/* The default checks catch each planted fault in a shipped case, and pass the code without it. */
#include "support/planted.h"
#include "support/suite.h"
#include "support/verdicts.h"

#include "oracle/oracle.h"
#include "study/verify/theorem.h"

#include <stdio.h>

static const struct {
    mis_fault fault;
    mis_scheme scheme;
    const char *path;
    const char *check; /* one that must fail */
} plantings[] = {
    {MIS_FAULT_N2_UNSHUFFLED, MIS_N2, MIS_TEST_CASE("reference/steps-two"), "mean"},
    {MIS_FAULT_N2_UNSHUFFLED, MIS_N2, MIS_TEST_CASE("reference/two-modes-mean"), "bounded-mean"},
    {MIS_FAULT_R2_OVER_ALL, MIS_R2, MIS_TEST_CASE("reference/steps-two"), "variance"},
    {MIS_FAULT_R2_OVER_ALL, MIS_R2, MIS_TEST_CASE("reference/two-modes-mean"), "bounded-variance"},
    {MIS_FAULT_N3_WITH_REPLACEMENT, MIS_N3, MIS_TEST_CASE("reference/two-modes-close"), "variance"},
    {MIS_FAULT_MIXTURE_NOT_AVERAGED, MIS_R3, MIS_TEST_CASE("reference/two-modes-z"), "mean"},
    {MIS_FAULT_PROPOSAL_LEFT_OUT, MIS_N3, MIS_TEST_CASE("families/student-tails"), "mean"},
    {MIS_FAULT_WIDE_SAMPLER, MIS_N3, MIS_TEST_CASE("reference/two-modes-z"), "sampler"},
    {MIS_FAULT_SHARED_NUMBER, MIS_N3, MIS_TEST_CASE("reference/two-modes-mean"), "variance"},
    {MIS_FAULT_ZEROS_DROPPED, MIS_N1, MIS_TEST_CASE("reference/outside-support"), "mean"},
};

/* The false-alarm rate is a case's share in a run of a hundred. */
static mis_verification *verify_with(mis_fault fault, const char *path, mis_scheme scheme)
{
    const mis_planted_source source = mis_test_planted(fault);
    char option[32];
    snprintf(option, sizeof option, "scheme=%s", mis_scheme_name(scheme));
    return MIS_TEST_VERIFY(&source.base, path, option, "alpha=1e-8");
}

START_TEST(a_planted_fault_is_caught)
{
    mis_verification *result =
        verify_with(plantings[_i].fault, plantings[_i].path, plantings[_i].scheme);
    const mis_check *check =
        mis_test_find_check(&result->cases[0].checks, plantings[_i].check, MIS_SCHEME_COUNT);
    ck_assert_int_eq(check->verdict, MIS_VERDICT_FAIL);
    ck_assert(mis_test_overall(result, 0) == MIS_VERDICT_FAIL);
    mis_test_verification_free(result);
}
END_TEST

START_TEST(the_same_code_passes_without_the_fault)
{
    mis_verification *result =
        verify_with(MIS_FAULT_NONE, plantings[_i].path, plantings[_i].scheme);
    mis_test_assert_no_failure(plantings[_i].path, &result->cases[0].checks);
    const mis_check *check =
        mis_test_find_check(&result->cases[0].checks, plantings[_i].check, MIS_SCHEME_COUNT);
    ck_assert_int_eq(check->verdict, MIS_VERDICT_PASS);
    mis_test_verification_free(result);
}
END_TEST

/* In the last case both samples can miss the target, so some estimates are rightly 0/0. */
static const struct {
    mis_fault fault;
    mis_scheme scheme;
    const char *path;
    const char *check;
} self_plantings[] = {
    {MIS_FAULT_N3_WITH_REPLACEMENT, MIS_N3, MIS_TEST_CASE("reference/two-modes-close"), "variance"},
    {MIS_FAULT_DIVIDED_BY_Z, MIS_N3, MIS_TEST_CASE("findings/self-normalised-variance"), "mean"},
    {MIS_FAULT_LOST_ESTIMATES, MIS_N1, MIS_TEST_CASE("findings/self-normalised-error"), "mean"},
    {MIS_FAULT_LOST_ESTIMATES, MIS_R1, MIS_TEST_CASE("reference/outside-support"), "mean"},
};

START_TEST(a_fault_in_the_self_normalised_estimator_is_caught)
{
    char option[32];
    snprintf(option, sizeof option, "scheme=%s", mis_scheme_name(self_plantings[_i].scheme));
    for (size_t planted = 0; planted < 2; planted++) {
        const mis_planted_source source =
            mis_test_planted(planted > 0 ? self_plantings[_i].fault : MIS_FAULT_NONE);
        mis_verification *result = MIS_TEST_VERIFY(&source.base, self_plantings[_i].path, option,
                                                   "estimator=self", "alpha=1e-8");
        const mis_check *check = mis_test_find_check(&result->cases[0].checks,
                                                     self_plantings[_i].check, MIS_SCHEME_COUNT);
        ck_assert_int_eq(check->verdict, planted > 0 ? MIS_VERDICT_FAIL : MIS_VERDICT_PASS);
        mis_test_verification_free(result);
    }
}
END_TEST

/* N2's value is right in the first round, and is Eq. 6.5 as printed in the second. */
START_TEST(the_printed_variance_of_n2_breaks_a_theorem)
{
    mis_case *source = NULL;
    mis_problem *problem = NULL;
    mis_oracle *oracle = NULL;
    ASSERT_OK(mis_case_read(MIS_TEST_CASE("reference/two-modes-close"), &source, &error));
    ASSERT_OK(mis_case_bind(source, NULL, 0, &problem, &error));
    ASSERT_OK(mis_oracle_create(problem, 0, MIS_ESTIMATOR_I, &oracle, &error));
    mis_exact exact[MIS_BASIC_SCHEME_COUNT];
    mis_theorem_facts facts = {.proposal_count = 2, .gapless = MIS_YES};
    for (mis_scheme scheme = MIS_R1; scheme <= MIS_N3; scheme++) {
        const mis_scheme asked = scheme == MIS_N2 && _i == 1 ? MIS_N2_PRINTED : scheme;
        ASSERT_OK(mis_oracle_solve(oracle, asked, &exact[scheme], &error));
        facts.variances[scheme] = &exact[scheme].variance;
    }
    mis_arena arena = {0};
    mis_checks checks = {.arena = &arena};
    const mis_check model = mis_check_blank(MIS_CHECK_THEOREM);
    ASSERT_OK(mis_theorems_judge(&facts, &model, &checks, &error));
    ck_assert_int_eq(mis_test_find_check(&checks, "N2 == (N1 + R3)/2", MIS_SCHEME_COUNT)->verdict,
                     _i == 1 ? MIS_VERDICT_FAIL : MIS_VERDICT_PASS);
    ck_assert_uint_eq(mis_checks_count(&checks, MIS_VERDICT_FAIL), (size_t)_i);
    mis_arena_clear(&arena);
    mis_oracle_free(oracle);
    mis_problem_free(problem);
    mis_case_free(source);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, a_planted_fault_is_caught, 0, MIS_COUNT(plantings));
    tcase_add_loop_test(tests, the_same_code_passes_without_the_fault, 0, MIS_COUNT(plantings));
    tcase_add_loop_test(tests, a_fault_in_the_self_normalised_estimator_is_caught, 0,
                        MIS_COUNT(self_plantings));
    tcase_add_loop_test(tests, the_printed_variance_of_n2_breaks_a_theorem, 0, 2);
}
