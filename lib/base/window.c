#include "base/window.h"

#include <stdlib.h>

mis_status mis_task_window_init(mis_task_window *window, uint64_t task_count, mis_error *error)
{
    const size_t slots = task_count < MIS_WINDOW_TASKS ? task_count + 1 : MIS_WINDOW_TASKS;
    *window = (mis_task_window){.end = task_count, .slots = calloc(slots, sizeof(mis_outcome))};
    return window->slots == NULL ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

void mis_task_window_clear(mis_task_window *window)
{
    for (uint64_t task = window->taken; task < window->claimed; task++) {
        mis_buffer_clear(&window->slots[task % MIS_WINDOW_TASKS].record);
    }
    free(window->slots);
    *window = (mis_task_window){0};
}

bool mis_task_window_claim(mis_task_window *window, uint64_t *task)
{
    if (window->claimed >= window->end || window->claimed - window->taken == MIS_WINDOW_TASKS ||
        window->waiting_bytes > MIS_WINDOW_BYTES) {
        return false;
    }
    *task = window->claimed++;
    return true;
}

void mis_task_window_store(mis_task_window *window, uint64_t task, mis_outcome outcome)
{
    window->slots[task % MIS_WINDOW_TASKS] = outcome;
    window->waiting_bytes += outcome.record.size;
    if (outcome.status != MIS_OK && task < window->end) {
        window->end = task + 1;
    }
}

bool mis_task_window_take(mis_task_window *window, uint64_t *task, mis_outcome *outcome)
{
    mis_outcome *slot = &window->slots[window->taken % MIS_WINDOW_TASKS];
    if (window->taken >= window->end || !slot->finished) {
        return false;
    }
    *task = window->taken++;
    *outcome = *slot;
    *slot = (mis_outcome){0};
    window->waiting_bytes -= outcome->record.size;
    return true;
}
