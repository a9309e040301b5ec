#include "verify/runtime/checkpoint.h"

#include "base/file.h"
#include "base/hash.h"
#include "base/window.h"
#include "verify/runtime/progress.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAGIC "mislab checkpoint "

enum {
    SYNC_SECONDS = 10 /* a killed process loses nothing written; a lost machine, this much */
};

/* What stands before each record. */
typedef struct {
    uint64_t job;
    uint64_t task;
    uint64_t size;
    uint64_t checksum;
} frame;

static uint64_t job_key(const mis_job *job)
{
    return mis_hash_integer(mis_hash_text(job->key, job->label), job->task_count);
}

static uint64_t checksum(const frame *head, const uint8_t *bytes)
{
    return mis_hash_bytes(mis_hash_integer(head->job, head->task), bytes, head->size);
}

/* False at the end, and at a record that a crash left torn. */
static bool read_record(FILE *stream, frame *head, mis_buffer *record)
{
    if (fread(head, sizeof *head, 1, stream) != 1) {
        return false;
    }
    uint8_t block[1 << 14];
    for (uint64_t left = head->size; left > 0;) {
        const size_t size = fread(block, 1, left < sizeof block ? left : sizeof block, stream);
        if (size == 0) {
            return false;
        }
        mis_buffer_append(record, block, size);
        left -= size;
    }
    return !record->failed && checksum(head, record->bytes) == head->checksum;
}

/* The header is four lines of text. Each is compared in turn, so that the reason can be given. */
static mis_status match_header(const mis_checkpoint *checkpoint, const char *header,
                               mis_error *error)
{
    static const char *const kinds[] = {"format", "build", "kernel", "job"};
    char *line = NULL;
    size_t capacity = 0;
    char magic[sizeof MAGIC - 1];
    mis_status status = MIS_OK;
    if (fread(magic, sizeof magic, 1, checkpoint->stream) != 1 ||
        memcmp(magic, MAGIC, sizeof magic) != 0) {
        return MIS_FAIL(error, MIS_INVALID, "%s is not a checkpoint, so it is left alone",
                        checkpoint->path);
    }
    header += sizeof magic;
    for (size_t k = 0; status == MIS_OK && k < sizeof kinds / sizeof *kinds; k++) {
        const size_t length = strcspn(header, "\n");
        const ssize_t found = getline(&line, &capacity, checkpoint->stream);
        if (found != (ssize_t)length + 1 || memcmp(line, header, length + 1) != 0) {
            status =
                MIS_FAIL(error, MIS_INVALID,
                         "%s is a checkpoint of another %s\n  it has:   %.*s\n  this is:  %.*s\n"
                         "Name another file, or delete it to start afresh",
                         checkpoint->path, kinds[k], found > 0 ? (int)found - 1 : 0,
                         found > 0 ? line : "", (int)length, header);
        }
        header += length + 1;
    }
    free(line);
    return status;
}

/* Counts the whole records, cuts off a torn one, and goes back to the first. */
static mis_status survey(mis_checkpoint *checkpoint, mis_error *error)
{
    const off_t first = ftello(checkpoint->stream);
    off_t end = first;
    frame head;
    mis_buffer record = {0};
    while (read_record(checkpoint->stream, &head, &record)) {
        checkpoint->left++;
        end = ftello(checkpoint->stream);
        record.size = 0;
    }
    const bool exhausted = record.failed;
    mis_buffer_clear(&record);
    if (exhausted) {
        return MIS_FAIL_MEMORY(error);
    }
    if (ferror(checkpoint->stream) ||
        (checkpoint->writes && ftruncate(fileno(checkpoint->stream), end) != 0) ||
        fseeko(checkpoint->stream, first, SEEK_SET) != 0) {
        return mis_file_fail("read", checkpoint->path, error);
    }
    return MIS_OK;
}

static mis_status open_with(mis_checkpoint *checkpoint, const char *header, mis_error *error)
{
    struct stat found;
    const bool exists = stat(checkpoint->path, &found) == 0;
    if (exists && !S_ISREG(found.st_mode)) {
        return MIS_FAIL(error, MIS_INVALID, "%s is not a plain file, as a checkpoint must be",
                        checkpoint->path);
    }
    if (!exists || found.st_size == 0) {
        if (!checkpoint->writes) {
            return MIS_OK;
        }
        MIS_TRY(mis_file_write(checkpoint->path, header, error));
    }
    checkpoint->stream = fopen(checkpoint->path, checkpoint->writes ? "a+e" : "re");
    if (checkpoint->stream == NULL) {
        return mis_file_fail("open", checkpoint->path, error);
    }
    if (checkpoint->writes && flock(fileno(checkpoint->stream), LOCK_EX | LOCK_NB) != 0 &&
        errno == EWOULDBLOCK) {
        return MIS_FAIL(error, MIS_IO, "another run is using the checkpoint %s", checkpoint->path);
    }
    MIS_TRY(match_header(checkpoint, header, error));
    return survey(checkpoint, error);
}

mis_status mis_checkpoint_open(mis_checkpoint *checkpoint, const char *path,
                               const mis_checkpoint_identity *identity, bool writes,
                               mis_error *error)
{
    *checkpoint = (mis_checkpoint){.path = path, .writes = writes, .synced = mis_seconds()};
    mis_buffer header = {0};
    mis_buffer_format(&header, MAGIC "1\n%s\n%s\n%s\n", identity->build, identity->kernel,
                      identity->command);
    const mis_status status = header.failed
                                  ? MIS_FAIL_MEMORY(error)
                                  : open_with(checkpoint, mis_buffer_text(&header), error);
    mis_buffer_clear(&header);
    return status;
}

mis_status mis_checkpoint_replay(mis_checkpoint *checkpoint, mis_job *job, uint64_t *count,
                                 mis_error *error)
{
    for (*count = 0; checkpoint->left > 0 && *count < job->task_count; ++*count) {
        frame head;
        mis_outcome saved = {.finished = true};
        if (!read_record(checkpoint->stream, &head, &saved.record) || head.job != job_key(job) ||
            head.task != *count) {
            mis_buffer_clear(&saved.record);
            return MIS_FAIL(error, MIS_INVALID,
                            "%s is a checkpoint of another job: the command is the same, but its "
                            "input has changed. Name another file, or delete it to start afresh",
                            checkpoint->path);
        }
        MIS_TRY(mis_outcome_fold(job, *count, &saved, error));
        if (--checkpoint->left == 0) {
            fseeko(checkpoint->stream, 0,
                   SEEK_END); /* C wants a seek between reading and writing */
        }
    }
    return MIS_OK;
}

mis_status mis_checkpoint_append(mis_checkpoint *checkpoint, const mis_job *job, uint64_t task,
                                 const mis_reader *record, mis_error *error)
{
    FILE *stream = checkpoint->stream;
    if (stream == NULL || !checkpoint->writes) {
        return MIS_OK;
    }
    frame head = {.job = job_key(job), .task = task, .size = record->left};
    head.checksum = checksum(&head, record->bytes);
    bool saved = fwrite(&head, sizeof head, 1, stream) == 1 &&
                 (head.size == 0 || fwrite(record->bytes, head.size, 1, stream) == 1) &&
                 fflush(stream) == 0;
    if (saved && mis_seconds() > checkpoint->synced + SYNC_SECONDS) {
        saved = fsync(fileno(stream)) == 0;
        checkpoint->synced = mis_seconds();
    }
    return saved ? MIS_OK : mis_file_fail("write", checkpoint->path, error);
}

void mis_checkpoint_close(mis_checkpoint *checkpoint)
{
    if (checkpoint->stream != NULL) {
        fclose(checkpoint->stream);
    }
    *checkpoint = (mis_checkpoint){0};
}
