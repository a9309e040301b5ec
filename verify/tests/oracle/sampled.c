/* Four axes and more. The truth comes from closed forms, or from quadrature in fewer axes.
 * MISLAB_PROPERTY_CASES sets the number of seeded cases, and MISLAB_PROPERTY_FIRST the first. */
#include "base/random.h"
#include "support/inquiry.h"
#include "support/suite.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    QUICK_CASES = 2
};

static double number_of(mis_value value)
{
    return mis_number_to_double(value.number);
}

static mis_value integral_of(const mis_inquiry *inquiry)
{
    mis_value value;
    ASSERT_OK(mis_oracle_integral(inquiry->oracle, &value, &error));
    return value;
}

static double draw(mis_random *random, double lower, double upper)
{
    return round(100 * (lower + (upper - lower) * mis_random_uniform(random))) / 100;
}

/* A target on one axis, and a proposal for it with a finite variance. */
static void draw_axis(mis_arena *arena, mis_random *random, const char **target,
                      const char **proposal)
{
    const double a = draw(random, -0.4, 0.4);
    const double b = draw(random, 0.9, 1.5);
    const size_t kind = mis_random_below(random, 8);
    static const char *const targets[] = {
        "normal(0, 1)", "normal(0, 1)",  "student_t(3, 0, 1)", "gamma(2, 1)",
        "beta(0.7, 2)", "laplace(0, 1)", "lognormal(0, 0.7)",  "normal(500, 0.01)"};
    *target = targets[kind];
    *proposal = kind == 0   ? mis_arena_format(arena, "normal(%g, %g)", a, b)
                : kind == 1 ? mis_arena_format(arena, "logistic(%g, %g)", a, b / 2)
                : kind == 2 ? mis_arena_format(arena, "student_t(2, %g, %g)", a, b)
                : kind == 3 ? mis_arena_format(arena, "gamma(%g, %g)", 1.6 + a, 1 / b)
                : kind == 4 ? mis_arena_format(arena, "beta(0.6, %g)", b)
                : kind == 5 ? mis_arena_format(arena, "laplace(%g, %g)", a, b)
                : kind == 6 ? mis_arena_format(arena, "lognormal(%g, %g)", a, 0.7 * b)
                            : mis_arena_format(arena, "normal(500, %g)", 0.01 * b);
}

typedef struct {
    const char *target;
    const char *g;
    const char *proposals[2];
} line_case;

static line_case draw_line(mis_arena *arena, mis_random *random)
{
    const double a = draw(random, 0.5, 3);
    const double b = draw(random, 1, 2);
    const char *left = mis_arena_format(arena, "normal(%g, %g)", -a, b);
    const char *right = mis_arena_format(arena, "normal(%g, %g)", 2 * a, b);
    const char *modes =
        mis_arena_format(arena, "0.3*normal(%g, 0.5) + 0.7*normal(%g, 1)", -a, 2 * a);
    const line_case cases[] = {
        {modes, "x1", {left, right}},
        {"normal(0, 1)", mis_arena_format(arena, "x1 > %g", 2 * a), {"normal(0, 1)", right}},
        {"normal(0, 1)", mis_arena_format(arena, "abs(x1) > %g", a), {left, right}},
        {"student_t(5, 0, 1)", "1 + x1^2", {"cauchy(0, 1)", "student_t(1.5, 1, 2)"}},
        {"gamma(3, 2)", "sin(x1)", {"exponential(1)", "student_t(4, 1, 1)"}}};
    return cases[mis_random_below(random, MIS_COUNT(cases))];
}

static double variance_of(const char *text, mis_scheme scheme, double *integral)
{
    mis_inquiry inquiry = mis_inquiry_open(text, MIS_ESTIMATOR_I);
    const mis_value variance = mis_inquiry_solve(&inquiry, scheme).variance;
    ck_assert_msg(variance.status == MIS_FINITE, "%s", text);
    *integral = number_of(integral_of(&inquiry));
    const double value = number_of(variance);
    mis_inquiry_close(&inquiry);
    return value;
}

/* On the other axes both proposals are alike, so they multiply every term by an independent weight
 * of mean 1 and mean square W. That adds W - 1 times the terms' mean squares to a variance. */
START_TEST(errors_hold_the_truth)
{
    mis_arena arena = {0};
    mis_random random;
    mis_random_init(&random, (uint64_t)_i, 0, "sampled", 0);
    const line_case line = draw_line(&arena, &random);
    const char *targets = "";
    const char *proposals = "";
    double square = 1;
    double integral = 0;
    for (size_t axes = 3 + mis_random_below(&random, _i < QUICK_CASES ? 2 : 7); axes > 0; axes--) {
        const char *target = NULL;
        const char *proposal = NULL;
        draw_axis(&arena, &random, &target, &proposal);
        square *= 1 + variance_of(mis_arena_format(&arena, "target: %s\nproposals: ['%s']", target,
                                                   proposal),
                                  MIS_R1, &integral);
        targets = mis_arena_format(&arena, "%s, %s", targets, target);
        proposals = mis_arena_format(&arena, "%s, %s", proposals, proposal);
    }
    const char *texts[2];
    for (size_t k = 0; k < 2; k++) {
        texts[k] = mis_arena_format(
            &arena, "target: product(%s%s)\ng: %s\nproposals:\n- product(%s%s)\n- product(%s%s)",
            line.target, k > 0 ? targets : "", line.g, line.proposals[0], k > 0 ? proposals : "",
            line.proposals[1], k > 0 ? proposals : "");
    }
    static const mis_scheme schemes[][2] = {{MIS_R3, MIS_R3}, {MIS_N3, MIS_R3}, {MIS_N2, MIS_N2}};
    mis_inquiry inquiry = mis_inquiry_open(texts[1], MIS_ESTIMATOR_I);
    for (size_t k = 0; k < MIS_COUNT(schemes); k++) {
        const double squares = variance_of(texts[0], schemes[k][1], &integral);
        const double truth = variance_of(texts[0], schemes[k][0], &integral) +
                             (square - 1) * (squares + integral * integral / 2);
        const mis_value found = mis_inquiry_solve(&inquiry, schemes[k][0]).variance;
        if (getenv("MISLAB_PROPERTY_CASES") != NULL) {
            printf("case %d axes %zu off %.3g error %.3g\n", _i, inquiry.problem->dimension,
                   number_of(found) / truth - 1, mis_number_to_double(found.error) / truth);
            fflush(stdout);
        }
        mis_inquiry_expect(&inquiry, "a variance", found, truth, 0.01 * truth);
    }
    mis_inquiry_close(&inquiry);
    mis_arena_clear(&arena);
}
END_TEST

/* y = (x1 - 20, x2 + x1, x3 - x2, x4 + 2 x3) keeps volumes. So Z = 2 pi (Gamma(1/4)/2)^2,
 * and x2 = y2 - y1 - 20 has the mean -20. */
START_TEST(a_coupled_target_has_its_constant)
{
    mis_inquiry inquiry = mis_inquiry_open(
        "target: exp(-(x1 - 20)^4 - (x2 + x1)^4 - abs(x3 - x2))/cosh(x4 + 2*x3)\ng: x2\n"
        "proposals: ['iid(cauchy(0, 20), 4)']",
        MIS_ESTIMATOR_SELF);
    const double truth = 2 * M_PI * pow(tgamma(0.25) / 2, 2);
    mis_value z;
    ASSERT_OK(mis_oracle_normaliser(inquiry.oracle, &z, &error));
    mis_inquiry_expect(&inquiry, "Z", z, truth, 1e-3 * truth);
    mis_inquiry_expect(&inquiry, "I", integral_of(&inquiry), -20, 1e-3);
    ck_assert(mis_value_basis(&z) == MIS_BASIS_HEURISTIC);
    mis_inquiry_close(&inquiry);
}
END_TEST

/* The likelihood falls only as exp(-|x|), so the prior decides: a proposal needs sd > 1/sqrt(2). */
static const struct {
    const char *g;
    const char *proposal;
    bool finite;
} tails[] = {
    {"1", "iid(normal(0, 0.8), 4)", true},
    {"1", "product(iid(normal(0, 1), 3), normal(0, 0.68))", false},
    {"1",
     "multi_normal([0, 0, 0, 0], [[1, .52, 0, 0], [.52, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])",
     false},
    {"1 + 1e-6/sqrt(abs(x1 - x2 - 1))", "iid(normal(0, 1), 4)", false},
};

START_TEST(an_infinite_variance_is_no_number)
{
    mis_arena arena = {0};
    mis_inquiry inquiry = mis_inquiry_open(
        mis_arena_format(&arena,
                         "target: iid(normal(0, 1), 4)*inv_logit(x1 + x2 + x3 + x4)*"
                         "inv_logit(x1 - x2 - x4)*inv_logit(x2 - x1 + x3)*inv_logit(x4 - x3)*"
                         "inv_logit(-x1 - x4)\ng: %s\nproposals: ['%s']",
                         tails[_i].g, tails[_i].proposal),
        MIS_ESTIMATOR_I);
    const mis_value variance = mis_inquiry_solve(&inquiry, MIS_N1).variance;
    ck_assert_msg((variance.status == MIS_FINITE) == tails[_i].finite, "%s", variance.reason);
    mis_inquiry_close(&inquiry);
    mis_arena_clear(&arena);
}
END_TEST

/* With K half-spaces at right angles, each of chance p, the number S that hold is binomial. A term
 * is K p/S, so its mean square is K p E[1/S; S > 0] (Owen, Maximov and Chertkov 2019). */
START_TEST(a_union_of_half_spaces_has_its_variance)
{
    static const char *const forms[] = {"0.6*x1 + 0.8*x2", "0.8*x1 - 0.6*x2",
                                        "(x3 + 2*x7 - 2*x10)/3", "(x4 + x5 + x6 + x8)/2"};
    const uint32_t count = (uint32_t)_i;
    const double p = gsl_cdf_ugaussian_Q(1);
    mis_arena arena = {0};
    const char *g = "0";
    const char *proposals = "";
    double square = 0;
    for (uint32_t k = 1; k <= count; k++) {
        g = mis_arena_format(&arena, "max(%s, %s > 1)", g, forms[k - 1]);
        proposals = mis_arena_format(&arena, "%s- iid(normal(0, 1), 10)*(%s > 1)\n", proposals,
                                     forms[k - 1]);
        square += count * p * gsl_ran_binomial_pdf(k, p, count) / k;
    }
    mis_inquiry inquiry = mis_inquiry_open(
        mis_arena_format(&arena, "target: iid(normal(0, 1), 10)\ng: %s\nproposals:\n%s", g,
                         proposals),
        MIS_ESTIMATOR_I);
    const double chance = -expm1(count * log1p(-p));
    mis_inquiry_expect(&inquiry, "I", integral_of(&inquiry), chance, 1e-3 * chance);
    const double variance = (square - chance * chance) / count;
    const mis_value found = mis_inquiry_solve(&inquiry, MIS_R3).variance;
    mis_inquiry_expect(&inquiry, "R3", found, variance, (count == 2 ? 1e-8 : 1e-2) * variance);
    mis_inquiry_close(&inquiry);
    mis_arena_clear(&arena);
}
END_TEST

START_TEST(a_given_integral_is_used_or_contradicted)
{
    mis_inquiry beyond = mis_inquiry_open(
        "target: iid(laplace(0, 1), 20)\nI: 0.500\n"
        "g: x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9 + x10 + x11 + x12 + x20 > 0\n"
        "proposals: ['iid(laplace(0, 2), 20)']",
        MIS_ESTIMATOR_I);
    const mis_value given = integral_of(&beyond);
    mis_inquiry_expect(&beyond, "I", given, 0.5004, 1e-3);
    ASSERT_CONTAINS(given.reason, "on trust");
    mis_inquiry_close(&beyond);

    mis_inquiry wrong = mis_inquiry_open(
        "target: normal(0, 1)\ng: x^2\nI: 1.01\nproposals: ['normal(0, 2)']", MIS_ESTIMATOR_I);
    mis_inquiry_expect(&wrong, "I", integral_of(&wrong), 1, 1e-10);
    ASSERT_CONTAINS(mis_inquiry_solve(&wrong, MIS_N1).variance.reason, "the case gives I = 1.01");
    mis_inquiry_close(&wrong);
}
END_TEST

void mis_test_add(TCase *tests)
{
    const char *count = getenv("MISLAB_PROPERTY_CASES");
    const char *start = getenv("MISLAB_PROPERTY_FIRST");
    const int first = start != NULL ? (int)strtol(start, NULL, 10) : 0;
    tcase_add_loop_test(tests, errors_hold_the_truth, first,
                        first + (count != NULL ? (int)strtol(count, NULL, 10) : QUICK_CASES));
    if (count == NULL) {
        tcase_add_test(tests, a_coupled_target_has_its_constant);
        tcase_add_loop_test(tests, an_infinite_variance_is_no_number, 0, MIS_COUNT(tails));
        tcase_add_loop_test(tests, a_union_of_half_spaces_has_its_variance, 2, 3);
        tcase_add_loop_test(tests, a_union_of_half_spaces_has_its_variance, 4, 5);
        tcase_add_test(tests, a_given_integral_is_used_or_contradicted);
    }
}
