/* A small version of scripts/calibrate: at alpha = 0.05, few runs of a correct engine fail. */
#include "support/suite.h"
#include "support/verdicts.h"

#include <gsl/gsl_cdf.h>
#include <stdio.h>

enum {
    SEEDS = 40
};

static const char *const paths[] = {
    MIS_TEST_CASE("reference/steps-gap"),
    MIS_TEST_CASE("reference/two-modes-close"), /* a kurtosis of 311 */
    MIS_TEST_CASE("reference/heavy-target"),    /* an infinite variance */
};

START_TEST(few_runs_fail)
{
    uint32_t failed = 0;
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        char option[32];
        snprintf(option, sizeof option, "seed=%ju", (uintmax_t)seed);
        mis_verification *result =
            MIS_TEST_VERIFY(NULL, paths[_i], option, "scheme=N1,R2", "effort=quick", "alpha=0.05");
        ck_assert(mis_test_overall(result, 0) != MIS_VERDICT_UNDECIDED);
        failed += mis_test_overall(result, 0) == MIS_VERDICT_FAIL;
        mis_test_verification_free(result);
    }
    ck_assert_msg(failed == 0 || gsl_cdf_binomial_Q(failed - 1, 0.05, SEEDS) > 1e-3,
                  "%s: %u of %d runs fail", paths[_i], failed, SEEDS);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, few_runs_fail, 0, MIS_COUNT(paths));
}
