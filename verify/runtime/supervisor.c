/* A task is saved as soon as it ends, and not when its turn comes to be folded, so one long task
 * holds back nothing. A task that another rank ran is first seen, and saved, at its fold. */
#include "verify/runtime/supervisor.h"

#include "base/window.h"
#include "verify/runtime/progress.h"

#include <pthread.h>

/* The latest tasks that this process ran, each as its number plus 1. One that has been pushed out
 * before its fold is merely saved twice. */
typedef struct {
    pthread_mutex_t lock; /* guards the checkpoint's writing too */
    uint64_t saved_as[MIS_WINDOW_TASKS];
} saver;

/* The tasks of a job from the first that the checkpoint does not hold. */
typedef struct {
    mis_job job;
    mis_job *whole;
    uint64_t first;
    mis_supervisor *supervisor;
    saver *saver;
    mis_progress progress;
} rest_job;

static mis_status run(const mis_job *job, uint64_t task, mis_buffer *record, mis_error *error)
{
    const rest_job *rest = (const rest_job *)job;
    mis_checkpoint *checkpoint = &rest->supervisor->checkpoint;
    task += rest->first;
    if (mis_checkpoint_holds(checkpoint, task)) {
        return mis_checkpoint_load(checkpoint, task, record, error);
    }
    MIS_TRY(mis_job_run(rest->whole, task, record, error));
    pthread_mutex_lock(&rest->saver->lock);
    const mis_status status = mis_checkpoint_save(checkpoint, task, mis_reader_open(record), error);
    rest->saver->saved_as[task % MIS_WINDOW_TASKS] = task + 1;
    pthread_mutex_unlock(&rest->saver->lock);
    return status;
}

static mis_status fold(mis_job *job, uint64_t task, mis_reader *record, mis_error *error)
{
    rest_job *rest = (rest_job *)job;
    mis_checkpoint *checkpoint = &rest->supervisor->checkpoint;
    task += rest->first;
    pthread_mutex_lock(&rest->saver->lock);
    const bool saved = rest->saver->saved_as[task % MIS_WINDOW_TASKS] == task + 1 ||
                       mis_checkpoint_holds(checkpoint, task);
    const mis_status status =
        saved ? MIS_OK : mis_checkpoint_save(checkpoint, task, *record, error);
    pthread_mutex_unlock(&rest->saver->lock);
    MIS_TRY(status);
    if (rest->supervisor->shows_progress) {
        mis_progress_update(&rest->progress, task + 1);
    }
    return rest->whole->fold(rest->whole, task, record, error);
}

/* Folds the tasks that are saved, up to the first that is not. */
static mis_status replay(const mis_checkpoint *checkpoint, mis_job *job, uint64_t *count,
                         mis_error *error)
{
    for (*count = 0; *count < job->task_count && mis_checkpoint_holds(checkpoint, *count);
         ++*count) {
        mis_outcome saved = {.finished = true};
        const mis_status status = mis_checkpoint_load(checkpoint, *count, &saved.record, error);
        if (status != MIS_OK) {
            mis_buffer_clear(&saved.record);
            return status;
        }
        MIS_TRY(mis_outcome_fold(job, *count, &saved, error));
    }
    return MIS_OK;
}

static mis_status supervise(mis_supervisor *supervisor, mis_job *job, mis_error *error)
{
    uint64_t first = 0;
    MIS_TRY(mis_checkpoint_begin(&supervisor->checkpoint, job, error));
    MIS_TRY(replay(&supervisor->checkpoint, job, &first, error));
    saver shared = {.lock = PTHREAD_MUTEX_INITIALIZER};
    rest_job rest = {
        .job = {.label = job->label,
                .key = job->key,
                .task_count = job->task_count - first,
                .run = run,
                .fold = fold},
        .whole = job,
        .first = first,
        .supervisor = supervisor,
        .saver = &shared,
        .progress = mis_progress_start(job->label, first, job->task_count),
    };
    const mis_status status = mis_job_execute(&rest.job, supervisor->workers, error);
    mis_progress_finish(&rest.progress);
    pthread_mutex_destroy(&shared.lock);
    return status;
}

static mis_status execute(mis_executor *executor, mis_job *job, mis_error *error)
{
    mis_supervisor *supervisor = (mis_supervisor *)executor;
    const mis_status status = supervise(supervisor, job, error);
    if (status == MIS_CANCELLED && supervisor->checkpoint.journal.path != NULL) {
        return MIS_FAIL(error, status,
                        "interrupted; the same command carries on from the checkpoint");
    }
    return status;
}

mis_supervisor mis_supervisor_make(mis_executor *workers, bool shows_progress)
{
    return (mis_supervisor){{execute}, workers, .shows_progress = shows_progress};
}
