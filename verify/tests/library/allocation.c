/* Out of memory, a public call says so: it does not crash, leak, or give another answer. */
#include <mislab/mislab.h>

#include "support/allocator.h"
#include "support/suite.h"

#include "base/arena.h"
#include "base/hash.h"

#include <stdio.h>

static const struct {
    const char *text;
    mis_scheme scheme; /* beside R2 */
} cases[] = {
    {"integrand: piecewise([0, 1, 2], [1/4, 3/4])\n"
     "proposals: [\"uniform(0, 2)\", \"piecewise([0, 1, 2], [1/10, 9/10])\"]\n"
     "expect: [R3 >= N3]\n",
     MIS_N2},
    {"params: {mu: 0.5}\ntarget: normal(-mu, 1) + normal(mu, 1)\ng: x\n"
     "proposals: [{density: \"normal(i - 2, 1.5)\", count: 3}]\npartition: [[1, 2], [3]]\n",
     MIS_PDM},
    {"target: exp(-abs(x - 1))*(x > 0)\ng: sqrt(x)\n"
     "proposals: [\"gamma(1/2, 1/2)\", \"1/(1 + x)^3*(x > 0)\"]\n",
     MIS_OPTIMAL},
    {"target: cauchy(0, 1)\nproposals: [\"normal(0, 1)\", \"student_t(1, 0, 2)\"]\n", MIS_POWER},
    {"target: iid(normal(0, 1), 4)\ng: x1^2\nproposals: [\"iid(normal(0, 2), 4)\"]\n", MIS_N1},
};

static void hash_value(uint64_t *result, const mis_value *value)
{
    *result =
        mis_hash_double(mis_hash_integer(*result, value->status), mis_number_log(value->number));
    *result = mis_hash_text(*result, value->rational != NULL ? value->rational : "none");
    *result = mis_hash_text(*result, value->reason != NULL ? value->reason : "none");
}

static void hash_verdicts(uint64_t *result, mis_verdicts *verdicts)
{
    for (size_t k = 0; k < mis_verdicts_count(verdicts); k++) {
        const mis_check *check = mis_verdicts_at(verdicts, k);
        *result = mis_hash_text(mis_hash_integer(*result, check->verdict), check->name);
        *result = mis_hash_text(*result, check->reason != NULL ? check->reason : "none");
        hash_value(result, &check->expected);
        hash_value(result, &check->observed);
    }
    mis_verdicts_free(verdicts);
}

typedef mis_status use_of_problem(const mis_problem *problem, mis_scheme scheme, uint64_t *result,
                                  mis_error *error);

static mis_status ask(mis_oracle *oracle, mis_scheme scheme, uint64_t *result, mis_error *error)
{
    mis_value value;
    mis_exact exact;
    MIS_TRY(mis_oracle_integral(oracle, &value, error));
    hash_value(result, &value);
    MIS_TRY(mis_oracle_normaliser(oracle, &value, error));
    hash_value(result, &value);
    MIS_TRY(mis_oracle_solve(oracle, scheme, &exact, error));
    hash_value(result, &exact.variance);
    hash_value(result, &exact.bias);
    MIS_TRY(mis_oracle_kurtosis(oracle, scheme, &value, error));
    hash_value(result, &value);
    return MIS_OK;
}

static mis_status solve(const mis_problem *problem, mis_scheme scheme, uint64_t *result,
                        mis_error *error)
{
    mis_oracle *oracle = NULL;
    MIS_TRY(mis_oracle_create(problem, 0, MIS_ESTIMATOR_I, &oracle, error));
    mis_status status = ask(oracle, MIS_R2, result, error);
    status = status == MIS_OK ? ask(oracle, scheme, result, error) : status;
    mis_oracle_free(oracle);
    return status;
}

static mis_status simulate(const mis_problem *problem, mis_scheme scheme, uint64_t *result,
                           mis_error *error)
{
    double estimates[50];
    const mis_simulation_options options = {
        .scheme = scheme, .replicates = MIS_COUNT(estimates), .estimates = estimates};
    mis_simulation simulation;
    MIS_TRY(mis_simulate(problem, &options, &simulation, error));
    *result =
        mis_hash_double(mis_hash_double(0, mis_number_log(simulation.variance)), estimates[9]);
    return MIS_OK;
}

static mis_status verify(const mis_problem *problem, mis_scheme scheme, uint64_t *result,
                         mis_error *error)
{
    const mis_problem_verify_options options = {
        .schemes = &scheme, .scheme_count = 1, .replicates = 100};
    mis_verdicts *verdicts = NULL;
    MIS_TRY(mis_problem_verify(problem, &options, &verdicts, error));
    hash_verdicts(result, verdicts);
    return MIS_OK;
}

/* The terms are wrong, so that the checker also looks for a scheme that they fit. */
static mis_status feed(mis_checker *checker, uint64_t *result, mis_error *error)
{
    mis_verdicts *verdicts = NULL;
    MIS_TRY(mis_checker_plan(checker, &verdicts, error));
    hash_verdicts(result, verdicts);
    for (int32_t r = 0; r < 100; r++) {
        const double x[4] = {0.01 * r + 0.005};
        MIS_TRY(mis_checker_add_sample(checker, 0, x, 3 + r % 2, error));
        MIS_TRY(mis_checker_end_replicate(checker, error));
    }
    MIS_TRY(mis_checker_judge(checker, &verdicts, error));
    hash_verdicts(result, verdicts);
    return MIS_OK;
}

static mis_status check(const mis_problem *problem, mis_scheme scheme, uint64_t *result,
                        mis_error *error)
{
    (void)scheme;
    const mis_checker_options options = {.scheme = MIS_R3, .input = MIS_INPUT_SAMPLES};
    mis_checker *checker = NULL;
    MIS_TRY(mis_checker_create(problem, &options, &checker, error));
    const mis_status status = feed(checker, result, error);
    mis_checker_free(checker);
    return status;
}

static use_of_problem *const uses[] = {solve, simulate, verify, check};

static mis_status use_a_case(int32_t variant, uint64_t *result, mis_error *error)
{
    const size_t index = (size_t)variant / MIS_COUNT(uses);
    mis_case *source = NULL;
    mis_problem *problem = NULL;
    MIS_TRY(mis_case_parse(cases[index].text, strlen(cases[index].text), "case", &source, error));
    mis_status status = mis_case_bind(source, NULL, 0, &problem, error);
    if (status == MIS_OK) {
        status =
            uses[(size_t)variant % MIS_COUNT(uses)](problem, cases[index].scheme, result, error);
    }
    mis_problem_free(problem);
    mis_case_free(source);
    return status;
}

static double log_exponential(const double *x, void *context)
{
    (void)context;
    return -x[0];
}

static mis_status use_callbacks(int32_t variant, uint64_t *result, mis_error *error)
{
    const double zero = 0;
    const mis_function proposal = {.log_density = log_exponential,
                                   .lower = &zero,
                                   .described = true,
                                   .right = {MIS_TAIL_EXPONENTIAL, .power = 1, .rate = 1}};
    const mis_function target = {.formula = "gamma(2, 2)"};
    const mis_problem_options options = {
        .name = "callbacks", .target = &target, .proposals = &proposal, .proposal_count = 1};
    mis_problem *problem = NULL;
    MIS_TRY(mis_problem_create(&options, &problem, error));
    const mis_status status = uses[variant](problem, MIS_N1, result, error);
    mis_problem_free(problem);
    return status;
}

/* A command and its options. What follows "text" is added to the second of the cases; without that,
 * the case is the first. */
static const char *const studies[][10] = {
    {"run", "text", "adaptive: {method: AMIS, iterations: 2}", "replicates", "2"},
    {"run", "text", "adaptive: {method: M-PMC, iterations: 2}", "replicates", "2"},
    {"run", "text", "adaptive: {method: LAIS, iterations: 2}", "replicates", "2"},
    {"run", "text", "", "scheme", "hDM", "replicates", "20"},
    {"probe", "claim", "N3 >= R3", "N", "2", "cells", "2", "effort", "quick"},
    {"exact", "scheme", "R2,N3"},
    {"run", "scheme", "R2", "replicates", "50"},
    {"run", "settle", "0.1", "replicates", "5"},
    {"verify", "scheme", "N3", "replicates", "100"},
    {"check", "scheme", "N3"},
    {"sweep", "vary", "rand_seed=1:3:2:log", "compare", "R2/R3"},
    {"sweep", "vary", "rand_seed=1,1/2", "scheme", "N3"},
};

static mis_status run_study(mis_study *study, const char *const *words, uint64_t *result,
                            mis_error *error)
{
    static const double estimates[] = {0.5, 1.25, 1};
    MIS_TRY(mis_study_set(study, "threads", "1", error));
    const bool adds = strcmp(words[1], "text") == 0;
    char source[512];
    snprintf(source, sizeof source, "%s%s", cases[adds].text, adds ? words[2] : "");
    if (strcmp(words[0], "probe") != 0) {
        MIS_TRY(mis_study_set_case_text(study, source, NULL, error));
    }
    for (size_t k = adds ? 3 : 1; words[k] != NULL; k += 2) {
        MIS_TRY(mis_study_set(study, words[k], words[k + 1], error));
    }
    if (strcmp(words[0], "check") == 0) {
        MIS_TRY(
            mis_study_set_array(study, estimates, 3, 1, (const char *const[]){"estimate"}, error));
    }
    MIS_TRY(mis_study_run(study, error));
    *result = mis_hash_integer(mis_study_exit(study),
                               mis_rows_length(mis_study_table(study, "messages")));
    static const char *const formats[] = {"text", "csv", "json", "html"};
    for (size_t k = 0; k < MIS_COUNT(formats); k++) {
        const char *text = NULL;
        MIS_TRY(mis_study_format(study, formats[k], &text, error));
        *result = mis_hash_text(*result, text);
    }
    return MIS_OK;
}

static mis_status use_a_study(int32_t variant, uint64_t *result, mis_error *error)
{
    mis_study *study = NULL;
    MIS_TRY(mis_study_create(studies[variant][0], &study, error));
    const mis_status status = run_study(study, studies[variant], result, error);
    mis_study_free(study);
    return status;
}

START_TEST(studies_survive)
{
    mis_test_fail_each_allocation(use_a_study, _i);
}
END_TEST

START_TEST(calls_on_a_case_survive)
{
    mis_test_fail_each_allocation(use_a_case, _i);
}
END_TEST

START_TEST(calls_on_callbacks_survive)
{
    mis_test_fail_each_allocation(use_callbacks, _i);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, calls_on_a_case_survive, 0, MIS_COUNT(cases) * MIS_COUNT(uses));
    tcase_add_loop_test(tests, studies_survive, 0, MIS_COUNT(studies));
    tcase_add_loop_test(tests, calls_on_callbacks_survive, 0, 2);
}
