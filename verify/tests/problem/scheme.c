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

#define MINE mis_scheme_number("mine")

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
    tcase_add_test(tests, every_built_in_scheme_is_found_and_the_engine_agrees_with_the_oracle);
}
