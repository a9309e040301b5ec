#include "verify/runtime/journal.h"

#include "base/context.h"
#include "base/file.h"
#include "base/hash.h"
#include "base/path.h"
#include "verify/runtime/progress.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAGIC "mislab checkpoint "

enum {
    SYNC_SECONDS = 10, /* a killed process loses nothing written; a lost machine, this much */
    BLOCK = 1 << 16
};

static uint64_t checksum(const mis_journal_frame *frame, const uint8_t *bytes)
{
    return mis_hash_bytes(mis_hash_integer(frame->job, frame->task), bytes, frame->size);
}

static mis_status read_bytes(const mis_journal *journal, off_t offset, uint64_t size,
                             mis_buffer *bytes, mis_error *error)
{
    uint8_t block[BLOCK];
    for (uint64_t done = 0; done < size;) {
        errno = 0;
        const ssize_t got = pread(journal->source, block, size - done < BLOCK ? size - done : BLOCK,
                                  offset + (off_t)done);
        if (got <= 0) {
            return mis_file_fail("read", journal->path, error);
        }
        mis_buffer_append(bytes, block, (size_t)got);
        done += (uint64_t)got;
    }
    return bytes->failed ? MIS_FAIL_MEMORY(error) : mis_cancel_check(error);
}

mis_status mis_journal_read(const mis_journal *journal, off_t offset, mis_journal_frame *frame,
                            mis_buffer *record, mis_error *error)
{
    errno = 0;
    if (pread(journal->source, frame, sizeof *frame, offset) != (ssize_t)sizeof *frame) {
        return mis_file_fail("read", journal->path, error);
    }
    return record == NULL
               ? MIS_OK
               : read_bytes(journal, offset + (off_t)sizeof *frame, frame->size, record, error);
}

/* Each line is compared in turn, so that the reason can be given. */
static mis_status match_header(mis_journal *journal, const mis_buffer *start, mis_error *error)
{
    static const char *const kinds[] = {"format", "build", "kernel", "job"};
    const char *found = mis_buffer_text(start);
    const char *wanted = journal->header;
    if (strncmp(found, MAGIC, strlen(MAGIC)) != 0) {
        return MIS_FAIL(error, MIS_INVALID, "%s is not a checkpoint, so it is left alone",
                        journal->path);
    }
    for (size_t line = 0; line < MIS_COUNT(kinds); line++) {
        const size_t length = strcspn(found, "\n");
        const size_t wanted_length = strcspn(wanted, "\n");
        const bool same = strncmp(found, wanted, wanted_length + 1) == 0;
        const bool readable =
            line == 1 || (line == 0 && strncmp(found, MAGIC "1\n", length + 1) == 0);
        if (!same && (!readable || found[length] != '\n')) {
            return MIS_FAIL(
                error, MIS_INVALID,
                "%s is a checkpoint of another %s\n  it has:   %.*s\n  this is:  %.*s\n%s",
                journal->path, kinds[line], (int)length, found, (int)wanted_length, wanted,
                line == 2 ? "Set MISLAB_KERNEL to its kernel, or name another file"
                          : "Name another file, or delete it to start afresh");
        }
        journal->foreign |= !same;
        found += length + 1;
        wanted += wanted_length + 1;
    }
    journal->begin = found - mis_buffer_text(start);
    return MIS_OK;
}

/* Format 1 has no descriptions, but its tasks are in order, so task 0 begins a job. */
static void note_frame(mis_journal *journal, const mis_journal_frame *frame)
{
    const size_t count = journal->section_count;
    const bool describes = frame->task == MIS_FRAME_DESCRIPTION;
    const bool in_format_1 = journal->format_1_count == count && !describes;
    if (count == 0 || describes || journal->sections[count - 1].job != frame->job ||
        (in_format_1 && frame->task == 0)) {
        journal->sections = MIS_GROW(&journal->arena, mis_section, journal->sections, count);
        if (journal->sections == NULL) {
            return;
        }
        journal->sections[journal->section_count++] =
            (mis_section){.job = frame->job, .begin = journal->end, .described = describes};
        journal->format_1_count += in_format_1;
    }
    journal->end += (off_t)(sizeof *frame + frame->size);
    journal->sections[journal->section_count - 1].end = journal->end;
    journal->task_count += !describes;
}

/* It stops at a frame that a crash left torn. */
static mis_status find_sections(mis_journal *journal, off_t size, mis_buffer *record,
                                mis_error *error)
{
    journal->end = journal->begin;
    while (size - journal->end >= (off_t)sizeof(mis_journal_frame) && !journal->arena.failed) {
        mis_journal_frame frame;
        MIS_TRY(mis_journal_read(journal, journal->end, &frame, NULL, error));
        if (frame.size > (uint64_t)(size - journal->end) - sizeof frame) {
            break;
        }
        record->size = 0;
        MIS_TRY(mis_journal_read(journal, journal->end, &frame, record, error));
        if (checksum(&frame, record->bytes) != frame.checksum) {
            break;
        }
        note_frame(journal, &frame);
    }
    return journal->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* A file that has been replaced since it was opened was taken over by another run. */
static mis_status lock(const mis_journal *journal, int descriptor, mis_error *error)
{
    struct stat held;
    struct stat named;
    if ((flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) ||
        fstat(descriptor, &held) != 0 || stat(journal->path, &named) != 0 ||
        held.st_ino != named.st_ino) {
        return MIS_FAIL(error, MIS_IO, "another run is using the checkpoint %s", journal->path);
    }
    return MIS_OK;
}

static mis_status load(mis_journal *journal, mis_buffer *bytes, mis_error *error)
{
    struct stat found;
    journal->source = open(journal->path, (journal->writes ? O_RDWR : O_RDONLY) | O_CLOEXEC);
    if (journal->source < 0) {
        return mis_file_fail("open", journal->path, error);
    }
    MIS_TRY(journal->writes ? lock(journal, journal->source, error) : MIS_OK);
    if (fstat(journal->source, &found) != 0) {
        return mis_file_fail("read", journal->path, error);
    }
    const off_t longest = (off_t)strlen(journal->header) + BLOCK;
    MIS_TRY(read_bytes(journal, 0, (uint64_t)(found.st_size < longest ? found.st_size : longest),
                       bytes, error));
    MIS_TRY(match_header(journal, bytes, error));
    return find_sections(journal, found.st_size, bytes, error);
}

mis_status mis_journal_open(mis_journal *journal, const char *path,
                            const mis_checkpoint_options *options, mis_error *error)
{
    *journal = (mis_journal){.path = path,
                             .outputs = options->outputs,
                             .writes = options->writes,
                             .source = -1,
                             .sink = -1,
                             .synced = mis_seconds()};
    journal->header = mis_arena_format(&journal->arena, MAGIC "2\n%s\n%s\n%s\n", options->build,
                                       options->kernel, options->command);
    if (journal->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    struct stat found;
    const bool exists = stat(path, &found) == 0;
    if ((exists && !S_ISREG(found.st_mode)) || mis_path_descriptor(path, STDOUT_FILENO) >= 0) {
        return MIS_FAIL(error, MIS_INVALID, "%s is not a plain file, as a checkpoint must be",
                        path);
    }
    if (!exists || found.st_size == 0) {
        if (!journal->writes) {
            return MIS_OK;
        }
        MIS_TRY(mis_file_write(path, journal->header, error));
    }
    mis_buffer bytes = {0};
    const mis_status status = load(journal, &bytes, error);
    mis_buffer_clear(&bytes);
    return status;
}

void mis_journal_close(mis_journal *journal)
{
    if (journal->path != NULL && journal->sink >= 0) {
        fsync(journal->sink);
        close(journal->sink);
    }
    if (journal->path != NULL && journal->source >= 0) {
        close(journal->source);
    }
    mis_arena_clear(&journal->arena);
    *journal = (mis_journal){0};
}

/* Writes the header and then the file's bytes from `begin` to `end`, as far as the disk. */
static mis_status copy(const mis_journal *journal, const char *header, off_t begin, off_t end,
                       FILE *stream, mis_error *error)
{
    mis_buffer block = {0};
    mis_status status = MIS_OK;
    fputs(header, stream);
    for (off_t at = begin; status == MIS_OK && at < end; at += BLOCK) {
        block.size = 0;
        status =
            read_bytes(journal, at, (uint64_t)(end - at < BLOCK ? end - at : BLOCK), &block, error);
        fwrite(block.bytes, 1, block.size, stream);
    }
    mis_buffer_clear(&block);
    return status == MIS_OK && (fflush(stream) != 0 || fsync(fileno(stream)) != 0)
               ? mis_file_fail("write", journal->path, error)
               : status;
}

static bool is_taken(const mis_journal *journal, const char *path)
{
    struct stat found;
    return lstat(path, &found) == 0 ||
           mis_outputs_check_input(journal->outputs, "", path, NULL) == MIS_INVALID;
}

/* As PATH.old, PATH.old2, ..., whichever is free. It is copied where there are no hard links. */
static mis_status keep_old_file(mis_journal *journal, mis_error *error)
{
    const char *kept = mis_arena_format(&journal->arena, "%s.old", journal->path);
    for (uint32_t number = 2; is_taken(journal, kept); number++) {
        kept = mis_arena_format(&journal->arena, "%s.old%u", journal->path, number);
    }
    if (journal->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_status status = MIS_OK;
    if (linkat(AT_FDCWD, journal->path, AT_FDCWD, kept, AT_SYMLINK_FOLLOW) != 0) {
        mis_file file;
        MIS_TRY(mis_file_open(&file, kept, error));
        status = copy(journal, "", 0, journal->end, file.stream, error);
        status = status == MIS_OK ? mis_file_commit(&file, error) : status;
        mis_file_abandon(&file);
    }
    journal->kept = status == MIS_OK ? kept : NULL;
    return status;
}

static mis_status take_over(mis_journal *journal, mis_error *error)
{
    mis_file file;
    MIS_TRY(mis_file_open(&file, journal->path, error));
    mis_status status =
        copy(journal, journal->header, journal->begin, journal->end, file.stream, error);
    status = status == MIS_OK ? keep_old_file(journal, error) : status;
    status = status == MIS_OK ? mis_file_commit(&file, error) : status;
    mis_file_abandon(&file);
    return status;
}

static mis_status open_sink(mis_journal *journal, mis_error *error)
{
    if (journal->foreign) {
        MIS_TRY(take_over(journal, error));
    } else if (ftruncate(journal->source, journal->end) != 0) {
        return mis_file_fail("write", journal->path, error);
    }
    journal->sink = journal->foreign ? open(journal->path, O_WRONLY | O_CLOEXEC)
                                     : fcntl(journal->source, F_DUPFD_CLOEXEC, 0);
    if (journal->sink < 0 || lseek(journal->sink, 0, SEEK_END) < 0) {
        return mis_file_fail("write", journal->path, error);
    }
    return lock(journal, journal->sink, error);
}

static bool write_all(int descriptor, const uint8_t *bytes, size_t size)
{
    while (size > 0) {
        const ssize_t written = write(descriptor, bytes, size);
        if (written < 0 && errno != EINTR) {
            return false;
        }
        bytes += written > 0 ? written : 0;
        size -= written > 0 ? (size_t)written : 0;
    }
    return true;
}

mis_status mis_journal_append(mis_journal *journal, uint64_t job, uint64_t task, mis_reader record,
                              mis_error *error)
{
    MIS_TRY(journal->sink < 0 ? open_sink(journal, error) : MIS_OK);
    mis_journal_frame frame = {.job = job, .task = task, .size = record.left};
    frame.checksum = checksum(&frame, record.bytes);
    bool saved = write_all(journal->sink, (const uint8_t *)&frame, sizeof frame) &&
                 write_all(journal->sink, record.bytes, record.left);
    if (saved && mis_seconds() > journal->synced + SYNC_SECONDS) {
        saved = fsync(journal->sink) == 0;
        journal->synced = mis_seconds();
    }
    return saved ? MIS_OK : mis_file_fail("write", journal->path, error);
}
