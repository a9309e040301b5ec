/* Whole numbers, directions and draws that fail, against closed forms. */
#include "support/inquiry.h"
#include "support/suite.h"

#include <stdio.h>

/* With one proposal, every scheme's variance is the sum of u^2/q less I^2. For poisson(a) from
 * poisson(b) that sum is exp((a - b)^2/b), and for normal(0, 1) from normal(0, 2) it is 4/sqrt(7).
 */
static const struct {
    const char *text;
    const char *claim;
    mis_basis basis;
} CASES[] = {
    {"target: poisson(3)\nproposals: [poisson(4)]", "near(N3, exp(1/4) - 1, 1e-11)",
     MIS_BASIS_ESTIMATED},
    {"target: poisson(1e6)\nproposals: [poisson(1002000)]", "near(N3, exp(4000/1002) - 1, 1e-10)",
     MIS_BASIS_ESTIMATED},
    {"target: poisson(40)\nproposals: [poisson(1)]", "near(log(N3), 1521, 1e-12)",
     MIS_BASIS_ESTIMATED},
    {"target: iid(poisson(3), 2)\nproposals: [product(poisson(4), poisson(2))]",
     "near(N3, exp(3/4) - 1, 1e-8)", MIS_BASIS_ESTIMATED},

    /* zeta(6) zeta(2)/zeta(4)^2 - 1, and the variance of a uniform whole number */
    {"integer: x\ndomain: [1, inf]\ntarget: x^-4\nproposals: [x^-2]", "near(N3, 3/7, 1e-10)",
     MIS_BASIS_ESTIMATED},
    {"integer: x\ndomain: [1, 1e9]\nintegrand: x/1e9\nproposals: [1]",
     "near(N3, (1e18 - 1)/12, 1e-10)", MIS_BASIS_ESTIMATED},

    /* Single points count, and rounding decides no tie. */
    {"target: poisson(4)\ng: x == 60\nproposals: [poisson(60)]",
     "near(I, exp(-4)*4^60/tgamma(61), 1e-11)", MIS_BASIS_ESTIMATED},
    {"target: poisson(4)\ng: 0.1*x <= 0.3\nproposals: [poisson(4)]", "near(I, exp(-4)*71/3, 1e-12)",
     MIS_BASIS_ESTIMATED},
    {"target: poisson(4)\nproposals: [poisson(4)*(x != 3)]", "near(bias(N3), -exp(-4)*32/3, 1e-10)",
     MIS_BASIS_ESTIMATED},
    {"target: poisson(4)\ng: cos(pi*x)\nproposals: [poisson(4)]", "near(I, exp(-8), 1e-10)",
     MIS_BASIS_ESTIMATED},

    /* Divergence, by a tie and along one axis of two */
    {"integer: x\ndomain: [0, inf]\ntarget: 0.5^x\nproposals: [0.25^x]", "N3 == inf",
     MIS_BASIS_ESTIMATED},
    {"integer: [x1, x2]\ndomain: [0, inf]\ntarget: 0.5^(x1 + x2)\n"
     "proposals: [product(0.6^x, poisson(3))]",
     "N3 == inf", MIS_BASIS_ESTIMATED},

    /* Fractions */
    {"target: binomial(2, 1/3)\nproposals: [binomial(2, 1/2)]", "N3 == 19/81", MIS_BASIS_EXACT},
    {"target: iid(bernoulli(1/3), 8)\nproposals: [iid(bernoulli(1/2), 8)]", "N3 == (10/9)^8 - 1",
     MIS_BASIS_EXACT},
    {"integer: x\ndomain: [0, 6]\ntarget: 1\nproposals: [(x - 3)^2]", "bias(N3) == -1/7",
     MIS_BASIS_EXACT},
    {"integer: x\ndomain: [0, 2]\nintegrand: 0.5^x\nproposals: [1]", "N3 == 7/8", MIS_BASIS_EXACT},

    /* Whole axes beside continuous ones */
    {"target: product(bernoulli(0.3), normal(0, 1))\n"
     "proposals: [product(bernoulli(0.5), normal(0, 2))]",
     "near(N3, 1.16*4/sqrt(7) - 1, 1e-8)", MIS_BASIS_ESTIMATED},
    {"target: poisson(x2 | 3)*normal(x1 | x2, 1)\nproposals: [poisson(x2 | 4)*normal(x1 | x2, 2)]",
     "near(N3, exp(1/4)*4/sqrt(7) - 1, 1e-8)", MIS_BASIS_HEURISTIC},
    {"target: product(bernoulli(0.3), normal(0, 1))\n"
     "proposals: [bernoulli(x1 | 0.5)*normal(x2 | 0, 2 - 1.5*x1)]",
     "N3 == inf", MIS_BASIS_ESTIMATED},

    /* A cap with cos(angle) > c has the area 2 pi (1 - c). This one lies across azimuth pi. */
    {"domain: sphere\nintegrand: x1 < -0.999\nproposals: [1]",
     "near(N3, 4*pi*0.002*pi - (0.002*pi)^2, 1e-7)", MIS_BASIS_ESTIMATED},
    {"domain: sphere\ntarget: exp(3*(0.6*x2 + 0.8*x3))\nproposals: [1]",
     "near(N3, 3/tanh(3) - 1, 1e-7)", MIS_BASIS_ESTIMATED},
    {"domain: hemisphere\nintegrand: x3^2\nproposals: [x3/pi]", "near(N3, pi^2/18, 1e-7)",
     MIS_BASIS_ESTIMATED},
    {"domain: hemisphere\nintegrand: 1\nproposals: [x3/pi]", "N3 == inf", MIS_BASIS_ESTIMATED},

    /* Draws that fail */
    {"domain: [0, 1]\nintegrand: 1\nproposals: [{density: 0.8, normalise: false}]", "N3 == 1/4",
     MIS_BASIS_EXACT},
    {"target: bernoulli(0.5)\nproposals: [{density: 0.4*bernoulli(0.5), normalise: false}]",
     "N3 == 3/2", MIS_BASIS_EXACT},
    {"target: iid(normal(0, 1), 9)\n"
     "proposals: [{density: 0.25*iid(normal(0, 1), 9), normalise: false, samples: 2}]",
     "near(R2, 3/2, 1e-8)", MIS_BASIS_ESTIMATED},
    {"domain: hemisphere\nintegrand: x3/pi\nproposals: [{density: 1/(4*pi), normalise: false}]",
     "near(N3, 5/3, 1e-7)", MIS_BASIS_ESTIMATED},
};

START_TEST(a_case_meets_its_closed_form)
{
    char text[512];
    snprintf(text, sizeof text, "%s\nexpect: %s\n", CASES[_i].text, CASES[_i].claim);
    mis_inquiry inquiry = mis_inquiry_open(text, MIS_ESTIMATOR_I);
    mis_claim_outcome outcome;
    ASSERT_OK(mis_oracle_decide(inquiry.oracle, inquiry.problem->claims[0], &outcome, &error));
    ck_assert_msg(outcome.holds == MIS_YES, "%s: %s", text, outcome.reason);
    const mis_exact exact = mis_inquiry_solve(&inquiry, MIS_N3);
    ck_assert_int_eq(mis_value_basis(&exact.variance), CASES[_i].basis);
    mis_inquiry_close(&inquiry);
}
END_TEST

/* The sum of 1/(k log k) diverges so slowly that no number of terms shows it. */
START_TEST(a_sum_that_barely_diverges_gets_no_value)
{
    mis_inquiry inquiry = mis_inquiry_open(
        "integer: x\ndomain: [2, inf]\nintegrand: 1/(x*log(x))\nproposals: [x^-2]\n",
        MIS_ESTIMATOR_I);
    mis_value integral;
    ASSERT_OK(mis_oracle_integral(inquiry.oracle, &integral, &error));
    ck_assert_int_eq(integral.status, MIS_INFINITE);
    mis_inquiry_close(&inquiry);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, a_case_meets_its_closed_form, 0, MIS_COUNT(CASES));
    tcase_add_test(tests, a_sum_that_barely_diverges_gets_no_value);
}
