#include "adaptive/mover.h"
#include "support/adaptation.h"
#include "support/problem.h"
#include "support/suite.h"

#include <gsl/gsl_randist.h>
#include <gsl/gsl_statistics_double.h>

/* Either way the locations end as a sample of the target, here of mean 2 and variance 1/4. */
START_TEST(chains_and_resampling_reach_the_target)
{
    static const char *const mappings[] = {
        "method: LAIS, iterations: 100, denominator: own",
        "method: DM-PMC, iterations: 2, samples: 20",
        "method: PMC, move: local-resample, iterations: 2, samples: 1000",
    };
    enum {
        COUNT = 1000
    };
    mis_adaptation *run = mis_test_adaptation(
        mis_test_problem("target: normal(2, 0.5)\n"
                         "proposals: [{density: 'normal(1, 1)', count: %d}]\nadaptive: {%s}\n",
                         COUNT, mappings[_i]),
        0);
    mis_test_advance(run, SIZE_MAX);
    const double *locations = run->population.locations;
    ck_assert_double_eq_tol(gsl_stats_mean(locations, 1, COUNT), 2, 5 * 0.5 / sqrt(COUNT));
    ASSERT_CLOSE(gsl_stats_variance(locations, 1, COUNT), 0.25, 5 * sqrt(2.0 / COUNT));
    mis_adaptation_free(run);
}
END_TEST

START_TEST(apis_moves_to_the_mean_of_its_own_samples_in_the_epoch)
{
    mis_adaptation *run = mis_test_adaptation(
        mis_test_problem("target: normal(2, 1)\nproposals: ['normal(0, 2)', 'normal(3, 2)']\n"
                         "adaptive: {method: APIS, iterations: 7, epoch: 3}\n"),
        0);
    double expected[] = {0, 3};
    for (size_t t = 0; t < 7; t++) {
        mis_test_advance(run, 1);
        for (size_t j = 0; j < 2; j++) {
            double sum = 0;
            double total = 0;
            for (size_t past = t - 3; t % 3 == 0 && past < t; past++) {
                const double x = run->all.points.x[2 * past + j];
                const double weight =
                    gsl_ran_gaussian_pdf(x - 2, 1) / gsl_ran_gaussian_pdf(x - expected[j], 2);
                sum += weight * x;
                total += weight;
            }
            expected[j] = total > 0 ? sum / total : expected[j];
            ck_assert_double_eq_tol(run->population.locations[j], expected[j], 1e-12);
        }
    }
    ck_assert_double_ne(expected[0], 0);
    mis_adaptation_free(run);
}
END_TEST

START_TEST(undamped_amis_takes_the_weighted_moments_of_all_its_samples)
{
    enum {
        COUNT = 3 * 50
    };
    mis_adaptation *run =
        mis_test_adaptation(mis_test_problem("target: normal(2, 1)\nproposals: ['logistic(0, 2)']\n"
                                             "adaptive: {method: AMIS, samples: 50, damping: 0}\n"),
                            0);
    mis_test_advance(run, 3);
    double weights[COUNT];
    for (size_t n = 0; n < COUNT; n++) {
        weights[n] = exp(run->all.log_target[n] - run->all.log_denominator[n]);
    }
    const double *x = run->all.points.x;
    const double mean = gsl_stats_wmean(weights, 1, x, 1, COUNT);
    const double variance = gsl_stats_wvariance_with_fixed_mean(weights, 1, x, 1, COUNT, mean);
    mis_test_advance(run, 1);
    const mis_shape shape = mis_density_shape(run->generation.proposals[0]);
    ck_assert(shape.kind == MIS_SHAPE_STUDENT && shape.degrees == 3);
    ASSERT_CLOSE(shape.location[0], mean, 1e-12);
    ASSERT_CLOSE(shape.cholesky[0], sqrt(variance), 1e-12);
    mis_adaptation_free(run);
}
END_TEST

/* The target is in the family, so it is the fixed point of EM. */
START_TEST(mixture_pmc_finds_the_components)
{
    const char *family = _i == 0 ? "multi_normal(" : "multi_student_t(4, ";
    mis_adaptation *run = mis_test_adaptation(
        mis_test_problem(
            "target: 0.25*%s[-5, 0], [[1, 0.6], [0.6, 1]]) + "
            "0.75*%s[5, 1], [[2, 0], [0, 0.5]])\n"
            "proposals: ['%s[-3, 0], [[9, 0], [0, 9]])', '%s[3, 0], [[9, 0], [0, 9]])']\n"
            "adaptive: {method: mixture PMC, samples: 10000}\n",
            family, family, family, family),
        0);
    mis_test_advance(run, SIZE_MAX);
    const double locations[] = {-5, 0, 5, 1};
    const double scales[] = {1, 0.6, 0.6, 1, 2, 0, 0, 0.5};
    for (size_t k = 0; k < MIS_COUNT(scales); k++) {
        ck_assert_double_eq_tol(run->population.locations[k / 2], locations[k / 2], 0.1);
        ck_assert_double_eq_tol(run->population.scales[k], scales[k], 0.15);
    }
    ck_assert_double_eq_tol(run->population.shares[0], 0.25, 0.02);
    mis_adaptation_free(run);
}
END_TEST

START_TEST(zero_weights_are_survived)
{
    const mis_mover *mover = mis_movers[_i];
    mis_adaptation *run = mis_test_adaptation(
        mis_test_problem(
            "target: uniform(1000, 1001)\nproposals: ['normal(0, 1)', 'normal(1, 1)']\n"
            "adaptive: {method: M-PMC, move: %s, iterations: 12}\n",
            mover->name),
        0);
    mis_test_advance(run, SIZE_MAX);
    ck_assert_uint_eq(run->counts.empty_iterations, 12);
    ck_assert_double_eq(mis_test_estimate(&run->sums, MIS_ESTIMATOR_Z), 0);
    ck_assert_double_nan(mis_test_estimate(&run->sums, MIS_ESTIMATOR_SELF));
    ck_assert((run->population.locations[1] == 1) == !mover->leads);
    mis_adaptation_free(run);
}
END_TEST

START_TEST(a_collapsed_covariance_is_survived)
{
    mis_adaptation *run = mis_test_adaptation(
        mis_test_problem("target: iid(normal(0.3, 1e-9), 3)\nproposals: ['iid(normal(0, 1), 3)']\n"
                         "adaptive: {method: %s, iterations: 10, damping: %d}\n",
                         _i % 2 == 0 ? "AMIS" : "M-PMC", _i / 2),
        0);
    mis_test_advance(run, SIZE_MAX);
    ck_assert_uint_eq(run->counts.collapses, 9);
    ck_assert_double_gt(run->population.scales[0], 1e-3);
    ck_assert_double_finite(mis_test_estimate(&run->sums, MIS_ESTIMATOR_SELF));
    mis_adaptation_free(run);
}
END_TEST

/* The start is 3 standard deviations off, and too wide. */
START_TEST(fits_converge_in_forty_dimensions)
{
    mis_adaptation *run = mis_test_adaptation(
        mis_test_problem("target: iid(normal(0.5, 1), 40)\ng: x40\n"
                         "proposals: ['iid(normal(0, 1.2), 40)']\nadaptive: {method: %s}\n",
                         _i == 0 ? "AMIS" : "M-PMC"),
        0);
    mis_test_advance(run, SIZE_MAX);
    ck_assert_double_gt(mis_weighted_sums_effective_size(&run->sums), 500);
    ck_assert_double_eq_tol(mis_test_estimate(&run->sums, MIS_ESTIMATOR_SELF), 0.5, 0.2);
    mis_adaptation_free(run);
}
END_TEST

START_TEST(the_scale_of_the_target_does_not_matter)
{
    mis_adaptation *run = mis_test_adaptation(
        mis_test_problem("target: exp(-1500)*normal(1, 1)\nproposals: ['normal(0, 2)']\n"
                         "adaptive: {method: DM-PMC, move: %s, samples: 500}\n",
                         mis_movers[_i]->name),
        0);
    mis_test_advance(run, SIZE_MAX);
    ck_assert_double_eq_tol(run->sums.weight.log_abs - log((double)run->sums.count), -1500, 0.05);
    mis_adaptation_free(run);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, chains_and_resampling_reach_the_target, 0, 3);
    tcase_add_test(tests, apis_moves_to_the_mean_of_its_own_samples_in_the_epoch);
    tcase_add_test(tests, undamped_amis_takes_the_weighted_moments_of_all_its_samples);
    tcase_add_loop_test(tests, mixture_pmc_finds_the_components, 0, 2);
    tcase_add_loop_test(tests, zero_weights_are_survived, 0, (int)mis_mover_count);
    tcase_add_loop_test(tests, a_collapsed_covariance_is_survived, 0, 4);
    tcase_add_loop_test(tests, fits_converge_in_forty_dimensions, 0, 2);
    tcase_add_loop_test(tests, the_scale_of_the_target_does_not_matter, 0, (int)mis_mover_count);
}
