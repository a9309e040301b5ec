/* exact: the oracle alone. A task is a case, and a bad one does not stop the others. The table
 * "cases" gives each one's number of rows. */
#include "study/exact/certified.h"

typedef struct {
    mis_result_job base;
    const mis_study *study;
} exact_job;

/* Those that follow the command's own. */
static void add_columns(const mis_study *study, mis_rows *rows)
{
    mis_rows_columns(rows, "%s%s", mis_solution_self_columns(study->estimator),
                     mis_study_has(study, "certify") ? " " MIS_CERTIFIED_COLUMNS : "");
}

/* The certifier may be null. */
static mis_status add_row(mis_solution *solution, size_t k, mis_certifier *certifier,
                          mis_result *part, mis_error *error)
{
    const mis_value *variance = &solution->exact[k].variance;
    mis_certified_row row = {0};
    MIS_TRY(certifier != NULL ? mis_solution_certify(solution, k, certifier, &row, error) : MIS_OK);
    mis_solution_cells(solution, k, &part->rows);
    mis_rows_text(&part->rows, mis_basis_name(mis_value_basis(variance)));
    mis_solution_efficiency_cells(solution, k, &part->rows);
    mis_solution_self_cells(solution, k, &part->rows);
    if (certifier != NULL) {
        mis_certified_row_finish(&row, part);
    }
    mis_result_exit(part, variance->status == MIS_UNDECIDED ? MIS_EXIT_UNDECIDED : MIS_EXIT_DONE);
    return MIS_OK;
}

static mis_status solve(const mis_study *study, const mis_problem *problem, size_t g,
                        mis_result *part, mis_error *error)
{
    mis_solution solution = {problem, g, study->estimator, .schemes = study->schemes};
    mis_certifier *certifier = NULL;
    mis_status status = mis_solution_find(&solution, error);
    if (status == MIS_OK) {
        status = mis_study_certifier(study, problem, g, study->estimator, &certifier, error);
    }
    for (size_t k = 0; status == MIS_OK && k < solution.schemes.count; k++) {
        status = add_row(&solution, k, certifier, part, error);
    }
    mis_certifier_free(certifier);
    mis_oracle_free(solution.oracle);
    return status;
}

static mis_status run_case(const mis_result_job *job, uint64_t task, mis_result *part,
                           mis_error *error)
{
    const exact_job *self = (const exact_job *)job;
    const mis_study *study = self->study;
    mis_open_case open;
    mis_error fault;
    mis_rows_columns(&part->rows, "%s", study->type->command.columns);
    add_columns(study, &part->rows);
    mis_status status = mis_case_list_bind(&study->cases, task, &open, &fault);
    mis_open_case_remark(&open, part);
    for (size_t g = 0; status == MIS_OK && g < mis_g_count(open.problem, study->estimator); g++) {
        if ((status = solve(study, open.problem, g, part, &fault)) != MIS_OK) {
            mis_case_blame(study->cases.entries[task].label, &fault);
        }
    }
    mis_open_case_close(&open);
    if (status != MIS_OK) {
        mis_result_clear(part);
        mis_result_error(part, "%s", fault.message);
    }
    mis_rows_count(mis_result_table(part, "cases", "rows"), mis_rows_length(&part->rows));
    return status == MIS_NO_MEMORY ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static mis_status run(mis_study *study, mis_error *error)
{
    exact_job job = {{{.label = "integrating", .task_count = study->cases.count},
                      &study->result,
                      .run = run_case},
                     study};
    add_columns(study, &study->result.rows);
    MIS_TRY(mis_study_key(study, &job.base.job.key, error));
    return mis_result_job_execute(&job.base, study->executor, error);
}

const mis_study_type mis_exact_study = {
    .command = {"exact", "CASE...", "Compute the exact variance of each scheme, without simulating",
                "mislab exact two-modes-close --set mu=1 --scheme R2,N2",
                MIS_SOLUTION_COLUMNS " basis " MIS_EFFICIENCY_COLUMNS},
    .options =
        (const mis_option[]){MIS_CASE_OPERAND(MIS_OPTION_REQUIRED | MIS_OPTION_REPEATS), {0}},
    .takes = "scheme schemes estimator set certify",
    .run = run,
};
