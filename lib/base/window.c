#include "base/window.h"

#include "base/context.h"

#include <stdlib.h>

mis_outcome mis_outcome_run(const mis_job *job, uint64_t task)
{
    mis_outcome outcome = {.finished = true};
    mis_error error;
    error.message[0] = '\0';
    outcome.status = mis_job_run(job, task, &outcome.record, &error);
    if (outcome.status != MIS_OK) {
        mis_buffer_clear(&outcome.record);
        mis_buffer_format(&outcome.record, "%s", error.message);
    }
    return outcome;
}

mis_status mis_outcome_fold(mis_job *job, uint64_t task, mis_outcome *outcome, mis_error *error)
{
    mis_status status = outcome->status;
    if (status == MIS_OK) {
        mis_reader reader = mis_reader_open(&outcome->record);
        const mis_call call = mis_call_begin();
        status = mis_call_end(call, job->fold(job, task, &reader, error), error);
        if (status == MIS_OK && reader.failed) {
            status = MIS_FAIL(error, MIS_IO, "a record of the job \"%s\" is cut short", job->label);
        }
    } else {
        mis_error_set(error, status, "%s", mis_buffer_text(&outcome->record));
    }
    mis_buffer_clear(&outcome->record);
    return status;
}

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
