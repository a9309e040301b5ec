/* Parallel loops and cancellation, alone and inside a job's tasks. */
#include "support/suite.h"

#include "base/context.h"
#include "base/loop.h"
#include "base/threads.h"

#include <pthread.h>
#include <sched.h>

enum {
    COUNT = 1000,
    MOST_THREADS = 4
};

typedef struct {
    atomic_int visits[COUNT];
    atomic_bool busy[MOST_THREADS];
    atomic_int clashes;
    atomic_size_t arrived;
    atomic_bool cancelled;
} ledger;

typedef struct {
    mis_loop loop;
    ledger *seen;
    size_t fails_from;
    size_t meeting; /* the first indices wait until this many workers have come */
} counting_loop;

static mis_status visit(const mis_loop *loop, size_t index, size_t worker, mis_error *error)
{
    const counting_loop *self = (const counting_loop *)loop;
    ledger *seen = self->seen;
    seen->clashes += worker >= mis_loop_workers() || atomic_exchange(&seen->busy[worker], true);
    seen->arrived++;
    while (seen->arrived < self->meeting) {
        sched_yield();
    }
    seen->visits[index]++;
    seen->busy[worker] = false;
    return index >= self->fails_from ? MIS_FAIL(error, MIS_LIMIT, "index %zu.", index) : MIS_OK;
}

static void assert_each_visited_once(const ledger *seen, size_t count)
{
    ck_assert_int_eq(seen->clashes, 0);
    for (size_t k = 0; k < count; k++) {
        ck_assert_int_eq(seen->visits[k], 1);
    }
}

START_TEST(a_loop_uses_the_threads_of_its_context)
{
    static ledger seen;
    mis_context_set((mis_context){.threads = _i});
    const counting_loop self = {{COUNT, visit}, &seen, COUNT, (size_t)_i};
    ASSERT_OK(mis_loop_execute(&self.loop, &error));
    assert_each_visited_once(&seen, COUNT);
    ck_assert(!mis_context_get().in_team);
}
END_TEST

START_TEST(the_lowest_failure_is_returned)
{
    static ledger seen;
    mis_context_set((mis_context){.threads = _i});
    const counting_loop self = {{COUNT, visit}, &seen, 400, (size_t)_i};
    ASSERT_FAILS(mis_loop_execute(&self.loop, &error), MIS_LIMIT, "index 400.");
    assert_each_visited_once(&seen, 401);
}
END_TEST

typedef struct {
    mis_job job;
    ledger *seen;
    uint64_t folded;
} looping_job;

static mis_status count_fold(mis_job *job, uint64_t task, mis_reader *record, mis_error *error)
{
    (void)task, (void)record, (void)error;
    ((looping_job *)job)->folded++;
    return MIS_OK;
}

/* It would never end, unless every thread that has no task came to help. */
static mis_status loop_in_first(const mis_job *job, uint64_t task, mis_buffer *record,
                                mis_error *error)
{
    (void)record;
    const counting_loop self = {
        {COUNT, visit}, ((const looping_job *)job)->seen, COUNT, MOST_THREADS};
    return task == 0 ? mis_loop_execute(&self.loop, error) : MIS_OK;
}

START_TEST(idle_threads_help_a_task)
{
    static ledger seen;
    looping_job self = {
        .job = {.task_count = (uint64_t)_i, .run = loop_in_first, .fold = count_fold},
        .seen = &seen};
    mis_threads threads = mis_threads_make(MOST_THREADS);
    ASSERT_OK(mis_job_execute(&self.job, &threads.executor, &error));
    assert_each_visited_once(&seen, COUNT);
    ck_assert_uint_eq(self.folded, (uint64_t)_i);
    ck_assert_uint_eq(mis_loop_workers(), 1);
}
END_TEST

/* From task 5 on, each waits to be cancelled and then claims to have succeeded. */
static mis_status stop_early(const mis_job *job, uint64_t task, mis_buffer *record,
                             mis_error *error)
{
    (void)record, (void)error;
    ledger *seen = ((const looping_job *)job)->seen;
    if (task == 5) {
        seen->cancelled = true;
    }
    while (task >= 5 && !mis_cancel_requested()) {
        sched_yield();
    }
    return MIS_OK;
}

START_TEST(a_task_that_was_cut_short_is_never_folded)
{
    static ledger seen;
    looping_job self = {.job = {.task_count = COUNT, .run = stop_early, .fold = count_fold},
                        .seen = &seen};
    mis_threads threads = mis_threads_make((uint32_t)_i);
    mis_context_set((mis_context){.cancelled = &seen.cancelled});
    ASSERT_FAILS(mis_job_execute(&self.job, &threads.executor, &error), MIS_CANCELLED,
                 "interrupted");
    ck_assert(self.folded == 5 || (_i > 1 && self.folded < 5));
}
END_TEST

static void *ask(void *answer)
{
    *(bool *)answer = mis_cancel_requested();
    return NULL;
}

START_TEST(cancelling_one_call_leaves_another_alone)
{
    static ledger seen = {.cancelled = true};
    const mis_context outer = mis_context_set((mis_context){&seen.cancelled, 2, false});
    const counting_loop self = {{COUNT, visit}, &seen, COUNT, 0};
    ASSERT_FAILS(mis_loop_execute(&self.loop, &error), MIS_CANCELLED, "interrupted");
    ck_assert_uint_eq(seen.arrived, 0);

    bool cancelled = true;
    pthread_t other;
    ck_assert(pthread_create(&other, NULL, ask, &cancelled) == 0 && pthread_join(other, NULL) == 0);
    ck_assert(!cancelled);
    mis_context_set(outer);
    ASSERT_OK(mis_loop_execute(&self.loop, &error));
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, a_loop_uses_the_threads_of_its_context, 0, MOST_THREADS + 1);
    tcase_add_loop_test(tests, the_lowest_failure_is_returned, 1, MOST_THREADS + 1);
    tcase_add_loop_test(tests, idle_threads_help_a_task, 1, 8);
    tcase_add_loop_test(tests, a_task_that_was_cut_short_is_never_folded, 1, MOST_THREADS + 1);
    tcase_add_test(tests, cancelling_one_call_leaves_another_alone);
}
