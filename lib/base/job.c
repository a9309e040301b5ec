#include "base/job.h"

#include "base/context.h"

mis_status mis_job_run(const mis_job *job, uint64_t task, mis_buffer *record, mis_error *error)
{
    MIS_TRY(mis_cancel_check(error));
    const mis_call call = mis_call_begin();
    MIS_TRY(mis_call_end(call, job->run(job, task, record, error), error));
    return record->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_outcome mis_outcome_run(const mis_job *job, uint64_t task)
{
    mis_outcome outcome = {.finished = true};
    mis_error error;
    error.message[0] = '\0';
    outcome.status = mis_job_run(job, task, &outcome.record, &error);
    if (outcome.status != MIS_OK) {
        mis_buffer_clear(&outcome.record);
        mis_buffer_format(&outcome.record, "%s", error.message);
    }
    return outcome;
}

mis_status mis_outcome_fold(mis_job *job, uint64_t task, mis_outcome *outcome, mis_error *error)
{
    mis_status status = outcome->status;
    if (status == MIS_OK) {
        mis_reader reader = mis_reader_open(&outcome->record);
        const mis_call call = mis_call_begin();
        status = mis_call_end(call, job->fold(job, task, &reader, error), error);
        if (status == MIS_OK && reader.failed) {
            status = MIS_FAIL(error, MIS_IO, "a record of the job \"%s\" is cut short", job->label);
        }
    } else {
        mis_error_set(error, status, "%s", mis_buffer_text(&outcome->record));
    }
    mis_buffer_clear(&outcome->record);
    return status;
}

mis_status mis_job_execute(mis_job *job, mis_executor *executor, mis_error *error)
{
    if (executor != NULL) {
        return executor->execute(executor, job, error);
    }
    for (uint64_t task = 0; task < job->task_count; task++) {
        mis_outcome outcome = mis_outcome_run(job, task);
        MIS_TRY(mis_outcome_fold(job, task, &outcome, error));
    }
    return MIS_OK;
}
