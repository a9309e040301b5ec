/* mislab sweep: the oracle over one or two parameters. */
#include "reports/page/sweep.h"
#include "verify/cases.h"

enum {
    MOST_ERRORS_TOLD = 5
};

static const char *const *gather(mis_invocation *invocation, const char *name, size_t *count)
{
    const char **values = MIS_NEW(&invocation->arena, const char *, invocation->given_count + 1);
    *count = 0;
    while (values != NULL &&
           (values[*count] = mis_option_repeat(invocation, name, *count)) != NULL) {
        (*count)++;
    }
    return values;
}

static mis_status read_options(mis_invocation *invocation, mis_sweep_options *options,
                               mis_error *error)
{
    *options = (mis_sweep_options){
        .settings = invocation->settings,
        .setting_count = invocation->setting_count,
        .schemes = invocation->schemes,
        .scheme_count = invocation->scheme_count,
        .estimator = invocation->estimator,
        .simulate = mis_option_text(invocation, "--simulate") != NULL,
        .effort = invocation->effort,
        .replicates = invocation->replicates,
        .seed = invocation->seed,
    };
    options->axes = gather(invocation, "--vary", &options->axis_count);
    options->comparisons = gather(invocation, "--compare", &options->comparison_count);
    if (invocation->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    if (options->axis_count == 0) {
        return MIS_FAIL(error, MIS_INVALID, "sweep needs --vary, as in --vary mu=0:4:41");
    }
    return MIS_OK;
}

static void judge_points(mis_invocation *invocation, const mis_sweep *sweep)
{
    size_t bad = 0;
    const char *unsimulated = NULL;
    for (size_t i = 0; i < sweep->point_count; i++) {
        const mis_sweep_point *point = &sweep->points[i];
        if (point->error != NULL && bad++ < MOST_ERRORS_TOLD) {
            mis_invocation_complain(invocation, point->error);
        }
        for (size_t k = 0; k < point->count; k++) {
            if (point->solutions[k].exact.variance.status == MIS_UNDECIDED) {
                mis_invocation_exit(invocation, MIS_EXIT_UNDECIDED);
            }
            if (unsimulated == NULL && point->simulated != NULL) {
                unsimulated = point->simulated[k].reason;
            }
        }
    }
    if (unsimulated != NULL) {
        mis_invocation_remark(invocation, "Some values could not be simulated: %s", unsimulated);
    }
    if (bad > MOST_ERRORS_TOLD) {
        mis_invocation_complain(
            invocation, mis_arena_format(&invocation->arena,
                                         "%zu of the %zu points are bad input, and have no rows",
                                         bad, sweep->point_count));
    }
}

static mis_status run(mis_invocation *invocation, mis_error *error)
{
    mis_sweep_options options;
    mis_case *source = NULL;
    mis_sweep sweep;
    MIS_TRY(read_options(invocation, &options, error));
    MIS_TRY(mis_cases_read(invocation, invocation->operands[0], &source, error));
    mis_status status =
        mis_sweep_run(&invocation->arena, source, &options, invocation->executor, &sweep, error);
    mis_case_free(source);
    MIS_TRY(status);

    mis_rows rows = {0};
    mis_sweep_rows(&rows, &sweep);
    status = mis_invocation_print(invocation, &rows, error);
    mis_rows_clear(&rows);
    MIS_TRY(status);
    judge_points(invocation, &sweep);
    if (!invocation->reports) {
        return MIS_OK;
    }
    mis_page page = {0};
    mis_page_sweep(&page, &sweep);
    return mis_invocation_report(invocation, "Sweep", &page, error);
}

static const mis_option own_options[] = {
    {"--vary", "NAME=VALUES", "from:to:count, from:to:count:log or a,b,c; once or twice"},
    {"--compare", "A/B", "give the ratio of two schemes' variances; repeatable"},
    {"--simulate", NULL, "run the engine at each point too"},
    {0},
};

const mis_command mis_command_sweep = {
    .name = "sweep",
    .operands = "CASE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Compute the variances over one or two parameters, and draw them",
    .example = "mislab sweep two-modes-close --vary mu=0:4:41 --compare R2/R3",
    .options = own_options,
    .takes = MIS_TAKES_ALL,
    .reports = true,
    .run = run,
};
