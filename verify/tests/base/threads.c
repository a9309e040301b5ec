#include "base/threads.h"
#include "base/window.h"
#include "support/suite.h"

#include <stdatomic.h>
#include <time.h>

/* Task k's record is k squared and some padding. A few tasks are slow, so others overtake them. */
typedef struct {
    mis_job job;
    uint64_t first_failure;
    size_t padding;
    atomic_uint_fast64_t *started;
    uint64_t folded;
    uint64_t greatest_lead;
    bool in_order;
} squares;

static mis_status run(const mis_job *job, uint64_t task, mis_buffer *record, mis_error *error)
{
    static const uint8_t zeros[1 << 20];
    const squares *s = (const squares *)job;
    ++*s->started;
    if (task % 5000 == 0 || task == s->first_failure) {
        nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL);
    }
    if (task >= s->first_failure) {
        return MIS_FAIL(error, MIS_INVALID, "task %ju.", (uintmax_t)task);
    }
    const uint64_t square = task * task;
    mis_buffer_append(record, &square, sizeof square);
    mis_buffer_append(record, zeros, s->padding);
    return MIS_OK;
}

static mis_status fold(mis_job *job, uint64_t task, mis_reader *record, mis_error *error)
{
    (void)error;
    squares *s = (squares *)job;
    uint64_t square = 0;
    mis_reader_take(record, &square, sizeof square);
    s->in_order &= task == s->folded++ && square == task * task;
    const uint64_t lead = *s->started - task;
    s->greatest_lead = lead > s->greatest_lead ? lead : s->greatest_lead;
    return MIS_OK;
}

static squares make(uint64_t count, atomic_uint_fast64_t *started)
{
    return (squares){.job = {"squares", 0, count, run, fold, NULL},
                     .first_failure = UINT64_MAX,
                     .started = started,
                     .in_order = true};
}

START_TEST(records_are_folded_in_order)
{
    atomic_uint_fast64_t started = 0;
    squares s = make(MIS_WINDOW_TASKS + 999, &started);
    mis_threads threads = mis_threads_make((uint32_t)_i);
    ASSERT_OK(mis_job_execute(&s.job, &threads.executor, &error));
    ck_assert(s.in_order && s.folded == s.job.task_count && started == s.folded);
}
END_TEST

START_TEST(the_lowest_failure_is_the_one_reported)
{
    atomic_uint_fast64_t started = 0;
    squares s = make(100, &started);
    s.first_failure = 37;
    mis_threads threads = mis_threads_make((uint32_t)_i);
    ASSERT_FAILS(mis_job_execute(&s.job, &threads.executor, &error), MIS_INVALID, "task 37.");
    ck_assert_uint_eq(s.folded, 37);
}
END_TEST

START_TEST(waiting_records_are_bounded)
{
    atomic_uint_fast64_t started = 0;
    squares s = make(100, &started);
    s.padding = 1 << 20;
    mis_threads threads = mis_threads_make(3);
    ASSERT_OK(mis_job_execute(&s.job, &threads.executor, &error));
    ck_assert_uint_le(s.greatest_lead, MIS_WINDOW_BYTES / s.padding + 4);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, records_are_folded_in_order, 1, 5);
    tcase_add_loop_test(tests, the_lowest_failure_is_the_one_reported, 1, 5);
    tcase_add_test(tests, waiting_records_are_bounded);
}
