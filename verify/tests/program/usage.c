/* The command line: help, mistakes and exit codes. */
#include "support/shell.h"
#include "support/suite.h"

#include <mislab/study.h>

#include "base/arena.h"

START_TEST(every_command_has_help_that_lists_its_options)
{
    const mis_command *command = NULL;
    for (size_t k = 0; (command = mis_command_at(k)) != NULL; k++) {
        ASSERT_CONTAINS(mis_test_shell("mislab --help").out, command->summary);
        const mis_test_result help = mis_test_shell("mislab %s --help", command->name);
        ASSERT_EXIT(help, 0);
        const mis_option *option = NULL;
        for (size_t j = 0; (option = mis_command_option(command, j)) != NULL; j++) {
            ASSERT_CONTAINS(help.out,
                            option->traits & MIS_OPTION_OPERAND ? command->operands : option->help);
        }
    }
}
END_TEST

static const struct {
    const char *command;
    const char *words;
} mistakes[] = {
    {"mislab", "Usage:"},
    {"mislab verfy", "did you mean verify"},
    {"mislab exact", "needs CASE"},
    {"mislab run steps-two steps-two", "unexpected"},
    {"mislab exact steps-two --shceme N3", "did you mean --scheme"},
    {"mislab exact steps-two --scheme", "needs a value"},
    {"mislab exact steps-two --scheme N4", "unknown scheme"},
    {"mislab exact steps-two --scheme pDM", "partition"},
    {"mislab exact steps-two --replicates 5", "does not apply"},
    {"mislab exact steps-two --json --csv", "exclude each other"},
    {"mislab exact steps-two --set mu", "NAME=VALUE"},
    {"mislab exact steps-two steps-gap --set mu=1", "none of the cases"},
    {"mislab verify missing.yaml --out a/b --plot-format jpeg", "takes svg, png, pdf and tex"},
    {"mislab sweep steps-two --vary t=1,2 --out a/b", "no parameter"},
    {"mislab sweep steps-two", "needs --vary"},
    {"mislab probe 'R2 >=' --save a/b", "the claim"},
    {"mislab check steps-two missing.csv --scheme N3", "missing.csv"},
    {"mislab exact steps-two --case steps-gap", "unknown option"},
    {"mislab --junit j.xml exact steps-two", "--junit does not apply"},
    {"mislab exact missing.yaml", "missing.yaml"},
    {"mkdir empty; mislab verify empty", "holds no case"},
    {"mislab run steps-two --replicates 1.5", "whole number"},
    {"mislab run steps-two --seed -1", "whole number"},
    {"mislab run steps-two --effort most", "quick|default|thorough"},
    {"mislab run steps-two --terms t.csv", "one scheme"},
    {"mislab run steps-two --scheme N3 --terms /dev/full", "No space left"},
    {"echo 'target: normal(0, 1)\ng: log(x)\nproposals: [normal(0, 2)]' | mislab run -",
     "stdin:2:4: g is undefined at x = -"},
    {"echo 1.5 | mislab check lais - --scheme N3 --no-report", "an adaptive run has no exact"},
    {"echo '{integrand: 0, proposals: [normal(0, 1)], adaptive: {method: PCM}}' | mislab exact -",
     "did you mean `PMC`"},
    {"mislab run steps-two --g 2", "from 1 to 1"},
    {"mislab run steps-two --scheme pDM", "steps-two.yaml: pDM needs"},
    {"echo '{target: 1, proposals: [{density: \"iid(normal(i, 1), 1000)\", count: 1e6}]}' |"
     "mislab exact -",
     "beyond the limit of 1 GiB"},
    {"(echo 'proposals: [normal(0, 1)]\nintegrand:'; seq -f '- x^%g' 10001) | mislab exact -",
     "more functions than the limit"},
    {"mislab verify steps-two --alpha 2", "probability"},
    {"mislab verify steps-two --junit nowhere/j.xml", "nowhere/j.xml"},
    {"mislab exact steps-two >/dev/full", "No space left"},
    {"m=$(command -v mislab); PATH=/nowhere $m verify steps-two", "gnuplot is not on the PATH"},
};

START_TEST(a_mistake_gets_code_2_and_its_cause)
{
    const mis_test_result result = mis_test_shell("%s", mistakes[_i].command);
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, mistakes[_i].words);
    ck_assert_str_eq(
        mis_test_shell("find . -mindepth 1 ! -name empty ! -name .out ! -name .err").out, "");
}
END_TEST

/* Two unit normals at 0 under a target at 0: every term is x, and every variance is 1/2. */
#define PLAIN "target: normal(0, 1)\ng: x\nproposals: [normal(0, 1), normal(0, 1)]\n"

START_TEST(the_strongest_exit_code_wins)
{
    mis_test_shell("mkdir cases");
    mis_test_write("cases/a.yaml", PLAIN "expect: [N3 == 1/2]\n");
    const char *verify = "mislab verify cases --no-report --csv --scheme N3";
    mis_test_result result = mis_test_shell("%s", verify);
    ASSERT_EXIT(result, 0);
    result = mis_test_shell("%s --replicates 10", verify);
    ASSERT_EXIT(result, 3);

    mis_test_write("cases/b.yaml", PLAIN "expect: [N3 == 1/3]\n");
    result = mis_test_shell("%s --replicates 10", verify);
    ASSERT_EXIT(result, 1);

    mis_test_write("cases/0.yaml", "target: normal(0, -1)\nproposals: [normal(0, 1)]\n");
    result = mis_test_shell("%s --junit checks.xml", verify);
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, "cases/0.yaml:1");
    ASSERT_CONTAINS(result.out, "N3 == 1/2,expect,");
    ASSERT_CONTAINS(mis_test_read("checks.xml"), "failures=\"1\" errors=\"1\"");
}
END_TEST

START_TEST(a_command_that_reports_nothing_needs_no_folder_and_no_gnuplot)
{
    const mis_test_result result = mis_test_shell(
        "m=$(command -v mislab); PATH=/nowhere $m reproduce >/dev/null &&"
        "PATH=/nowhere $m check steps-two --scheme N3 --plan --out a/b >/dev/null && ls");
    ASSERT_EXIT(result, 0);
    ck_assert_str_eq(result.out, "");
}
END_TEST

/* Of the attributes that we write, these are all that Jenkins's junit-10.xsd allows. */
START_TEST(junit_has_only_what_its_schema_allows)
{
    mis_test_write("a.yaml", PLAIN "expect: [N3 == 1/3]\n");
    const mis_test_result result = mis_test_shell(
        "mislab verify a.yaml missing.yaml --scheme N3 --replicates 10 --no-report --junit j >rows;"
        "sed -E 's/=\"[^\"]*\"//g' j | grep -oE '<[a-z][a-z ]*' | LC_ALL=C sort -u");
    ck_assert_str_eq(result.out, "<error message\n<failure message\n<skipped message\n"
                                 "<testcase classname name\n"
                                 "<testsuite name tests failures errors skipped\n"
                                 "<testsuites name tests failures errors\n");
}
END_TEST

START_TEST(data_files_hold_what_was_summed_up)
{
    mis_test_write("plain.yaml", PLAIN "blocks: 3\n");
    const mis_test_result result =
        mis_test_shell("mislab run plain.yaml --scheme R2 --replicates 700 --csv --estimates e "
                       "--terms t --samples s |"
                       "  awk -F, 'NR == 2 {printf \"%%.9f\\n\", $6}'\n"
                       "awk 'NR > 1 {sum += $1} END {printf \"%%.9f\\n\", sum/700}' e\n"
                       "awk -F, 'NR > 1 {for (k = 1; k <= NF; k++) sum += $k} END {printf "
                       "\"%%.9f\\n\", sum/4200}' t\n"
                       "awk -F, 'NR > 1 {sum += $5} END {printf \"%%.9f\\n\", sum/4200}' s");
    const size_t line = strcspn(result.out, "\n") + 1;
    ck_assert_uint_eq(strlen(result.out), 4 * line);
    ck_assert_msg(line > 10 && memcmp(result.out, result.out + line, 3 * line) == 0, "%s",
                  result.out);
    ASSERT_CONTAINS(mis_test_shell("head -n 1 s; tail -n 1 s").out,
                    "replicate,block,n,proposal,x1,term\n700,3,2,");
}
END_TEST

START_TEST(run_tells_what_its_samples_missed)
{
    ASSERT_CONTAINS(mis_test_shell("mislab run far-modes --scheme N1 --effort quick").out,
                    "the true variance is 2.92e+1566");
    ASSERT_CONTAINS(mis_test_shell("mislab run heavy-target --scheme R2 --effort quick").out,
                    "the true variance is infinite");
    ASSERT_CONTAINS(mis_test_shell("mislab run steps-gap --scheme N1 --effort quick").out,
                    "the true bias is -2");
    ck_assert_ptr_null(
        strstr(mis_test_shell("mislab run far-modes --scheme N3 --effort quick").out, "the true"));
}
END_TEST

START_TEST(a_case_may_come_through_a_pipe)
{
    mis_test_write("stdin.yaml", PLAIN);
    const char *const commands[] = {"exact", "verify --no-report --effort quick",
                                    "run --replicates 100"};
    for (size_t k = 0; k < MIS_COUNT(commands); k++) {
        const char *expected = mis_test_shell("mislab %s stdin.yaml --csv", commands[k]).out;
        ASSERT_CONTAINS(expected, "N3");
        ck_assert_str_eq(mis_test_shell("cat stdin.yaml | mislab %s - --csv", commands[k]).out,
                         expected);
        ck_assert_str_eq(
            mis_test_shell("cat stdin.yaml | mislab %s /dev/stdin --csv", commands[k]).out,
            expected);
    }
}
END_TEST

START_TEST(one_of_several_g_goes_to_a_data_file)
{
    const char *const endings[] = {"", "adaptive: {method: PMC, iterations: 2}"};
    for (size_t k = 0; k < MIS_COUNT(endings); k++) {
        const mis_test_result result =
            mis_test_shell("echo 'target: normal(0, 1)\ng: [x, 0]\nproposals: [normal(0, 1)]\n%s' |"
                           "mislab run - --g 2 --scheme N3 --replicates 3 --estimates -",
                           endings[k]);
        ck_assert_str_eq(result.out, "estimate\n0\n0\n0\n");
    }
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_test(tests, every_command_has_help_that_lists_its_options);
    tcase_add_loop_test(tests, a_mistake_gets_code_2_and_its_cause, 0, MIS_COUNT(mistakes));
    tcase_add_test(tests, the_strongest_exit_code_wins);
    tcase_add_test(tests, run_tells_what_its_samples_missed);
    tcase_add_test(tests, a_case_may_come_through_a_pipe);
    tcase_add_test(tests, one_of_several_g_goes_to_a_data_file);
    tcase_add_test(tests, a_command_that_reports_nothing_needs_no_folder_and_no_gnuplot);
    tcase_add_test(tests, junit_has_only_what_its_schema_allows);
    tcase_add_test(tests, data_files_hold_what_was_summed_up);
}
