#include "verify/runtime/progress.h"

#include "reports/format/escape.h"
#include "verify/commands/command_line.h"

#include <time.h>

enum {
    BAR_WIDTH = 24,
    LOG_SECONDS = 30
};

static const double redraw_seconds = 0.2;

double mis_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

mis_progress mis_progress_start(const char *label, uint64_t first, uint64_t total)
{
    const bool terminal = mis_stream_is_terminal(stderr);
    const double now = mis_seconds();
    return (mis_progress){.label = label,
                          .first = first,
                          .total = total,
                          .terminal = terminal,
                          .start = now,
                          .next = now + (terminal ? 2 * redraw_seconds : LOG_SECONDS)};
}

static void append_duration(mis_buffer *line, double seconds)
{
    if (seconds < 100) {
        mis_buffer_format(line, "%.0f s", seconds);
    } else if (seconds < 6000) {
        mis_buffer_format(line, "%.0f min", seconds / 60);
    } else {
        mis_buffer_format(line, "%.1f h", seconds / 3600);
    }
}

void mis_progress_update(mis_progress *progress, uint64_t done)
{
    const double now = mis_seconds();
    if (now < progress->next || done >= progress->total) {
        return;
    }
    progress->next = now + (progress->terminal ? redraw_seconds : LOG_SECONDS);
    progress->drawn = true;

    const double share = (double)done / (double)progress->total;
    const double pace = (now - progress->start) / (double)(done - progress->first);
    mis_buffer line = {0};
    mis_escape_append(&line, MIS_ESCAPE_LINE, progress->label);
    for (int32_t k = 0; progress->terminal && k < BAR_WIDTH; k++) {
        mis_buffer_format(&line, "%s%c%s", k == 0 ? " [" : "", k < share * BAR_WIDTH ? '#' : '.',
                          k + 1 == BAR_WIDTH ? "]" : "");
    }
    mis_buffer_format(&line, " %d%%, about ", (int32_t)(100 * share));
    append_duration(&line, pace * (double)(progress->total - done));
    fprintf(stderr, progress->terminal ? "\r%s left\033[K" : "%s left\n", mis_buffer_text(&line));
    mis_buffer_clear(&line);
}

void mis_progress_finish(const mis_progress *progress)
{
    if (progress->terminal && progress->drawn) {
        fputs("\r\033[K", stderr);
    }
}
