/* A signal ends the program wherever it is, and leaves nothing half written. */
#include "support/shell.h"
#include "support/suite.h"

#include "base/arena.h"

#include <signal.h>

/* Starts the command, and signals it once the condition holds. The output is its exit code, and
 * then the files that are left. */
static mis_test_result interrupt(const char *command, const char *condition, int number)
{
    return mis_test_shell("set -m; env --default-signal %s & job=$!\n"
                          "until %s; do kill -0 $job || exit; sleep 0.01; done\n"
                          "kill -%d $job; wait $job; echo $?; find . -mindepth 1 "
                          "! -name .out ! -name .err -printf '%%P\\n' | sort",
                          command, condition, number);
}

static const struct {
    int number;
    const char *left;
} signals[] = {
    {SIGINT, "130\nck\ne.csv\n"}, {SIGTERM, "143\nck\ne.csv\n"}, {SIGHUP, "129\nck\ne.csv\n"}};

START_TEST(an_unfinished_output_is_left_as_it_was)
{
    mis_test_write("e.csv", "old");
    const mis_test_result result =
        interrupt("mislab run two-modes-close --scheme N3 --replicates 1e12 --estimates e.csv "
                  "--checkpoint ck",
                  "[[ -f ck && $(stat -c %s ck) -gt 1000 ]]", signals[_i].number);
    ck_assert_str_eq(result.out, signals[_i].left);
    ck_assert_str_eq(mis_test_read("e.csv"), "old");
}
END_TEST

/* The sweep opens its temporary file for the first batch of rows. */
START_TEST(a_long_sweep_prints_all_of_its_rows_or_none)
{
    mis_test_write("c.yaml", "params: {a: 1}\nintegrand: a*uniform(0, 1)\n"
                             "proposals: ['uniform(0, 1)', 'uniform(0, 2)']\n");
    const mis_test_result result =
        interrupt("mislab sweep c.yaml --vary a=1:2:1000000 --csv --no-report >rows",
                  "ls -l /proc/$job/fd | grep -q 'mislab-.*deleted' && sleep 0.1", SIGINT);
    ck_assert_str_eq(result.out, "130\nc.yaml\nrows\n");
    ck_assert_str_eq(mis_test_read("rows"), "");
    ck_assert_str_eq(mis_test_shell("mislab sweep c.yaml --vary a=1:1000:1000 --csv --no-report "
                                    "--scheme R1,R2,R3,N1,N2,N3 | cut -d, -f1 | uniq | wc -l")
                         .out,
                     "1001\n");
}
END_TEST

START_TEST(input_that_never_comes_is_not_waited_for)
{
    mis_test_shell("mkfifo pipe");
    const mis_test_result result = interrupt(
        "mislab check two-modes-close pipe --scheme N3 --no-report --checkpoint ck 3<>pipe",
        "[[ -f ck ]] && sleep 0.2", SIGINT);
    ck_assert_str_eq(result.out, "130\nck\npipe\n");
}
END_TEST

START_TEST(a_report_stops_with_its_gnuplot)
{
    mis_test_write("gnuplot", "#!/bin/sh\necho $$ >\"$SCRATCH/pid\"\nexec sleep 1000\n");
    mis_test_shell("chmod +x gnuplot");
    const mis_test_result result = interrupt(
        "PATH=\"$PWD:$PATH\" mislab exact two-modes-close --out r >rows", "[[ -s pid ]]", SIGTERM);
    ck_assert_str_eq(result.out, "143\ngnuplot\npid\nrows\n");
    ck_assert_int_ne(mis_test_shell("kill -0 $(<pid)").code, 0);
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_loop_test(tests, an_unfinished_output_is_left_as_it_was, 0, MIS_COUNT(signals));
    tcase_add_test(tests, a_long_sweep_prints_all_of_its_rows_or_none);
    tcase_add_test(tests, input_that_never_comes_is_not_waited_for);
    tcase_add_test(tests, a_report_stops_with_its_gnuplot);
}
