#include "base/arena.h"
#include "support/known.h"
#include "support/suite.h"

/* The truths are closed forms, taken to 17 digits by mpmath. */
static const mis_known_case PLANE[] = {
    {"target: multi_normal([0, 0], [[1, 0.9999], [0.9999, 1]])\nproposals: [multi_normal([1, 0], "
     "[[2, 0], [0, 3]])]",
     1.0, 5.087983013734656},
    {"target: multi_normal([100000, -10000], [[0.0001, 0.05], [0.05, 100]])\nproposals: "
     "[multi_normal([100000, -9997], [[0.0003, 0], [0, 300]])]",
     1.0, 0.75483468723657833},
    {"target: multi_normal([0, 0], [[1, 0.5], [0.5, 1]])\nproposals: [multi_normal([30, -20], [[1, "
     "0.2], [0.2, 1]])]",
     1.0, 1192.0272361288243},
    {"target: multi_student_t(5, [0, 0], [[1, 0.5], [0.5, 1]])\ng: x1*x2\nproposals: "
     "[multi_student_t(5, [0, 0], [[1, 0.5], [0.5, 1]])]",
     0.83333333333333333, 2.5257286443082554},
    {"target: product(beta(0.7, 0.7), beta(2, 0.6))\nproposals: [product(beta(0.5, 0.5), beta(1, "
     "1))]",
     1.0, 1.3160336105571603},
    {"target: iid(normal(0, 1), 2)\ng: abs(x1)*(2*x1 + x2 > 0)\nproposals: [iid(normal(0, 1), 2)]",
     0.39894228040143268, -0.69314718055994531},
    {"integrand: x1*x2*(x1 + x2 < 1)\ndomain: [0, 1]\nproposals: [iid(uniform(0, 1), 2)]",
     0.041666666666666667, -5.1929568508902104},
    {"integrand: 1 + 1e6*((x1 + x2 - 1.37)^2 + (x2 - x1 - 0.11)^2 < 2e-6)\ndomain: [0, "
     "1]\nproposals: [iid(uniform(0, 1), 2)]",
     4.1415926535897932, 14.960242762120873},
    {"target: exp(-x1^2/2 - (x2 - x1^2/2)^2/2)\ng: x2\nproposals: [exp(-x1^2/2 - (x2 - "
     "x1^2/2)^2/2)]",
     0.5, 0.55961578793542269},
    {"target: iid(normal(0, 1), 2)\nproposals: [multi_normal([0, 0], [[1, 0.6], [0.6, 1]])]", 1.0,
     INFINITY},
    {"target: multi_normal([0, 0], [[2, 1], [1, 3]])\nproposals: [multi_normal([0, 0], [[1, 0.5], "
     "[0.5, 1.5]])]",
     1.0, INFINITY},
    {"target: multi_student_t(3, [0, 0], [[1, 0.5], [0.5, 1]])\nproposals: [multi_student_t(6, [0, "
     "0], [[1, 0.5], [0.5, 1]])]",
     1.0, INFINITY},
    {"target: iid(uniform(0, 1), 2)\nproposals: [product(uniform(0, 1), beta(2, 1))]", 1.0,
     INFINITY},
    {"target: exp(-x1^2/2 - (x2 - x1^2/2)^2/2)\nproposals: [multi_normal([0, 1], [[4, 0], [0, "
     "16]])]",
     1.0, INFINITY},
    {"target: exp(-x1^2/2 - (x2 - 1e-8*x1^2)^2/2)\nproposals: [iid(normal(0, 2), 2)]", 1.0,
     INFINITY},
    {"target: exp(-x1^2/2 - (x2 - x1^2)^2/2)\nproposals: [product(normal(0, 2), laplace(0, 1))]",
     1.0, INFINITY},
    {"integrand: 1 + 1e4*exp(-1e8*((x1 - 0.3)^2 + (x2 - 0.7)^2)^2)\ndomain: [0, 10]\nproposals: "
     "[iid(uniform(0, 10), 2)]",
     102.78416399841585, 14.498232623366386},
    {"integrand: 1 + 1e6*((x2 - x1^2)^2 + (x1 - 0.6 + x2 - x1^2)^2 < 1e-6)\ndomain: [0, "
     "1]\nproposals: [iid(uniform(0, 1), 2)]",
     4.141592653589793, 14.960242762120874},
    {"integrand: 1 + 1e6*(x2 > x1 - 0.1)*(x2 > 0.64 - x1)*(x2 < 0.271)\ndomain: [0, 1]\nproposals: "
     "[iid(uniform(0, 1), 2)]",
     2, 13.815513557959774},
    {"target: (1 + ((x1 + x2 - 2e3)^2 + (x1 - x2)^2)^2)^-2\nproposals: [multi_normal([1e3, 1e3], "
     "[[1, 0], [0, 1]])]",
     1.0, INFINITY},
    {"integrand: abs(x1 - x2)^(-0.25)\ndomain: [0, 1]\nproposals: [iid(uniform(0, 1), 2)]",
     1.5238095238095237, 0.9808292530117262},
    {"target: (x1 + x2 < 1)*x1^(-0.25)*x2^2*(1 - x1 - x2)^(-0.25)\ndomain: [0, 1]\nproposals: "
     "[iid(uniform(0, 1), 2)]",
     1.0, 2.243346948255111},
    {"integrand: (x1^2 + x2^2)^(-0.5)\ndomain: [-1, 1]\nproposals: [iid(uniform(-1, 1), 2)]",
     7.0509886961563442, INFINITY},
    {"integrand: (x1^2 + x2^2)^(-0.25)*(x1^2 + x2^2 < 1)\nproposals: [iid(uniform(-1, 1), 2)]",
     4.1887902047863910, 3.2241714275292361},
};

/* One mesh in three dimensions, and then each way around more. */
static const mis_known_case SPACE[] = {
    {"target: multi_normal([0, 1, 2], [[1, 0.5, 0.2], [0.5, 2, -0.3], [0.2, -0.3, 1]])\nproposals: "
     "[multi_normal([0, 0, 2], [[2, 0, 0], [0, 3, 1], [0, 1, 2]])]",
     1.0, 1.0587130325984279},
    {"target: iid(normal(0, 1), 10)\nproposals: [iid(normal(0.5, 1), 10)]", 1.0, 2.5},
    {"target: iid(normal(0, 1), 40)\nproposals: [iid(normal(0.1, 1.5), 40)]", 1.0,
     7.4962349930315049},
    {"target: iid(normal(0, 1), 5)\ng: x1^2 + x2^2 + x3^2 + x4^2 + x5^2\nproposals: [iid(normal(0, "
     "1), 5)]",
     5.0, 3.5553480614894137},
    {"target: iid(normal(0, 1), 4)\ng: x1 + x2 + x3 + x4 > 6\nproposals: [iid(normal(0, 1), 4)]",
     0.0013498980316300945, -6.6077262215103495},
    {"target: multi_student_t(7, [0, 0, 0, 0], [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, "
     "0, 1]])\ng: x2^2\nproposals: [multi_student_t(7, [0, 0, 0, 0], [[1, 0, 0, 0], [0, 1, 0, 0], "
     "[0, 0, 1, 0], [0, 0, 0, 1]])]",
     1.4, 2.2823823856765262},
    {"target: product(iid(gamma(2, 1), 7), beta(2, 2))\nproposals: [product(iid(gamma(2, 1), 7), "
     "uniform(0, 1))]",
     1.0, 0.18232155679395463},
    {"target: iid(beta(2, 2), 8)\ng: x1 - x8\nproposals: [iid(uniform(0, 1), 8)]", 0.0,
     -1.1804848752636216},
    {"target: multi_normal([1, 2, 3, 4], [[2, 1, 0, 0], [1, 2, 1, 0], [0, 1, 2, 1], [0, 0, 1, "
     "2]])\nproposals: [multi_normal([0, 0, 0, 0], [[3, 0, 0, 0], [0, 4, 0, 0], [0, 0, 5, 0], [0, "
     "0, 0, 6]])]",
     1.0, 5.930927672692077},
    {"target: iid(normal(0, 1), 6)\nproposals: [product(iid(normal(0, 2), 5), normal(0, 0.7))]",
     1.0, INFINITY},
    {"target: product(exp(-x1^2/2 - (x2 - x1^2/2)^2/2), iid(normal(0, 1), 8))\ng: x2\nproposals: "
     "[iid(normal(0, 3), 10)]",
     0.5, INFINITY},
};

START_TEST(integrates_the_plane)
{
    mis_test_known_case(&PLANE[_i], 1e-6);
}
END_TEST

START_TEST(integrates_or_reduces_more_dimensions)
{
    mis_test_known_case(&SPACE[_i], 1e-6);
}
END_TEST

/* Each of two proposals fails alone. */
static const struct {
    const char *text;
    bool converges;
    bool covers;
} PAIRS[] = {
    {"target: multi_normal([0, 0], [[2, 1], [1, 2]])\nproposals: [multi_normal([1, 0], [[1, 0.5], "
     "[0.5, 2]]), multi_normal([-1, 0], [[1, 0.5], [0.5, 2]])]",
     true, true},
    {"target: multi_normal([0, 0], [[2, 1], [1, 2]])\nproposals: [multi_normal([1, 0], [[1, 0.5], "
     "[0.5, 2]]), multi_normal([2, 0], [[1, 0.5], [0.5, 2]])]",
     false, true},
    {"target: iid(uniform(0, 1), 2)\nproposals: [product(beta(3, 1), uniform(0, 1)), "
     "product(uniform(0, 1), beta(3, 1))]",
     false, true},
    {"target: iid(uniform(0, 1), 2)\nproposals: [product(beta(2, 1), uniform(0, 1)), "
     "product(uniform(0, 1), beta(2, 1))]",
     true, true},
    {"target: iid(normal(0, 1), 2)\nproposals: [product(normal(0, 2), normal(0, 0.63)), "
     "product(normal(0, 0.63), normal(0, 2))]",
     true, true},
    {"target: iid(normal(0, 1), 2)\nproposals: [product(normal(0, 2), normal(0, 0.3)), "
     "product(normal(0, 0.3), normal(0, 2))]",
     false, true},
    {"target: iid(beta(2, 2), 2)\nproposals: [product(uniform(0, 0.6), uniform(0, 1)), "
     "product(uniform(0.4, 1), uniform(0, 1))]",
     true, true},
    {"target: iid(beta(2, 2), 2)\nproposals: [product(uniform(0, 0.6), uniform(0, 1)), "
     "product(uniform(0, 1), uniform(0, 0.99))]",
     true, false},
    {"target: normal(0, 1)\nproposals: [uniform(-1000, 1), uniform(0, 1000)]", true, false},
    {"target: uniform(0, 2)\nproposals: [uniform(0, 1), uniform(1, 2)]", true, true},
    {"target: uniform(0, 1)\nproposals: [beta(3, 1), beta(1, 3)]", true, true},
};

/* u is positive in these cases, so a gap lowers the mean, if only by exp(-500000). */
static bool has_gap(const mis_test_solution *solution)
{
    return !solution->unbiased && solution->bias.status == MIS_FINITE &&
           solution->bias.number.sign <= 0;
}

START_TEST(judges_a_mixture_as_a_whole)
{
    const char *text = PAIRS[_i].text;
    mis_buffer first = {0};
    mis_test_one_proposal(text, 0, &first);
    const mis_test_solution alone = mis_test_solve(mis_buffer_text(&first), MIS_N3);
    ck_assert_msg(alone.variance.status == MIS_INFINITE || has_gap(&alone), "%s: %s", text,
                  alone.reason);
    const mis_test_solution both = mis_test_solve(text, MIS_N3);
    ck_assert_msg(both.variance.status == (PAIRS[_i].converges ? MIS_FINITE : MIS_INFINITE),
                  "%s: %s", text, both.reason);
    ck_assert_msg(PAIRS[_i].covers ? both.unbiased : has_gap(&both), "%s", text);
    mis_buffer_clear(&first);
}
END_TEST

static const char *const SMALL_GAPS[] = {
    "target: iid(normal(0, 1), 2)\nproposals: [exp(-(x1^2 + x2^2)/4)*((x1 - 1)^2 + (x2 - 0.3)^2 > "
    "1e-8)]",
    "target: iid(uniform(0, 1), 2)\ndomain: [0, 1]\nproposals: [abs(x1 - x2 - 0.1234) > 1e-7]",
};

START_TEST(finds_a_small_hole_or_a_thin_slit)
{
    mis_inquiry inquiry = mis_inquiry_open(SMALL_GAPS[_i], MIS_ESTIMATOR_I);
    mis_truth gapless = MIS_UNKNOWN;
    const char *reason = NULL;
    ASSERT_OK(mis_oracle_gapless(inquiry.oracle, &gapless, &reason, &error));
    ck_assert_int_eq(gapless, MIS_NO);
    mis_inquiry_close(&inquiry);
}
END_TEST

/* Whether the integral of u^2/q converges, where it has no closed form. */
static const struct {
    const char *text;
    bool converges;
} TAILS[] = {
    {"target: exp(-x1^2/18 - x2^2/(2*exp(x1)) - x1/2)\nproposals: [multi_student_t(3, [0, 0], [[9, "
     "0], [0, 9]])]",
     true},
    {"target: exp(-1000*abs((x1 - 1)^2 + (x2 - 3.3)^2 - 9))\nproposals: [iid(normal(0, 0.01), 2)]",
     false},
    {"target: multi_student_t(9, [0, 0], [[1, 0.8], [0.8, 1]])\ng: exp(x1/1e8)\nproposals: "
     "[iid(cauchy(0, 1), 2)]",
     false},
};

START_TEST(judges_a_funnel_a_ring_and_a_slight_slope)
{
    const mis_test_solution found = mis_test_solve(TAILS[_i].text, MIS_N1);
    ck_assert_msg(found.variance.status == (TAILS[_i].converges ? MIS_FINITE : MIS_INFINITE),
                  "%s: %s", TAILS[_i].text, found.reason);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, integrates_the_plane, 0, MIS_COUNT(PLANE));
    tcase_add_loop_test(tests, integrates_or_reduces_more_dimensions, 0, MIS_COUNT(SPACE));
    tcase_add_loop_test(tests, judges_a_mixture_as_a_whole, 0, MIS_COUNT(PAIRS));
    tcase_add_loop_test(tests, judges_a_funnel_a_ring_and_a_slight_slope, 0, MIS_COUNT(TAILS));
    tcase_add_loop_test(tests, finds_a_small_hole_or_a_thin_slit, 0, MIS_COUNT(SMALL_GAPS));
}
