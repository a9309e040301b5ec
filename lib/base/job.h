/* A job is numbered pure tasks whose plain records are folded in order. Threads, ranks, progress,
 * cancelling and checkpoints belong to executors, and nowhere else. */
#ifndef MIS_BASE_JOB_H
#define MIS_BASE_JOB_H

#include "base/buffer.h"

#include <stdint.h>

/* What lets a later build use the records in a checkpoint. */
typedef struct mis_job_storage mis_job_storage;
struct mis_job_storage {
    uint32_t version; /* of the records' layout and meaning, from 1 */

    /* The job's key in format 1, which also covered the plan and Z. It is 0 if Z is the oracle's,
     * since no later build finds the same last bits. */
    uint64_t format_1_key;

    /* How the work is cut into tasks. A checkpoint puts back the plan and the task count that its
     * records were made with, so the key must cover neither. */
    uint64_t plan[2];

    /* The values that the records rest on, such as Z, by mis_number_write. The key must not cover
     * them. */
    mis_buffer values;

    /* May be null. Likewise appends a few numbers, which would change with the input or the values.
     * A build runs the first `trial_count` tasks and the last saved one again, and trusts another's
     * records only if these come out the same. */
    mis_status (*fingerprint)(const mis_job_storage *storage, uint64_t task, mis_reader *record,
                              mis_buffer *numbers, mis_error *error);
    uint64_t trial_count;
};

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

    /* Null if only this build can vouch for the records, as when they are the oracle's values. */
    mis_job_storage *storage;
};

/* How executors run a task. One that met a cancellation or a failed allocation fails whatever it
 * returned, so work that was cut short never becomes a record. */
mis_status mis_job_run(const mis_job *job, uint64_t task, mis_buffer *record, mis_error *error);

/* What a task left: its record or, if it failed, its message. */
typedef struct {
    bool finished;
    mis_status status;
    mis_buffer record;
} mis_outcome;

mis_outcome mis_outcome_run(const mis_job *job, uint64_t task);

/* Folds the record, or fails as the task did. Either way the record is released. */
mis_status mis_outcome_fold(mis_job *job, uint64_t task, mis_outcome *outcome, mis_error *error);

typedef struct mis_executor mis_executor;
struct mis_executor {
    mis_status (*execute)(mis_executor *executor, mis_job *job, mis_error *error);
};

/* A null executor runs the job on the calling thread, which is what a job inside a task uses. The
 * failure that is returned is that of the lowest task. */
mis_status mis_job_execute(mis_job *job, mis_executor *executor, mis_error *error);

#endif
