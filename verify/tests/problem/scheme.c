/* The registry of schemes, and heuristics that are nothing but a descriptor. */
#include "engine/engine.h"
#include "oracle/oracle.h"
#include "support/problem.h"
#include "support/suite.h"

enum {
    TECHNIQUES = 3,
    CELLS = 4,
    BATCHES = 40
};

/* On unit cells. The third technique has a gap, and n q ties in the second cell. */
static const double U[CELLS] = {1, -2, 3, 1};
static const double Q[TECHNIQUES][CELLS] = {
    {0.5, 0.4, 0.01, 0.09}, {0.1, 0.2, 0.3, 0.4}, {0, 0.05, 0.9, 0.05}};
static const double SAMPLES[TECHNIQUES] = {1, 2, 1};
static const char STEPS[] =
    "integrand: between(0, 1) - 2*between(1, 2) + 3*between(2, 3) + between(3, 4)\n"
    "partition: 2\nproposals:\n"
    "- piecewise([0, 1, 2, 3, 4], [50, 40, 1, 9])\n"
    "- {density: piecewise([0, 1, 2, 3, 4], [1, 2, 3, 4]), samples: 2}\n"
    "- piecewise([1, 2, 3, 4], [5, 90, 5])";

/* Each formula, and the same as n^a q^b (n q >= cutoff top). */
static const struct {
    const char *formula;
    double a;
    double b;
    double cutoff;
    bool rational;
} HEURISTICS[] = {{"n*q", 1, 1, 0, true},
                  {"(q*n)^3", 3, 3, 0, true},
                  {"sqrt(n*q)", 0.5, 0.5, 0, false},
                  {"q^2/n", -1, 2, 0, true},
                  {"q^1.5", 0, 1.5, 0, false},
                  {"n", 1, 0, 0, true},
                  {"n*q >= top", 0, 0, 1, true},
                  {"n*q*(n*q >= 0.3*top)", 1, 1, 0.3, true}};

static double share_of(size_t heuristic, size_t technique, size_t cell)
{
    double top = 0;
    for (size_t k = 0; k < TECHNIQUES; k++) {
        top = fmax(top, SAMPLES[k] * Q[k][cell]);
    }
    double weights[TECHNIQUES];
    double sum = 0;
    for (size_t k = 0; k < TECHNIQUES; k++) {
        const bool kept = SAMPLES[k] * Q[k][cell] >= HEURISTICS[heuristic].cutoff * top;
        weights[k] =
            pow(SAMPLES[k], HEURISTICS[heuristic].a) * pow(Q[k][cell], HEURISTICS[heuristic].b);
        weights[k] = kept ? weights[k] : 0;
        sum += weights[k];
    }
    return weights[technique] / sum;
}

/* The copy borrows everything, and is not to be freed. */
static mis_problem with_scheme(const char *text, const mis_scheme_descriptor *scheme)
{
    mis_problem problem = *mis_test_problem("%s", text);
    problem.own_scheme_count = 1;
    problem.own_schemes = scheme;
    return problem;
}

static mis_scheme_descriptor heuristic(const char *formula)
{
    return (mis_scheme_descriptor){"mine", MIS_SELECT_EACH, .weighting = MIS_WEIGH_HEURISTIC,
                                   .formula = formula};
}

static const mis_scheme MINE = (mis_scheme)mis_scheme_number("mine");

START_TEST(the_oracle_solves_a_heuristic)
{
    double bias = -3;
    double variance = 0;
    for (size_t k = 0; k < TECHNIQUES; k++) {
        double mean = 0;
        double square = 0;
        for (size_t c = 0; c < CELLS; c++) {
            const double part = Q[k][c] > 0 ? share_of((size_t)_i, k, c) * U[c] : 0;
            mean += part;
            square += part != 0 ? part * part / Q[k][c] : 0;
        }
        bias += mean;
        variance += (square - mean * mean) / SAMPLES[k];
    }
    const mis_scheme_descriptor scheme = heuristic(HEURISTICS[_i].formula);
    const mis_problem problem = with_scheme(STEPS, &scheme);
    mis_oracle *oracle = NULL;
    mis_exact exact;
    mis_moments moments;
    ASSERT_OK(mis_oracle_create(&problem, 0, MIS_ESTIMATOR_I, &oracle, &error));
    ASSERT_OK(mis_oracle_solve(oracle, MINE, &exact, &error));
    ck_assert((exact.variance.rational != NULL) == HEURISTICS[_i].rational);
    ASSERT_CLOSE(mis_number_to_double(exact.variance.number), variance, 1e-12);
    ck_assert_double_eq_tol(mis_number_to_double(exact.bias.number), bias, 1e-12);

    /* So wide a transform is linear, and it goes through the tables. */
    const mis_transform wide = {.bounded = true, .scale = mis_number_from_double(1e6)};
    ASSERT_OK(mis_oracle_moments(oracle, MINE, &wide, &moments, &error));
    ASSERT_CLOSE(1e12 * mis_number_to_double(moments.variance.number), variance, 1e-6);
    mis_oracle_free(oracle);
}
END_TEST

START_TEST(the_engine_weighs_by_a_heuristic)
{
    const mis_scheme_descriptor scheme = heuristic(HEURISTICS[_i].formula);
    const mis_problem problem = with_scheme(STEPS, &scheme);
    mis_engine *engine = NULL;
    mis_draws draws;
    ASSERT_OK(mis_engine_create(
        &problem, &(mis_engine_options){.scheme = MINE, .keep_samples = true}, &engine, &error));
    ASSERT_OK(mis_engine_draw(engine, 0, mis_engine_batch_size(&problem), &draws, &error));
    for (size_t n = 0; n < draws.points.count; n++) {
        const size_t k = problem.technique_of[draws.proposal[n]];
        const size_t c = (size_t)draws.points.x[n];
        ASSERT_CLOSE(draws.terms[n], 4 * share_of((size_t)_i, k, c) * U[c] / (SAMPLES[k] * Q[k][c]),
                     1e-12);
    }
    mis_engine_free(engine);
}
END_TEST

/* The mesh does not know where a heuristic with `top` jumps. */
START_TEST(tables_serve_only_a_power_of_q)
{
    static const char *const formulas[] = {"sqrt(n*q)", "n*q >= top"};
    const mis_scheme_descriptor scheme = heuristic(formulas[_i]);
    const mis_problem problem = with_scheme(
        "target: normal(0, 1)\nproposals: [normal(-1, 2), normal(1, 2)]\npower_exponent: 0.5",
        &scheme);
    mis_oracle *oracle = NULL;
    mis_exact mine;
    mis_exact power;
    ASSERT_OK(mis_oracle_create(&problem, 0, MIS_ESTIMATOR_I, &oracle, &error));
    ASSERT_OK(mis_oracle_solve(oracle, MINE, &mine, &error));
    ASSERT_OK(mis_oracle_solve(oracle, MIS_POWER, &power, &error));
    ck_assert_int_eq(mine.variance.status, _i == 0 ? MIS_FINITE : MIS_UNDECIDED);
    ck_assert_int_eq(mine.bias.status, mine.variance.status);
    if (_i == 0) {
        ASSERT_CLOSE(mis_number_ratio(mine.variance.number, power.variance.number), 1, 1e-12);
    }
    mis_oracle_free(oracle);
}
END_TEST

START_TEST(what_is_not_interpreted_is_refused)
{
    const struct {
        mis_scheme_descriptor scheme;
        mis_status status;
        const char *words;
    } cases[] = {
        {heuristic("q + q^2"), MIS_UNSUPPORTED, "not homogeneous"},
        {heuristic("q*mixture"), MIS_INVALID, "not mixture"},
        {{"mine", MIS_SELECT_SYSTEMATIC}, MIS_UNSUPPORTED, "other than N draws"},
        {{"mine", .draws = 1}, MIS_UNSUPPORTED, "other than N draws"},
        {{"mine", .weighting = MIS_WEIGH_DENOMINATOR}, MIS_UNSUPPORTED, "a formula in more"},
        {{"mine", .weighting = MIS_WEIGH_UNUSED}, MIS_UNSUPPORTED, "with replacement"},
        {{"mine", .control_variates = true}, MIS_UNSUPPORTED, "combination"}};
    for (size_t k = 0; k < MIS_COUNT(cases); k++) {
        const mis_problem problem = with_scheme(STEPS, &cases[k].scheme);
        mis_oracle *oracle = NULL;
        mis_engine *engine = NULL;
        mis_exact exact;
        ASSERT_OK(mis_oracle_create(&problem, 0, MIS_ESTIMATOR_I, &oracle, &error));
        ASSERT_FAILS(mis_oracle_solve(oracle, MINE, &exact, &error), cases[k].status,
                     cases[k].words);
        ASSERT_FAILS(
            mis_engine_create(&problem, &(mis_engine_options){.scheme = MINE}, &engine, &error),
            cases[k].status, cases[k].words);
        ASSERT_FAILS(mis_oracle_solve(oracle, MIS_SCHEME_COUNT, &exact, &error), MIS_INVALID,
                     "no scheme");
        mis_oracle_free(oracle);
    }
}
END_TEST

/* The mean and the variance must lie within six standard errors. */
static void expect_agreement(const mis_problem *problem, mis_oracle *oracle, mis_scheme scheme,
                             const mis_exact *exact)
{
    const char *reason = NULL;
    mis_engine_options options = {.scheme = scheme, .seed = 1, .unit = mis_number_from_double(1)};
    mis_engine *engine = NULL;
    ASSERT_OK(mis_oracle_coefficients(oracle, &options.coefficients, &reason, &error));
    ASSERT_OK(mis_engine_create(problem, &options, &engine, &error));
    const double mean = 3 + mis_number_to_double(exact->bias.number);
    const double variance = mis_number_to_double(exact->variance.number);
    double sums[5] = {0};
    for (uint64_t batch = 0; batch < BATCHES; batch++) {
        mis_draws draws;
        ASSERT_OK(mis_engine_draw(engine, batch, mis_engine_batch_size(problem), &draws, &error));
        for (size_t n = 0; n < draws.replicate_count * MIS_COUNT(sums); n++) {
            sums[n % 5] += pow(draws.estimates[n / 5] - mean, (double)(n % 5));
        }
    }
    ck_assert_msg(fabs(sums[1]) <= 6 * sqrt(variance * sums[0]) &&
                      fabs(sums[2] - variance * sums[0]) <= 6 * sqrt(sums[4]),
                  "%s has the variance %g, and not %g", mis_scheme_name(scheme), sums[2] / sums[0],
                  variance);
    mis_engine_free(engine);
}

START_TEST(every_built_in_scheme_is_found_and_the_engine_agrees_with_the_oracle)
{
    const mis_problem *problem = mis_test_problem("%s", STEPS);
    mis_oracle *oracle = NULL;
    ASSERT_OK(mis_oracle_create(problem, 0, MIS_ESTIMATOR_I, &oracle, &error));
    for (size_t k = 0; k < MIS_MAX_SCHEMES; k++) {
        const mis_scheme_descriptor *scheme = mis_scheme_describe((mis_scheme)k);
        ck_assert(scheme != NULL || k >= MIS_SCHEME_COUNT);
        if (scheme == NULL) {
            continue;
        }
        mis_scheme found;
        mis_exact exact;
        ASSERT_OK(mis_scheme_parse(scheme->name, &found, &error));
        ck_assert_uint_eq(found, k);
        ASSERT_OK(mis_oracle_solve(oracle, found, &exact, &error));
        if (scheme->partition != MIS_PARTITION_HERETICAL && !scheme->given_indices) {
            ck_assert_int_eq(exact.variance.status, MIS_FINITE);
            expect_agreement(problem, oracle, found, &exact);
        }
    }
    mis_oracle_free(oracle);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, the_oracle_solves_a_heuristic, 0, MIS_COUNT(HEURISTICS));
    tcase_add_loop_test(tests, the_engine_weighs_by_a_heuristic, 0, MIS_COUNT(HEURISTICS));
    tcase_add_loop_test(tests, tables_serve_only_a_power_of_q, 0, 2);
    tcase_add_test(tests, what_is_not_interpreted_is_refused);
    tcase_add_test(tests, every_built_in_scheme_is_found_and_the_engine_agrees_with_the_oracle);
}
