/* The thread of rank 0 that hands out a job's tasks, one at a time to whoever is free. */
#ifndef MIS_RUNTIME_MPI_DISPATCHER_H
#define MIS_RUNTIME_MPI_DISPATCHER_H

#include "base/window.h"

typedef struct {
    mis_task_window window;
    size_t rank_count;
    mis_buffer *outboxes; /* for each rank, the outcomes that it has yet to be sent */
    bool abandoned;
} mis_dispatcher;

mis_status mis_dispatcher_init(mis_dispatcher *dispatcher, size_t rank_count, uint64_t task_count,
                               mis_error *error);

/* Returns when every rank has left the job. */
void mis_dispatcher_serve(mis_dispatcher *dispatcher);

/* Harmless on {0}. */
void mis_dispatcher_clear(mis_dispatcher *dispatcher);

#endif
