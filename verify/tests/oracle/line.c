#include "base/arena.h"
#include "support/known.h"
#include "support/suite.h"

/* Mass that is hard to find. The truths are closed forms, taken to 17 digits by mpmath. */
static const mis_known_case MASS[] = {
    {"target: normal(0, 1)\nproposals: [normal(300, 1), normal(0, 2)]", 1.0, 90000.0},
    {"target: normal(0, 1)\nproposals: [normal(0.1, 0.7072), normal(0, 2)]", 1.0,
     41.352260901857575},
    {"target: normal(1e9, 1e-3)\nproposals: [normal(1e9, 2e-3)]", 1.0, 0.41333928659223397},
    {"target: exp(-1500 - (x - 1e6)^2/2e-6)\nproposals: [normal(1e6, 2e-3)]", 1.0,
     0.41333928659223397},
    {"target: normal(0, 1) + normal(0.3, 1e-8)\ng: x\nproposals: [normal(0, 1) + normal(0.3, "
     "1e-8)]",
     0.15, -0.60696948431889298},
    {"target: normal(0, 1)\ng: x > 30\nproposals: [normal(0, 1)]", 4.9067139271481871e-198,
     -454.3212439563432},
    {"target: normal(0, 1)\ng: x + 1e9\nproposals: [normal(0, 1)]", 1000000000.0,
     41.446531673892822},
    {"target: normal(0, 1)\ng: exp(x)\nproposals: [normal(0, 1)]", 1.6487212707001281, 2.0},
    {"target: normal(0, 1)\ng: cos(50*x)\nproposals: [normal(0, 1)]", 0.0, -0.69314718055994531},
    {"target: normal(0, 1)\ng: sin(5*x) > 0\nproposals: [normal(0, 1)]", 0.5, -0.69314718055994531},
    {"target: normal(0, 1)\ng: 1/(1 + x^2)\nproposals: [normal(0, sqrt(0.5))]", 0.65567954241879847,
     -0.81392941819519053},
    {"target: student_t(3, 0, 1)\ng: cos(x)\nproposals: [student_t(3, 0, 1)]", 0.48335772459650765,
     -0.56235460365122605},
    {"target: cauchy(0, 1)\ng: normal(1, 1) > normal(0, 1)\nproposals: [cauchy(0, 1)]",
     0.35241638234956674, -1.0429418980620317},
    {"target: pareto(1, 0.001)\nproposals: [pareto(1, 0.0015)]", 1.0, 0.28768207245178093},
    {"target: (x > e)/(x*log(x)^3)\nproposals: [(x > e)/(x*log(x)^2)]", 1.0, 0.28768207245178093},
    {"target: lognormal(0, 20)\nproposals: [lognormal(10, 25)]", 1.0, 0.18704826026375885},
    {"target: beta(0.01, 0.01)\nproposals: [beta(0.01, 0.015)]", 1.0, 0.22314412870967153},
    {"integrand: abs(x - 0.3)^(-0.4)*between(0, 1)\nproposals: [uniform(0, 1)]", 2.1548962504625017,
     2.1501055996930452},
    {"integrand: log(x)*between(0, 1)\nproposals: [uniform(0, 1)]", -1.0, 0.69314718055994531},
    {"integrand: sqrt(1 - x^2)*between(-1, 1)\nproposals: [uniform(-1, 1)]", 1.5707963267948966,
     0.98082925301172624},
    {"target: uniform(-1, 1)\nproposals: [sqrt(abs(x))*between(-1, 1)]", 1.0, 0.28768207245178093},
};

/* Most of these only just diverge. */
static const mis_known_case DIVERGENT[] = {
    {"target: normal(0, 1)\nproposals: [normal(0, sqrt(0.5))]", 1.0, INFINITY},
    {"target: pareto(1, 0.1)\nproposals: [pareto(1, 0.2)]", 1.0, INFINITY},
    {"target: laplace(0, 1)\nproposals: [gen_normal(0, 1, 1.01)]", 1.0, INFINITY},
    {"target: exp(-x - exp(-x))\ng: x\nproposals: [normal(0, 3)]", 0.57721566490153286, INFINITY},
    {"target: uniform(0, 1)\nproposals: [beta(1, 2)]", 1.0, INFINITY},
    {"target: normal(0, 1)\nproposals: [(x - 2)^2*exp(-x^2/4)]", 1.0, INFINITY},
    {"integrand: abs(x - 0.25)^(-0.5)*between(0, 1)\nproposals: [uniform(0, 1)]",
     2.7320508075688773, INFINITY},
};

START_TEST(finds_the_mass)
{
    mis_test_known_case(&MASS[_i], 1e-8);
}
END_TEST

START_TEST(finds_what_diverges)
{
    mis_test_known_case(&DIVERGENT[_i], 1e-8);
}
END_TEST

START_TEST(refuses_what_has_no_meaning)
{
    static const char *const cases[][2] = {
        {"target: normal(0, 1)\ng: log(x)\n", "g is undefined at x = -"},
        {"target: between(0, 1)*between(2, 3)\n", "zero everywhere"},
    };
    mis_buffer text = {0};
    mis_buffer_format(&text, "%sproposals: [normal(9, 1)]", cases[_i][0]);
    mis_inquiry inquiry = mis_inquiry_open(mis_buffer_text(&text), MIS_ESTIMATOR_I);
    mis_value integral;
    ASSERT_FAILS(mis_oracle_integral(inquiry.oracle, &integral, &error), MIS_INVALID, cases[_i][1]);
    mis_inquiry_close(&inquiry);
    mis_buffer_clear(&text);
}
END_TEST

START_TEST(says_what_is_wrong_with_z_or_i)
{
    static const struct {
        const char *text;
        mis_finiteness status;
        const char *words;
    } cases[] = {
        {"target: cauchy(0, 1)\ng: x\nproposals: [cauchy(0, 2)]", MIS_INFINITE, "I diverges"},
        {"target: 1/(1 + abs(x))\nproposals: [cauchy(0, 2)]", MIS_UNDECIDED, "Z diverges"},
        {"integrand: between(0, 1)*9^9^9^9\nproposals: [cauchy(0, 2)]", MIS_UNDECIDED, "too large"},
        {"target: 2*normal(0, 1)\nZ: 4\nproposals: [cauchy(0, 2)]", MIS_FINITE, "integrates to 2"},
    };
    mis_inquiry inquiry = mis_inquiry_open(cases[_i].text, MIS_ESTIMATOR_I);
    mis_value integral;
    ASSERT_OK(mis_oracle_integral(inquiry.oracle, &integral, &error));
    ck_assert_int_eq(integral.status, cases[_i].status);
    ASSERT_CONTAINS(integral.reason, cases[_i].words);
    if (integral.status == MIS_FINITE) {
        ASSERT_CLOSE(mis_number_to_double(integral.number), 0.5, 1e-14);
    }
    mis_inquiry_close(&inquiry);
}
END_TEST

START_TEST(a_variance_carries_the_caveat_of_a_given_z)
{
    mis_inquiry inquiry = mis_inquiry_open(
        "target: 2*normal(0, 1)\nZ: 3\nproposals: [normal(0, 2)]", MIS_ESTIMATOR_I);
    const mis_value variance = mis_inquiry_solve(&inquiry, MIS_R1).variance;
    ck_assert_ptr_nonnull(variance.reason);
    ASSERT_CONTAINS(variance.reason, "integrates to 2");
    mis_inquiry_close(&inquiry);
}
END_TEST

/* The characteristic function of Student's t with 3 degrees is (1 + s) exp(-s), s = sqrt(3) t. */
START_TEST(the_error_covers_an_oscillating_tail)
{
    const double s = sqrt(3);
    const double mean = (1 + s) * exp(-s);
    const double square = (1 + (1 + 2 * s) * exp(-2 * s)) / 2;
    mis_inquiry inquiry = mis_inquiry_open(
        "target: student_t(3, 0, 1)\ng: cos(x)\nproposals: [student_t(3, 0, 1)]", MIS_ESTIMATOR_I);
    mis_inquiry_expect_variance(&inquiry, MIS_N3, square - mean * mean, 1e-8);
    mis_inquiry_close(&inquiry);
}
END_TEST

/* u^2/q is about exp(1e12) for the second proposal, which takes no share of u. So N3 has the
 * variance of the first alone, whose integral of u^2/q is 4/sqrt(7). */
START_TEST(one_hopeless_ratio_spoils_nothing_else)
{
    mis_inquiry inquiry = mis_inquiry_open(
        "target: normal(0, 1)\nproposals: [normal(0, 2), normal(1e6, 1)]", MIS_ESTIMATOR_I);
    ck_assert_int_eq(mis_inquiry_solve(&inquiry, MIS_N1).variance.status, MIS_UNDECIDED);
    mis_inquiry_expect_variance(&inquiry, MIS_N3, 4 / sqrt(7) - 1, 1e-9);
    mis_inquiry_close(&inquiry);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, finds_the_mass, 0, MIS_COUNT(MASS));
    tcase_add_loop_test(tests, finds_what_diverges, 0, MIS_COUNT(DIVERGENT));
    tcase_add_loop_test(tests, refuses_what_has_no_meaning, 0, 2);
    tcase_add_loop_test(tests, says_what_is_wrong_with_z_or_i, 0, 4);
    tcase_add_test(tests, a_variance_carries_the_caveat_of_a_given_z);
    tcase_add_test(tests, the_error_covers_an_oscillating_tail);
    tcase_add_test(tests, one_hopeless_ratio_spoils_nothing_else);
}
