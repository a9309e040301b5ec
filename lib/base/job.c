#include "base/job.h"

#include "base/context.h"
#include "base/window.h"

mis_status mis_job_run(const mis_job *job, uint64_t task, mis_buffer *record, mis_error *error)
{
    MIS_TRY(mis_cancel_check(error));
    const mis_call call = mis_call_begin();
    MIS_TRY(mis_call_end(call, job->run(job, task, record, error), error));
    return record->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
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
