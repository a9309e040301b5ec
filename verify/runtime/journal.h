/* A checkpoint's file: four lines of text, and then frames, to which it only ever adds. It knows
 * nothing of what the frames hold. docs/clusters.md gives the format. */
#ifndef MIS_RUNTIME_JOURNAL_H
#define MIS_RUNTIME_JOURNAL_H

#include "base/buffer.h"
#include "base/outputs.h"

#include <sys/types.h>

/* In place of a task's number, in the frame that describes a job. */
#define MIS_FRAME_DESCRIPTION UINT64_MAX

typedef struct {
    uint64_t job;
    uint64_t task;
    uint64_t size;
    uint64_t checksum;
} mis_journal_frame;

/* Frames of one job that follow one another. */
typedef struct {
    uint64_t job;
    off_t begin;
    off_t end;
    bool described; /* the first frame is the job's description */
} mis_section;

typedef struct {
    const char *command;
    const char *build;
    const char *kernel;
    const mis_outputs *outputs; /* of the command, whose names an old file must not take */
    bool writes;                /* one process writes; the other ranks of a cluster only read */
    bool quiet;
} mis_checkpoint_options;

/* {0} is no file. */
typedef struct {
    mis_arena arena;
    const char *path;
    const char *header;
    const mis_outputs *outputs;
    bool writes;
    bool foreign;     /* another build was the last to write it */
    const char *kept; /* where that build's file is, once this one has written */

    /* What it held when it was opened. */
    int source; /* -1 if nothing */
    off_t begin;
    off_t end;
    mis_section *sections;
    size_t section_count;
    size_t format_1_count; /* the first sections, which have no descriptions */
    uint64_t task_count;

    int sink; /* -1 until the first write */
    double synced;
} mis_journal;

/* Makes the file if it is missing, and otherwise leaves it as it is. One of another command or
 * kernel is refused. Close it whatever the outcome. */
mis_status mis_journal_open(mis_journal *journal, const char *path,
                            const mis_checkpoint_options *options, mis_error *error);
void mis_journal_close(mis_journal *journal);

/* A frame of one of the sections. With a null record, only its head is read. Threads may share. */
mis_status mis_journal_read(const mis_journal *journal, off_t offset, mis_journal_frame *frame,
                            mis_buffer *record, mis_error *error);

/* The first write cuts off a torn frame. Another build's file is not written to: it is given a
 * second name, and a copy takes its place. */
mis_status mis_journal_append(mis_journal *journal, uint64_t job, uint64_t task, mis_reader record,
                              mis_error *error);

#endif
