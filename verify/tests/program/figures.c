/* What the figures' files hold, and the option --figure. */
#include "support/shell.h"
#include "support/suite.h"

#include "base/arena.h"

#include <stdlib.h>

/* R3 is (1 + mu^2)/2, and N3 is 1/2. */
#define SWEEP "mislab sweep two-modes-close --vary mu=0:2:4 --out r "

/* The words of an SVG, a line each. */
static const char *words_of(const char *stem)
{
    return mis_test_shell("sed -n 's/.*>\\([^<]\\+\\)<.t[es][xp].*/\\1/p' r/figures/%s.svg", stem)
        .out;
}

START_TEST(a_data_file_holds_the_values_or_says_that_it_does_not)
{
    ASSERT_EXIT(mis_test_shell("mislab exact two-modes-close --scheme R3 --out r"), 0);
    const char *data = mis_test_read("r/figures/two-modes-close-variances.dat");
    ASSERT_CONTAINS(data, "scheme\tplace\texact\t");
    ASSERT_CLOSE(strtod(strstr(data, "\"R3\"\t1\t") + 7, NULL), 0.625, 1e-9);

    ASSERT_EXIT(mis_test_shell("mislab exact two-modes-close --set mu=30 --scheme R1,N3 --out r"),
                0);
    data = mis_test_read("r/figures/two-modes-close-variances.dat");
    ASSERT_CONTAINS(data, "scheme\tplace\tlog10_exact\t");
    ASSERT_CLOSE(strtod(strstr(data, "\"N3\"\t2\t") + 7, NULL), log10(0.5), 1e-9);
}
END_TEST

START_TEST(a_curve_marks_its_root_and_names_its_axes)
{
    ASSERT_EXIT(mis_test_shell(SWEEP "--compare R3/N3 --level 3 --simulate --replicates 500"), 0);
    const char *data = mis_test_read("r/figures/sweep-ratios.dat");
    ASSERT_CLOSE(strtod(strstr(data, "\"crossing\"\t") + 11, NULL), sqrt(2), 1e-9);
    static const char *const words[] = {"\nμ\n",        "\nR3/N3\n", "\nR3/N3 = 3\n",
                                        "\nμ = 1.41\n", "\nexact\n", "\nsimulated\n"};
    for (size_t k = 0; k < MIS_COUNT(words); k++) {
        ASSERT_CONTAINS(words_of("sweep-ratios"), words[k]);
    }
    ck_assert_int_lt(strtol(mis_test_shell("wc -l <r/figures/sweep-ratios.gp").out, NULL, 10), 45);
    ASSERT_CONTAINS(mis_test_read("r/figures/sweep-ratios.gp"), "set ylabel 'R3/N3'");
}
END_TEST

START_TEST(a_line_is_broken_at_a_pole)
{
    ASSERT_EXIT(mis_test_shell(SWEEP "--compare '1/(R3 - 1)' --level 0"), 0);
    const char *data = mis_test_read("r/figures/sweep-ratios.dat");
    ASSERT_CONTAINS(data, "\tNaN\n");
    ck_assert_ptr_null(strstr(data, "crossing"));
}
END_TEST

/* The variance is (s^2/sqrt(2 s^2 - 1) - 1)/N, which is 1/4 at s^2 = c^2 + c sqrt(c^2 - 1) for
 * c = 1 + N/4. */
START_TEST(a_map_draws_roots_and_steps_across_whole_numbers)
{
    mis_test_write("c.yaml", "params: {s: 1, N: 1}\ntarget: normal(0, 1)\nproposals: [{density: "
                             "'normal(0, s)', count: N}]\n");
    ASSERT_EXIT(
        mis_test_shell(
            "mislab sweep c.yaml --vary N=1,2 --vary s=1:3:3 --compare R3 --level 1/4 --out r"),
        0);
    const char *data = mis_test_read("r/figures/sweep-map-R3.dat");
    ASSERT_CLOSE(strtod(strstr(data, "\"crossings\"\t2\t") + 14, NULL),
                 sqrt(2.25 + 1.5 * sqrt(1.25)), 1e-9);
    ASSERT_CONTAINS(data, "\"joins\"\tNaN\tNaN\t1.5\t2.5\t");
    ck_assert_str_eq(
        mis_test_shell("grep 'set xtics' r/figures/sweep-map-R3.gp | grep -o '(.*)'").out,
        "('1' 1, '2' 2)\n");
}
END_TEST

START_TEST(what_a_frame_cuts_off_is_said)
{
    ASSERT_EXIT(
        mis_test_shell(
            "mislab sweep row-of-normal --vary N=4,5 --vary scale=0.8:3:6 --compare R2/R3 --out r"),
        0);
    ASSERT_CONTAINS(words_of("sweep-map-R2-R3"), "≥ 10\n");
    ASSERT_CONTAINS(mis_test_read("r/index.html"), "beyond an end of the colour scale");
    ASSERT_CONTAINS(mis_test_read("r/index.html"), "Values outside the frame: ");
}
END_TEST

START_TEST(captions_claim_no_more_than_is_known)
{
    ASSERT_EXIT(mis_test_shell(SWEEP "--estimator self --compare R3/N3"), 0);
    ASSERT_CONTAINS(mis_test_read("r/index.html"), "The first-order variances.");
    ck_assert_ptr_null(strstr(mis_test_read("r/index.html"), "exact variance"));
    ASSERT_EXIT(mis_test_shell("mislab run steps-two --replicates 100 --out r"), 0);
    ck_assert_ptr_null(strstr(mis_test_read("r/index.html"), "exact"));
}
END_TEST

START_TEST(a_witness_shows_its_fractions_and_variances)
{
    const mis_test_result result = mis_test_shell(
        "mislab probe 'R2 >= R3' -N 3 --effort quick --out r --expect refuted >rows\n"
        "for word in $(grep -oE '[0-9]+/[0-9]+' r/*.yaml); do\n"
        "  grep -q \">$word<\" r/figures/probe-densities-N3.svg && echo found || exit; done");
    ASSERT_EXIT(result, 0);
    ASSERT_CONTAINS(result.out, "found\nfound\n");
    ASSERT_CONTAINS(words_of("probe-densities-N3"), ", R3 = ");
    ASSERT_CONTAINS(words_of("probe-ratios"), "\nR2/R3\n");
}
END_TEST

START_TEST(settings_go_to_the_axes_that_they_are_meant_for)
{
    ASSERT_EXIT(mis_test_shell(
                    SWEEP
                    "--compare R3/N3 --figure width=7.62cm --figure height=2in --figure xlabel=gap "
                    "--figure ylabel=gain --figure yscale=log --figure yrange=1e-2:1e8 "
                    "--figure costs.ylabel=spread --figure font-size=7"),
                0);
    ASSERT_CONTAINS(mis_test_read("r/figures/sweep-costs.svg"), "viewBox=\"0 0 288 192\"");
    ASSERT_CONTAINS(words_of("sweep-ratios"), "\n10⁸\n");
    ASSERT_CONTAINS(words_of("sweep-ratios"), "\ngain\n");
    ASSERT_CONTAINS(words_of("sweep-variances"), "\ngap\n");
    ASSERT_CONTAINS(words_of("sweep-variances"), "\nvariance\n");
    ASSERT_CONTAINS(words_of("sweep-costs"), "\nspread\n");
    ck_assert_ptr_null(strstr(words_of("sweep-costs"), "gap"));
}
END_TEST

START_TEST(a_label_stays_text_in_every_format)
{
    mis_test_write("title", "`touch ran` @stem it's \"a_b^2\"\n\\input{x} 5% $ σ");
    ASSERT_EXIT(mis_test_shell(SWEEP "--scheme N3 --plot-format pdf,tex --figure \"title=$(cat "
                                     "title)\" && ! find . | grep ran$"),
                0);
    ASSERT_CONTAINS(words_of("sweep-variances"),
                    "`touch ran` @stem it's \"a_b^2\" \\input{x} 5% $ σ\n");
    const char *latex = mis_test_read("r/figures/sweep-variances.tex");
    ASSERT_CONTAINS(latex, " \\textbackslash{}input\\{x\\} 5\\% \\$ $\\sigma $}");
    ASSERT_CONTAINS(latex, "$\\mu $");
    ASSERT_CONTAINS(latex, "{sweep-variances-tex}");
    ASSERT_EXIT(
        mis_test_shell("cd r/figures; test -s sweep-variances-tex.pdf -a -s sweep-variances.pdf"),
        0);
}
END_TEST

static const char *const refusals[][2] = {
    {"colour=red", "width height font-size title xlabel ylabel xscale yscale xrange yrange"},
    {"width", "write KEY=VALUE"},
    {"maps.title=a", "ratios map variances"},
    {"width=3.4", "in, cm, mm and pt"},
    {"height=nanin", "from 1in to 30in"},
    {"font-size=big", "from 4 to 48"},
    {"xscale=ln", "linear or log"},
    {"yrange=2:1", "LOW:HIGH"},
    {"yrange=1", "LOW:HIGH"},
    {"yrange=0:1 --figure map.yscale=log", "must be positive"},
};

START_TEST(a_bad_setting_is_refused_before_any_work)
{
    const mis_test_result result =
        mis_test_shell(SWEEP "--figure %s; code=$?; ls; exit $code", refusals[_i][0]);
    ASSERT_EXIT(result, 2);
    ck_assert_str_eq(result.out, "");
    ASSERT_CONTAINS(result.err, refusals[_i][1]);
}
END_TEST

START_TEST(no_setting_that_is_taken_defeats_gnuplot)
{
    static const char *const settings[] = {"xscale=log",
                                           "yscale=linear",
                                           "yrange=1e9:*",
                                           "yrange=*:-5",
                                           "xrange=[7:8]",
                                           "yrange=1:1.0000000000001",
                                           "width=1in --figure font-size=48",
                                           "title= --figure xlabel=",
                                           "xrange=-1e149:1e149 --figure yrange=1e-149:1e149"};
    mis_test_write("c.yaml", "params: {s: 1, m: 0}\ntarget: normal(0, 1)\nproposals: ['normal(m, "
                             "s)', 'normal(0, 2)']\n");
    ASSERT_EXIT(mis_test_shell("for m in 0 0,1; do mislab sweep c.yaml --vary m=$m --vary "
                               "s=0.5,0.72,2 --compare R1/R3 --out r --figure %s || exit; done",
                               settings[_i]),
                0);
    ASSERT_CONTAINS(mis_test_read("r/figures/sweep-map-R1-R3.svg"), "</svg>");
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_test(tests, a_data_file_holds_the_values_or_says_that_it_does_not);
    tcase_add_test(tests, a_curve_marks_its_root_and_names_its_axes);
    tcase_add_test(tests, a_line_is_broken_at_a_pole);
    tcase_add_test(tests, a_map_draws_roots_and_steps_across_whole_numbers);
    tcase_add_test(tests, what_a_frame_cuts_off_is_said);
    tcase_add_test(tests, captions_claim_no_more_than_is_known);
    tcase_add_test(tests, a_witness_shows_its_fractions_and_variances);
    tcase_add_test(tests, settings_go_to_the_axes_that_they_are_meant_for);
    tcase_add_test(tests, a_label_stays_text_in_every_format);
    tcase_add_loop_test(tests, a_bad_setting_is_refused_before_any_work, 0, MIS_COUNT(refusals));
    tcase_add_loop_test(tests, no_setting_that_is_taken_defeats_gnuplot, 0, 9);
}
