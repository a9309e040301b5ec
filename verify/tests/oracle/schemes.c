/* Smooth cases whose values have closed forms, and the reasons for those that have no value. */
#include "base/buffer.h"
#include "support/inquiry.h"
#include "support/suite.h"

#include <gsl/gsl_cdf.h>

static void expect_status(const char *text, mis_estimator estimator, mis_scheme scheme,
                          mis_finiteness status, const char *words)
{
    mis_inquiry inquiry = mis_inquiry_open(text, estimator);
    const mis_value variance = mis_inquiry_solve(&inquiry, scheme).variance;
    ck_assert_msg(variance.status == status, "%s has status %d (%s) in\n%s",
                  mis_scheme_name(scheme), (int)variance.status,
                  variance.reason != NULL ? variance.reason : "no reason", text);
    if (words != NULL) {
        ASSERT_CONTAINS(variance.reason, words);
    }
    mis_inquiry_close(&inquiry);
}

static void write_running_example(mis_buffer *text, double mu, const char *g)
{
    mis_buffer_format(text,
                      "params: {mu: %g}\ntarget: 0.5*normal(-mu, 1) + 0.5*normal(mu, 1)\ng: %s\n"
                      "proposals:\n- normal(-mu, 1)\n- normal(mu, 1)\n",
                      mu, g);
}

/* Elvira et al. (2019), section 6.1, with N2 as the variance note corrects it. */
START_TEST(the_running_example_meets_its_closed_forms)
{
    const double mu = 0.25 * (1 + _i * _i);
    const double square = mu * mu;
    const double n1 = (3 * (1 + square) + (1 + 9 * square) * exp(4 * square)) / 8;
    const double r3 = (1 + square) / 2;
    const double means[] = {n1, (n1 + 0.5) / 2, r3, n1, (n1 + r3) / 2, 0.5};
    const double z1 = expm1(4 * square) / 8;
    const double constants[] = {z1, z1 / 2, 0, z1, z1 / 2, 0};
    mis_buffer text = {0};
    write_running_example(&text, mu, "x");
    mis_inquiry mean = mis_inquiry_open(mis_buffer_text(&text), MIS_ESTIMATOR_I);
    mis_inquiry constant = mis_inquiry_open(mis_buffer_text(&text), MIS_ESTIMATOR_Z);
    for (mis_scheme scheme = MIS_R1; scheme <= MIS_N3; scheme++) {
        const mis_value variance = mis_inquiry_solve(&constant, scheme).variance;
        mis_inquiry_expect_variance(&mean, scheme, means[scheme], 1e-9);
        mis_inquiry_expect(&constant, mis_scheme_name(scheme), variance, constants[scheme],
                           1e-9 * constants[scheme] + 1e-22);
        ck_assert_int_eq(variance.number.sign, constants[scheme] > 0);
    }
    mis_inquiry_expect_variance(&mean, MIS_N2_PRINTED, (n1 + 0.5) / 2, 1e-9);
    mis_inquiry_close(&mean);
    mis_inquiry_close(&constant);
    mis_buffer_clear(&text);
}
END_TEST

/* The bias is minus the normal's mass beyond the proposal, however far out that is. */
START_TEST(the_error_of_a_bias_covers_a_gap_in_the_far_tail)
{
    const double end = 9 + _i;
    mis_buffer text = {0};
    mis_buffer_format(&text, "target: normal(0, 1)\nproposals: [uniform(-%g, %g)]", end, end);
    mis_inquiry inquiry = mis_inquiry_open(mis_buffer_text(&text), MIS_ESTIMATOR_I);
    mis_inquiry_expect(&inquiry, "the bias", mis_inquiry_solve(&inquiry, MIS_N3).bias,
                       -erfc(end / M_SQRT2), 1e-25);
    mis_inquiry_close(&inquiry);
    mis_buffer_clear(&text);
}
END_TEST

START_TEST(a_large_mean_does_not_cancel_the_variance)
{
    mis_buffer text = {0};
    write_running_example(&text, 0.5, "x + 1e6");
    mis_inquiry inquiry = mis_inquiry_open(mis_buffer_text(&text), MIS_ESTIMATOR_I);
    mis_inquiry_expect_variance(&inquiry, MIS_R3, 0.625, 1e-6);
    mis_inquiry_expect_variance(&inquiry, MIS_N3, 0.5, 1e-6);
    mis_inquiry_close(&inquiry);
    mis_buffer_clear(&text);
}
END_TEST

/* N3's terms are two normals. R3's are a mixture, with m4 = 3 + 6 mu^2 + mu^4. */
START_TEST(kurtosis_meets_its_closed_forms)
{
    mis_buffer text = {0};
    write_running_example(&text, 2, "x");
    mis_buffer_format(&text, "blocks: 3\n");
    mis_inquiry inquiry = mis_inquiry_open(mis_buffer_text(&text), MIS_ESTIMATOR_I);
    mis_value kurtosis;
    ASSERT_OK(mis_oracle_kurtosis(inquiry.oracle, MIS_N3, &kurtosis, &error));
    mis_inquiry_expect(&inquiry, "N3's kurtosis", kurtosis, 3, 1e-6);
    ASSERT_OK(mis_oracle_kurtosis(inquiry.oracle, MIS_R3, &kurtosis, &error));
    mis_inquiry_expect(&inquiry, "R3's kurtosis", kurtosis, 3 + (43.0 / 25 - 3) / 6, 1e-6);
    mis_inquiry_close(&inquiry);
    mis_buffer_clear(&text);
}
END_TEST

/* Under normal(1, 1), the weight is exp(1/2 - x), and the mean of w^2 (x - 0)^2 is 2e. */
START_TEST(the_other_estimators_meet_closed_forms)
{
    const char *text = "target: 5*normal(0, 1)\ng: x + 7\nproposals: ['normal(1, 1)']\nblocks: 4\n";
    mis_inquiry constant = mis_inquiry_open(text, MIS_ESTIMATOR_Z);
    mis_inquiry self = mis_inquiry_open(text, MIS_ESTIMATOR_SELF);
    mis_inquiry_expect_variance(&constant, MIS_R2, 25 * (M_E - 1) / 4, 1e-9);
    mis_inquiry_expect_variance(&self, MIS_N3, 2 * M_E / 4, 1e-9);
    ck_assert(mis_inquiry_solve(&self, MIS_N3).approximate);
    ck_assert_int_eq(mis_inquiry_solve(&self, MIS_N3).bias.status, MIS_UNDECIDED);
    mis_inquiry_close(&constant);
    mis_inquiry_close(&self);
}
END_TEST

/* The target has mass 1/4 and 3/4, g is 0 and 4, so that I = 3 and u = (-3/4, 3/4). */
START_TEST(the_other_estimators_have_fractions)
{
    const char *text = "target: piecewise([0, 1, 2], [2, 6])\ng: 4*(x > 1)\n"
                       "proposals: ['uniform(0, 2)']\n";
    mis_inquiry constant = mis_inquiry_open(text, MIS_ESTIMATOR_Z);
    mis_inquiry self = mis_inquiry_open(text, MIS_ESTIMATOR_SELF);
    ck_assert_pstr_eq(mis_inquiry_solve(&constant, MIS_N1).variance.rational, "16");
    ck_assert_pstr_eq(mis_inquiry_solve(&self, MIS_N1).variance.rational, "9/4");
    mis_inquiry_close(&constant);
    mis_inquiry_close(&self);
}
END_TEST

START_TEST(irrational_steps_are_done_in_floating_point)
{
    mis_inquiry inquiry = mis_inquiry_open(
        "integrand: piecewise([0, 1, 2], [sqrt(2), pi])\nproposals: ['uniform(0, 2)']\n",
        MIS_ESTIMATOR_I);
    mis_inquiry_expect_variance(&inquiry, MIS_N1, pow(M_PI - M_SQRT2, 2), 1e-11);
    ck_assert_ptr_null(mis_inquiry_solve(&inquiry, MIS_N1).variance.rational);
    mis_inquiry_close(&inquiry);
}
END_TEST

START_TEST(fractions_that_grow_too_long_give_way)
{
    mis_inquiry inquiry =
        mis_inquiry_open("integrand: piecewise([0, 1, 2], [1, 3])\nproposals:\n"
                         "- {density: 'piecewise([0, 1, 2], [i^3 + 1/997, 1009])', count: 16}\n",
                         MIS_ESTIMATOR_I);
    const mis_value r2 = mis_inquiry_solve(&inquiry, MIS_R2).variance;
    ck_assert(r2.status == MIS_FINITE && r2.rational == NULL);
    ck_assert_ptr_nonnull(mis_inquiry_solve(&inquiry, MIS_N3).variance.rational);
    mis_inquiry_close(&inquiry);
}
END_TEST

START_TEST(a_tiny_gap_has_its_own_digits)
{
    mis_inquiry inquiry = mis_inquiry_open(
        "target: normal(0, 1)\nproposals:\n- uniform(-6, 6)\n- normal(0, 2)\n", MIS_ESTIMATOR_I);
    const double outside = 2 * gsl_cdf_ugaussian_Q(6);
    const double shares[] = {0.5, 0.25, 0, 0.5, 0.25, 0};
    for (mis_scheme scheme = MIS_R1; scheme <= MIS_N3; scheme++) {
        mis_inquiry_expect(&inquiry, mis_scheme_name(scheme),
                           mis_inquiry_solve(&inquiry, scheme).bias, -shares[scheme] * outside,
                           1e-6 * outside);
    }
    mis_inquiry_close(&inquiry);
}
END_TEST

/* The integral of pi^2/q is exp(m^2) for unit normals a distance m apart. */
START_TEST(ten_thousand_proposals_are_within_reach_of_the_linear_schemes)
{
    mis_inquiry inquiry = mis_inquiry_open(
        "target: normal(0, 1)\nproposals:\n- {density: 'normal(i/10000, 1)', count: 10000}\n",
        MIS_ESTIMATOR_I);
    long double sum = 0;
    for (int32_t i = 1; i <= 10000; i++) {
        sum += expm1(pow(i / 1e4, 2));
    }
    mis_inquiry_expect_variance(&inquiry, MIS_N1, (double)sum / 1e8, 1e-9);
    ck_assert(!mis_oracle_is_cheap(inquiry.oracle, MIS_N2_PRINTED));
    ck_assert_int_eq(mis_inquiry_solve(&inquiry, MIS_N3).variance.status, MIS_FINITE);
    ck_assert_int_eq(mis_inquiry_solve(&inquiry, MIS_N2).variance.status, MIS_UNDECIDED);
    ASSERT_CONTAINS(mis_inquiry_solve(&inquiry, MIS_N2).variance.reason, "out of reach");
    mis_inquiry_close(&inquiry);
}
END_TEST

START_TEST(own_weights_need_no_table)
{
    mis_inquiry inquiry = mis_inquiry_open("target: iid(normal(0, 1), 6)\nproposals:\n"
                                           "- iid(normal(0.5, 1), 6)\n- iid(normal(-0.25, 1), 6)\n",
                                           MIS_ESTIMATOR_I);
    mis_inquiry_expect_variance(&inquiry, MIS_R1, (expm1(1.5) + expm1(0.375)) / 4, 1e-8);
    mis_inquiry_close(&inquiry);
}
END_TEST

START_TEST(each_scheme_has_its_own_condition_for_infinity)
{
    static const struct {
        const char *extra;
        mis_scheme scheme;
        mis_finiteness status;
    } rows[] = {
        {"", MIS_N2_PRINTED, MIS_INFINITE},
        {"", MIS_N2_FIXED, MIS_FINITE}, /* the last proposal is wide, and is never left out */
        {"- normal(2, 0.5)\n", MIS_N2_FIXED, MIS_INFINITE},
        {"", MIS_OPTIMAL, MIS_FINITE},
        {"", MIS_POWER, MIS_FINITE},
        {"power_exponent: 0.25\n", MIS_POWER, MIS_INFINITE}, /* w^2 u^2/q grows like x */
        {"power_exponent: 0.3\n", MIS_POWER, MIS_FINITE},
        {"partition: [[1, 2], [3, 4]]\n", MIS_PDM, MIS_FINITE},
        {"partition: [[1, 3], [2, 4]]\n", MIS_PDM, MIS_INFINITE},
        {"partition: [[1, 2], [3, 4]]\npartition_schemes: [R3, N2]\n", MIS_PDM, MIS_INFINITE},
        {"partition: 2\n", MIS_PDM, MIS_INFINITE},
        {"- normal(1, 2)\n- normal(-1, 2)\npartition: 2\n", MIS_PDM, MIS_FINITE},
    };
    for (size_t k = 0; k < MIS_COUNT(rows); k++) {
        mis_buffer text = {0};
        mis_buffer_format(&text,
                          "target: normal(0, 1)\nproposals:\n- normal(0, 0.5)\n- normal(0, 2)\n"
                          "- normal(1, 0.5)\n- cauchy(0, 1)\n%s",
                          rows[k].extra);
        expect_status(mis_buffer_text(&text), MIS_ESTIMATOR_I, rows[k].scheme, rows[k].status,
                      NULL);
        mis_buffer_clear(&text);
    }
}
END_TEST

#define FOUR_NORMALS                                                                               \
    "target: normal(0, 1)\ng: x\nproposals:\n- {density: 'normal(i - 2, 1.5)', count: 4}\n"

START_TEST(hdm_has_three_exact_limits)
{
    static const char *const cases[] = {FOUR_NORMALS "partition: 1\n",
                                        FOUR_NORMALS "partition: 4\n",
                                        FOUR_NORMALS "partition: 2\nheretical_fraction: 0\n"};
    static const mis_scheme limits[] = {MIS_N3, MIS_N1, MIS_PDM};
    mis_inquiry inquiry = mis_inquiry_open(cases[_i], MIS_ESTIMATOR_I);
    const mis_value limit = mis_inquiry_solve(&inquiry, limits[_i]).variance;
    mis_inquiry_expect_variance(&inquiry, MIS_HDM, mis_number_to_double(limit.number), 1e-9);
    mis_inquiry_close(&inquiry);
}
END_TEST

START_TEST(what_has_no_value_says_why)
{
    expect_status(FOUR_NORMALS "partition: 2\n", MIS_ESTIMATOR_I, MIS_HDM, MIS_UNDECIDED, "biased");
    expect_status(FOUR_NORMALS, MIS_ESTIMATOR_SELF, MIS_N2_FIXED, MIS_UNDECIDED, "biased");
    expect_status("target: normal(0, 1)\nproposals: ['normal(rand(0, 1), 2)']\nredraw: true\n",
                  MIS_ESTIMATOR_I, MIS_N3, MIS_UNDECIDED, "redraw");
    expect_status("target: cauchy(0, 1)\ng: x^2\nproposals: ['cauchy(0, 2)']\n", MIS_ESTIMATOR_I,
                  MIS_N3, MIS_INFINITE, "diverge");
    const char *gap = "target: normal(0, 1)\ng: x\nproposals: ['exponential(1)', 'normal(0, 2)']\n";
    expect_status(gap, MIS_ESTIMATOR_SELF, MIS_N1, MIS_UNDECIDED, "covered");
    expect_status(gap, MIS_ESTIMATOR_SELF, MIS_N3, MIS_FINITE, "approximate");

    mis_inquiry inquiry = mis_inquiry_open(FOUR_NORMALS, MIS_ESTIMATOR_I);
    mis_exact exact;
    ASSERT_FAILS(mis_oracle_solve(inquiry.oracle, MIS_PDM, &exact, &error), MIS_INVALID,
                 "partition");
    mis_inquiry_close(&inquiry);
}
END_TEST

/* Four draws from four give 175/64 distinct indices on average. */
START_TEST(evaluations_are_counted_as_the_papers_count_them)
{
    static const mis_scheme schemes[] = {MIS_R1, MIS_R2, MIS_R3, MIS_N2, MIS_S3W1, MIS_PDM};
    static const double counts[] = {4, 4 * 175.0 / 64, 16, 10, 4, 9 + 1};
    mis_inquiry inquiry =
        mis_inquiry_open(FOUR_NORMALS "partition: [[1, 2, 4], [3]]\nblocks: 2\n", MIS_ESTIMATOR_I);
    for (size_t s = 0; s < MIS_COUNT(schemes); s++) {
        ASSERT_CLOSE(mis_inquiry_solve(&inquiry, schemes[s]).proposal_evaluations, 2 * counts[s],
                     1e-14);
    }
    mis_inquiry_close(&inquiry);
}
END_TEST

/* The third proposal is a mixture of the other two, and the integrand is in their span. */
START_TEST(optimal_survives_dependent_proposals)
{
    mis_inquiry inquiry = mis_inquiry_open(
        "integrand: 3*normal(0, 1) - normal(2, 1)\nproposals:\n- normal(0, 1)\n- normal(2, 1)\n"
        "- 0.3*normal(0, 1) + 0.7*normal(2, 1)\n",
        MIS_ESTIMATOR_I);
    mis_inquiry_expect(&inquiry, "optimal", mis_inquiry_solve(&inquiry, MIS_OPTIMAL).variance, 0,
                       1e-20);
    mis_inquiry_close(&inquiry);
    expect_status("target: laplace(0, 1)\nproposals:\n- {density: 'cauchy(i/50, 2)', count: 40}\n",
                  MIS_ESTIMATOR_I, MIS_OPTIMAL, MIS_UNDECIDED, "nearly dependent");
}
END_TEST

/* The terms are exp(1/2 - x) under normal(1, 1), x^0.6/2.5 under a Pareto tail of index 1, whose
 * variance is infinite, and 6x(1 - x) under a uniform. */
START_TEST(levels_err_upward_and_not_by_much)
{
    static const char *const cases[] = {"target: normal(0, 1)\nproposals: ['normal(1, 1)']\n",
                                        "target: pareto(1, 0.4)\nproposals: ['pareto(1, 1)']\n",
                                        "target: beta(2, 2)\nproposals: ['uniform(0, 1)']\n"};
    static const double slack[] = {4, 60, 1.1};
    mis_inquiry inquiry = mis_inquiry_open(cases[_i], MIS_ESTIMATOR_I);
    for (int32_t depth = 10; depth <= 150; depth += 5) {
        const double p = exp(-depth);
        const double truths[] = {exp(gsl_cdf_ugaussian_Qinv(p) - 0.5), 0.4 * pow(p, -0.6),
                                 1.5 * (1 - p * p)};
        mis_value level;
        ASSERT_OK(
            mis_oracle_level(inquiry.oracle, MIS_N1, (mis_number){0}, -depth, &level, &error));
        const double ratio = mis_number_to_double(level.number) / truths[_i];
        ck_assert_msg(ratio >= 1 && (depth > 45 || ratio <= slack[_i]),
                      "the level at exp(-%d) is %g times the truth in\n%s", depth, ratio,
                      cases[_i]);
    }
    mis_inquiry_close(&inquiry);
}
END_TEST

/* The terms are exp(1/2 - x1) under a normal about (1, 0), and at most 3 under a wider one. */
START_TEST(levels_in_the_plane_err_upward)
{
    const char *text = _i == 0 ? "target: iid(normal(0, 1), 2)\n"
                                 "proposals: ['multi_normal([1, 0], [[1, 0], [0, 1]])']\n"
                               : "target: iid(normal(0, 1), 2)\n"
                                 "proposals: ['multi_normal([0, 0], [[2, 0], [0, 4.5]])']\n";
    mis_inquiry inquiry = mis_inquiry_open(text, MIS_ESTIMATOR_I);
    for (int32_t depth = 10; depth <= 50; depth += 10) {
        const double truth = _i == 0 ? exp(gsl_cdf_ugaussian_Qinv(exp(-depth)) - 0.5) : 3;
        mis_value level;
        ASSERT_OK(
            mis_oracle_level(inquiry.oracle, MIS_N1, (mis_number){0}, -depth, &level, &error));
        const double ratio = mis_number_to_double(level.number) / truth;
        ck_assert_msg(ratio >= 1 && ratio <= (_i == 0 ? 300 : 4),
                      "the level at exp(-%d) is %g times the truth in\n%s", depth, ratio, text);
    }
    mis_inquiry_close(&inquiry);
}
END_TEST

/* The target is so far from the proposal that every term is under 1e-300 of I. */
START_TEST(a_level_keeps_its_digits_among_tiny_terms)
{
    mis_inquiry inquiry =
        mis_inquiry_open("target: normal(60, 1)\nproposals: ['normal(0, 1)']\n", MIS_ESTIMATOR_I);
    mis_value level;
    ASSERT_OK(
        mis_oracle_level(inquiry.oracle, MIS_N1, mis_number_from_log(-1800), -38, &level, &error));
    const double truth = 60 * gsl_cdf_ugaussian_Qinv(exp(-38)) - 1800;
    ck_assert(mis_number_log(level.number) >= truth && mis_number_log(level.number) < truth + 60);
    mis_inquiry_close(&inquiry);
}
END_TEST

/* The terms are 2x under a uniform, so the moments of tanh are elementary. */
START_TEST(bounded_moments_meet_a_closed_form)
{
    mis_inquiry inquiry =
        mis_inquiry_open("target: beta(2, 1)\nproposals: ['uniform(0, 1)']\n", MIS_ESTIMATOR_I);
    const double c = pow(0.4, _i);
    const mis_transform transform = {true, mis_number_from_double(0.5), mis_number_from_double(c)};
    const double mean = c / 2 * log(cosh(1.5 / c) / cosh(0.5 / c));
    const double square = 1 - c / 2 * (tanh(1.5 / c) + tanh(0.5 / c));
    mis_moments moments;
    ASSERT_OK(mis_oracle_moments(inquiry.oracle, MIS_N1, &transform, &moments, &error));
    mis_inquiry_expect(&inquiry, "the mean", moments.mean, mean, 2e-3);
    mis_inquiry_expect(&inquiry, "the variance", moments.variance, square - mean * mean, 2e-3);
    mis_inquiry_close(&inquiry);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, the_error_of_a_bias_covers_a_gap_in_the_far_tail, 0, 4);
    tcase_add_loop_test(tests, the_running_example_meets_its_closed_forms, 0, 6);
    tcase_add_test(tests, a_large_mean_does_not_cancel_the_variance);
    tcase_add_test(tests, kurtosis_meets_its_closed_forms);
    tcase_add_test(tests, the_other_estimators_meet_closed_forms);
    tcase_add_test(tests, the_other_estimators_have_fractions);
    tcase_add_test(tests, irrational_steps_are_done_in_floating_point);
    tcase_add_test(tests, fractions_that_grow_too_long_give_way);
    tcase_add_test(tests, a_tiny_gap_has_its_own_digits);
    tcase_add_test(tests, ten_thousand_proposals_are_within_reach_of_the_linear_schemes);
    tcase_add_test(tests, own_weights_need_no_table);
    tcase_add_test(tests, each_scheme_has_its_own_condition_for_infinity);
    tcase_add_loop_test(tests, hdm_has_three_exact_limits, 0, 3);
    tcase_add_test(tests, what_has_no_value_says_why);
    tcase_add_test(tests, evaluations_are_counted_as_the_papers_count_them);
    tcase_add_test(tests, optimal_survives_dependent_proposals);
    tcase_add_loop_test(tests, levels_err_upward_and_not_by_much, 0, 3);
    tcase_add_loop_test(tests, levels_in_the_plane_err_upward, 0, 2);
    tcase_add_test(tests, a_level_keeps_its_digits_among_tiny_terms);
    tcase_add_loop_test(tests, bounded_moments_meet_a_closed_form, 0, 4);
}
