#include "adaptive/denominator.h"
#include "adaptive/mover.h"
#include "support/adaptation.h"
#include "support/problem.h"
#include "support/suite.h"

#include <gsl/gsl_randist.h>

enum {
    J = 4,
    T = 6,
    K = 2
};

static const mis_problem *four_normals(const char *move, const char *denominator)
{
    return mis_test_problem("target: normal(1, 1)\n"
                            "proposals: [{density: 'normal(i - 3, i)', count: %d}]\n"
                            "partition: [[1, 4, 2], [3]]\n"
                            "adaptive: {method: PMC, iterations: %d, samples: %d, move: %s, "
                            "denominator: %s}\n",
                            J, T, K, move, denominator);
}

static bool is_member(const char *name, size_t j, size_t t, size_t other_j, size_t other_t)
{
    if (strcmp(name, "partition") == 0) {
        return t == other_t && (j == 2) == (other_j == 2);
    }
    const bool any_j = strcmp(name, "spatial") == 0 || strcmp(name, "full") == 0;
    const bool any_t = strcmp(name, "temporal") == 0 || strcmp(name, "full") == 0;
    return (any_j || j == other_j) && (any_t || t == other_t);
}

/* Elvira et al. (2019), Eqs. 7.4 to 7.8, written out. The last entry is the full mixture again. */
START_TEST(denominators_meet_their_definitions)
{
    static const char *const written[] = {"own",  "spatial",   "temporal",
                                          "full", "partition", "grouped, subsets: 1"};
    const char *name = _i == 5 ? "full" : written[_i];
    mis_adaptation *run = mis_test_adaptation(four_normals("resample", written[_i]), 0);
    double locations[T][J];
    for (size_t t = 0; t < T; t++) {
        mis_test_advance(run, 1);
        memcpy(locations[t], run->population.locations, sizeof locations[t]);
    }
    ck_assert(locations[T - 1][0] != locations[0][0]);
    double z = 0;
    uint64_t pairs = 0;
    for (size_t n = 0; n < run->all.points.count; n++) {
        const double x = run->all.points.x[n];
        double sum = 0;
        size_t size = 0;
        for (size_t m = 0; m < (size_t)J * T; m++) {
            if (is_member(name, run->all.proposal[n], n / J / K, m % J, m / J)) {
                sum += gsl_ran_gaussian_pdf(x - locations[m / J][m % J], (double)(m % J + 1));
                size++;
            }
        }
        ASSERT_CLOSE(exp(run->all.log_denominator[n]), sum / (double)size, 1e-11);
        z += gsl_ran_gaussian_pdf(x - 1, 1) * (double)size / sum / (J * T * K);
        pairs += size;
    }
    ASSERT_CLOSE(mis_test_estimate(&run->sums, MIS_ESTIMATOR_Z), z, 1e-11);
    ck_assert_uint_eq(run->counts.proposal_evaluations, pairs);
    mis_adaptation_free(run);
}
END_TEST

/* Elvira et al. (2019), Table 3, in each iteration; and Elvira et al. (2015), Table I. */
START_TEST(evaluations_are_those_of_the_tables)
{
    static const struct {
        const char *move;
        const char *denominator;
        int32_t proposals;
        int32_t targets;
    } counts[] = {
        {"resample", "R1", J * T * K, J * T * K},
        {"resample", "N2", J * (J + 1) / 2 * T * K, J * T * K},
        {"resample", "R3", J * J * T * K, J * T * K},
        {"resample", "grouped, subsets: 3", 3 * 8 * 8 * K, J * T * K},
        {"resample", "grouped, subsets: 5", (4 * 5 * 5 + 4 * 4) * K, J * T * K},
        {"resample", "partition, subsets: 2", 2 * 2 * 2 * T * K, J * T * K},
        {"metropolis", "N3", J * J * T * K, J * T * K + J * (T + 1)},
        {"local-mean", "N3", J * J * T * K, J * T * K},
        {"moments", "temporal", J * T * T * K, J * T * K},
        {"mixture", "R3", J * J * T * K, J * T * K},
        {"mixture", "own", (J * J * (T - 1) + J) * K, J * T * K},
    };
    for (size_t k = 0; k < MIS_COUNT(counts); k++) {
        mis_adaptation *run =
            mis_test_adaptation(four_normals(counts[k].move, counts[k].denominator), 0);
        mis_test_advance(run, T);
        ck_assert_msg(run->counts.proposal_evaluations == (uint64_t)counts[k].proposals &&
                          run->counts.target_evaluations == (uint64_t)counts[k].targets,
                      "%s with %s", counts[k].move, counts[k].denominator);
        mis_adaptation_free(run);
    }
}
END_TEST

typedef struct {
    double mean;
    double error;
} average;

static average average_z(const mis_problem *problem, uint64_t replicates)
{
    double sum = 0;
    double squares = 0;
    for (uint64_t r = 0; r < replicates; r++) {
        mis_adaptation *run = mis_test_adaptation(problem, r);
        mis_test_advance(run, SIZE_MAX);
        const double z = mis_test_estimate(&run->sums, MIS_ESTIMATOR_Z);
        sum += z;
        squares += z * z;
        mis_adaptation_free(run);
    }
    const double count = (double)replicates;
    const double mean = sum / count;
    return (average){mean, sqrt((squares / count - mean * mean) / (count - 1))};
}

/* The proposals' tails are far heavier than the target's, so the mean of Z-hat is nearly normal. */
START_TEST(z_is_unbiased_under_own_and_spatial_weights)
{
    static const char *const denominators[] = {"own", "R1", "R2", "R3", "N2", "N3", "partition"};
    const mis_mover *mover = mis_movers[_i];
    for (size_t k = 0; k < MIS_COUNT(denominators); k++) {
        const average z = average_z(
            mis_test_problem("target: 3*normal(1, 1)\n"
                             "proposals: [{density: 'student_t(2, i - 2, 1 + i/4)', count: 3}]\n"
                             "adaptive: {method: PMC, iterations: 4, samples: 4, move: %s, "
                             "denominator: %s}\n",
                             mover->name, denominators[k]),
            500);
        ck_assert_msg(fabs(z.mean - 3) < 5 * z.error && z.error < 0.06, "%s with %s: %g +- %g",
                      mover->name, denominators[k], z.mean, z.error);
    }
}
END_TEST

/* The same test sees the bias of temporal weights, which a blind mover does not have. */
START_TEST(temporal_weights_are_biased_unless_the_mover_is_blind)
{
    const mis_problem *problem =
        mis_test_problem("target: normal(0, 1)\nproposals: ['student_t(2, 0, 1)']\n"
                         "adaptive: {method: %s, iterations: 4, denominator: temporal}\n",
                         _i == 0 ? "PMC" : "LAIS");
    mis_adaptive_settings settings;
    ASSERT_OK(mis_adaptive_read(problem, &settings, &error));
    ck_assert(mis_denominator_is_biased(&settings) == (_i == 0));
    const average z = average_z(problem, 4000);
    ck_assert_msg((fabs(z.mean - 1) > 5 * z.error) == (_i == 0), "%g +- %g", z.mean, z.error);
}
END_TEST

START_TEST(every_mover_runs_with_every_denominator)
{
    for (size_t m = 0; m < mis_mover_count; m++) {
        const mis_problem *problem = mis_test_problem(
            "target: multi_normal([1, 2], [[1, 0.5], [0.5, 1]])\ng: x2\n"
            "proposals: ['iid(laplace(0, 2), 2)', 'iid(normal(1, 3), 2)', "
            "'multi_student_t(4, [2, 0], [[4, 1], [1, 4]])']\n"
            "adaptive: {method: PMC, iterations: 10, samples: 200, move: %s, denominator: %s}\n",
            mis_movers[m]->name, mis_denominators[_i]->name);
        mis_adaptation *run = mis_test_adaptation(problem, 0);
        mis_test_advance(run, SIZE_MAX);
        const double spread = 1 / sqrt(mis_weighted_sums_effective_size(&run->sums));
        ck_assert_double_lt(spread, 0.06);
        ck_assert_double_eq_tol(mis_test_estimate(&run->sums, MIS_ESTIMATOR_Z), 1, 5 * spread);
        ck_assert_double_eq_tol(mis_test_estimate(&run->sums, MIS_ESTIMATOR_SELF), 2, 5 * spread);
        mis_adaptation_free(run);
    }
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, denominators_meet_their_definitions, 0, 6);
    tcase_add_test(tests, evaluations_are_those_of_the_tables);
    tcase_add_loop_test(tests, z_is_unbiased_under_own_and_spatial_weights, 0,
                        (int)mis_mover_count);
    tcase_add_loop_test(tests, temporal_weights_are_biased_unless_the_mover_is_blind, 0, 2);
    tcase_add_loop_test(tests, every_mover_runs_with_every_denominator, 0,
                        (int)mis_denominator_count);
}
