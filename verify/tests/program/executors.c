/* Threads, ranks and checkpoints change nothing in the output. */
#include "support/shell.h"
#include "support/suite.h"

#include "base/arena.h"

#include <unistd.h>

/* Open MPI keeps memory until the process ends, which the leak checker would count against us. */
#define MPIRUN                                                                                     \
    "ASAN_OPTIONS=detect_leaks=0 timeout 600 mpirun --allow-run-as-root --oversubscribe "          \
    "--mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo "

static const char *const jobs[] = {
    "exact steps-two two-modes-close slow-tail --json",
    "run mixed-families --replicates 300000 --json",
    "run three-modes --scheme R2 --replicates 20000 --samples -",
    "verify two-modes-close steps-gap --random 3 --effort quick --no-report --json",
    "sweep two-modes-close --vary mu=0:2:9 --simulate --replicates 20000 --no-report --csv",
    "sweep row-of-normal --vary N=4,5 --vary scale=1.5,3 --compare R2/R3 --crossings --csv",
    "probe 'R2 >= R3' -N 2..4 --effort quick --expect refuted --no-report --save w --json",
    "reproduce heretical-1 --effort quick --no-report --json",
};

static void compare(const char *launcher, const char *job, const char *options)
{
    const mis_test_result result = mis_test_shell(
        "mislab %s --threads 1 >one && %s mislab %s %s >other && test -s one && cmp one other", job,
        launcher, job, options);
    ASSERT_EXIT(result, 0);
}

START_TEST(threads_change_nothing)
{
    compare("", jobs[_i], _i % 2 == 0 ? "--threads 2" : "--threads 3");
}
END_TEST

START_TEST(a_finished_checkpoint_replays_the_job)
{
    const mis_test_result first =
        mis_test_shell("mislab %s --checkpoint saved && cp saved before", jobs[_i]);
    ASSERT_EXIT(first, 0);
    compare("", jobs[_i], "--checkpoint saved");
    ck_assert_int_eq(mis_test_shell("cmp saved before").code, 0);
}
END_TEST

START_TEST(ranks_change_nothing)
{
    compare(_i % 2 == 0 ? MPIRUN "-np 2" : MPIRUN "-np 3", jobs[_i],
            _i % 2 == 0 ? "--threads 2" : "");
}
END_TEST

START_TEST(ranks_fail_together_and_say_so_once)
{
    mis_test_result result = mis_test_shell(
        MPIRUN
        "-np 2 mislab run steps-two --scheme N3 --terms /dev/full 2>&1 | grep -c 'No space left'");
    ck_assert_str_eq(result.out, "1\n");
    result = mis_test_shell(MPIRUN "-np 1 mislab run steps-two : -np 1 mislab run missing.yaml");
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, "the ranks disagree");
}
END_TEST

#define LONG_JOB "run mixed-families --scheme N2,R2 --replicates 6e6 --json"

/* Starts the job, waits until it has saved something, and stops it with a command. */
static void interrupt(const char *launcher, const char *stop)
{
    const mis_test_result result = mis_test_shell(
        "set -m; %s mislab " LONG_JOB " --threads 1 --checkpoint saved >early & job=$!\n"
        "until [[ -f saved && $(stat -c %%s saved) -gt 1000 ]]; do kill -0 $job || exit; sleep "
        "0.002; done\n"
        "%s; wait $job; echo $?; cat early",
        launcher, stop);
    ck_assert_msg(strlen(result.out) > 1 && strlen(result.out) < 5 && result.out[0] != '0',
                  "not interrupted: %s %s", result.out, result.err);
}

static void carry_on(const char *launcher)
{
    const mis_test_result result =
        mis_test_shell("mislab " LONG_JOB " >whole && %s mislab " LONG_JOB
                       " --checkpoint saved >resumed && cmp whole resumed",
                       launcher);
    ASSERT_EXIT(result, 0);
    ASSERT_CONTAINS(result.err, "Carrying on from saved");
}

START_TEST(a_killed_run_carries_on)
{
    interrupt("", _i == 0 ? "kill -INT $job" : "kill -KILL $job");
    if (_i == 1) {
        mis_test_shell("head -c 100 /dev/zero >>saved; printf torn >>saved");
    }
    carry_on("");
}
END_TEST

START_TEST(a_lost_rank_loses_nothing)
{
    interrupt(MPIRUN "-np 2 bash -c 'echo $$ >rank$OMPI_COMM_WORLD_RANK; exec \"$@\"' -",
              "kill -KILL $(<rank1)");
    carry_on(MPIRUN "-np 3");
}
END_TEST

static const struct {
    const char *change;
    const char *words;
} refusals[] = {
    {"options='--seed 2'", "of another job"},
    {"sed -i s/0.5/0.4/ case.yaml", "its input has changed"},
    {"echo 'Z: 2' >>case.yaml", "its input has changed"},
    {"sed -i '1s/$/0/' saved", "of another format"},
    {"sed -i '3s/$/0/' saved", "of another kernel"},
    {"echo my notes >saved", "is not a checkpoint"},
    {"exec 9<saved; flock 9", "another run is using"},
};

START_TEST(another_checkpoint_is_refused_and_kept)
{
    mis_test_write("case.yaml", "target: normal(0.5, 1)\nproposals: [normal(0, 2)]\n");
    const mis_test_result result =
        mis_test_shell("job='mislab run case.yaml --replicates 1000 --checkpoint saved'\n"
                       "$job; %s; cp saved before; $job $options",
                       refusals[_i].change);
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, refusals[_i].words);
    ck_assert_int_eq(mis_test_shell("cmp saved before").code, 0);
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_loop_test(tests, threads_change_nothing, 0, MIS_COUNT(jobs));
    tcase_add_loop_test(tests, a_finished_checkpoint_replays_the_job, 0, MIS_COUNT(jobs));
    tcase_add_loop_test(tests, a_killed_run_carries_on, 0, 2);
    tcase_add_loop_test(tests, another_checkpoint_is_refused_and_kept, 0, MIS_COUNT(refusals));
    if (access(MIS_TEST_PROGRAM "-mpi", X_OK) == 0) {
        tcase_add_loop_test(tests, ranks_change_nothing, 0, MIS_COUNT(jobs));
        tcase_add_test(tests, ranks_fail_together_and_say_so_once);
        tcase_add_test(tests, a_lost_rank_loses_nothing);
    }
}
