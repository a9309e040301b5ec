/* A checkpoint is the log of every record that a command's tasks have made. Folding them again
 * rebuilds the state, so no job needs code of its own to be saved. This file decides which saved
 * records a job may use; journal.h keeps them. */
#ifndef MIS_RUNTIME_CHECKPOINT_H
#define MIS_RUNTIME_CHECKPOINT_H

#include "base/job.h"
#include "verify/runtime/journal.h"

typedef struct {
    uint64_t task;
    off_t offset;
} mis_saved_task;

/* {0} is no checkpoint: it holds nothing, and saves nothing. */
typedef struct {
    mis_journal journal;
    uint64_t build;
    bool remarks;
    uint64_t job_count;   /* that have begun */
    const char *remarked; /* the last remark on work done again, which is not repeated */

    /* Of the job that is under way. */
    uint64_t job;
    mis_buffer description; /* until it is written, with the first record */
    mis_saved_task *saved;  /* in order */
    size_t saved_count;
    mis_status status; /* of the last write; after a failed one, nothing more is written */
    mis_error failure;
} mis_checkpoint;

/* Close it whatever the outcome. */
mis_status mis_checkpoint_open(mis_checkpoint *checkpoint, const char *path,
                               const mis_checkpoint_options *options, mis_error *error);
void mis_checkpoint_close(mis_checkpoint *checkpoint);

/* Finds the job's saved records, and gives it the plan that they were made with. Changed input is
 * refused. Records that this build cannot vouch for are passed over, with a remark. */
mis_status mis_checkpoint_begin(mis_checkpoint *checkpoint, mis_job *job, mis_error *error);

/* Threads may share these two. Only a task that it holds can be loaded. */
bool mis_checkpoint_holds(const mis_checkpoint *checkpoint, uint64_t task);
mis_status mis_checkpoint_load(const mis_checkpoint *checkpoint, uint64_t task, mis_buffer *record,
                               mis_error *error);

/* Tasks may come in any order, from one thread at a time. */
mis_status mis_checkpoint_save(mis_checkpoint *checkpoint, uint64_t task, mis_reader record,
                               mis_error *error);

#endif
