/* The report's folder, and what users' text can do in it. */
#include "support/shell.h"
#include "support/suite.h"

#define VERIFY "mislab verify --effort quick --scheme R1,R3,N3 "

START_TEST(each_figure_comes_with_a_script_that_draws_it_again)
{
    const mis_test_result result = mis_test_shell(
        VERIFY "two-modes-close heavy-target plane-thin --plot-format png,pdf --out r >/dev/null\n"
               "set -e; cd r/figures; for script in *.gp; do stem=${script%%.gp}\n"
               "  test -s $stem.png; test -s $stem.pdf; grep -q figures/$stem.dat ../index.html\n"
               "  mv $stem.svg old; gnuplot $script; echo $stem\n"
               "  diff <(grep -E '<(path|text|tspan|use)' old) <(grep -E '<(path|text|tspan|use)' "
               "$stem.svg)\n"
               "done; ls -A ..");
    ASSERT_EXIT(result, 0);
    ASSERT_CONTAINS(result.out, "agreement\n");
    ASSERT_CONTAINS(result.out, "margins\n");
    ASSERT_CONTAINS(result.out,
                    "heavy-target-densities\nheavy-target-running\nheavy-target-variances\n");
    ASSERT_CONTAINS(result.out, "variances\nfigures\nindex.html\n");
    ck_assert_ptr_null(strstr(result.out, ".mislab"));
}
END_TEST

START_TEST(a_name_stays_text_everywhere)
{
    mis_test_write(
        "case.yaml",
        "name: \"=../<script>`touch owned`\\\"\\nsystem('touch owned')\\e[2J&@x\\\\\"\n"
        "description: <img src=x>\ntarget: normal(0, 1)\ng: x < 1\nproposals: [normal(0, 2)]\n");
    const mis_test_result result = mis_test_shell(
        VERIFY "case.yaml --junit j.xml --out r && mislab exact case.yaml --csv --out r");
    ASSERT_EXIT(result, 0);
    ck_assert_ptr_null(strchr(result.out, '\033'));
    ASSERT_CONTAINS(result.out, "\n\"'=../<script>");
    ck_assert_str_eq(
        mis_test_shell(
            "find . -name owned; grep -rlE '<script>|<img src=x' j.xml r/*.html r/*/*.svg")
            .out,
        "");
    ck_assert_str_eq(mis_test_shell("ls . r").out,
                     ".:\ncase.yaml\nj.xml\nr\n\nr:\nfigures\nindex.html\n");
}
END_TEST

START_TEST(a_report_touches_nothing_of_the_users)
{
    mis_test_shell("mkdir -p r/figures; echo mine | tee r/index.html r/figures/mine.svg");
    mis_test_result result = mis_test_shell("mislab exact steps-two --out r");
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, "is not a mislab report");
    result = mis_test_shell(
        "mv r/index.html r/kept.html; for _ in 1 2; do mislab exact steps-two --out r >&2; done\n"
        "cat r/kept.html r/figures/mine.svg");
    ck_assert_str_eq(result.out, "mine\nmine\n");
}
END_TEST

START_TEST(a_failed_report_leaves_the_old_one)
{
    mis_test_shell(
        "mislab exact steps-two --out r; cp -r r before; mkdir bin\n"
        "printf '#!/bin/sh\\necho no fonts; exit 1\\n' >bin/gnuplot; chmod +x bin/gnuplot");
    const mis_test_result result = mis_test_shell("%s mislab exact steps-gap --out r",
                                                  _i == 0 ? "ulimit -f 8;" : "PATH=bin:$PATH");
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, _i == 0 ? "mislab: " : "gnuplot failed: no fonts");
    ck_assert_int_eq(mis_test_shell("diff -r r before").code, 0);
}
END_TEST

START_TEST(an_axis_has_no_numbers_where_nothing_is_finite)
{
    const mis_test_result result =
        mis_test_shell("mislab exact heavy-target --scheme R1 --out r >/dev/null\n"
                       "sed -n 's/.*>\\([^<]\\+\\)<.t[es][xp].*/\\1/p' r/figures/*-variances.svg");
    ASSERT_CONTAINS(result.out, "∞\n");
    ck_assert_ptr_null(strchr(result.out, '.'));
}
END_TEST

START_TEST(no_range_of_a_sweep_defeats_gnuplot)
{
    static const char *const ranges[] = {"1e9,1e9+0.001", "1e9,1e9+1e-6", "-1e308,1e308",
                                         "1e-149,1e149", "1e-300:1e300:3:log"};
    mis_test_write("c.yaml", "params: {m: 0}\ntarget: normal(0, 1)\nproposals: [normal(0, 2)]\n");
    const mis_test_result result =
        mis_test_shell("mislab sweep c.yaml --vary m=%s --vary rand_seed=1,2", ranges[_i]);
    ASSERT_EXIT(result, 0);
}
END_TEST

START_TEST(a_reason_stands_under_its_row)
{
    ASSERT_EXIT(mis_test_shell("mislab exact heavy-target --scheme R1 --out r"), 0);
    ASSERT_CONTAINS(mis_test_read("r/index.html"), "</tr><tr><td class=\"reason\" colspan=");
}
END_TEST

START_TEST(a_pass_does_not_outlive_a_check_that_stops)
{
    static const char check[] = "mislab check steps-two t.csv --scheme N3 --out r --junit j.xml";
    ASSERT_EXIT(mis_test_shell(
                    "mislab run steps-two --scheme N3 --replicates 3e4 --terms t.csv && %s", check),
                0);
    ASSERT_CONTAINS(mis_test_read("r/index.html"), "The data pass");
    ASSERT_EXIT(mis_test_shell("echo nan,1 >>t.csv; %s", check), 2);
    ASSERT_CONTAINS(mis_test_read("r/index.html"),
                    "There is no verdict, because check stopped: t.csv");
    ck_assert_ptr_null(strstr(mis_test_read("r/index.html"), "pass"));
    ASSERT_CONTAINS(mis_test_read("j.xml"), "errors=\"1\"");
}
END_TEST

START_TEST(a_witness_is_linked_and_its_command_works)
{
    const mis_test_result result = mis_test_shell(
        "mislab probe 'R2 >= R3' -N 3 --effort quick --out a/r --save 'my finds' >rows\n"
        "sed -n \"s/&#39;/'/g; s/^<pre>mislab verify/mislab verify --effort quick/p\" "
        "a/r/index.html | bash");
    ASSERT_EXIT(result, 0);
    ASSERT_CONTAINS(result.out, "R2 < R3");
    ASSERT_CONTAINS(mis_test_read("a/r/index.html"),
                    "href=\"../../my%20finds/R2-ge-R3-at-3.yaml\"");
}
END_TEST

START_TEST(a_table_that_is_cut_says_so)
{
    mis_test_write("c.yaml",
                   "params: {m: 0}\nintegrand: uniform(0, 1)\nproposals: ['uniform(0, 2)']\n");
    ASSERT_EXIT(
        mis_test_shell("mislab sweep c.yaml --vary m=1:5000:5000 --scheme N3 --out r >rows"), 0);
    ASSERT_CONTAINS(mis_test_read("r/index.html"), "the first 1000 of 5000 rows");
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_test(tests, each_figure_comes_with_a_script_that_draws_it_again);
    tcase_add_test(tests, an_axis_has_no_numbers_where_nothing_is_finite);
    tcase_add_test(tests, a_reason_stands_under_its_row);
    tcase_add_test(tests, a_pass_does_not_outlive_a_check_that_stops);
    tcase_add_test(tests, a_witness_is_linked_and_its_command_works);
    tcase_add_test(tests, a_table_that_is_cut_says_so);
    tcase_add_loop_test(tests, no_range_of_a_sweep_defeats_gnuplot, 0, 5);
    tcase_add_test(tests, a_name_stays_text_everywhere);
    tcase_add_test(tests, a_report_touches_nothing_of_the_users);
    tcase_add_loop_test(tests, a_failed_report_leaves_the_old_one, 0, 2);
}
