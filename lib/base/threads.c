/* Every thread runs tasks, and whichever finds the next record ready folds it. OpenMP's `ordered`
 * would stall all the threads behind one long task; here they run ahead as far as the window lets
 * them. One that has no task left to start leaves for the barrier, where it helps with the parallel
 * loops of those that are still running (base/loop.c). */
#include "base/threads.h"

#include "base/context.h"
#include "base/window.h"

#include <omp.h>
#include <pthread.h>

typedef struct {
    const mis_threads *threads;
    mis_job *job;
    mis_context context;
    mis_error *error;
    pthread_mutex_t lock; /* guards the members below */
    pthread_cond_t moved;
    mis_task_window window;
    bool folding;
    mis_status status;
} team;

static void work(team *shared)
{
    const mis_context outer = mis_context_set(shared->context);
    pthread_mutex_lock(&shared->lock);
    while (shared->status == MIS_OK) {
        uint64_t task = 0;
        mis_outcome outcome;
        if (!shared->folding && mis_task_window_take(&shared->window, &task, &outcome)) {
            shared->folding = true;
            pthread_mutex_unlock(&shared->lock);
            if (shared->threads->on_progress != NULL && outcome.status == MIS_OK) {
                shared->threads->on_progress(shared->job->label, task + 1, shared->job->task_count,
                                             shared->threads->progress_context);
            }
            const mis_status status = mis_outcome_fold(shared->job, task, &outcome, shared->error);
            pthread_mutex_lock(&shared->lock);
            shared->status = status;
            shared->folding = false;
            pthread_cond_broadcast(&shared->moved);
        } else if (mis_task_window_claim(&shared->window, &task)) {
            pthread_mutex_unlock(&shared->lock);
            outcome = mis_outcome_run(shared->job, task);
            pthread_mutex_lock(&shared->lock);
            mis_task_window_store(&shared->window, task, outcome);
        } else if (shared->window.claimed < shared->window.end) {
            pthread_cond_wait(&shared->moved, &shared->lock);
        } else {
            break;
        }
    }
    pthread_mutex_unlock(&shared->lock);
    mis_context_set(outer);
}

static mis_status execute(mis_executor *executor, mis_job *job, mis_error *error)
{
    const mis_threads *threads = (const mis_threads *)executor;
    const bool in_team = threads->count > 1 && job->task_count > 1;
    team shared = {.threads = threads,
                   .job = job,
                   .context = {mis_context_get().cancelled, threads->count, in_team},
                   .error = error,
                   .lock = PTHREAD_MUTEX_INITIALIZER,
                   .moved = PTHREAD_COND_INITIALIZER};
    MIS_TRY(mis_task_window_init(&shared.window, job->task_count, error));
    if (in_team) {
#pragma omp parallel num_threads(threads->count) default(none) shared(shared)
        work(&shared);
    } else {
        work(&shared);
    }
    mis_task_window_clear(&shared.window);
    pthread_cond_destroy(&shared.moved);
    pthread_mutex_destroy(&shared.lock);
    return shared.status;
}

mis_threads mis_threads_make(uint32_t count)
{
    return (mis_threads){{execute}, .count = count > 0 ? (int32_t)count : omp_get_max_threads()};
}
