/* The polynomial forms of R2 and N2 against enumeration, and what stands in for it beyond. */
#include "base/buffer.h"
#include "base/random.h"
#include "oracle/laplace_transform/laplace.h"
#include "support/inquiry.h"
#include "support/suite.h"

static const mis_scheme SCHEMES[] = {MIS_R2, MIS_N2, MIS_PDM, MIS_N2_PRINTED};

START_TEST(the_rule_keeps_within_its_stated_error)
{
    const double step = 0.27 + 0.03 * _i;
    for (int32_t k = 0; k < 400; k++) {
        const double s = exp(-0.037 * k);
        long double sum = 0;
        for (size_t j = 0; j < 120; j++) {
            const mis_laplace_node node = mis_laplace_rule(step, 0, j);
            sum += node.weight * s * exp(node.log_t - s * exp(node.log_t));
        }
        ck_assert_double_le(fabs((double)sum - 1), mis_laplace_error(step));
    }
}
END_TEST

/* For the first `count` of the schemes above. */
static void expect_agreement(const char *text, size_t count)
{
    mis_inquiry walked = mis_inquiry_open(text, MIS_ESTIMATOR_I);
    mis_inquiry quick = mis_inquiry_open(text, MIS_ESTIMATOR_I);
    mis_oracle_force(walked.oracle, MIS_METHOD_ENUMERATION);
    mis_oracle_force(quick.oracle, MIS_METHOD_POLYNOMIAL);
    for (size_t s = 0; s < count; s++) {
        const mis_value truth = mis_inquiry_solve(&walked, SCHEMES[s]).variance;
        mis_value found = mis_inquiry_solve(&quick, SCHEMES[s]).variance;
        ck_assert_msg(truth.status == MIS_FINITE, "%s in\n%s", truth.reason, text);
        found.number = mis_number_divide(found.number, truth.number);
        found.error = mis_number_divide(mis_number_add(found.error, truth.error), truth.number);
        mis_inquiry_expect(&quick, mis_scheme_name(SCHEMES[s]), found, 1, 1e-8);
    }
    mis_inquiry_close(&walked);
    mis_inquiry_close(&quick);
}

START_TEST(random_problems_agree_with_enumeration)
{
    static const char *const families[] = {"normal(", "student_t(3, ", "laplace(", "logistic("};
    mis_random random;
    mis_random_init(&random, (uint64_t)_i, 0, "polynomial", 0);
    mis_buffer text = {0};
    mis_buffer_format(&text, "target: normal(-1, 1) + normal(1.5, 0.6)\ng: x + %d\nproposals:\n",
                      _i % 3);
    for (size_t k = 2 + mis_random_below(&random, 4); k > 0; k--) {
        const size_t samples = 1 + mis_random_below(&random, 2);
        const char *family = families[mis_random_below(&random, MIS_COUNT(families))];
        const double place = 8 * mis_random_uniform(&random) - 4;
        mis_buffer_format(&text, "- samples: %zu\n  density: %s%.3f, %.3f)\n", samples, family,
                          place, 0.9 + mis_random_uniform(&random));
    }
    static const char *const inner[] = {"N3", "[R3, N3]", "[N2, R1]"};
    mis_buffer_format(&text, "partition: 2\npartition_schemes: %s\n", inner[_i / 4]);
    expect_agreement(mis_buffer_text(&text), MIS_COUNT(SCHEMES));
    mis_buffer_clear(&text);
}
END_TEST

/* With a hundred copies of each, the rare index patterns with huge terms are rare enough that the
 * squared means still count. The ratios span hundreds of e-folds, and then thousands. */
START_TEST(far_gaussians_agree_with_enumeration)
{
    static const char *const cases[] = {
        "target: normal(-6, 1) + normal(6, 1)\ng: x\nproposals:\n"
        "- {density: 'normal(-6, 1)', samples: 120}\n- {density: 'normal(6, 1)', samples: 100}\n",
        "target: normal(0, 1)\nproposals:\n- {density: 'normal(-20, 1)', samples: 1}\n"
        "- {density: 'normal(0, 2)', samples: 60}\n- {density: 'normal(3, 1)', samples: 9}\n",
        "target: normal(0, 1)\nproposals:\n- {density: 'normal(25*(i - 3), 1)', count: 5}\n",
        "integrand: piecewise([0, 1, 2, 3], [1, -3, 2])\nproposals:\n"
        "- {density: 'piecewise([0, 1, 2, 3], [1e-40, 1, 1])', samples: 30}\n"
        "- {density: 'piecewise([0, 1, 2, 3], [1, 1e-9, 2])', samples: 170}\n"};
    expect_agreement(cases[_i], 2);
}
END_TEST

START_TEST(r2_with_gaps_agrees_with_enumeration)
{
    static const char *const cases[] = {
        "target: normal(0, 2)\ng: x + 1\nproposals:\n- {density: 'uniform(i - 5, i - 2.5)', count: "
        "7}\n",
        "target: normal(1, 1)\nproposals:\n- {density: 'exponential(i)', count: 3}\n"
        "- {density: 'uniform(-2, 0.5)', samples: 2}\n- laplace(0, 1)\n"};
    expect_agreement(cases[_i], 1);
}
END_TEST

/* The variances are 1e-13 of what the polynomial forms subtract. */
START_TEST(cancellation_is_admitted_or_avoided)
{
    const char *text = "target: normal(0, 1)\nproposals:\n"
                       "- {density: 'normal(1e-7*i, 1)', count: 9}\n";
    mis_inquiry inquiry = mis_inquiry_open(text, MIS_ESTIMATOR_I);
    const mis_value chosen = mis_inquiry_solve(&inquiry, MIS_N2).variance;

    /* To first order a term's variance is the square of its mixture's mean. */
    double truth = 0;
    for (int32_t size = 1; size <= 9; size++) {
        truth += 1e-14 * (25 + (9.0 - size) / (8 * size) * 20 / 3) / 81;
    }
    ASSERT_CLOSE(mis_number_to_double(chosen.number), truth, 1e-6);
    mis_oracle_force(inquiry.oracle, MIS_METHOD_POLYNOMIAL);
    const mis_value forced = mis_inquiry_solve(&inquiry, MIS_N2).variance;
    ck_assert_int_eq(forced.status, MIS_UNDECIDED);
    ASSERT_CONTAINS(forced.reason, "cancellation");
    mis_inquiry_close(&inquiry);
}
END_TEST

/* Proposals that differ in the tenth digit are distinct to the oracle, and too many to enumerate.
 * Exact copies of them are few enough. */
START_TEST(bounds_stand_in_for_enumeration)
{
    const char *format = "target: normal(0, 1)\ng: x + 1\nproposals:\n"
                         "- {density: 'student_t(4, -1 + %s, 1)', count: 20}\n"
                         "- {density: 'student_t(4, 2 + %s, 1)', count: 12}\npartition: 16\n";
    const mis_transform plain = {0};
    mis_moments moments[2];
    mis_value levels[2];
    for (size_t k = 0; k < 2; k++) {
        const char *shift = k == 0 ? "0" : "1e-10*i";
        mis_buffer text = {0};
        mis_buffer_format(&text, format, shift, shift);
        mis_inquiry inquiry = mis_inquiry_open(mis_buffer_text(&text), MIS_ESTIMATOR_I);
        ASSERT_OK(mis_oracle_moments(inquiry.oracle, SCHEMES[_i], &plain, &moments[k], &error));
        ASSERT_OK(mis_oracle_level(inquiry.oracle, SCHEMES[_i], mis_number_from_double(1), -30,
                                   &levels[k], &error));
        ck_assert_int_eq(moments[k].fourth.status, MIS_FINITE);
        ck_assert((moments[k].fourth.reason != NULL) == (k == 1));
        mis_inquiry_close(&inquiry);
        mis_buffer_clear(&text);
    }
    ASSERT_CLOSE(mis_number_ratio(moments[1].variance.number, moments[0].variance.number), 1, 1e-7);
    const double fourths = 2 * mis_number_ratio(moments[1].fourth.number, moments[0].fourth.number);
    const double heights = mis_number_ratio(levels[1].number, levels[0].number);
    ck_assert_msg(fourths >= 1 && fourths < 300, "the bound is %g times the moment", fourths);
    ck_assert_msg(heights >= 0.9 && heights < 4, "the bound is %g times the level", heights);
}
END_TEST

static double find_r2(const mis_problem *problem)
{
    mis_oracle *oracle = NULL;
    mis_exact exact = {0};
    if (mis_oracle_create(problem, 0, MIS_ESTIMATOR_I, &oracle, NULL) == MIS_OK) {
        mis_oracle_solve(oracle, MIS_R2, &exact, NULL);
    }
    mis_oracle_free(oracle);
    return mis_number_to_double(exact.variance.number);
}

START_TEST(threads_do_not_disturb_one_another)
{
    mis_inquiry inquiry = mis_inquiry_open(
        "target: normal(0, 1)\nproposals:\n- {density: 'cauchy(i/8, 1)', count: 14}\n",
        MIS_ESTIMATOR_I);
    const double alone = find_r2(inquiry.problem);
    double together[2] = {0};
#pragma omp parallel for num_threads(2)
    for (size_t k = 0; k < 2; k++) {
        together[k] = find_r2(inquiry.problem);
    }
    ck_assert(alone > 0 && together[0] == alone && together[1] == alone);
    mis_inquiry_close(&inquiry);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, the_rule_keeps_within_its_stated_error, 0, 12);
    tcase_add_loop_test(tests, random_problems_agree_with_enumeration, 0, 12);
    tcase_add_loop_test(tests, far_gaussians_agree_with_enumeration, 0, 4);
    tcase_add_loop_test(tests, r2_with_gaps_agrees_with_enumeration, 0, 2);
    tcase_add_test(tests, cancellation_is_admitted_or_avoided);
    tcase_add_loop_test(tests, bounds_stand_in_for_enumeration, 0, 3);
    tcase_add_test(tests, threads_do_not_disturb_one_another);
}
