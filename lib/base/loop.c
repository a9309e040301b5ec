/* Each helper is an OpenMP task that takes indices from one counter. A thread that has run out of a
 * job's tasks waits at its team's barrier, where OpenMP gives it such helpers to run. Those that no
 * thread was free for are run by the caller at the end, and find nothing left. */
#include "base/loop.h"

#include "base/context.h"

typedef struct {
    const mis_loop *loop;
    mis_context context;
    atomic_size_t next;
    atomic_size_t failed; /* the lowest index that failed, or the count */
    mis_status status;
    mis_error *error;
} iteration;

static void work(iteration *shared, size_t worker)
{
    const mis_context outer = mis_context_set(shared->context);
    mis_error error;
    error.message[0] = '\0';
    for (size_t index = shared->next++; index < shared->failed; index = shared->next++) {
        mis_status status = mis_cancel_check(&error);
        if (status == MIS_OK) {
            const mis_call call = mis_call_begin();
            status =
                mis_call_end(call, shared->loop->run(shared->loop, index, worker, &error), &error);
        }
        if (status != MIS_OK) {
#pragma omp critical(mis_loop_failure)
            if (index < shared->failed) {
                shared->failed = index;
                shared->status = MIS_FAIL(shared->error, status, "%s", error.message);
            }
        }
    }
    mis_context_set(outer);
}

static void share_with_team(iteration *shared, size_t workers)
{
    for (size_t worker = 1; worker < workers; worker++) {
#pragma omp task default(none) firstprivate(shared, worker)
        work(shared, worker);
    }
    work(shared, 0);
#pragma omp taskwait
}

size_t mis_loop_workers(void)
{
    const int32_t threads = mis_context_get().threads;
    return threads > 1 ? (size_t)threads : 1;
}

mis_status mis_loop_execute(const mis_loop *loop, mis_error *error)
{
    iteration shared = {
        .loop = loop, .context = mis_context_get(), .failed = loop->count, .error = error};
    const size_t workers = loop->count < mis_loop_workers() ? loop->count : mis_loop_workers();
    if (workers <= 1) {
        work(&shared, 0);
    } else if (shared.context.in_team) {
        share_with_team(&shared, workers);
    } else {
        shared.context.in_team = true;
#pragma omp parallel num_threads(shared.context.threads) default(none) shared(shared, workers)
#pragma omp master
        share_with_team(&shared, workers);
    }
    if (shared.status == MIS_NO_MEMORY) {
        mis_failed_allocations++; /* perhaps of another thread */
    }
    return shared.status;
}
