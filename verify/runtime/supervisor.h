/* The executor that commands use. It adds progress and the checkpoint to another, which does the
 * work on threads or on ranks. */
#ifndef MIS_RUNTIME_SUPERVISOR_H
#define MIS_RUNTIME_SUPERVISOR_H

#include "verify/runtime/checkpoint.h"

typedef struct {
    mis_executor executor;
    mis_executor *workers;
    bool shows_progress;
    mis_checkpoint checkpoint; /* none, until the caller opens it */
} mis_supervisor;

mis_supervisor mis_supervisor_make(mis_executor *workers, bool shows_progress);

#endif
