/* Cancelling reaches into every long loop, and what it cuts short is never an answer. */
#include <mislab/mislab.h>

#include "support/study.h"
#include "support/suite.h"

#include "base/arena.h"
#include "base/context.h"

#include <signal.h>
#include <sys/time.h>

#define ROW(density, count)                                                                        \
    "target: normal(0, 1)\ng: x\nproposals: [{density: \"" density "\", count: " #count "}]\n"

/* One task of each would run for minutes or hours. */
static const struct {
    const char *command;
    const char *text;
    const char *options[4];
} long_studies[] = {
    {"run", ROW("laplace(i/5e4, 2)", 50000) "blocks: 100\n", {"scheme=N3"}},
    {"run", ROW("laplace(i/5e4, 2)", 50000) "blocks: 100\n", {"scheme=N2"}},
    {"run", ROW("laplace(i/5e4, 2)", 50000) "blocks: 100\n", {"scheme=power"}},
    {"run", ROW("normal(i/5e4, 2)", 50000) "blocks: 100\n", {"settle=1e-300"}},
    {"run",
     ROW("normal(i/100, 2)", 300) "adaptive: {method: PMC, denominator: full, iterations: 2000}\n",
     {NULL}},
    {"run", ROW("normal(i/1e3, 2)", 3000) "adaptive: {method: M-PMC, iterations: 1000}\n", {NULL}},
    {"exact", ROW("1/(1 + (x - i/100)^4)", 20000), {NULL}},
    {"probe", NULL, {"claim=R2 >= N3", "N=10", "family=student_t", "effort=thorough"}},
};

static mis_study *running;

static void cancel(int number)
{
    (void)number;
    mis_study_cancel(running);
}

START_TEST(a_long_study_stops)
{
    const char *const *options = long_studies[_i].options;
    running = MIS_TEST_STUDY(long_studies[_i].command, long_studies[_i].text, "threads=2",
                             options[0], options[1], options[2], options[3]);
    sigaction(SIGVTALRM, &(struct sigaction){.sa_handler = cancel}, NULL);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_usec = 500000}, NULL);
    ASSERT_FAILS(mis_study_run(running, &error), MIS_CANCELLED, "interrupted");
    ck_assert_int_eq(mis_study_exit(running), MIS_EXIT_ERROR);
    mis_study_free(running);
}
END_TEST

/* A standard normal, which cancels the call at one of its evaluations. */
static struct {
    uint64_t count;
    uint64_t last;
    atomic_bool cancelled;
} evaluations;

static double log_normal(const double *x, void *context)
{
    (void)context;
    if (++evaluations.count == evaluations.last) {
        evaluations.cancelled = true;
    }
    return -x[0] * x[0] / 2;
}

static mis_problem *make_problem(size_t blocks)
{
    const mis_breakpoint mode = {.width = 1};
    const mis_tail tail = {MIS_TAIL_EXPONENTIAL, .power = 2, .rate = 0.5};
    const mis_function target = {.log_density = log_normal,
                                 .described = true,
                                 .breakpoints = &mode,
                                 .breakpoint_count = 1,
                                 .left = tail,
                                 .right = tail};
    const mis_function proposals[] = {{.formula = "normal(-1, 2)"}, {.formula = "laplace(1, 2)"}};
    const mis_problem_options options = {
        .target = &target, .proposals = proposals, .proposal_count = 2, .blocks = blocks};
    mis_problem *problem = NULL;
    ASSERT_OK(mis_problem_create(&options, &problem, &error));
    return problem;
}

static void cancel_at(uint64_t last)
{
    evaluations.count = 0;
    evaluations.last = last;
    evaluations.cancelled = false;
    mis_context_set((mis_context){.cancelled = &evaluations.cancelled});
}

START_TEST(an_interrupted_oracle_gives_no_value_then_or_later)
{
    mis_problem *problem = make_problem(1);
    uint64_t whole = 0;
    for (uint64_t last = 0; last <= whole; last += 1 + whole / 50) {
        mis_oracle *oracle = NULL;
        mis_exact exact;
        ASSERT_OK(mis_oracle_create(problem, 0, MIS_ESTIMATOR_I, &oracle, &error));
        cancel_at(last);
        const mis_status status = mis_oracle_solve(oracle, MIS_R2, &exact, NULL);
        ck_assert_int_eq(status, last == 0 ? MIS_OK : MIS_CANCELLED);
        whole = last == 0 ? evaluations.count : whole;
        cancel_at(0);
        ck_assert_int_eq(mis_oracle_solve(oracle, MIS_R2, &exact, NULL), status);
        mis_oracle_free(oracle);
    }
    ck_assert_uint_gt(whole, 100);
    mis_problem_free(problem);
}
END_TEST

START_TEST(the_engine_stops_within_a_replicate)
{
    mis_problem *problem = make_problem(1000000);
    const mis_simulation_options options = {.estimator = MIS_ESTIMATOR_Z, .replicates = 2};
    mis_simulation simulation;
    cancel_at(100000);
    ASSERT_FAILS(mis_simulate(problem, &options, &simulation, &error), MIS_CANCELLED,
                 "interrupted");
    ck_assert_uint_lt(evaluations.count, evaluations.last + 5000);
    mis_problem_free(problem);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_set_timeout(tests, 60);
    tcase_add_loop_test(tests, a_long_study_stops, 0, MIS_COUNT(long_studies));
    tcase_add_test(tests, an_interrupted_oracle_gives_no_value_then_or_later);
    tcase_add_test(tests, the_engine_stops_within_a_replicate);
}
