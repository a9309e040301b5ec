/* The tasks of a job that are under way: handed out in order, finished in any order, and taken back
 * in order. It bounds the records that wait, so memory does not grow with the job. Not locked. */
#ifndef MIS_BASE_WINDOW_H
#define MIS_BASE_WINDOW_H

#include "base/job.h"

enum {
    MIS_WINDOW_TASKS = 1 << 14,
    MIS_WINDOW_BYTES = 1 << 23
};

typedef struct {
    uint64_t end; /* one past the last task to hand out; a failure brings it forward */
    uint64_t claimed;
    uint64_t taken;
    size_t waiting_bytes;
    mis_outcome *slots;
} mis_task_window;

mis_status mis_task_window_init(mis_task_window *window, uint64_t task_count, mis_error *error);
void mis_task_window_clear(mis_task_window *window);

/* False if no task is left, or if too much is waiting. */
bool mis_task_window_claim(mis_task_window *window, uint64_t *task);
void mis_task_window_store(mis_task_window *window, uint64_t task, mis_outcome outcome);

/* False unless the next task in order has finished. */
bool mis_task_window_take(mis_task_window *window, uint64_t *task, mis_outcome *outcome);

#endif
