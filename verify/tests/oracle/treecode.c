/* Many kinks, jumps and narrow peaks: against closed forms, and against sums taken in full. */
#include "base/buffer.h"
#include "cubature/treecode/sum.h"
#include "oracle/numeric/sums.h"
#include "oracle/numeric/treecode_terms.h"
#include "oracle/state.h"
#include "support/inquiry.h"
#include "support/suite.h"

#include <stdlib.h>

static const mis_table *table_of(const mis_inquiry *inquiry, uint32_t power)
{
    const mis_table *table = NULL;
    const char *reason = NULL;
    ASSERT_OK(mis_survey_table(inquiry->oracle->survey, (mis_table_request){.power = power}, &table,
                               &reason, &error));
    ck_assert_msg(table != NULL && table->treecode != NULL, "%s: %s", inquiry->label,
                  reason != NULL ? reason : "no tree code");
    return table;
}

/* For u = N(0, 1), the integral of u^2/q over a Laplace density at m of scale 1 is
 * exp(1/4) (exp(-m) erfc(m - 1/2) + exp(m) erfc(-m - 1/2)) / (2 sqrt(pi)). */
START_TEST(ten_thousand_laplace_proposals_meet_their_closed_form)
{
    const int32_t count = 10000;
    double sum = 0;
    for (int32_t i = 1; i <= count; i++) {
        const double m = 6.0 * i / count - 3;
        sum +=
            exp(0.25) * (exp(-m) * erfc(m - 0.5) + exp(m) * erfc(-m - 0.5)) / (2 * sqrt(M_PI)) - 1;
    }
    mis_inquiry inquiry = mis_inquiry_open(
        "target: normal(0, 1)\nproposals: [{density: laplace(6*i/10000 - 3, 1), count: 10000}]",
        MIS_ESTIMATOR_I);
    mis_inquiry_expect_variance(&inquiry, MIS_N1, sum / count / count, 1e-9);
    mis_inquiry_expect_variance(&inquiry, MIS_R1, sum / count / count, 1e-9);
    mis_inquiry_close(&inquiry);
}
END_TEST

/* With N strata of [0, 1] and u = 2x, a term of N3 has the variance 1/(3 N^2), and one of R3 has
 * 1/3. N1 misses all but one stratum in each term. */
START_TEST(strata_keep_their_small_variance)
{
    const double n = 3000;
    mis_inquiry inquiry = mis_inquiry_open("integrand: 2*x*between(0, 1)\nproposals: [{density: "
                                           "uniform((i - 1)/3000, i/3000), count: 3000}]",
                                           MIS_ESTIMATOR_I);
    table_of(&inquiry, 2);
    mis_inquiry_expect_variance(&inquiry, MIS_N3, 1 / (3 * n * n * n), 1e-7);
    mis_inquiry_expect_variance(&inquiry, MIS_R3, 1 / (3 * n), 1e-9);
    mis_inquiry_expect(&inquiry, "the bias of N1", mis_inquiry_solve(&inquiry, MIS_N1).bias,
                       1 / n - 1, 1e-9);
    mis_value kurtosis;
    ASSERT_OK(mis_oracle_kurtosis(inquiry.oracle, MIS_N3, &kurtosis, &error));
    mis_inquiry_expect(&inquiry, "the kurtosis", kurtosis, 3 - 1.2 / n, 1e-5);
    mis_inquiry_close(&inquiry);
}
END_TEST

/* Each is completed by a random place and a random scale. */
static const char *const PROPOSALS[] = {
    "laplace(%s, %s)",
    "cauchy(%s, %s/3000)",
    "normal(%s, %s/3000)",
    "uniform(%s, 3 + %s)",
    "0.9*laplace(0.1, 2) + 0.1*normal(%s, %s/1000)",
    "0.5*student_t(3, 1, 1) + 0.5*uniform(%s, 3 + %s)",
};

static void write_case(mis_buffer *text, size_t kind)
{
    mis_buffer_format(text, "target: beta(3, 4) + uniform(-2, 0)\ng: x + 0.2\nrand_seed: %zu\n",
                      kind);
    mis_buffer_format(text, "proposals:\n- count: 260\n  density: ");
    const char *pattern = PROPOSALS[kind];
    const char *const arguments[] = {"rand(-3, 3)", "rand(0.5, 2)", ""};
    for (size_t k = 0; k < MIS_COUNT(arguments); k++) {
        const size_t length = strcspn(pattern, "%");
        mis_buffer_format(text, "%.*s%s", (int)length, pattern, arguments[k]);
        pattern += pattern[length] != '\0' ? length + 2 : length;
    }
}

START_TEST(psi_is_the_mean_of_the_rows)
{
    mis_buffer text = {0};
    write_case(&text, (size_t)_i);
    mis_inquiry inquiry = mis_inquiry_open(mis_buffer_text(&text), MIS_ESTIMATOR_I);
    const mis_table *table = table_of(&inquiry, 2);
    double *room = calloc(2 * table->node_count, sizeof *room);
    ck_assert_ptr_nonnull(room);
    double *ratio = room + table->node_count;
    for (size_t group = 0; group < 260; group++) {
        const double *log_q = mis_table_row(table, group, room);
        for (size_t n = 0; n < table->node_count; n++) {
            ratio[n] += log_q[n] > -INFINITY ? exp(log_q[n] - table->log_psi[n]) / 260 : 0;
        }
    }
    for (size_t n = 0; n < table->node_count; n++) {
        if (table->log_psi[n] == -INFINITY) {
            ck_assert_double_eq(ratio[n], 0);
        } else if (!(fabs(ratio[n] - 1) <=
                     MIS_TREECODE_TOLERANCE + 1e-15 * fabs(table->log_psi[n]))) {
            ck_abort_msg("%s: psi is off by %g at node %zu", inquiry.label, ratio[n] - 1, n);
        }
    }
    free(room);
    mis_inquiry_close(&inquiry);
    mis_buffer_clear(&text);
}
END_TEST

static void compare_sums(const mis_inquiry *inquiry, mis_scheme scheme, bool bounded)
{
    const mis_table *table = table_of(inquiry, 4);
    const mis_design *design = NULL;
    ASSERT_OK(mis_oracle_design(inquiry->oracle, scheme, &design, &error));
    mis_sum_options options = {
        .transform = {bounded, mis_number_from_double(0.1), mis_number_from_double(2)}, .order = 4};
    mis_ratio_table ratios;
    mis_sum_law full;
    mis_sum_law quick;
    ck_assert(mis_treecode_suits(table, design, bounded));
    ASSERT_OK(
        mis_ratio_table_create(table, design, &(mis_ratio_table_options){0}, &ratios, &error));
    ASSERT_OK(mis_ratio_table_sum(&ratios, &options, &full, &error));
    options.by_treecode = true;
    ASSERT_OK(mis_ratio_table_sum(&ratios, &options, &quick, &error));
    ASSERT_CLOSE(mis_number_ratio(quick.mean, full.mean), 1, 1e-10);
    ASSERT_CLOSE(mis_number_ratio(quick.variance, full.variance), 1, 1e-11);
    ASSERT_CLOSE(mis_number_ratio(quick.third, full.third), 1, 1e-9);
    ASSERT_CLOSE(mis_number_ratio(quick.fourth, full.fourth), 1, 1e-11);
    mis_ratio_table_clear(&ratios);
}

START_TEST(the_moments_are_those_of_the_full_sums)
{
    mis_buffer text = {0};
    write_case(&text, (size_t)_i);
    mis_inquiry inquiry = mis_inquiry_open(mis_buffer_text(&text), MIS_ESTIMATOR_I);
    compare_sums(&inquiry, MIS_N3, false);
    compare_sums(&inquiry, MIS_R3, true);
    compare_sums(&inquiry, MIS_POWER, false);
    if (strncmp(PROPOSALS[_i], "normal", 6) != 0) { /* whose 1/q is too steep to interpolate */
        compare_sums(&inquiry, MIS_N1, false);
        compare_sums(&inquiry, MIS_R1, false);
    }
    mis_inquiry_close(&inquiry);
    mis_buffer_clear(&text);
}
END_TEST

/* Techniques of two sizes, which share some of their densities. */
START_TEST(heuristics_count_each_techniques_samples)
{
    static const double exponents[] = {0.5, 2.5, 8};
    mis_buffer text = {0};
    mis_buffer_format(&text,
                      "target: normal(0, 1)\ng: x + 0.2\npower_exponent: %g\nproposals:\n"
                      "- {density: 'laplace(i/50 - 3, 1)', count: 300}\n"
                      "- {density: 'laplace(i/5 - 3, 1)', count: 20, samples: 3}",
                      exponents[_i]);
    mis_inquiry inquiry = mis_inquiry_open(mis_buffer_text(&text), MIS_ESTIMATOR_I);
    mis_scheme balance = MIS_N3;
    ASSERT_OK(mis_scheme_parse("balance", &balance, &error));
    compare_sums(&inquiry, MIS_POWER, false);
    compare_sums(&inquiry, balance, false);
    compare_sums(&inquiry, balance, true);
    mis_inquiry_close(&inquiry);
    mis_buffer_clear(&text);
}
END_TEST

/* The work of a point among the kinks is counted in densities, and must not grow with their number.
 */
START_TEST(a_point_evaluates_few_densities)
{
    mis_inquiry inquiry = mis_inquiry_open(
        "target: normal(0, 1)\nproposals: [{density: laplace(i/500 - 3, 1), count: 3000}]",
        MIS_ESTIMATOR_I);
    mis_arena arena = {0};
    const mis_treecode *tree = mis_treecode_create(&arena, 3000, inquiry.problem->proposals);
    const mis_power_sum *sum = NULL;
    ASSERT_OK(mis_power_sum_create(&arena, tree, 1, MIS_NEW(&arena, double, 3000), &sum, &error));
    double x[] = {-2.5, 0.0001, 1.7};
    double log_sum[3];
    ck_assert_uint_le(mis_power_sum_evaluate(sum, &(mis_points){3, 1, 3, x, NULL}, log_sum), 24);
    mis_arena_clear(&arena);
    mis_inquiry_close(&inquiry);
}
END_TEST

START_TEST(work_out_of_reach_is_refused_for_that_scheme_alone)
{
    mis_inquiry inquiry = mis_inquiry_open(
        "target: beta(2, 2)\nproposals: [{density: normal(i/4000 - 0.1, 2e-4), count: 4800}]",
        MIS_ESTIMATOR_I);
    const mis_scheme schemes[] = {MIS_N1, MIS_R2, MIS_N2, MIS_OPTIMAL};
    for (size_t k = 0; k < MIS_COUNT(schemes); k++) {
        const mis_value variance = mis_inquiry_solve(&inquiry, schemes[k]).variance;
        ck_assert_int_eq(variance.status, MIS_UNDECIDED);
        ASSERT_CONTAINS(variance.reason, "out of reach");
    }
    /* By Poisson's sum, psi = (1 + 2 e cos(2 pi x/spacing))/1.2 with e = exp(-2 (0.8 pi)^2). */
    const double ripple = 2 * exp(-4 * 0.64 * M_PI * M_PI);
    mis_inquiry_expect_variance(&inquiry, MIS_R3, (1.2 * 1.2 * (1 + ripple) - 1) / 4800, 1e-9);
    mis_inquiry_close(&inquiry);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_test(tests, ten_thousand_laplace_proposals_meet_their_closed_form);
    tcase_add_test(tests, strata_keep_their_small_variance);
    tcase_add_loop_test(tests, psi_is_the_mean_of_the_rows, 0, MIS_COUNT(PROPOSALS));
    tcase_add_loop_test(tests, the_moments_are_those_of_the_full_sums, 0, MIS_COUNT(PROPOSALS));
    tcase_add_loop_test(tests, heuristics_count_each_techniques_samples, 0, 3);
    tcase_add_test(tests, a_point_evaluates_few_densities);
    tcase_add_test(tests, work_out_of_reach_is_refused_for_that_scheme_alone);
}
