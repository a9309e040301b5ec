#include "study/run/run.h"
#include "support/problem.h"
#include "support/suite.h"

#include <gsl/gsl_statistics_double.h>

enum {
    KEPT = 3000
};

static mis_run_result run(const mis_problem *problem, mis_estimator estimator,
                          mis_run_options options)
{
    mis_run_facts facts;
    mis_run_result result;
    ASSERT_OK(mis_run_prepare(problem, 0, estimator, &facts, &error));
    ASSERT_OK(mis_run(problem, &facts, &options, NULL, &result, &error));
    return result;
}

static mis_run_options plan(mis_scheme scheme, uint64_t replicates)
{
    return (mis_run_options){.scheme = scheme, .seed = 1, .replicates = replicates};
}

/* Elvira et al. (2019), section 6.1, for g = x and modes at -m and m. R2 and N2 follow from the
 * identities for N = 2. */
START_TEST(the_running_example_meets_its_closed_forms)
{
    const double m = 0.25;
    const mis_problem *problem =
        mis_test_problem("target: normal(-1/4, 1) + normal(1/4, 1)\ng: x\nproposals: "
                         "['normal(-1/4, 1)', 'normal(1/4, 1)']");
    const double n1 = (3 * (1 + m * m) + (1 + 9 * m * m) * exp(4 * m * m)) / 8;
    const double r3 = (1 + m * m) / 2;
    const double n3 = 0.5;
    const double variances[] = {[MIS_R1] = n1, [MIS_R2] = (n1 + n3) / 2, [MIS_R3] = r3,
                                [MIS_N1] = n1, [MIS_N2] = (n1 + r3) / 2, [MIS_N3] = n3};
    const double evaluations[] = {
        [MIS_R1] = 2, [MIS_R2] = 3, [MIS_R3] = 4, [MIS_N1] = 2, [MIS_N2] = 3, [MIS_N3] = 4};
    const mis_run_result result = run(problem, MIS_ESTIMATOR_I, plan((mis_scheme)_i, 4000000));
    ck_assert_double_eq_tol(mis_number_to_double(result.mean), 0, 6 * sqrt(variances[_i] / 4e6));
    ASSERT_CLOSE(mis_number_to_double(result.variance), variances[_i], 0.01);
    ck_assert(result.has_mse);
    ASSERT_CLOSE(mis_number_to_double(result.mse), variances[_i], 0.01);
    ASSERT_CLOSE(result.proposal_evaluations, evaluations[_i], _i == MIS_R2 ? 1e-3 : 0);
    ck_assert(result.target_evaluations == 2);
    if (_i == MIS_N1) { /* E w^2 = (3 + exp(4 m^2))/4 */
        ASSERT_CLOSE(result.ess, 2 * 4 / (3 + exp(4 * m * m)), 1e-3);
    } else if (_i == MIS_N3) {
        ASSERT_CLOSE(result.ess, 2, 1e-12);
        ck_assert_double_nan(result.pareto_k);
    }
}
END_TEST

typedef struct {
    mis_run_sink sink;
    size_t count;
    double estimates[KEPT];
} keeper;

static mis_status keep(mis_run_sink *sink, uint64_t first_replicate, const mis_draws *draws,
                       mis_error *error)
{
    (void)error;
    keeper *self = (keeper *)sink;
    ck_assert_uint_eq(first_replicate, self->count);
    ck_assert(draws->unit.log_abs == 0);
    memcpy(self->estimates + self->count, draws->estimates,
           draws->replicate_count * sizeof(double));
    self->count += draws->replicate_count;
    /* The weights are 1, so the last term is g at the last sample. */
    const size_t last = draws->replicate_count * draws->term_count - 1;
    ASSERT_CLOSE(draws->terms[last], 1e9 + draws->points.x[draws->points.stride + last], 1e-14);
    ck_assert_uint_eq(draws->proposal[last], 1);
    return MIS_OK;
}

START_TEST(the_summary_is_that_of_the_estimates_even_about_a_large_mean)
{
    const mis_problem *problem =
        mis_test_problem("target: iid(normal(0, 1), 2)\ng: 1e9 + x2\nblocks: 20\n"
                         "proposals: [{density: 'iid(normal(0, 1), 2)', count: 2}]");
    static keeper kept = {.sink = {MIS_KEEP_SAMPLES, keep}};
    mis_run_options options = plan(MIS_N3, KEPT);
    const mis_run_result alone = run(problem, MIS_ESTIMATOR_I, options);
    options.sink = &kept.sink;
    const mis_run_result result = run(problem, MIS_ESTIMATOR_I, options);
    ck_assert_uint_eq(kept.count, KEPT);
    ck_assert(result.variance.log_abs == alone.variance.log_abs && result.ess == alone.ess);
    for (size_t r = 0; r < KEPT; r++) {
        kept.estimates[r] -= 1e9;
    }
    ck_assert_uint_gt(result.trace_count, 50);
    ck_assert_uint_eq(result.trace[result.trace_count - 1].replicates, KEPT);
    for (size_t k = 0; k < result.trace_count; k++) {
        ASSERT_CLOSE(mis_number_to_double(result.trace[k].variance),
                     gsl_stats_variance(kept.estimates, 1, result.trace[k].replicates), 1e-12);
    }
    ASSERT_CLOSE(mis_number_to_double(result.variance), gsl_stats_variance(kept.estimates, 1, KEPT),
                 1e-12);
}
END_TEST

/* For a proposal of sd s, E w^2 = s^2/sqrt(2 s^2 - 1). */
START_TEST(values_may_lie_beyond_a_double)
{
    const double log_z = _i == 0 ? -1500 : 4000;
    const mis_problem *problem =
        mis_test_problem("target: exp(%g - x^2/2)/sqrt(2*pi)\nproposals: ['normal(0, 2)']", log_z);
    const mis_run_result result = run(problem, MIS_ESTIMATOR_Z, plan(MIS_N1, 200000));
    ck_assert_double_eq_tol(result.mean.log_abs, log_z, 0.01);
    ck_assert_double_eq_tol(result.variance.log_abs, 2 * log_z + log(4 / sqrt(7) - 1), 0.02);
    ck_assert(result.has_mse);
    ck_assert_double_eq_tol(result.mse.log_abs, result.variance.log_abs, 1e-3);
    ASSERT_CLOSE(result.ess, sqrt(7) / 4, 0.01);
}
END_TEST

/* Under exponential(r), the weights of exponential(1) are exactly Pareto, with k = 1 - 1/r. */
START_TEST(pareto_k_finds_the_tail_of_the_weights)
{
    const double rate = (const double[]){0.8, 1.25, 2, 10}[_i];
    const mis_problem *problem =
        mis_test_problem("target: exponential(1)\nproposals: ['exponential(%g)']", rate);
    const mis_run_result result = run(problem, MIS_ESTIMATOR_Z, plan(MIS_N1, 1000000));
    ck_assert_double_eq_tol(result.pareto_k, _i == 0 ? -1 : 1 - 1 / rate, 0.15);
    ck_assert((strstr(result.note, "unreliable") != NULL) == (rate == 10));
}
END_TEST

START_TEST(replicates_without_weight_are_counted_and_left_out)
{
    const mis_problem *problem =
        mis_test_problem("target: between(0, 1)\ng: x\nproposals: ['uniform(0, 4)']");
    const mis_run_result result = run(problem, MIS_ESTIMATOR_SELF, plan(MIS_N3, 100000));
    ASSERT_CLOSE((double)result.undefined, 75000, 0.01);
    ASSERT_CLOSE(mis_number_to_double(result.variance), 1.0 / 12, 0.03);
    ASSERT_CONTAINS(result.note, "left out");
    ck_assert_double_nan(result.pareto_k);

    problem = mis_test_problem("target: between(0, 1)\nproposals: ['uniform(2, 4)']");
    const mis_run_result none = run(problem, MIS_ESTIMATOR_SELF, plan(MIS_N3, 10));
    ck_assert(!none.has_mean && !none.has_variance && !none.has_mse && none.ess == 0);
    ASSERT_CONTAINS(none.note, "every weight is zero");
}
END_TEST

/* A proposal at m has E w^2 = exp(m^2), whose mean over [0, 1/2] is 1.0899742. */
START_TEST(redraw_averages_over_problems)
{
    const mis_problem *problem = mis_test_problem(
        "target: normal(0, 1)\nredraw: true\nblocks: 4\nproposals: ['normal(rand(0, 1/2), 1)']");
    const mis_run_result result = run(problem, MIS_ESTIMATOR_I, plan(MIS_N1, 20000));
    ASSERT_CLOSE(mis_number_to_double(result.variance), 0.0899742 / 4, 0.1);
    ck_assert(result.has_mse);

    problem = mis_test_problem(
        "target: normal(0, 1)\ng: rand(0, 1)\nredraw: true\nproposals: ['normal(0, 1)']");
    const mis_run_result moving = run(problem, MIS_ESTIMATOR_I, plan(MIS_N1, 5000));
    ASSERT_CLOSE(mis_number_to_double(moving.variance), 1.0 / 12, 0.08);
    ck_assert(!moving.has_mse);
}
END_TEST

/* The integrand is a combination of the proposals, which the control variate removes exactly. */
START_TEST(optimal_gets_its_coefficients)
{
    const mis_problem *problem =
        mis_test_problem("integrand: 2*normal(0, 1) - 0.5*normal(1, 2)\nproposals: ['normal(0, "
                         "1)', 'normal(1, 2)']");
    const mis_run_result result = run(problem, MIS_ESTIMATOR_I, plan(MIS_OPTIMAL, 1000));
    ASSERT_CLOSE(mis_number_to_double(result.mean), 1.5, 1e-8);
    ck_assert_double_lt(mis_number_to_double(result.variance), 1e-16);
}
END_TEST

START_TEST(an_unknown_z_is_refused_with_advice)
{
    const char *text =
        "target: iid(laplace(0, 1), 13)*exp(-(x1*x13)^2)\nproposals: ['iid(normal(0, 1), 13)']\n";
    mis_run_facts facts;
    ASSERT_FAILS(mis_run_prepare(mis_test_problem("%s", text), 0, MIS_ESTIMATOR_I, &facts, &error),
                 MIS_INVALID, "give `Z`");
    ASSERT_OK(mis_run_prepare(mis_test_problem("%s", text), 0, MIS_ESTIMATOR_SELF, &facts, &error));
    ASSERT_OK(
        mis_run_prepare(mis_test_problem("%sZ: 6", text), 0, MIS_ESTIMATOR_I, &facts, &error));
    ASSERT_CLOSE(mis_number_to_double(facts.normaliser), 6, 1e-15);
}
END_TEST

START_TEST(dear_schemes_get_fewer_replicates)
{
    const mis_problem *problem = mis_test_problem(
        "target: normal(0, 1)\nproposals: [{density: 'normal(i, 1)', count: 1000}]");
    const uint64_t usual = mis_run_default_replicates(problem, MIS_N3, MIS_EFFORT_DEFAULT);
    ck_assert_uint_lt(mis_run_default_replicates(problem, MIS_N3, MIS_EFFORT_QUICK), usual);
    ck_assert_uint_gt(mis_run_default_replicates(problem, MIS_N3, MIS_EFFORT_THOROUGH), usual);
    ck_assert_uint_gt(mis_run_default_replicates(problem, MIS_N1, MIS_EFFORT_DEFAULT), usual);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, the_running_example_meets_its_closed_forms, 0,
                        MIS_BASIC_SCHEME_COUNT);
    tcase_add_test(tests, the_summary_is_that_of_the_estimates_even_about_a_large_mean);
    tcase_add_loop_test(tests, values_may_lie_beyond_a_double, 0, 2);
    tcase_add_loop_test(tests, pareto_k_finds_the_tail_of_the_weights, 0, 4);
    tcase_add_test(tests, replicates_without_weight_are_counted_and_left_out);
    tcase_add_test(tests, redraw_averages_over_problems);
    tcase_add_test(tests, optimal_gets_its_coefficients);
    tcase_add_test(tests, an_unknown_z_is_refused_with_advice);
    tcase_add_test(tests, dear_schemes_get_fewer_replicates);
}
