/* On a line, the oracle's answer does not depend on how a formula is spelled. The truths are closed
 * forms, or mpmath's quadrature at 40 digits between the features. */
#include "support/known.h"
#include "support/suite.h"

static const mis_known_case FINITE[] = {
    /* Powers that are multiplied out, and terms that cancel. */
    {"target: exp(-(x^2 - 2000*x + 1000000)/0.0002)\n"
     "g: x - 1000 + 1\n"
     "proposals: [cauchy(0, 1)]",
     1.0, 18.299949705106447},
    {"target: exp(-x^4 + 4000*x^3 - 6e6*x^2 + 4e9*x - 1e12)\nproposals: [cauchy(0, 1)]", 1.0,
     14.192079543529187},
    {"target: (1 - x)^2\ndomain: [0, 1]\nproposals: [1 - 3*x + 3*x^2 - x^3]", 1.0,
     0.11778303565638345},
    {"target: exp(-x^6 + 600*x^5 - 150000*x^4 + 2e7*x^3 - 1.5e9*x^2 + 6e10*x - 1e12)\n"
     "proposals: [cauchy(0, 1)]",
     1.0, 9.6215498468804781},
    {"target: exp(-(x^4 - 400*x^3 + 59998*x^2 - 3999600*x + 99980001)*5 + 0.1*x)\n"
     "proposals: [cauchy(0, 1)]",
     1.0, 10.174295319925803},
    {"target: normal(0, 1)\ng: x^3 - 3*x^2 + 3*x > 1\nproposals: [normal(0, 1)]", 0.158655253931457,
     -1.8410216450092639},
    {"target: normal(0, 1)\ng: abs(x^3 - 3*x^2 + 3*x - 1)^(-0.1)\nproposals: [cauchy(0, 1)]",
     1.1328918612009332, 0.80475792858106207},
    {"target: 1/(1 + x^2)^2\ng: (x + 1)^3 - x^3 - 3*x^2\nproposals: [cauchy(0, 1)]", 1.0,
     1.791759469228055},
    {"target: normal(0, 1)\ng: (1e8 + x)^2 - 1e16 - 2e8*x\nproposals: [normal(0, 1)]", 1.0,
     1.0986122886681097},
    /* Densities through their logarithms. */
    {"target: exp(x - 2*log(1 + exp(x)))\ng: x^2\nproposals: [cauchy(0, 1)]", M_PI *M_PI / 3,
     3.4711202906433099},
    {"target: exp(-0.7*log(x) - 0.6*log(1 - x))\ndomain: [0, 1]\nproposals: [beta(0.5, 0.5)]", 1.0,
     0.43334558272351234},
    {"target: exp(lgamma(x + 0.5) - lgamma(x) - x)\n"
     "domain: [0, inf]\n"
     "proposals: [exponential(0.5)]",
     1.0, 0.14942939130124065},
    {"target: exp(lgamma(x) - lgamma(x + 200) + 25*log(x) - x + 860)\n"
     "g: x\n"
     "domain: [0, inf]\n"
     "proposals: [exponential(0.2)]",
     5.5586368306160283, 4.7043258641809337},
    /* A tail that is left when two terms cancel. */
    {"target: 1/x - log(1 + 1/x)\ndomain: [1, inf]\nproposals: [1/x^2]", 1.0, 0.01978808773970899},
    /* Bumps that are lower than their background. */
    {"target: normal(0, 1)*(1 + 1e-3*exp(-(x - 0.7)^2*1e8))\nproposals: [normal(0, 1)]", 1.0,
     3.913215942283258e-11},
    {"target: exp(-x^2/2 + 0.1*exp(-1e10*(x - 1.234)^2))\nproposals: [normal(0, 1)]", 1.0,
     2.5357727480505013e-8},
    {"target: normal(0, 1)*(1 + (x - 0.4)^2*1e10)/(2 + (x - 0.4)^2*1e10)\n"
     "proposals: [normal(0, 1)]",
     1.0, 2.0451908489056913e-6},
    /* A window far beyond the formula's constants, whose mass is sinh(0.01)/sinh(1) of the whole.
     */
    {"target: uniform(exp(59), exp(61))\ng: abs(log(abs(x)) - 60) < 0.01\n"
     "proposals: [uniform(exp(59), exp(61))]",
     0.008509323102790357, -4.766592880948175},
    /* Periodic conditions and peaks, in the target and in a proposal. */
    {"target: exponential(0.01)*(cos(x) > 0.999)\nproposals: [exponential(0.01)]", 1.0,
     4.2516286651489777},
    {"target: exp(-x^2/200 + 1000*cos(x))\nproposals: [normal(0, 10)]", 1.0, 4.0260549729185011},
    {"target: normal(0, 10)*(cos(x)>0.999)\n"
     "proposals: [normal(0, 10)*(cos(x)>0.999) + 0.01*normal(0, 10)]",
     1.0, 0.52210215531980102},
};

START_TEST(a_finite_value_is_right)
{
    mis_test_known_case(&FINITE[_i], 1e-8);
}
END_TEST

/* Here rounding costs digits, and the error must say so. In the last three u^2/q falls as a power
 * where u itself is too small for its logarithm. */
static const mis_known_case ROUNDED[] = {
    {"target: 1/(1 + 0.999^2 - 2*0.999*x)^1.5\ndomain: [-1, 1]\nproposals: [uniform(-1, 1)]", 1.0,
     13.122363627654485},
    {"target: 1/(x^2*(0.0001^2 - 1) + 1)^2*x\ndomain: [0, 1]\nproposals: [uniform(0, 1)]", 1.0,
     18.015215643344201},
    {"target: normal(0, 1)\ng: abs(x - 0.3)<1e-9\nproposals: [normal(0, 1)]",
     7.6277563092104817e-10, -20.994057189591139},
    {"target: exp(-x^2/2)\nproposals: [exp(-x^2)*(1 + x^2)]", 1.0, 0.28468287047291916},
    {"target: erfc(abs(x))\nproposals: [exp(-2*x^2)]", 1.0, 0.3253090111905564},
    {"target: exponential(1)\ng: 1/(1 + x)^0.75\nproposals: [exponential(2)]", 0.66939193016425346,
     0.0},
};

START_TEST(the_error_covers_what_rounding_loses)
{
    mis_test_known_case(&ROUNDED[_i], 5e-6);
}
END_TEST

/* Faint poles, multiple roots, and ties beside a constant of many digits. */
static const char *const DIVERGENT[] = {
    "target: uniform(0, 1)\ng: 1 + 1e-9*(1 - cos(x))/x^2.6\nproposals: [uniform(0, 1)]",
    "target: exponential(1)\ng: 1 + 1e-9*(1 - tanh(x))*exp(2.6*x)\nproposals: [exponential(1)]",
    "target: normal(0, 1)\ng: 1 + 1e-30/sqrt(abs(x - 7))\nproposals: [cauchy(0, 1)]",
    "target: normal(0, 1)\ng: abs(x^3 - 3*x^2 + 3*x - 1)^(-1/6)\nproposals: [cauchy(0, 1)]",
    "target: uniform(0, 1)\ndomain: [0, 1]\nproposals: [1 - 3*x + 3*x^2 - x^3]",
    "target: normal(0, 1)\ng: abs(x^3 - 3*x + 2)^(-0.25)\nproposals: [cauchy(0, 1)]",
    "target: normal(0, 1)\ng: 1/abs(x - tanh(x))^0.2\nproposals: [cauchy(0, 1)]",
    "target: normal(0, 1)\ng: 1/abs(exp(x - 2) - x + 1)^0.25\nproposals: [cauchy(0, 1)]",
    "target: normal(0, 1)\ng: 1 + 1e-12/(abs(x) - log1p(abs(x)))^0.35\nproposals: [cauchy(0, 1)]",
    "target: 1e-30*exp(-x^2/2)\nproposals: [exp(-x^2)]",
    "target: exp(-x^2/2 - 0.9189385332046727)\nproposals: [exp(-x^2)]",
    "target: exp(-log(exp(x) + exp(-x)))\nproposals: [laplace(0, 0.5)]",
    "target: exp(lgamma(x + 0.5) - lgamma(x + 2))\ndomain: [0, inf]\nproposals: [1/(1 + x)^2]",
};

START_TEST(a_divergence_follows_from_a_rule)
{
    mis_inquiry inquiry = mis_inquiry_open(DIVERGENT[_i], MIS_ESTIMATOR_I);
    const mis_value variance = mis_inquiry_solve(&inquiry, MIS_N1).variance;
    ck_assert_msg(variance.status == MIS_INFINITE, "%s: %s", DIVERGENT[_i], variance.reason);
    ASSERT_CONTAINS(variance.reason, "diverges");
    mis_inquiry_close(&inquiry);
}
END_TEST

/* Each g is an indicator, of probability p, so the variance is p (1 - p). In the first the slit is
 * too narrow for doubles to measure well. In the others the condition is lost in rounding. */
START_TEST(a_rounded_jump_is_within_the_error_or_undecided)
{
    const struct {
        const char *condition;
        double p;
    } cases[] = {{"abs(x - 0.3) > 1e-9", 0.2e-9 * exp(-0.03)},
                 {"1 - tanh(x) > 1e-9", pow(2e9 - 1, -0.05)},
                 {"1 - tanh(x) > 2e-13", pow(1e13 - 1, -0.05)},
                 {"1 - tanh(x) > 2e-40", 0.01}};
    mis_buffer text = {0};
    mis_buffer_format(&text, "target: exponential(0.1)\ng: %s\nproposals: [exponential(0.1)]",
                      cases[_i].condition);
    mis_inquiry inquiry = mis_inquiry_open(mis_buffer_text(&text), MIS_ESTIMATOR_I);
    if (_i < 2 || mis_inquiry_solve(&inquiry, MIS_N1).variance.status != MIS_UNDECIDED) {
        mis_inquiry_expect_variance(&inquiry, MIS_N1, cases[_i].p * (1 - cases[_i].p), 1e-5);
    }
    mis_inquiry_close(&inquiry);
    mis_buffer_clear(&text);
}
END_TEST

/* A twentieth of this integral lies where u is under exp(-1e13). */
START_TEST(a_tail_out_of_range_is_undecided)
{
    const mis_test_solution found = mis_test_solve(
        "target: normal(0, 1)\ng: (1 + x^2)^-0.3\nproposals: [normal(0, sqrt(0.5))]", MIS_N1);
    ck_assert_int_eq(found.variance.status, MIS_UNDECIDED);
    ASSERT_CONTAINS(found.reason, "is finite, but its quadrature does not settle");
}
END_TEST

/* g is 2 x1 + 2 x2 + 1, and each coordinate has the variance 3. */
START_TEST(squares_that_cancel_leave_a_finite_variance)
{
    mis_inquiry inquiry =
        mis_inquiry_open("target: multi_student_t(3, [0, 0], [[1, 0], [0, 1]])\n"
                         "g: (x1 + x2 + 1)^2 - (x1 + x2)^2\n"
                         "proposals: ['multi_student_t(3, [0, 0], [[1, 0], [0, 1]])']",
                         MIS_ESTIMATOR_I);
    mis_inquiry_expect_variance(&inquiry, MIS_N1, 24, 1e-6);
    mis_inquiry_close(&inquiry);
}
END_TEST

/* The posterior of a negative binomial's size, after five counts with the mean 3. */
START_TEST(a_likelihood_of_gamma_ratios_is_right)
{
    static const int32_t counts[] = {6, 5, 3, 1, 2};
    mis_buffer text = {0};
    mis_buffer_format(&text, "target: exp(-x");
    for (size_t k = 0; k < MIS_COUNT(counts); k++) {
        mis_buffer_format(&text,
                          " + lgamma(x + %d) - lgamma(x) + x*log(x/(x + 3)) + %d*log(3/(x + 3))",
                          counts[k], counts[k]);
    }
    mis_buffer_format(&text, ")\ng: x\ndomain: [0, inf]\nproposals: [1/(1 + x)^2, 1/(1 + x^2)]");
    mis_inquiry inquiry = mis_inquiry_open(mis_buffer_text(&text), MIS_ESTIMATOR_I);
    mis_inquiry_expect_variance(&inquiry, MIS_N1, 3.7397313407070891, 1e-9);
    mis_inquiry_close(&inquiry);
    mis_buffer_clear(&text);
}
END_TEST

/* The windows have the half-width a = acos(0.999), and masses that fall geometrically. */
START_TEST(z_holds_every_window)
{
    const double a = acos(0.999);
    mis_inquiry inquiry = mis_inquiry_open(
        "target: exponential(0.01)*(cos(x) > 0.999)\nproposals: [exponential(0.01)]",
        MIS_ESTIMATOR_I);
    mis_value z;
    ASSERT_OK(mis_oracle_normaliser(inquiry.oracle, &z, &error));
    mis_inquiry_expect(&inquiry, "Z", z,
                       -expm1(-0.01 * a) + 2 * sinh(0.01 * a) / expm1(0.02 * M_PI), 1e-11);
    mis_inquiry_close(&inquiry);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, a_finite_value_is_right, 0, MIS_COUNT(FINITE));
    tcase_add_loop_test(tests, the_error_covers_what_rounding_loses, 0, MIS_COUNT(ROUNDED));
    tcase_add_loop_test(tests, a_divergence_follows_from_a_rule, 0, MIS_COUNT(DIVERGENT));
    tcase_add_loop_test(tests, a_rounded_jump_is_within_the_error_or_undecided, 0, 4);
    tcase_add_test(tests, a_tail_out_of_range_is_undecided);
    tcase_add_test(tests, squares_that_cancel_leave_a_finite_variance);
    tcase_add_test(tests, a_likelihood_of_gamma_ratios_is_right);
    tcase_add_test(tests, z_holds_every_window);
}
