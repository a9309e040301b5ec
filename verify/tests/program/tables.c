/* --latex, --fields and --digits, and the text on a terminal. */
#include "reports/format/format.h"
#include "support/shell.h"
#include "support/suite.h"

/* The variance is 1/b - 1. */
static void write_step(void)
{
    mis_test_write("step.yaml", "name: a_b & 5%\nparams: {b: 1/2, mu: 0}\n"
                                "integrand: piecewise([0, 1, 2], [1, 0])\n"
                                "proposals: ['piecewise([0, 1, 2], [b, 1 - b])']\n");
}

static const char *const outputs[][2] = {
    {"sweep step.yaml --vary b=3/7,1e-6 --scheme R2,N3 --latex --digits 3",
     "\\begin{tabular}{rrr}\n\\toprule\n$b$ & R2 & N3 \\\\\n\\midrule\n0.429 & 1.33 & 1.33 \\\\\n"
     "$10^{-6}$ & $1.00\\times 10^{6}$ & $1.00\\times 10^{6}$ "
     "\\\\\n\\bottomrule\n\\end{tabular}\n"},
    {"sweep step.yaml --vary mu=1,1 --compare R2/R3 --compare R3-3 --scheme N1 --latex",
     "$\\mu $ & R2/R3 & R3$-3$ & N1 \\\\\n\\midrule\n1 & 1.000 & $-2.000$ & 1.000 \\\\\n1 & 1.000 "
     "&"},
    {"sweep step.yaml --vary b=0.25,0.75 --compare R3 --crossings --latex",
     "0.5000 & falling \\\\\n"},
    {"exact step.yaml --scheme N3 --fields case,rational --latex", "a\\_b \\& 5\\% & 1 \\\\\n"},
    {"exact heavy-target --scheme R1 --latex", "R1 & $\\infty $ \\\\\n"},
    {"exact two-modes-close --scheme N3 --estimator self --latex", "To first order."},
    {"exact step.yaml --set b=3/7 --scheme N3 --fields variance,case --digits 3",
     "variance  case\n1.33      a_b & 5%\n"},
    {"exact step.yaml --set b=3/7 --scheme N3 --fields variance --fields N --digits 3 --csv",
     "variance,N\n1.33333333333333,1\n"},
    {"exact step.yaml --scheme N3 --fields rational,scheme --json",
     "[\n  {\"rational\": \"1\", \"scheme\": \"N3\"}\n]"},
};

START_TEST(a_table_is_as_asked)
{
    write_step();
    const mis_test_result result = mis_test_shell("mislab %s --no-report", outputs[_i][0]);
    ASSERT_EXIT(result, 0);
    ASSERT_CONTAINS(result.out, outputs[_i][1]);
}
END_TEST

static const char *const refusals[][2] = {
    {"--fields varience", "did you mean variance? The fields are: case g"},
    {"--fields lhs", "no field \"lhs\""},
    {"--digits 0", "from 1 to"},
    {"--digits 18", "from 1 to 17; only --certify gives more"},
    {"--latex --csv", "exclude each other"},
};

START_TEST(a_bad_choice_is_refused)
{
    const mis_test_result result = mis_test_shell("mislab exact steps-two %s", refusals[_i][0]);
    ASSERT_EXIT(result, 2);
    ck_assert_str_eq(result.out, "");
    ASSERT_CONTAINS(result.err, refusals[_i][1]);
}
END_TEST

static const struct {
    const char *columns;
    const char *verdict;
    double values[3];
    const char *shown;
} close_calls[] = {
    {"published low high", "differs", {1.23, 1.2304, 2}, "1.23       1.2304  2"},
    {"lhs rhs ratio", "refuted", {5, 5.00004, 0.999992}, "5    5.00004  0.99999"},
    {"expected observed detectable", "fail", {0.25, 0.2501, 0.01}, "0.25      0.2501"},
    {"expected observed detectable", "undecided", {0.25, 0.2501, 0.1004}, "0.25      0.1004"},
};

START_TEST(rounding_never_hides_what_a_verdict_rests_on)
{
    mis_rows rows = {0};
    mis_rows_columns(&rows, "verdict %s", close_calls[_i].columns);
    mis_rows_text(&rows, close_calls[_i].verdict);
    for (size_t k = 0; k < 3; k++) {
        mis_rows_double(&rows, close_calls[_i].values[k]);
    }
    mis_writer writer = {"text", .digits = 2};
    ASSERT_OK(mis_writer_add(&writer, &rows, true, &error));
    ASSERT_CONTAINS(mis_buffer_text(&writer.out), close_calls[_i].shown);
    mis_writer_clear(&writer);
    mis_rows_clear(&rows);
}
END_TEST

static const char *const on_a_terminal[][3] = {
    {"exact steps-two heavy-target", "Of the 14 exact variances in 2 cases", "variance"},
    {"exact steps-two", "The least exact variance is 0.08 (N3)", "\nscheme "},
    {"verify steps-two --effort quick", "The case passes.", "\nverdict "},
    {"run heavy-target --replicates 100", "The least simulated variance", "\nscheme "},
    {"probe R2/R3-1\\>=0 -N 3 --effort quick", "R2/R3-1>=0. Refuted at N = 3.", "\nverdict "},
    {"sweep two-modes-close --vary mu=0:2:4 --compare R3 --crossings",
     "R3 passes 1, rising at mu = 1.", "direction"},
};

START_TEST(on_a_terminal_the_answer_comes_first_and_lines_fit)
{
    const mis_test_result result =
        mis_test_shell("NO_COLOR=1 TERM=dumb script -qc 'mislab %s --no-report 2>remarks' "
                       "/dev/null </dev/null | tr -d '\\r'",
                       on_a_terminal[_i][0]);
    ck_assert_msg(strstr(result.out, on_a_terminal[_i][1]) == result.out, "%.900s", result.out);
    ASSERT_CONTAINS(result.out, on_a_terminal[_i][2]);
    for (const char *line = result.out; *line != '\0'; line += strcspn(line, "\n") + 1) {
        ck_assert_msg(strcspn(line, "\n") <= 100, "%.200s", line);
    }
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_loop_test(tests, a_table_is_as_asked, 0, MIS_COUNT(outputs));
    tcase_add_loop_test(tests, a_bad_choice_is_refused, 0, MIS_COUNT(refusals));
    tcase_add_loop_test(tests, rounding_never_hides_what_a_verdict_rests_on, 0,
                        MIS_COUNT(close_calls));
    tcase_add_loop_test(tests, on_a_terminal_the_answer_comes_first_and_lines_fit, 0,
                        MIS_COUNT(on_a_terminal));
}
