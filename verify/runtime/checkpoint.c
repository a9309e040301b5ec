#include "verify/runtime/checkpoint.h"

#include "base/hash.h"
#include "base/number.h"
#include "reports/format/escape.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Values that differ by less than this, relatively, differ in the oracle's last digits. It is far
 * below the standard error of any run, so records made with either may be mixed. */
static const double same_value = 1e-9;

/* What a description holds, ahead of the job's values. */
typedef struct {
    uint64_t ordinal; /* among the command's jobs */
    uint64_t label;
    uint64_t key;
    uint64_t version; /* 0 if only the build that made the records can read them */
    uint64_t build;
    uint64_t task_count;
    uint64_t plan[2];
} job_head;

/* The search for a job's records. */
typedef struct {
    mis_checkpoint *checkpoint;
    mis_job *job;
    job_head head;
    bool found;
    bool values_unknown;   /* format 1 has not shown that its Z is today's */
    bool changed;          /* the job in its place had other input */
    const char *objection; /* to saved work, if any was passed over */
} search;

static void MIS_PRINTF(2, 3) remark(const mis_checkpoint *checkpoint, const char *format, ...)
{
    char text[4 * MIS_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    mis_buffer line = {0};
    mis_escape_append(&line, MIS_ESCAPE_LINE, text);
    if (checkpoint->remarks) {
        fprintf(stderr, "%s\n", mis_buffer_text(&line));
    }
    mis_buffer_clear(&line);
}

mis_status mis_checkpoint_open(mis_checkpoint *checkpoint, const char *path,
                               const mis_checkpoint_options *options, mis_error *error)
{
    *checkpoint = (mis_checkpoint){.build = mis_hash_text(0, options->build),
                                   .remarks = options->writes && !options->quiet,
                                   .remarked = ""};
    MIS_TRY(mis_journal_open(&checkpoint->journal, path, options, error));
    if (checkpoint->journal.task_count > 0) {
        remark(checkpoint, "Carrying on from %s, which holds %ju finished tasks.", path,
               (uintmax_t)checkpoint->journal.task_count);
    }
    return MIS_OK;
}

void mis_checkpoint_close(mis_checkpoint *checkpoint)
{
    mis_journal_close(&checkpoint->journal);
    mis_buffer_clear(&checkpoint->description);
    free(checkpoint->saved);
    *checkpoint = (mis_checkpoint){0};
}

static int compare_tasks(const void *a, const void *b)
{
    const uint64_t left = ((const mis_saved_task *)a)->task;
    const uint64_t right = ((const mis_saved_task *)b)->task;
    return (left > right) - (left < right);
}

static const mis_saved_task *find_task(const mis_checkpoint *checkpoint, uint64_t task)
{
    const mis_saved_task wanted = {.task = task};
    return checkpoint->saved_count == 0
               ? NULL
               : bsearch(&wanted, checkpoint->saved, checkpoint->saved_count, sizeof wanted,
                         compare_tasks);
}

bool mis_checkpoint_holds(const mis_checkpoint *checkpoint, uint64_t task)
{
    return find_task(checkpoint, task) != NULL;
}

mis_status mis_checkpoint_load(const mis_checkpoint *checkpoint, uint64_t task, mis_buffer *record,
                               mis_error *error)
{
    mis_journal_frame frame;
    return mis_journal_read(&checkpoint->journal, find_task(checkpoint, task)->offset, &frame,
                            record, error);
}

/* Lists the tasks that are saved under this number of a job. */
static mis_status select_records(mis_checkpoint *checkpoint, uint64_t job, mis_error *error)
{
    const mis_journal *journal = &checkpoint->journal;
    checkpoint->job = job;
    checkpoint->saved_count = 0;
    if (checkpoint->saved == NULL) {
        checkpoint->saved = calloc(journal->task_count + 1, sizeof *checkpoint->saved);
    }
    if (checkpoint->saved == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < journal->section_count; k++) {
        const mis_section *section = &journal->sections[k];
        for (off_t at = section->begin; section->job == job && at < section->end;) {
            mis_journal_frame frame;
            MIS_TRY(mis_journal_read(journal, at, &frame, NULL, error));
            if (frame.task != MIS_FRAME_DESCRIPTION &&
                checkpoint->saved_count < journal->task_count) {
                checkpoint->saved[checkpoint->saved_count++] = (mis_saved_task){frame.task, at};
            }
            at += (off_t)(sizeof frame + frame.size);
        }
    }
    qsort(checkpoint->saved, checkpoint->saved_count, sizeof *checkpoint->saved, compare_tasks);
    return MIS_OK;
}

/* False at the first of two lists' numbers that differ, which it gives. */
static bool agree(mis_reader old, mis_reader now, mis_number pair[2])
{
    while (old.left > 0 || now.left > 0) {
        pair[0] = mis_number_read(&old);
        pair[1] = mis_number_read(&now);
        if (old.failed || now.failed || pair[0].sign != pair[1].sign ||
            !(pair[0].log_abs == pair[1].log_abs ||
              fabs(pair[0].log_abs - pair[1].log_abs) <= same_value)) {
            return false;
        }
    }
    return true;
}

static bool has_zero(mis_reader numbers)
{
    while (numbers.left > 0) {
        if (mis_number_read(&numbers).sign == 0) {
            return true;
        }
    }
    return false;
}

/* Runs a saved task again. The two records must be read whole, and have the same fingerprint. A
 * zero in that would be zero with any Z, so it confirms nothing. */
static mis_status repeat_task(const search *self, uint64_t task, bool *same, mis_error *error)
{
    const mis_job_storage *storage = self->job->storage;
    mis_buffer records[2] = {{0}};
    mis_buffer numbers[2] = {{0}};
    mis_status status = mis_checkpoint_load(self->checkpoint, task, &records[0], error);
    status = status == MIS_OK ? mis_job_run(self->job, task, &records[1], error) : status;
    for (size_t k = 0; k < 2 && status == MIS_OK; k++) {
        mis_reader reader = mis_reader_open(&records[k]);
        status = storage->fingerprint(storage, task, &reader, &numbers[k], error);
        status = status == MIS_OK && numbers[k].failed ? MIS_FAIL_MEMORY(error) : status;
        *same = *same && !reader.failed && reader.left == 0;
    }
    mis_number pair[2];
    *same = *same && agree(mis_reader_open(&numbers[0]), mis_reader_open(&numbers[1]), pair);
    *same = *same && !(self->values_unknown && has_zero(mis_reader_open(&numbers[0])));
    for (size_t k = 0; k < 2; k++) {
        mis_buffer_clear(&records[k]);
        mis_buffer_clear(&numbers[k]);
    }
    return status;
}

/* Whether this build would have made the selected records, as far as a few of them can show. */
static mis_status test_records(search *self, mis_error *error)
{
    const mis_checkpoint *checkpoint = self->checkpoint;
    const mis_job_storage *storage = self->job->storage;
    const size_t count = checkpoint->saved_count;
    self->found = count == 0 || checkpoint->saved[count - 1].task < self->job->task_count;
    for (size_t k = 0; self->found && storage->fingerprint != NULL && k < count; k++) {
        if (k < storage->trial_count || k + 1 == count) {
            MIS_TRY(repeat_task(self, checkpoint->saved[k].task, &self->found, error));
        }
    }
    if (!self->found) {
        self->objection = "cannot be confirmed, as when a value such as Z has been corrected or "
                          "the input has changed";
    }
    return MIS_OK;
}

static void follow_plan(mis_job *job, const job_head *head)
{
    job->task_count = head->task_count;
    if (job->storage != NULL) {
        memcpy(job->storage->plan, head->plan, sizeof head->plan);
    }
}

static const char unreadable[] = "is another build's, and its values may since have been corrected";

static mis_status try_description(search *self, uint64_t number, mis_reader description,
                                  mis_error *error)
{
    const job_head *own = &self->head;
    const mis_job_storage *storage = self->job->storage;
    job_head head;
    mis_reader_take(&description, &head, sizeof head);
    const bool readable =
        head.version == own->version && (head.version > 0 || head.build == own->build);
    if (!readable || head.label != own->label || head.key != own->key) {
        if (head.ordinal == own->ordinal) {
            self->changed |= readable && (head.label == own->label || head.build == own->build);
            self->objection = self->objection != NULL ? self->objection : unreadable;
        }
        return MIS_OK;
    }
    mis_number pair[2];
    if (storage != NULL && !agree(description, mis_reader_open(&storage->values), pair)) {
        self->changed |= head.build == own->build;
        self->objection = mis_arena_format(&self->checkpoint->journal.arena,
                                           "rests on a value that has been corrected from %s to %s",
                                           mis_number_format(pair[0], 12).text,
                                           mis_number_format(pair[1], 12).text);
        return MIS_OK;
    }
    follow_plan(self->job, &head);
    MIS_TRY(select_records(self->checkpoint, number, error));
    self->found = true;
    MIS_TRY(head.build != own->build && storage != NULL ? test_records(self, error) : MIS_OK);
    if (!self->found) {
        follow_plan(self->job, own);
    }
    return MIS_OK;
}

/* The latest description first, since it may have superseded another. */
static mis_status search_format_2(search *self, mis_error *error)
{
    const mis_journal *journal = &self->checkpoint->journal;
    mis_buffer description = {0};
    mis_status status = MIS_OK;
    for (size_t k = journal->section_count; status == MIS_OK && !self->found && k-- > 0;) {
        mis_journal_frame frame;
        if (journal->sections[k].described) {
            description.size = 0;
            status =
                mis_journal_read(journal, journal->sections[k].begin, &frame, &description, error);
            status = status == MIS_OK
                         ? try_description(self, frame.job, mis_reader_open(&description), error)
                         : status;
        }
    }
    mis_buffer_clear(&description);
    return status;
}

/* Format 1 has one hash for the input, the plan and Z together, and its records are version 1. */
static mis_status search_format_1(search *self, mis_error *error)
{
    const mis_journal *journal = &self->checkpoint->journal;
    const mis_job *job = self->job;
    if (self->head.ordinal >= journal->format_1_count) {
        return MIS_OK;
    }
    if (self->head.version != 1) {
        self->objection = unreadable;
        return MIS_OK;
    }
    const uint64_t saved = journal->sections[self->head.ordinal].job;
    const uint64_t key = job->storage->format_1_key;
    const bool matches = saved == mis_hash_integer(mis_hash_text(key, job->label), job->task_count);
    self->values_unknown = !matches;
    if (matches || job->storage->fingerprint != NULL) {
        MIS_TRY(select_records(self->checkpoint, saved, error));
        MIS_TRY(test_records(self, error));
    }
    self->changed = key != 0 && !matches;
    return MIS_OK;
}

static void describe(search *self)
{
    mis_checkpoint *checkpoint = self->checkpoint;
    mis_buffer *description = &checkpoint->description;
    mis_buffer_append(description, &self->head, sizeof self->head);
    if (self->job->storage != NULL) {
        const mis_buffer *values = &self->job->storage->values;
        mis_buffer_append(description, values->bytes, values->size);
    }
    if (!self->found) {
        checkpoint->saved_count = 0;
        checkpoint->job = mis_hash_bytes(0, description->bytes, description->size);
    }
}

mis_status mis_checkpoint_begin(mis_checkpoint *checkpoint, mis_job *job, mis_error *error)
{
    const mis_journal *journal = &checkpoint->journal;
    checkpoint->saved_count = 0;
    mis_buffer_clear(&checkpoint->description);
    if (journal->path == NULL || job->task_count == 0) {
        return MIS_OK;
    }
    search self = {.checkpoint = checkpoint,
                   .job = job,
                   .head = {.ordinal = checkpoint->job_count++,
                            .label = mis_hash_text(0, job->label),
                            .key = job->key,
                            .build = checkpoint->build,
                            .task_count = job->task_count}};
    if (job->storage != NULL) {
        self.head.version = job->storage->version;
        memcpy(self.head.plan, job->storage->plan, sizeof self.head.plan);
    }
    MIS_TRY(search_format_2(&self, error));
    if (self.found) {
        return MIS_OK;
    }
    MIS_TRY(self.changed ? MIS_OK : search_format_1(&self, error));
    if (!self.found && self.changed) {
        return MIS_FAIL(error, MIS_INVALID,
                        "%s is a checkpoint of another job: the command is the same, but its "
                        "input has changed. Name another file, or delete it to start afresh",
                        journal->path);
    }
    if (!self.found && self.objection != NULL &&
        strcmp(self.objection, checkpoint->remarked) != 0) {
        remark(checkpoint, "Work in %s (%s) %s, so it is done again.", journal->path, job->label,
               self.objection);
        checkpoint->remarked = self.objection;
    }
    describe(&self);
    return checkpoint->description.failed || journal->arena.failed ? MIS_FAIL_MEMORY(error)
                                                                   : MIS_OK;
}

static mis_status append(mis_checkpoint *checkpoint, uint64_t task, mis_reader record,
                         mis_error *error)
{
    mis_journal *journal = &checkpoint->journal;
    const bool first = journal->sink < 0;
    if (checkpoint->description.size > 0) {
        MIS_TRY(mis_journal_append(journal, checkpoint->job, MIS_FRAME_DESCRIPTION,
                                   mis_reader_open(&checkpoint->description), error));
        mis_buffer_clear(&checkpoint->description);
    }
    MIS_TRY(mis_journal_append(journal, checkpoint->job, task, record, error));
    if (first && journal->kept != NULL) {
        remark(checkpoint, "The old checkpoint is kept as %s.", journal->kept);
    }
    return MIS_OK;
}

mis_status mis_checkpoint_save(mis_checkpoint *checkpoint, uint64_t task, mis_reader record,
                               mis_error *error)
{
    if (checkpoint->journal.writes && checkpoint->status == MIS_OK) {
        checkpoint->status = append(checkpoint, task, record, &checkpoint->failure);
    }
    return checkpoint->status == MIS_OK
               ? MIS_OK
               : MIS_FAIL(error, checkpoint->status, "%s", checkpoint->failure.message);
}
