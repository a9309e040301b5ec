/* What values rest on, and that one which is not established is never used. */
#include "base/basis.h"
#include "judge/verdict.h"
#include "study/run/run.h"
#include "support/inquiry.h"
#include "support/suite.h"

#include <mislab/problem.h>

static const struct {
    const char *text;
    mis_finiteness status;
    mis_basis basis;
} CASES[] = {
    {"target: uniform(0, 1)\nproposals: [uniform(0, 2)]", MIS_FINITE, MIS_BASIS_EXACT},
    {"target: normal(0, 1)\nproposals: [normal(0, 2)]", MIS_FINITE, MIS_BASIS_ESTIMATED},
    {"target: normal(0, 1)\nproposals: [normal(0, 0.5)]", MIS_INFINITE, MIS_BASIS_ESTIMATED},
    {"target: normal(0, 1)\nproposals: [normal(1e6, 1)]", MIS_UNDECIDED, MIS_BASIS_NONE},
};

START_TEST(a_variance_has_a_basis)
{
    mis_inquiry inquiry = mis_inquiry_open(CASES[_i].text, MIS_ESTIMATOR_I);
    const mis_value variance = mis_inquiry_solve(&inquiry, MIS_N1).variance;
    ck_assert_int_eq(variance.status, CASES[_i].status);
    ck_assert_int_eq(mis_value_basis(&variance), CASES[_i].basis);
    mis_inquiry_close(&inquiry);
}
END_TEST

START_TEST(evidence_and_remarks_keep_their_places)
{
    mis_arena arena = {0};
    mis_value first = {.status = MIS_FINITE, .rational = "0", .reason = "a remark"};
    mis_value_rest_on(&arena, NULL, &first);
    ck_assert_int_eq(mis_value_basis(&first), MIS_BASIS_EXACT);
    mis_value_rest_on(&arena, "some evidence", &first);
    mis_value_rest_on(&arena, "other evidence", &first);
    ck_assert_int_eq(mis_value_basis(&first), MIS_BASIS_HEURISTIC);
    ck_assert_str_eq(first.reason, "heuristic: some evidence; a remark");

    mis_value second = {.status = MIS_INFINITE};
    mis_value_inherit(&arena, &first, &second);
    mis_value_remark(&arena, "its own", &second);
    ck_assert_str_eq(second.reason, "heuristic: some evidence; its own");
    ck_assert_str_eq(mis_value_infinity_phrase(&second), "seems to be infinite");
    ck_assert_ptr_null(mis_basis_name(mis_value_basis(NULL)));
    mis_arena_clear(&arena);
}
END_TEST

static double log_normal(const double *x, void *context)
{
    (void)context;
    return -x[0] * x[0] / 2 - log(2 * M_PI) / 2;
}

/* The standard normal as a callback: the target (0), g (1) or the proposal (2). */
static mis_problem *with_callback(int32_t role)
{
    static const mis_breakpoint mode = {.width = 1};
    const mis_tail tail = {MIS_TAIL_EXPONENTIAL, 2, 0.5};
    mis_function functions[] = {
        {.formula = "normal(0, 0.8)"}, {.formula = "x^2"}, {.formula = "normal(0, 2)"}};
    functions[role] = (mis_function){.log_density = log_normal,
                                     .normalised = true,
                                     .described = true,
                                     .breakpoints = &mode,
                                     .breakpoint_count = 1,
                                     .left = tail,
                                     .right = tail};
    const mis_problem_options options = {.target = &functions[0],
                                         .g = &functions[1],
                                         .proposals = &functions[2],
                                         .proposal_count = 1};
    mis_problem *problem = NULL;
    ASSERT_OK(mis_problem_create(&options, &problem, &error));
    return problem;
}

START_TEST(a_callback_makes_what_depends_on_it_heuristic)
{
    mis_problem *problem = with_callback(_i);
    mis_oracle *oracle = NULL;
    mis_value values[4];
    mis_exact exact;
    ASSERT_OK(mis_oracle_create(problem, 0, MIS_ESTIMATOR_I, &oracle, &error));
    ASSERT_OK(mis_oracle_normaliser(oracle, &values[0], &error));
    ASSERT_OK(mis_oracle_integral(oracle, &values[1], &error));
    ASSERT_OK(mis_oracle_solve(oracle, MIS_N3, &exact, &error));
    ASSERT_OK(mis_oracle_kurtosis(oracle, MIS_N3, &values[3], &error));
    values[2] = exact.variance;
    for (int32_t k = 0; k < 4; k++) {
        ck_assert_int_eq(mis_value_basis(&values[k]),
                         k >= _i ? MIS_BASIS_HEURISTIC : MIS_BASIS_ESTIMATED);
    }
    ASSERT_CONTAINS(exact.variance.reason, "callback");

    mis_arena arena = {0};
    const mis_claim *claim = NULL;
    mis_claim_outcome outcome;
    ASSERT_OK(mis_claim_parse(&arena, "N3 < 0", (mis_origin){0}, NULL, &claim, &error));
    ASSERT_OK(mis_oracle_decide(oracle, claim, &outcome, &error));
    ck_assert_int_eq(mis_value_basis(&outcome.left), MIS_BASIS_HEURISTIC);
    mis_arena_clear(&arena);
    mis_oracle_free(oracle);
    mis_problem_free(problem);
}
END_TEST

START_TEST(a_check_that_fails_against_a_heuristic_value_says_so)
{
    mis_problem *problem = with_callback(0);
    mis_checker *checker = NULL;
    mis_verdicts *verdicts = NULL;
    ASSERT_OK(
        mis_checker_create(problem, &(mis_checker_options){.scheme = MIS_N3}, &checker, &error));
    for (size_t n = 0; n < 1000; n++) {
        ASSERT_OK(mis_checker_add_estimate(checker, 42, &error));
    }
    ASSERT_OK(mis_checker_judge(checker, &verdicts, &error));
    const mis_check *mean = mis_verdicts_at(verdicts, 0);
    ck_assert_int_eq(mean->verdict, MIS_VERDICT_FAIL);
    ck_assert_int_eq(mis_value_basis(&mean->expected), MIS_BASIS_HEURISTIC);
    ASSERT_CONTAINS(mean->reason, "the oracle's value is heuristic: a callback");
    mis_verdicts_free(verdicts);
    mis_checker_free(checker);
    mis_problem_free(problem);
}
END_TEST

/* The windows are 2 pi k +- a, so Z is a geometric series. It is either right or not used. */
START_TEST(a_z_whose_mass_may_be_missed_is_not_used)
{
    static const double cosines[] = {0.999, 0.999999};
    static const double rates[] = {0.01, 0.2, 1e-4};
    const double rate = rates[_i / 2];
    const double a = acos(cosines[_i % 2]);
    const double truth = -expm1(-rate * a) + 2 * sinh(rate * a) / expm1(2 * M_PI * rate);
    mis_buffer text = {0};
    mis_buffer_format(&text, "target: exponential(%g)*(cos(x) > %g)\nproposals: [exponential(%g)]",
                      rate, cosines[_i % 2], rate);
    mis_inquiry inquiry = mis_inquiry_open(mis_buffer_text(&text), MIS_ESTIMATOR_I);
    mis_value z;
    mis_run_facts facts;
    ASSERT_OK(mis_oracle_normaliser(inquiry.oracle, &z, &error));
    if (z.status == MIS_FINITE) {
        ASSERT_CLOSE(mis_number_to_double(z.number), truth, 1e-8);
    } else {
        ck_assert_int_eq(z.status, MIS_UNDECIDED);
        ASSERT_FAILS(mis_run_prepare(inquiry.problem, 0, MIS_ESTIMATOR_I, &facts, &error),
                     MIS_INVALID, "Z, which is unknown");
    }
    mis_inquiry_close(&inquiry);
    mis_buffer_clear(&text);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, a_variance_has_a_basis, 0, MIS_COUNT(CASES));
    tcase_add_test(tests, evidence_and_remarks_keep_their_places);
    tcase_add_loop_test(tests, a_callback_makes_what_depends_on_it_heuristic, 0, 3);
    tcase_add_test(tests, a_check_that_fails_against_a_heuristic_value_says_so);
    tcase_add_loop_test(tests, a_z_whose_mass_may_be_missed_is_not_used, 0, 6);
}
