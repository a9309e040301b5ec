/* A job is numbered pure tasks whose plain records are folded in order. Threads, ranks, progress,
 * cancelling and checkpoints belong to executors, and nowhere else. */
#ifndef MIS_BASE_JOB_H
#define MIS_BASE_JOB_H

#include "base/buffer.h"

#include <stdint.h>

/* A kind of job embeds this as its first member. */
typedef struct mis_job mis_job;
struct mis_job {
    const char *label; /* for progress, such as "sampling" */
    uint64_t key;      /* a hash of all that the records depend on; it identifies a checkpoint */
    uint64_t task_count;

    /* Appends the task's record, which holds no pointers. Tasks run in any order, at once, or in
     * another process, so this must not read what fold writes. Tens of milliseconds to a few
     * seconds is a good size. */
    mis_status (*run)(const mis_job *job, uint64_t task, mis_buffer *record, mis_error *error);

    /* Called for task 0, 1, 2, ... in turn, and in every process of a cluster. */
    mis_status (*fold)(mis_job *job, uint64_t task, mis_reader *record, mis_error *error);
};

/* How executors run a task. One that ends after the call was cancelled is MIS_CANCELLED whatever it
 * returned, so work that was cut short never becomes a record. */
mis_status mis_job_run(const mis_job *job, uint64_t task, mis_buffer *record, mis_error *error);

typedef struct mis_executor mis_executor;
struct mis_executor {
    mis_status (*execute)(mis_executor *executor, mis_job *job, mis_error *error);
};

/* A null executor runs the job on the calling thread, which is what a job inside a task uses. The
 * failure that is returned is that of the lowest task. */
mis_status mis_job_execute(mis_job *job, mis_executor *executor, mis_error *error);

#endif
