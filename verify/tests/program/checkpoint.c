/* Which saved records a job gets, as builds, plans and values change. */
#include "support/shell.h"
#include "support/suite.h"

#include "base/context.h"
#include "base/number.h"
#include "base/threads.h"
#include "verify/runtime/supervisor.h"

#include <sched.h>
#include <stdio.h>

enum {
    TOTAL = 120
};

/* Sums n/Z for n below TOTAL, in tasks of plan[0] numbers. */
typedef struct {
    const char *build;
    uint32_t version; /* 0 for no storage */
    uint64_t input;
    uint64_t task_size;
    double z;
    double fault;       /* added to each term, by a build that has one */
    bool first_is_long; /* task 0 ends only when the call is cancelled, which the last task does */
} design;

typedef struct {
    mis_job job;
    mis_job_storage storage;
    design design;
    double sum;
} sum_job;

static atomic_int runs;
static atomic_bool cancelled;

static mis_status run(const mis_job *job, uint64_t task, mis_buffer *record, mis_error *error)
{
    (void)error;
    const sum_job *self = (const sum_job *)job;
    const uint64_t size = self->storage.plan[0];
    runs++;
    while (self->design.first_is_long && task == 0 && !mis_cancel_requested()) {
        sched_yield();
    }
    if (self->design.first_is_long && task + 1 == job->task_count) {
        cancelled = true;
    }
    double sum = 0;
    for (uint64_t n = task * size; n < (task + 1) * size; n++) {
        sum += (double)n / self->design.z + self->design.fault;
    }
    mis_number_write(mis_number_from_double(sum), record);
    return MIS_OK;
}

static mis_status fold(mis_job *job, uint64_t task, mis_reader *record, mis_error *error)
{
    (void)task, (void)error;
    ((sum_job *)job)->sum += mis_number_to_double(mis_number_read(record));
    return MIS_OK;
}

static mis_status fingerprint(const mis_job_storage *storage, uint64_t task, mis_reader *record,
                              mis_buffer *numbers, mis_error *error)
{
    (void)storage, (void)task, (void)error;
    mis_number_write(mis_number_read(record), numbers);
    return MIS_OK;
}

/* Remarks go to the file "remarks". */
static mis_status execute(design wanted, double *sum, mis_error *error)
{
    sum_job self = {.job = {"summing", wanted.input, TOTAL / wanted.task_size, run, fold, NULL},
                    .storage = {.version = wanted.version,
                                .plan = {wanted.task_size},
                                .fingerprint = fingerprint,
                                .trial_count = 1},
                    .design = wanted};
    self.job.storage = wanted.version > 0 ? &self.storage : NULL;
    mis_number_write(mis_number_from_double(wanted.z), &self.storage.values);
    mis_threads threads = mis_threads_make(2);
    mis_supervisor supervisor = mis_supervisor_make(&threads.executor, false);
    const mis_checkpoint_options options = {.outputs = &(mis_outputs){0},
                                            .command = "sum",
                                            .build = wanted.build,
                                            .kernel = "any",
                                            .writes = true};
    runs = 0;
    cancelled = false;
    mis_context_set((mis_context){.cancelled = &cancelled});
    ck_assert(freopen("remarks", "w", stderr) != NULL);
    mis_status status = mis_checkpoint_open(&supervisor.checkpoint, "saved", &options, error);
    status = status == MIS_OK ? mis_job_execute(&self.job, &supervisor.executor, error) : status;
    mis_checkpoint_close(&supervisor.checkpoint);
    mis_buffer_clear(&self.storage.values);
    fflush(stderr);
    *sum = self.sum;
    return status;
}

static void assert_sums(design wanted, int32_t expected_runs)
{
    double sum = 0;
    ASSERT_OK(execute(wanted, &sum, &error));
    ASSERT_CLOSE(sum, TOTAL * (TOTAL - 1) / 2.0 / wanted.z + TOTAL * wanted.fault, 1e-11);
    ck_assert_int_eq(runs, expected_runs);
}

/* The first build runs 12 tasks. Another tries 2 of them, and stops at the first that differs. */
static const struct {
    design first;
    design later;
    int32_t runs;
    const char *remark; /* null if nothing is done again */
} histories[] = {
    {{"a", 1, 0, 10, 2}, {"a", 1, 0, 10, 2}, 0, NULL},
    {{"a", 0, 0, 10, 2}, {"a", 0, 0, 10, 2}, 0, NULL},
    {{"a", 1, 0, 10, 2}, {"b", 1, 0, 10, 2 + 1e-12}, 2, NULL},
    {{"a", 1, 0, 10, 2}, {"b", 1, 0, 30, 2}, 2, NULL},
    {{"a", 1, 0, 10, 2}, {"b", 1, 0, 30, 5}, 4, "corrected from 2 to 5"},
    {{"a", 1, 0, 10, 2}, {"b", 1, 0, 10, 2.000001}, 12, "corrected from 2 to 2.000001"},
    {{"a", 1, 0, 10, 2, 1}, {"b", 1, 0, 30, 2}, 1 + 4, "cannot be confirmed"},
    {{"a", 1, 0, 10, 2}, {"b", 2, 0, 10, 2}, 12, "is another build's"},
    {{"a", 0, 0, 10, 2}, {"b", 0, 0, 10, 2}, 12, "is another build's"},
};

START_TEST(a_build_uses_only_what_it_can_vouch_for)
{
    assert_sums(histories[_i].first, 12);
    mis_test_shell("cp saved before");
    assert_sums(histories[_i].later, histories[_i].runs);
    if (histories[_i].remark == NULL) {
        ck_assert_int_eq(mis_test_shell("cmp saved before && ! grep again remarks").code, 0);
        return;
    }
    ASSERT_CONTAINS(mis_test_read("remarks"), histories[_i].remark);
    ck_assert_int_eq(mis_test_shell("cmp saved.old before").code, 0);
    assert_sums(histories[_i].later, 0);
}
END_TEST

START_TEST(no_old_file_replaces_another)
{
    mis_test_write("saved.old", "notes");
    assert_sums((design){"a", 0, 0, 10, 2}, 12);
    assert_sums((design){"b", 0, 0, 10, 2}, 12);
    assert_sums((design){"c", 0, 0, 10, 2}, 12);
    ck_assert_str_eq(mis_test_shell("cat saved.old; sed -sn 2p saved.old2 saved.old3 saved").out,
                     "notesa\nb\nc\n");
}
END_TEST

START_TEST(a_later_build_refuses_changed_input)
{
    double sum = 0;
    assert_sums((design){"a", 1, 0, 10, 2}, 12);
    ASSERT_FAILS(execute((design){"b", 1, 7, 10, 2}, &sum, &error), MIS_INVALID,
                 "input has changed");
}
END_TEST

START_TEST(tasks_that_ended_behind_a_long_one_are_saved)
{
    double sum = 0;
    ASSERT_FAILS(execute((design){"a", 0, 0, 10, 2, 0, true}, &sum, &error), MIS_CANCELLED,
                 "carries on from the checkpoint");
    assert_sums((design){"a", 0, 0, 10, 2}, 2);
    assert_sums((design){"a", 0, 0, 10, 2}, 0);
}
END_TEST

START_TEST(a_file_cut_anywhere_resumes)
{
    const design wanted = {"a", 1, 0, 60, 2};
    assert_sums(wanted, 2);
    const int32_t description = 32 + 64 + 16;
    const int32_t record = 32 + 16;
    for (int32_t lost = 1; lost <= description + 2 * record; lost++) {
        ck_assert_int_eq(
            mis_test_shell("test -f whole || cp saved whole; head -c -%d whole >saved", lost).code,
            0);
        assert_sums(wanted, lost <= record ? 1 : 2);
        assert_sums(wanted, 0);
    }
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_loop_test(tests, a_build_uses_only_what_it_can_vouch_for, 0, MIS_COUNT(histories));
    tcase_add_test(tests, no_old_file_replaces_another);
    tcase_add_test(tests, a_later_build_refuses_changed_input);
    tcase_add_test(tests, tasks_that_ended_behind_a_long_one_are_saved);
    tcase_add_test(tests, a_file_cut_anywhere_resumes);
}
