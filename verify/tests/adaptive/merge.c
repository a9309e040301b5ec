#include "adaptive/merge.h"
#include "support/adaptation.h"
#include "support/problem.h"
#include "support/suite.h"

#include <gsl/gsl_randist.h>

static mis_merger start(const mis_problem *problem, uint64_t replicate)
{
    mis_merger merger;
    ASSERT_OK(mis_merger_start(problem, &(mis_replicate){.seed = 1, .number = replicate}, &merger,
                               &error));
    return merger;
}

/* Elvira et al. (2015), Eq. 7, through subsets of unequal sizes, and with no evaluation repeated.
 */
START_TEST(each_step_is_pdm_on_its_partition)
{
    enum {
        COUNT = 11,
        BLOCKS = 2
    };
    mis_merger merger =
        start(mis_test_problem("target: normal(5, 2)\nblocks: %d\n"
                               "proposals: [{density: 'normal(i - 1, 1)', count: %d}]\n",
                               BLOCKS, COUNT),
              0);
    const size_t subset_counts[] = {11, 6, 3, 2, 1};
    for (size_t step = 0; step < MIS_COUNT(subset_counts); step++) {
        ck_assert_uint_eq(merger.subset_count, subset_counts[step]);
        uint64_t pairs = 0;
        for (size_t n = 0; n < merger.samples.points.count; n++) {
            double sum = 0;
            size_t size = 0;
            for (size_t place = 0; place < COUNT; place++) {
                if (place >> step == n / BLOCKS >> step) {
                    const double mean = (double)merger.order[place];
                    sum += gsl_ran_gaussian_pdf(merger.samples.points.x[n] - mean, 1);
                    size++;
                }
            }
            ASSERT_CLOSE(exp(merger.samples.log_denominator[n]), sum / (double)size, 1e-11);
            pairs += size;
        }
        ck_assert_uint_eq(merger.counts.proposal_evaluations, pairs);
        ASSERT_OK(mis_merger_step(&merger, &error));
    }
    mis_merger_clear(&merger);
}
END_TEST

START_TEST(the_rule_stops_at_the_first_small_change)
{
    const mis_problem *problem = mis_test_problem(
        "target: normal(0, 1)\nproposals: [{density: 'normal(rand(-3, 3), 1)', count: 256}]\n");
    size_t early = 0;
    for (uint64_t r = 0; r < 20; r++) {
        mis_merger merger = start(problem, r);
        double before = 0;
        double z = mis_test_estimate(&merger.sums, MIS_ESTIMATOR_Z);
        while (merger.subset_count > 1 && fabs(z - before) > 0.01 * z) {
            ASSERT_OK(mis_merger_step(&merger, &error));
            before = z;
            z = mis_test_estimate(&merger.sums, MIS_ESTIMATOR_Z);
        }
        mis_merger settled = start(problem, r);
        ASSERT_OK(mis_merger_settle(&settled, 0.01, &error));
        ck_assert_uint_eq(settled.subset_count, merger.subset_count);
        early += settled.subset_count > 1 ? 1 : 0;
        mis_merger_clear(&settled);
        mis_merger_clear(&merger);
    }
    ck_assert_uint_gt(early, 10);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_test(tests, each_step_is_pdm_on_its_partition);
    tcase_add_test(tests, the_rule_stops_at_the_first_small_change);
}
