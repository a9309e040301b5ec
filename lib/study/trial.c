#include "study/trial.h"

void mis_trial_result_add(mis_study *study, const char *case_name, const mis_trial_result *trial)
{
    mis_result *result = &study->result;
    mis_rows *traces = mis_result_table(result, "traces", "replicates variance");
    mis_rows *rows = mis_result_table(
        result, "trials",
        "case g estimator iteration scheme variance simulated std_error decided trace trace_count "
        "is_true");
    mis_rows_text(rows, case_name);
    mis_rows_text(rows, trial->g);
    mis_rows_text(rows, mis_estimator_name(trial->estimator));
    mis_rows_count(rows, trial->iteration);
    mis_rows_text(rows, mis_study_scheme_name(study, trial->scheme));
    mis_rows_value(rows, &trial->exact);
    mis_rows_value(rows, &trial->simulated);
    mis_rows_number(rows, trial->simulated.error);
    mis_rows_count(rows, trial->verdict == MIS_VERDICT_PASS || trial->verdict == MIS_VERDICT_FAIL);
    mis_rows_count(rows, mis_rows_length(traces));
    mis_rows_count(rows, trial->trace_count);
    mis_rows_count(rows, trial->is_true);
    for (size_t k = 0; k < trial->trace_count; k++) {
        mis_rows_count(traces, trial->trace[k].replicates);
        mis_rows_number(traces, trial->trace[k].variance);
    }
}
