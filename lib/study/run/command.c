/* run: the engine alone. */
#include "study/run/command.h"

#include "oracle/oracle.h"
#include "study/trial.h"

/* The result as the figures take it, with its trace thinned to fit. */
static void add_trial(const mis_runner *runner, const mis_run_facts *facts, mis_scheme scheme,
                      const mis_run_result *result)
{
    mis_trial_result trial = {
        .g = mis_g_text(runner->problem, facts->estimator, facts->g),
        .estimator = facts->estimator,
        .scheme = scheme,
        .simulated = {.status = result->has_variance ? MIS_FINITE : MIS_UNDECIDED,
                      .number = result->variance},
        .trace_count =
            result->trace_count < MIS_TRACE_POINTS ? result->trace_count : MIS_TRACE_POINTS,
    };
    for (size_t k = 0; k < trial.trace_count; k++) {
        trial.trace[k] = result->trace[(k + 1) * result->trace_count / trial.trace_count - 1];
    }
    mis_trial_result_add(runner->study, runner->problem->name, &trial);
}

/* The expected cost, as `exact` gives it. */
static mis_status find_cost(const mis_problem *problem, mis_scheme scheme, mis_value *cost,
                            mis_error *error)
{
    mis_oracle *oracle = NULL;
    mis_value found = {0};
    MIS_TRY(mis_oracle_create(problem, 0, MIS_ESTIMATOR_I, &oracle, error));
    const mis_status status = mis_oracle_cost(oracle, scheme, &found, error);
    *cost = (mis_value){found.status, .number = found.number};
    mis_oracle_free(oracle);
    return status;
}

static mis_status run_schemes(mis_runner *runner, mis_error *error)
{
    const mis_study *study = runner->study;
    const mis_problem *problem = runner->problem;
    const mis_scheme_list schemes =
        study->schemes.count > 0 ? study->schemes : mis_schemes_by_default(problem);
    MIS_TRY(mis_runner_open(runner, schemes.count, problem->blocks,
                            mis_problem_draws(problem, schemes.items[0]), error));
    for (size_t g = runner->first_g; g < runner->first_g + runner->g_count; g++) {
        mis_run_facts facts;
        MIS_TRY(mis_run_prepare(problem, g, study->estimator, &facts, error));
        for (size_t k = 0; k < schemes.count; k++) {
            const mis_run_options options = {
                .scheme = schemes.items[k],
                .seed = study->seed,
                .replicates = study->replicates,
                .effort = study->effort,
                .sink = runner->data.wanted ? &runner->data.sink : NULL,
            };
            mis_run_result result;
            MIS_TRY(mis_run(problem, &facts, &options, study->executor, &result, error));
            MIS_TRY(mis_run_caution(problem, &facts, options.scheme, &result, error));
            mis_value cost;
            MIS_TRY(find_cost(problem, options.scheme, &cost, error));
            mis_runner_add_row(runner, &facts, mis_problem_scheme_name(problem, options.scheme),
                               &result);
            mis_rows_value(&runner->study->result.rows, &cost);
            add_trial(runner, &facts, options.scheme, &result);
        }
    }
    return MIS_OK;
}

static mis_status run_problem(mis_study *study, const mis_problem *problem, mis_error *error)
{
    const size_t chosen = mis_study_count(study, "g", 0);
    if (chosen > problem->g_count) {
        return MIS_FAIL(error, MIS_INVALID, "--g takes a whole number from 1 to %zu, not \"%zu\"",
                        problem->g_count, chosen);
    }
    mis_runner runner = {study, problem, .g_count = mis_g_count(problem, study->estimator)};
    if (chosen > 0 && runner.g_count > 1) {
        runner.first_g = chosen - 1;
        runner.g_count = 1;
    }
    const bool adapts = problem->adaptive_count > 0 || mis_study_has(study, "settle");
    const mis_status status =
        adapts ? mis_runner_adapt(&runner, error) : run_schemes(&runner, error);
    return mis_data_files_close(&runner.data, status, error);
}

static mis_status run(mis_study *study, mis_error *error)
{
    mis_open_case open;
    mis_status status = mis_case_list_bind(&study->cases, 0, &open, error);
    mis_open_case_remark(&open, &study->result);
    if (status == MIS_OK && (status = run_problem(study, open.problem, error)) != MIS_OK) {
        mis_case_blame(study->cases.entries[0].label, error);
    }
    mis_open_case_close(&open);
    return status;
}

static const mis_option own_options[] = {
    MIS_CASE_OPERAND(MIS_OPTION_REQUIRED),
    {"estimates", "FILE", "write each replicate's estimate; - is standard output", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_OUTPUT},
    {"terms", "FILE", "write each replicate's terms", MIS_OPTION_TEXT, .traits = MIS_OPTION_OUTPUT},
    {"samples", "FILE", "write each sample, with its proposal and its term", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_OUTPUT},
    {"g", "K", "simulate only this one of the case's functions g, counting from 1",
     MIS_OPTION_COUNT, .least = 1, .most = MIS_MAX_FUNCTIONS},
    {"settle", "TOL", "run pDM, merging subsets until the estimate moves by less than TOL",
     .kind = MIS_OPTION_NUMBER},
    {0},
};

const mis_study_type mis_run_study = {
    .command = {"run", "CASE",
                "Simulate the schemes, and give the mean and variance of their estimates",
                "mislab run two-modes-close --scheme N3 --replicates 1e6 --estimates n3.csv",
                MIS_RUN_COLUMNS " cost"},
    .options = own_options,
    .takes = "scheme schemes estimator replicates set",
    .run = run,
};
