/* A case's own schemes against their definitions, closed forms and the built-in schemes. */
#include "support/inquiry.h"
#include "support/suite.h"

#include <gsl/gsl_cdf.h>

enum {
    TECHNIQUES = 3,
    CELLS = 3,
    SLOTS = 60 /* a multiple of every denominator of the shares */
};

/* The cells are [0, 1/2), [1/2, 1) and [1, 3). Each proposal but the second has a gap. */
static const double WIDTHS[CELLS] = {0.5, 0.5, 2};
static const double U[CELLS] = {3, -1, 2};
static const double Q[TECHNIQUES][CELLS] = {{1.5, 0.5, 0}, {0.2, 0.2, 0.4}, {0, 0.8, 0.3}};
static const size_t TECHNIQUE_OF[] = {0, 1, 1, 2};
static const char STEPS[] = "integrand: piecewise([0, 1/2, 1, 3], [3, -1, 2])\nblocks: 2\n"
                            "proposals:\n- piecewise([0, 1/2, 1], [3, 1])\n"
                            "- {density: 'piecewise([0, 1, 3], [1, 2])', samples: 2}\n"
                            "- piecewise([1/2, 1, 3], [8, 3])\n";

static const struct {
    const char *text;
    mis_selection selection;
    size_t draws;
    double shares[TECHNIQUES];
} SELECTIONS[] = {
    {"select: each", MIS_SELECT_EACH, 4, {0.25, 0.5, 0.25}},
    {"select: each, draws: 3, shares: [2, 0, 1]", MIS_SELECT_EACH, 3, {2.0 / 3, 0, 1.0 / 3}},
    {"select: random, draws: 3, shares: k", MIS_SELECT_RANDOM, 3, {1.0 / 6, 2.0 / 6, 0.5}},
    {"select: random, draws: 1, shares: [0.4, 0, 0.6]", MIS_SELECT_RANDOM, 1, {0.4, 0, 0.6}},
    {"select: subset, draws: 2", MIS_SELECT_SUBSET, 2, {0.25, 0.5, 0.25}},
    {"select: subset, draws: 3", MIS_SELECT_SUBSET, 3, {0.25, 0.5, 0.25}},
    {"select: systematic, draws: 3, shares: [5, 3, 2]", MIS_SELECT_SYSTEMATIC, 3, {0.5, 0.3, 0.2}},
    {"select: systematic, draws: 2", MIS_SELECT_SYSTEMATIC, 2, {0.25, 0.5, 0.25}}};

enum {
    SQUARE,
    CUTOFF_DRAWN,
    UNEVEN,
    HALFWAY,
    FORMULA_COUNT
};

static const char *const FORMULAS[FORMULA_COUNT] = {
    "weighting: (n*q)^2", "counts: drawn, weighting: n*q*(n*q >= top/2)",
    "weighting: a + q*(x > 1/2), with: {a: [0.1, 0, 2]}",
    "denominator: 'max(q, (mixture + drawn_mixture)/2) + k/10'"};

/* A term of technique k in a cell, over the draws in a block. */
static double term_of(size_t selection, size_t formula, const size_t *counts, size_t k, size_t cell)
{
    static const double a[TECHNIQUES] = {0.1, 0, 2};
    const double draws = (double)SELECTIONS[selection].draws;
    double n[TECHNIQUES];
    double top = 0;
    double halfway = 0;
    for (size_t j = 0; j < TECHNIQUES; j++) {
        const double expected = draws * SELECTIONS[selection].shares[j];
        n[j] = formula == CUTOFF_DRAWN ? (double)counts[j] : expected;
        top = fmax(top, n[j] * Q[j][cell]);
        halfway += (expected + (double)counts[j]) * Q[j][cell] / (2 * draws);
    }
    if (formula == HALFWAY) {
        return U[cell] / (fmax(Q[k][cell], halfway) + (double)(k + 1) / 10) / draws;
    }
    double weights[TECHNIQUES];
    double sum = 0;
    for (size_t j = 0; j < TECHNIQUES; j++) {
        const double nq = n[j] * Q[j][cell];
        weights[j] = formula == SQUARE         ? nq * nq
                     : formula == CUTOFF_DRAWN ? nq * (nq >= top / 2 - 1e-12)
                                               : (n[j] > 0) * (a[j] + Q[j][cell] * (cell > 0));
        sum += weights[j];
    }
    return sum > 0 ? weights[k] / sum * U[cell] / (n[k] * Q[k][cell]) : 0;
}

/* The counts of one outcome of the selection, and its weight. An outcome is a number whose digits
 * are the draws, or whose bits are the subset, or a slot of U. */
static double read_outcome(size_t selection, size_t outcome, size_t *counts)
{
    const mis_selection kind = SELECTIONS[selection].selection;
    const double *shares = SELECTIONS[selection].shares;
    const size_t draws = SELECTIONS[selection].draws;
    double weight = 1;
    size_t taken = 0;
    for (size_t j = 0; j < (kind == MIS_SELECT_SUBSET ? MIS_COUNT(TECHNIQUE_OF) : draws); j++) {
        if (kind == MIS_SELECT_RANDOM) {
            counts[outcome % TECHNIQUES]++;
            weight *= shares[outcome % TECHNIQUES];
            outcome /= TECHNIQUES;
        } else if (kind == MIS_SELECT_SUBSET) {
            counts[TECHNIQUE_OF[j]] += outcome % 2;
            taken += outcome % 2;
            outcome /= 2;
        } else {
            const double at = (((double)outcome + 0.5) / SLOTS + (double)j) / (double)draws;
            counts[(at > shares[0]) + (at > shares[0] + shares[1])]++;
        }
    }
    return kind == MIS_SELECT_RANDOM   ? weight * (outcome == 0)
           : kind == MIS_SELECT_SUBSET ? outcome == 0 && taken == draws
                                       : 1;
}

static mis_inquiry open_with(mis_arena *arena, const char *problem, const char *scheme)
{
    return mis_inquiry_open(mis_arena_format(arena, "%s\nschemes: {mine: {%s}}", problem, scheme),
                            MIS_ESTIMATOR_I);
}

#define MINE mis_scheme_number("mine")

START_TEST(fractions_and_tables_meet_the_definition)
{
    const size_t selection = (size_t)_i / FORMULA_COUNT;
    const size_t formula = (size_t)_i % FORMULA_COUNT;
    double sums[3] = {0};
    for (size_t outcome = 0; outcome < SLOTS; outcome++) {
        size_t counts[TECHNIQUES] = {0};
        const double weight = read_outcome(selection, outcome, counts);
        double mean = 0;
        double variance = 0;
        for (size_t k = 0; k < TECHNIQUES && weight > 0; k++) {
            double moments[2] = {0};
            for (size_t c = 0; c < CELLS && counts[k] > 0; c++) {
                const double term = Q[k][c] > 0 ? term_of(selection, formula, counts, k, c) : 0;
                moments[0] += WIDTHS[c] * Q[k][c] * term;
                moments[1] += WIDTHS[c] * Q[k][c] * term * term;
            }
            mean += (double)counts[k] * moments[0];
            variance += (double)counts[k] * (moments[1] - moments[0] * moments[0]);
        }
        sums[0] += weight;
        sums[1] += weight * mean;
        sums[2] += weight * (variance + mean * mean);
    }
    const double mean = sums[1] / sums[0];
    mis_arena arena = {0};
    mis_inquiry inquiry = open_with(
        &arena, STEPS,
        mis_arena_format(&arena, "%s, %s", SELECTIONS[selection].text, FORMULAS[formula]));
    for (size_t round = 0; round < 2; round++) {
        const mis_exact exact = mis_inquiry_solve(&inquiry, MINE);
        ck_assert((exact.variance.rational != NULL) == (round == 0));
        ASSERT_CLOSE(mis_number_to_double(exact.variance.number),
                     (sums[2] / sums[0] - mean * mean) / 2, 1e-11);
        ck_assert_double_eq_tol(mis_number_to_double(exact.bias.number), mean - 5, 1e-11);
        mis_oracle_force(inquiry.oracle, MIS_METHOD_ENUMERATION);
    }
    mis_inquiry_close(&inquiry);
    mis_arena_clear(&arena);
}
END_TEST

static const struct {
    mis_scheme scheme;
    const char *text;
} RESTATED[] = {{MIS_R1, "select: random, weighting: n"},
                {MIS_R1, "select: random, denominator: q"},
                {MIS_R2, "select: random, counts: drawn, weighting: n*q"},
                {MIS_R2, "select: random, denominator: drawn_mixture"},
                {MIS_R3, "select: random"},
                {MIS_R3, "select: random, denominator: mixture"},
                {MIS_N1, "weighting: n"},
                {MIS_N1, "select: subset, denominator: q"},
                {MIS_N3, "select: systematic"},
                {MIS_N3, "select: subset, counts: drawn"},
                {MIS_POWER, "weighting: n*n*q*q"}};

/* Steps with gaps, or smooth densities some of which give infinite variances. */
static const char *random_problem(mis_arena *arena, uint64_t seed, const char **shares)
{
    mis_random random;
    mis_random_init(&random, seed, 0, "restated", 0);
    const bool steps = seed % 2 == 0;
    const char *text = steps ? "integrand: piecewise([0, 1, 2, 4], [2, -1, 3])\nproposals:"
                             : "target: normal(0, 1)\ng: x + 1\nproposals:";
    *shares = "";
    for (size_t k = 0, count = 2 + mis_random_below(&random, 2); k < count; k++) {
        size_t n[4];
        mis_random_indices(&random, 4, MIS_COUNT(n), n);
        const char *density =
            steps ? mis_arena_format(arena, "piecewise([0, 1, 2, 4], [%zu, %zu, 1])", n[0], n[1])
                  : mis_arena_format(arena, "%s(%zu - 1.5, (%zu + 1)/2)",
                                     n[2] < 2 ? "normal" : "laplace", n[0], n[1]);
        text = mis_arena_format(arena, "%s\n- {density: '%s', samples: %zu}", text, density,
                                1 + n[3] / 3);
        *shares = mis_arena_format(arena, "%s%s%zu", *shares, k > 0 ? ", " : "", 1 + n[3] / 3);
    }
    return text;
}

static void expect_same(const mis_inquiry *inquiry, mis_value mine, mis_value built_in,
                        double scale)
{
    ck_assert_msg(mine.status == built_in.status && mine.status != MIS_UNDECIDED, "%s",
                  inquiry->label);
    if (built_in.rational != NULL && mine.rational != NULL) {
        ck_assert_str_eq(mine.rational, built_in.rational);
    } else if (mine.status == MIS_FINITE) {
        const double truth = mis_number_to_double(built_in.number);
        ck_assert_msg(fabs(mis_number_to_double(mine.number) - truth) <=
                          1e-9 * (fabs(truth) + scale),
                      "%s", inquiry->label);
    }
}

/* With the shares spelled out, the oracle does not recognise the scheme, and walks its counts. */
START_TEST(a_restated_scheme_equals_the_built_in_one)
{
    for (uint64_t seed = 0; seed < 16; seed++) {
        mis_arena arena = {0};
        const char *shares = NULL;
        const char *problem = random_problem(&arena, seed + 100 * (uint64_t)_i, &shares);
        mis_inquiry inquiry = open_with(
            &arena, problem,
            seed % 8 < 2 ? RESTATED[_i].text
                         : mis_arena_format(&arena, "%s, shares: [%s]", RESTATED[_i].text, shares));
        const mis_exact mine = mis_inquiry_solve(&inquiry, MINE);
        const mis_exact built_in = mis_inquiry_solve(&inquiry, RESTATED[_i].scheme);
        ck_assert((mine.variance.rational != NULL) == (seed % 2 == 0));
        expect_same(&inquiry, mine.variance, built_in.variance, 0);
        expect_same(&inquiry, mine.bias, built_in.bias, 1);
        mis_value costs[2];
        ASSERT_OK(mis_oracle_cost(inquiry.oracle, MINE, &costs[0], &error));
        ASSERT_OK(mis_oracle_cost(inquiry.oracle, RESTATED[_i].scheme, &costs[1], &error));
        expect_same(&inquiry, costs[0], costs[1], 0);
        mis_inquiry_close(&inquiry);
        mis_arena_clear(&arena);
    }
}
END_TEST

/* Each technique has one side of t, where n q = 2 q for the second. Under normal(1, 1), the square
 * of the standard normal's density over its own is e times the density of normal(-1, 1). */
static double split_variance(double t)
{
    const double above = M_E * gsl_cdf_ugaussian_Q(t + 1) - pow(gsl_cdf_ugaussian_Q(t), 2);
    return above / 2 + M_E * gsl_cdf_ugaussian_P(t - 1) - pow(gsl_cdf_ugaussian_P(t), 2);
}

START_TEST(the_mesh_finds_a_jump)
{
    static const char line[] =
        "target: normal(0, 1)\nproposals: [normal(-1, 1), {density: normal(1, 1), samples: 2}]";
    static const char plane[] = "target: iid(normal(0, 1), 2)\nproposals:\n"
                                "- product(normal(-0.6, 1), normal(-0.8, 1))\n"
                                "- {density: product(normal(0.6, 1), normal(0.8, 1)), samples: 2}";
    const struct {
        const char *problem;
        const char *scheme;
        double place;
        double accuracy;
    } cases[] = {{line, "weighting: n*q >= top", -M_LN2 / 2, 1e-9},
                 {line, "weighting: q*(n*q >= top)", -M_LN2 / 2, 1e-9},
                 {line, "weighting: (2*k - 3)*(x - 0.37) > 0", 0.37, 1e-9},
                 {line, "denominator: q*k/3/(1.5*mixture <= q*k)", -M_LN2 / 2, 1e-9},
                 {plane, "weighting: (n*q >= top)*(1 + x1^2)", -M_LN2 / 2, 1e-5}};
    mis_arena arena = {0};
    mis_inquiry inquiry = open_with(&arena, cases[_i].problem, cases[_i].scheme);
    mis_inquiry_expect_variance(&inquiry, MINE, split_variance(cases[_i].place),
                                cases[_i].accuracy);
    mis_inquiry_close(&inquiry);
    mis_arena_clear(&arena);
}
END_TEST

/* The term is 1 within 0.001 of x = 0.77, where q exp(0.77 x) peaks, and 0 elsewhere. */
START_TEST(two_jumps_between_the_same_nodes_are_found)
{
    mis_arena arena = {0};
    mis_inquiry inquiry =
        open_with(&arena, "target: normal(0, 1)\nproposals: [normal(0, 1)]",
                  "weighting: q*exp(0.77*x) > exp((0.77^2 - 0.001^2)/2)/sqrt(2*pi)");
    const double reach = sqrt(0.001 * 0.001 - 2e-12); /* where the sides cease to tie */
    const double p = gsl_cdf_ugaussian_P(0.77 + reach) - gsl_cdf_ugaussian_P(0.77 - reach);
    const mis_exact exact = mis_inquiry_solve(&inquiry, MINE);
    ASSERT_CLOSE(mis_number_to_double(exact.variance.number), p * (1 - p), 5e-9);
    ASSERT_CLOSE(mis_number_to_double(exact.bias.number), p - 1, 1e-11);
    mis_inquiry_close(&inquiry);
    mis_arena_clear(&arena);
}
END_TEST

/* With u = exp(-x^2/2), the narrow q = exp(-2 x^2) and the wide one exp(-x^2/8), the weight q^b
 * gives the narrow technique w^2 u^2/q = exp((1 - 3.75 b) x^2), which needs b > 4/15. */
static const struct {
    const char *scheme;
    mis_finiteness status;
} TAILS[] = {{"weighting: q^0.26", MIS_INFINITE},
             {"weighting: q^0.27", MIS_FINITE},
             {"weighting: q + 0.01", MIS_INFINITE},
             {"weighting: tanh(q)", MIS_FINITE},
             {"weighting: n*q >= top", MIS_FINITE},
             {"weighting: (k == 2) + (abs(x) < 1)", MIS_FINITE},
             {"select: random, shares: [1, 0]", MIS_INFINITE},
             {"select: random, shares: [1000, 1]", MIS_FINITE},
             {"select: random, draws: 5, counts: drawn", MIS_INFINITE},
             {"select: systematic, draws: 3, counts: drawn", MIS_FINITE},
             {"select: subset, draws: 1, counts: drawn", MIS_INFINITE},
             {"denominator: 'max(q, 0.01)'", MIS_FINITE},
             {"denominator: sqrt(q*mixture)", MIS_FINITE},
             {"denominator: q^0.9*mixture^0.1", MIS_INFINITE},
             {"denominator: mixture*abs(x)^0.5", MIS_INFINITE},
             {"denominator: mixture*abs(x)^0.25", MIS_FINITE}};

START_TEST(finiteness_is_that_of_the_scheme_as_written)
{
    mis_arena arena = {0};
    mis_inquiry inquiry =
        open_with(&arena, "target: normal(0, 1)\nproposals: [normal(0, 0.5), normal(0, 2)]",
                  TAILS[_i].scheme);
    ck_assert_int_eq(mis_inquiry_solve(&inquiry, MINE).variance.status, TAILS[_i].status);
    mis_inquiry_close(&inquiry);
    mis_arena_clear(&arena);
}
END_TEST

/* The variance is the integral of u^2/(q |x|^(1/2)) less the squared mean, where
 * E |x|^p = 2^(p/2) Gamma((p + 1)/2)/sqrt(pi). */
START_TEST(a_pole_of_the_denominator_is_integrated)
{
    mis_arena arena = {0};
    mis_inquiry inquiry = open_with(&arena, "target: normal(0, 1)\nproposals: [normal(0, 1)]",
                                    "denominator: q*abs(x)^0.25");
    const double mean = pow(2, -0.125) * tgamma(0.375) / sqrt(M_PI);
    const double square = pow(2, -0.25) * tgamma(0.25) / sqrt(M_PI);
    mis_inquiry_expect_variance(&inquiry, MINE, square - mean * mean, 1e-8);
    mis_value mse;
    ASSERT_OK(mis_oracle_mse(inquiry.oracle, MINE, &mse, &error));
    mis_inquiry_expect(&inquiry, "mse", mse, square - 2 * mean + 1, 1e-8);
    mis_inquiry_close(&inquiry);
    mis_arena_clear(&arena);
}
END_TEST

/* The normal's terms matter where its density is exp(-1e20). With a and b the roots of the two
 * densities, the value is 2 int u^2/(a + b)^2 - (int u a/(a + b))^2 - (int u b/(a + b))^2, by
 * Gauss-Legendre rules in asinh(x). */
START_TEST(a_density_cancels_from_its_own_moment)
{
    mis_arena arena = {0};
    mis_inquiry inquiry =
        open_with(&arena, "target: cauchy(0, 1)\ng: 1\nproposals: [normal(0, 1), cauchy(0, 1)]",
                  "weighting: sqrt(n*q)");
    mis_inquiry_expect_variance(&inquiry, MINE, 0.2314474751958362, 1e-9);
    mis_inquiry_close(&inquiry);
    mis_arena_clear(&arena);
}
END_TEST

/* The proposals are A, A, B, C. A block's draws cost 7 each for C, and its targets 10 each. So each
 * entry is 2 (10 draws + evaluations/2 + 7 expected draws of C). */
START_TEST(costs_count_each_distinct_density)
{
    static const struct {
        const char *scheme;
        const char *cost;
    } cases[] = {{"N1", "98"},        {"N3", "106"},
                 {"power", "106"},    {"R2", "3303/32"}, /* 4 (15/16 + 2 (175/256)) */
                 {"N2", "307/3"},                        /* 1 + 11/6 + 5/2 + 3 */
                 {"N2_fixed", "103"},                    /* 3 + 3 + 2 + 1 */
                 {"pDM", "304/3"},                       /* 4 (11/6) */
                 {"mine", "152/3"}}; /* two draws: 2 (11/6) evaluations, and half a C */
    mis_inquiry inquiry = mis_inquiry_open(
        "target: normal(0, 1)\nblocks: 2\npartition: 2\ncosts: {target: 10, proposal: 1/2}\n"
        "proposals: [{density: normal(0, 2), samples: 2}, normal(1, 2), "
        "{density: normal(2, 2), cost: 7}]\n"
        "schemes: {mine: {select: subset, draws: 2, counts: drawn}}",
        MIS_ESTIMATOR_I);
    for (size_t k = 0; k < MIS_COUNT(cases); k++) {
        mis_scheme scheme = MIS_R1;
        mis_value cost;
        ASSERT_OK(mis_problem_find_scheme(inquiry.problem, cases[k].scheme, &scheme, &error));
        ASSERT_OK(mis_oracle_cost(inquiry.oracle, scheme, &cost, &error));
        ck_assert_str_eq(cost.rational, cases[k].cost);
    }
    mis_inquiry_close(&inquiry);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, fractions_and_tables_meet_the_definition, 0,
                        MIS_COUNT(SELECTIONS) * FORMULA_COUNT);
    tcase_add_loop_test(tests, a_restated_scheme_equals_the_built_in_one, 0, MIS_COUNT(RESTATED));
    tcase_add_loop_test(tests, the_mesh_finds_a_jump, 0, 5);
    tcase_add_test(tests, two_jumps_between_the_same_nodes_are_found);
    tcase_add_loop_test(tests, finiteness_is_that_of_the_scheme_as_written, 0, MIS_COUNT(TAILS));
    tcase_add_test(tests, a_pole_of_the_denominator_is_integrated);
    tcase_add_test(tests, a_density_cancels_from_its_own_moment);
    tcase_add_test(tests, costs_count_each_distinct_density);
}
