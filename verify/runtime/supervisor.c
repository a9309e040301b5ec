#include "verify/runtime/supervisor.h"

#include "verify/runtime/progress.h"
#include "verify/runtime/signals.h"

/* The tasks of a job that the checkpoint does not hold. */
typedef struct {
    mis_job job;
    mis_job *whole;
    uint64_t first;
    mis_supervisor *supervisor;
    mis_progress progress;
} rest_job;

/* After Ctrl-C no task starts, and those that are running are finished, folded and saved. */
static mis_status run(const mis_job *job, uint64_t task, mis_buffer *record, mis_error *error)
{
    const rest_job *rest = (const rest_job *)job;
    if (mis_signals_pending()) {
        return MIS_FAIL(error, MIS_CANCELLED, "interrupted%s",
                        rest->supervisor->checkpoint.stream != NULL
                            ? "; the same command carries on from the checkpoint"
                            : "");
    }
    return rest->whole->run(rest->whole, rest->first + task, record, error);
}

static mis_status fold(mis_job *job, uint64_t task, mis_reader *record, mis_error *error)
{
    rest_job *rest = (rest_job *)job;
    MIS_TRY(mis_checkpoint_append(&rest->supervisor->checkpoint, rest->whole, rest->first + task,
                                  record, error));
    if (rest->supervisor->options.shows_progress) {
        mis_progress_update(&rest->progress, rest->first + task + 1);
    }
    return rest->whole->fold(rest->whole, rest->first + task, record, error);
}

static mis_status execute(mis_executor *executor, mis_job *job, mis_error *error)
{
    mis_supervisor *supervisor = (mis_supervisor *)executor;
    uint64_t first = 0;
    MIS_TRY(mis_checkpoint_replay(&supervisor->checkpoint, job, &first, error));
    rest_job rest = {
        .job = {job->label, job->key, job->task_count - first, run, fold},
        .whole = job,
        .first = first,
        .supervisor = supervisor,
        .progress = mis_progress_start(job->label, first, job->task_count),
    };
    if (supervisor->options.defers_signals) {
        mis_signals_defer();
    }
    const mis_status status = mis_job_execute(&rest.job, supervisor->options.workers, error);
    mis_signals_allow();
    mis_progress_finish(&rest.progress);
    return status;
}

mis_supervisor mis_supervisor_make(const mis_supervision *options)
{
    return (mis_supervisor){.executor = {execute}, .options = *options};
}
