/* The cases in hard/, each of which hides its mass or its divergence in a way of its own. Their
 * values are closed forms or come from other quadratures, and have twelve digits. */
#include "support/inquiry.h"
#include "support/suite.h"

#include <glob.h>

enum {
    CASE_COUNT = 39
};

static const double ROUNDING = 1e-11;

START_TEST(a_hard_case_is_right_within_its_error)
{
    glob_t files;
    ck_assert_int_eq(glob(MIS_TEST_SOURCE "/verify/tests/oracle/hard/*.yaml", 0, NULL, &files), 0);
    ck_assert_uint_eq(files.gl_pathc, CASE_COUNT);
    mis_inquiry inquiry = mis_inquiry_read(files.gl_pathv[_i]);
    ck_assert_uint_gt(inquiry.problem->claim_count, 0);
    for (size_t k = 0; k < inquiry.problem->claim_count; k++) {
        const mis_claim *claim = inquiry.problem->claims[k];
        mis_claim_outcome outcome;
        ASSERT_OK(mis_oracle_decide(inquiry.oracle, claim, &outcome, &error));
        ck_assert_msg(outcome.holds == MIS_YES, "%s: %s: %s", inquiry.label, mis_claim_text(claim),
                      outcome.reason);
        if (outcome.left.status == MIS_FINITE) {
            const double off = mis_number_ratio(outcome.left.number, outcome.right.number) - 1;
            const double stated = mis_number_ratio(outcome.left.error, outcome.right.number);
            ck_assert_msg(fabs(off) <= fabs(stated) + ROUNDING, "%s: %s is off by %g, and not %g",
                          inquiry.label, mis_claim_text(claim), off, stated);
        }
    }
    mis_inquiry_close(&inquiry);
    globfree(&files);
}
END_TEST

/* u is 1 on a rhombus of area 1/50, in the left half, where psi is 3/2. The controls are constant
 * on each half, so what they leave is (3/4) (2/3)^2 (1/25) (24/25) for each of two samples. */
START_TEST(control_variates_see_where_u_is_zero)
{
    mis_inquiry inquiry = mis_inquiry_open(
        "integrand: (abs(x1 - 0.25) + abs(x2 - 0.5) < 0.1)\n"
        "proposals: [\"iid(uniform(0, 1), 2)\", \"product(uniform(0, 0.5), uniform(0, 1))\"]\n",
        MIS_ESTIMATOR_I);
    mis_inquiry_expect_variance(&inquiry, MIS_R3, (0.02 / 1.5 - 0.0004) / 2, 1e-7);
    mis_inquiry_expect_variance(&inquiry, MIS_OPTIMAL, 4.0 / 625, 1e-7);
    mis_inquiry_close(&inquiry);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, a_hard_case_is_right_within_its_error, 0, CASE_COUNT);
    tcase_add_test(tests, control_variates_see_where_u_is_zero);
}
