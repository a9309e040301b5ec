/* What a call of the library passes down to all that it runs: the flag that cancels it, and the
 * threads that it may use. The context belongs to the calling thread, and executors and parallel
 * loops copy it to their workers, so two calls in one process never share one. */
#ifndef MIS_BASE_CONTEXT_H
#define MIS_BASE_CONTEXT_H

#include "base/error.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

/* {0} is a call that cannot be cancelled, on the calling thread alone. */
typedef struct {
    const atomic_bool *cancelled; /* any thread or signal handler may set it; none may clear it */
    int32_t threads;
    bool in_team; /* the threads have been started, and this is one of them */
} mis_context;

mis_context mis_context_get(void);

/* Gives the context that it replaces, which the caller must put back. */
mis_context mis_context_set(mis_context context);

/* Two loads, so any loop may ask. Once true it stays true: code that has no status to return may
 * just stop early. */
bool mis_cancel_requested(void);

/* MIS_CANCELLED if the call has been cancelled. */
mis_status mis_cancel_check(mis_error *error);

/* Deep code often carries on past a cancellation or a failed allocation, with a value such as
 * "unknown". So that no such value passes for an answer, tasks and public calls are bracketed:
 *
 *     const mis_call call = mis_call_begin();
 *     return mis_call_end(call, work(error), error);
 */
typedef struct {
    uint64_t failed_allocations; /* on this thread, so far */
} mis_call;

mis_call mis_call_begin(void);

/* MIS_CANCELLED if the call is cancelled, MIS_NO_MEMORY if an allocation failed in between, and
 * otherwise the status. */
mis_status mis_call_end(mis_call call, mis_status status, mis_error *error);

#endif
