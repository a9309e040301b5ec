/* mislab exact: the oracle alone. */
#include "study/exact/exact.h"
#include "reports/exact_rows.h"
#include "reports/figures/case.h"
#include "verify/cases.h"

/* The solutions of one g stand together, and each g starts again at the first scheme. */
static void add_variances(mis_page *page, const mis_solutions *solutions)
{
    mis_trial_result trials[MIS_SCHEME_COUNT] = {0};
    size_t count = 0;
    for (size_t k = 0; k < solutions->count; k++) {
        const mis_solution *solution = &solutions->items[k];
        trials[count++] =
            (mis_trial_result){.scheme = solution->scheme, .exact = solution->exact.variance};
        if (k + 1 == solutions->count || solution[1].scheme == solutions->items[0].scheme) {
            mis_page_variances(page, solution->case_name,
                               mis_trial_title(&page->arena, solution->g, solution->estimator),
                               trials, count);
            count = 0;
        }
    }
}

static void add_case(mis_page *page, const mis_roster *roster, size_t index,
                     const mis_solved_case *solved)
{
    if (solved->error != NULL) {
        mis_page_heading(page, 2, "%s", roster->paths[index]);
        mis_page_code(page, solved->error);
        return;
    }
    mis_case *source = NULL;
    mis_problem *problem = NULL;
    if (mis_roster_open(roster, index, &source, &problem, NULL) == MIS_OK) {
        mis_page_heading(page, 2, "%s", problem->name);
        mis_page_paragraph(page, "%s", problem->description);
        mis_page_portrait(page, problem->name, problem);
    }
    mis_problem_free(problem);
    mis_case_free(source);
    add_variances(page, &solved->solutions);

    mis_rows rows = {0};
    mis_exact_columns(&rows);
    mis_rows_columns(&rows, "basis");
    for (size_t k = 0; k < solved->solutions.count; k++) {
        mis_exact_cells(&rows, &solved->solutions.items[k]);
        mis_basis_cell(&rows, &solved->solutions.items[k]);
    }
    mis_page_table(page, &rows);
    mis_rows_clear(&rows);
}

static mis_status print(mis_invocation *invocation, const mis_solved_case *cases, size_t count,
                        mis_error *error)
{
    mis_rows rows = {0};
    mis_exact_columns(&rows);
    mis_rows_columns(&rows, "basis");
    for (size_t index = 0; index < count; index++) {
        if (cases[index].error != NULL) {
            mis_invocation_complain(invocation, cases[index].error);
        }
        for (size_t k = 0; k < cases[index].solutions.count; k++) {
            const mis_solution *solution = &cases[index].solutions.items[k];
            mis_exact_cells(&rows, solution);
            mis_basis_cell(&rows, solution);
            if (solution->exact.variance.status == MIS_UNDECIDED) {
                mis_invocation_exit(invocation, MIS_EXIT_UNDECIDED);
            }
        }
    }
    const mis_status status = mis_invocation_print(invocation, &rows, error);
    mis_rows_clear(&rows);
    return status;
}

static mis_status run(mis_invocation *invocation, mis_error *error)
{
    mis_roster roster;
    MIS_TRY(mis_cases_roster(invocation, &roster, error));
    const mis_solution_options options = {
        .schemes = invocation->schemes,
        .scheme_count = invocation->scheme_count,
        .estimator = invocation->estimator,
    };
    const mis_solved_case *cases = NULL;
    MIS_TRY(mis_exact_solve(&invocation->arena, &roster, &options, invocation->executor, &cases,
                            error));
    MIS_TRY(print(invocation, cases, roster.path_count, error));
    if (!invocation->reports) {
        return MIS_OK;
    }
    mis_page page = {0};
    for (size_t index = 0; index < roster.path_count; index++) {
        add_case(&page, &roster, index, &cases[index]);
    }
    return mis_invocation_report(invocation, "Exact variances", &page, error);
}

const mis_command mis_command_exact = {
    .name = "exact",
    .operands = "CASE...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "Compute the exact variances of the schemes, with the oracle alone",
    .example = "mislab exact two-modes-close --set mu=1 --scheme R2,N2",
    .takes = MIS_TAKES_SCHEME | MIS_TAKES_ESTIMATOR | MIS_TAKES_SET,
    .run = run,
};
