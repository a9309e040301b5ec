/* How far a job has come, and the time it has left, on standard error. A terminal gets a bar; a log
 * gets a plain line now and then, and nothing from a short job. */
#ifndef MIS_RUNTIME_PROGRESS_H
#define MIS_RUNTIME_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    const char *label;
    uint64_t first; /* tasks that were done before this start, and say nothing of the pace */
    uint64_t total;
    bool terminal;
    bool drawn;
    double start;
    double next;
} mis_progress;

mis_progress mis_progress_start(const char *label, uint64_t first, uint64_t total);
void mis_progress_update(mis_progress *progress, uint64_t done);
void mis_progress_finish(const mis_progress *progress);

/* Seconds on a clock that never goes back. */
double mis_seconds(void);

#endif
