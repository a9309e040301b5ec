/* mislab run: the engine alone. */
#include "problem/case.h"
#include "reports/figures/case.h"
#include "reports/run_rows.h"
#include "study/schemes.h"
#include "verify/cases.h"
#include "verify/commands/data_files.h"
#include "verify/commands/run_adaptive.h"

typedef struct {
    mis_invocation *invocation;
    const mis_problem *problem;
    mis_scheme_list schemes;
    mis_data_files data;
    mis_rows rows;
    mis_page page;
} runner;

static void choose_schemes(runner *r)
{
    for (size_t k = 0; k < r->invocation->scheme_count; k++) {
        mis_scheme_list_add(&r->schemes, r->invocation->schemes[k]);
    }
    if (r->schemes.count == 0) {
        r->schemes = mis_schemes_by_default(r->problem);
    }
}

/* The result as the figures take it, with its trace thinned to fit. */
static mis_trial_result as_trial(mis_scheme scheme, const mis_run_result *result)
{
    mis_trial_result trial = {
        .scheme = scheme,
        .simulated = {.status = result->has_variance ? MIS_FINITE : MIS_UNDECIDED,
                      .number = result->variance},
        .trace_count =
            result->trace_count < MIS_TRACE_POINTS ? result->trace_count : MIS_TRACE_POINTS,
    };
    for (size_t k = 0; k < trial.trace_count; k++) {
        const mis_run_point *point =
            &result->trace[(k + 1) * result->trace_count / trial.trace_count - 1];
        trial.trace[k] = (mis_trace_point){point->replicates, point->variance};
    }
    return trial;
}

static mis_status run_g(runner *r, size_t g, mis_error *error)
{
    const mis_invocation *invocation = r->invocation;
    mis_run_facts facts;
    mis_trial_result trials[MIS_SCHEME_COUNT];
    MIS_TRY(mis_run_prepare(r->problem, g, invocation->estimator, &facts, error));
    for (size_t k = 0; k < r->schemes.count; k++) {
        const mis_run_options options = {
            .scheme = r->schemes.items[k],
            .seed = invocation->seed,
            .replicates = invocation->replicates,
            .effort = invocation->effort,
            .sink = r->data.wanted ? &r->data.sink : NULL,
        };
        mis_run_result result;
        MIS_TRY(mis_run(r->problem, &facts, &options, invocation->executor, &result, error));
        MIS_TRY(mis_run_caution(r->problem, &facts, options.scheme, &result, error));
        mis_run_cells(&r->rows, r->problem, &facts, mis_scheme_name(options.scheme), &result);
        trials[k] = as_trial(options.scheme, &result);
    }
    if (invocation->reports) {
        const char *title =
            mis_trial_title(&r->page.arena, r->problem->g[g].text, invocation->estimator);
        mis_page_variances(&r->page, r->problem->name, title, trials, r->schemes.count);
        mis_page_running(&r->page, r->problem->name, title, trials, r->schemes.count);
    }
    return MIS_OK;
}

static mis_status simulate(runner *r, mis_error *error)
{
    mis_g_range range;
    MIS_TRY(mis_cases_choose_g(r->invocation, r->problem, &range, error));
    MIS_TRY(mis_data_files_open(&r->data, r->invocation, r->problem, error));
    if (r->data.wanted && r->schemes.count > 1) {
        return MIS_FAIL(error, MIS_INVALID,
                        "a data file holds one scheme; choose it, as in --scheme N3");
    }
    if (r->data.wanted && range.count > 1) {
        return MIS_FAIL(error, MIS_INVALID,
                        "a data file holds one g, and this case has %zu; choose it, as in --g 1",
                        range.count);
    }
    for (size_t g = range.first; g < range.first + range.count; g++) {
        MIS_TRY(run_g(r, g, error));
    }
    return MIS_OK;
}

static mis_status run_static(runner *r, mis_error *error)
{
    choose_schemes(r);
    mis_run_columns(&r->rows);
    if (r->invocation->reports) {
        mis_page_paragraph(&r->page, "%s", r->problem->description);
        mis_page_portrait(&r->page, r->problem->name, r->problem);
    }
    MIS_TRY(mis_data_files_close(&r->data, simulate(r, error), error));
    if (!r->data.on_stdout) {
        MIS_TRY(mis_invocation_print(r->invocation, &r->rows, error));
    }
    if (!r->invocation->reports) {
        return MIS_OK;
    }
    mis_page_table(&r->page, &r->rows);
    return mis_invocation_report(
        r->invocation, mis_arena_format(&r->rows.arena, "Simulation of %s", r->problem->name),
        &r->page, error);
}

static mis_status run(mis_invocation *invocation, mis_error *error)
{
    mis_case *source = NULL;
    mis_problem *problem = NULL;
    mis_status status =
        mis_cases_open(invocation, invocation->operands[0], &source, &problem, error);
    if (status == MIS_OK && mis_option_text(invocation, "--settle") != NULL) {
        status = mis_run_settle(invocation, problem, error);
    } else if (status == MIS_OK && problem->adaptive_count > 0) {
        status = mis_run_adaptive(invocation, problem, error);
    } else if (status == MIS_OK) {
        runner r = {.invocation = invocation, .problem = problem};
        status = run_static(&r, error);
        mis_rows_clear(&r.rows);
        mis_page_clear(&r.page);
    }
    if (status != MIS_OK && problem != NULL) {
        mis_case_blame(mis_case_path(source), error);
    }
    mis_problem_free(problem);
    mis_case_free(source);
    return status;
}

static const mis_option own_options[] = {
    {"--estimates", "FILE", "write each replicate's estimate; - is standard output"},
    {"--terms", "FILE", "write each replicate's terms"},
    {"--samples", "FILE", "write each sample, with its proposal and its term"},
    {"--g", "K", "simulate only this one of the case's functions g, counting from 1"},
    {"--settle", "TOL", "run pDM, merging subsets until the estimate moves by less than TOL"},
    {0},
};

const mis_command mis_command_run = {
    .name = "run",
    .operands = "CASE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Simulate the schemes, with the engine alone",
    .example = "mislab run two-modes-close --scheme N3 --replicates 1e6 --estimates n3.csv",
    .options = own_options,
    .takes = MIS_TAKES_ALL,
    .run = run,
};
