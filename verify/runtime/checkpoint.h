/* A checkpoint is the log of every record that a command has folded, in order. Folding the log
 * again rebuilds the state, so no job needs code of its own to be saved. docs/clusters.md gives the
 * format. */
#ifndef MIS_RUNTIME_CHECKPOINT_H
#define MIS_RUNTIME_CHECKPOINT_H

#include "base/job.h"

#include <stdio.h>

/* What a checkpoint belongs to. Records are raw memory, so the build is part of it. */
typedef struct {
    const char *command;
    const char *build;
    const char *kernel;
} mis_checkpoint_identity;

typedef struct {
    const char *path;
    FILE *stream; /* null when there is no checkpoint */
    bool writes;
    uint64_t left; /* whole records that are still to be replayed */
    double synced;
} mis_checkpoint;

/* Makes the file if it is missing. A checkpoint of something else is refused, and left as it is.
 * One process writes; the other ranks of a cluster only read. */
mis_status mis_checkpoint_open(mis_checkpoint *checkpoint, const char *path,
                               const mis_checkpoint_identity *identity, bool writes,
                               mis_error *error);

/* Folds the job's saved records, and gives their number. */
mis_status mis_checkpoint_replay(mis_checkpoint *checkpoint, mis_job *job, uint64_t *count,
                                 mis_error *error);

mis_status mis_checkpoint_append(mis_checkpoint *checkpoint, const mis_job *job, uint64_t task,
                                 const mis_reader *record, mis_error *error);

/* Harmless on {0}. */
void mis_checkpoint_close(mis_checkpoint *checkpoint);

#endif
