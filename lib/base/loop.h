/* A parallel loop inside one computation, such as the oracle's table. It runs on the calling thread
 * and on those of the context's threads that have no task, so it never adds to --threads.
 *
 * Which worker gets which index varies from run to run. For a result that does not, each index must
 * write to a place of its own, and the caller must combine those in order afterwards. */
#ifndef MIS_BASE_LOOP_H
#define MIS_BASE_LOOP_H

#include "base/error.h"

#include <stddef.h>

/* A kind of loop embeds this as its first member. */
typedef struct mis_loop mis_loop;
struct mis_loop {
    size_t count;

    /* `worker` is below mis_loop_workers, and picks a workspace: no two calls of one loop have the
     * same at once. A call should take ten microseconds or more. It may run a loop of its own. */
    mis_status (*run)(const mis_loop *loop, size_t index, size_t worker, mis_error *error);
};

/* The most workers that a loop can have in this context. */
size_t mis_loop_workers(void);

/* Polls for cancellation before each index. The failure that is returned is that of the lowest
 * index, and later ones may not have run. */
mis_status mis_loop_execute(const mis_loop *loop, mis_error *error);

#endif
