#include "study/run/command.h"

mis_status mis_runner_open(mis_runner *runner, size_t scheme_count, size_t blocks, size_t draws,
                           mis_error *error)
{
    MIS_TRY(
        mis_data_files_open(&runner->data, runner->study, runner->problem, blocks, draws, error));
    if (runner->data.wanted && scheme_count > 1) {
        return MIS_FAIL(error, MIS_INVALID,
                        "a data file holds one scheme; choose it, as in --scheme N3");
    }
    if (runner->data.wanted && runner->g_count > 1) {
        return MIS_FAIL(error, MIS_INVALID,
                        "a data file holds one g, and this case has %zu; choose it, as in --g 1",
                        runner->g_count);
    }
    return MIS_OK;
}

static void add_known(mis_rows *rows, bool known, mis_number x)
{
    mis_rows_value(rows, &(mis_value){known ? MIS_FINITE : MIS_UNDECIDED, .number = x});
}

void mis_runner_add_row(const mis_runner *runner, const mis_run_facts *facts, const char *scheme,
                        const mis_run_result *result)
{
    mis_rows *rows = &runner->study->result.rows;
    const char *reason = result->note;
    if (!result->has_mse && facts->truth_reason[0] != '\0') {
        reason = mis_arena_format(&rows->arena, "%s%sno mse: %s", reason,
                                  reason[0] != '\0' ? "; " : "", facts->truth_reason);
    }
    mis_rows_text(rows, runner->problem->name);
    mis_rows_text(rows, mis_g_text(runner->problem, facts->estimator, facts->g));
    mis_rows_text(rows, scheme);
    mis_rows_text(rows, mis_estimator_name(facts->estimator));
    mis_rows_count(rows, result->replicates);
    add_known(rows, result->has_mean, result->mean);
    add_known(rows, result->has_variance, result->variance);
    add_known(rows, result->has_mse, result->mse);
    add_known(rows, result->has_mse, mis_number_subtract(result->mean, facts->truth));
    mis_rows_double(rows, result->ess);
    mis_rows_double(rows, result->pareto_k);
    mis_rows_double(rows, result->target_evaluations);
    mis_rows_double(rows, result->proposal_evaluations);
    mis_rows_text(rows, reason[0] != '\0' ? reason : NULL);
}
