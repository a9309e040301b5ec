#include "reports/format/escape.h"
#include "reports/format/notation.h"
#include "support/suite.h"

static const struct {
    mis_escape form;
    const char *text;
    const char *escaped;
} examples[] = {
    {MIS_ESCAPE_LINE, "a\033[2Jb\nc\xc2\x9b", "a [2Jb c "},
    {MIS_ESCAPE_LINES, "a\n\tb", "a\n b"},
    {MIS_ESCAPE_UNICODE, "\xcf\x80\xff\xc0\xaf\xe2\x82",
     "\xcf\x80\xef\xbf\xbd\xef\xbf\xbd\xef\xbf\xbd"},
    {MIS_ESCAPE_MARKUP, "<b a=\"'\">&\001", "&#60;b a=&#34;&#39;&#34;&#62;&#38; "},
    {MIS_ESCAPE_CSV, "normal(0, 1)", "\"normal(0, 1)\""},
    {MIS_ESCAPE_CSV, "=HYPERLINK(\"x\")", "\"'=HYPERLINK(\"\"x\"\")\""},
    {MIS_ESCAPE_CSV, "\t@SUM(A1)", "' @SUM(A1)"},
    {MIS_ESCAPE_CSV, "-2+cmd", "'-2+cmd"},
    {MIS_ESCAPE_CSV, "-2/3", "-2/3"},
    {MIS_ESCAPE_GNUPLOT, "`id`'\n@1 R2", "'`id`'' @1 R2'"},
    {MIS_ESCAPE_LATEX, "\\input{a_b} 5% & $#\n",
     "\\textbackslash{}input\\{a\\_b\\} 5\\% \\& \\$\\# "},
    {MIS_ESCAPE_LATEX, "[a] ^^5c -- 2.5×10⁻⁸ ≤ σ₁²",
     "{[}a] \\textasciicircum{}\\textasciicircum{}5c {-}- $2.5\\times 10^{-8}$ $\\le $ $\\sigma "
     "_{1}^{2}$"},
    {MIS_ESCAPE_DATA, "a\t\"b\"", "\"a 'b'\""},
};

START_TEST(text_is_escaped_for_its_place)
{
    mis_buffer escaped = {0};
    mis_escape_append(&escaped, examples[_i].form, examples[_i].text);
    ck_assert_str_eq(mis_buffer_text(&escaped), examples[_i].escaped);
    mis_buffer_clear(&escaped);
}
END_TEST

static const char *const formulas[][2] = {{"sigma^2 <= x1", "σ² ≤ x₁"},
                                          {"N*(R2 - N3)", "N·(R2 − N3)"},
                                          {"x^2.5 + 1e-3", "x^2.5 + 1e-3"},
                                          {"x^2^3", "x^2³"},
                                          {"beta(mu_2, sd)", "beta(μ₂, sd)"}};

START_TEST(formulas_are_set_without_a_change_of_meaning)
{
    mis_arena arena = {0};
    ck_assert_str_eq(
        mis_escape_text(&arena, MIS_ESCAPE_LINE, mis_notation_formula(&arena, formulas[_i][0])),
        formulas[_i][1]);
    ck_assert_str_eq(mis_notation_numeral(&arena, "1e+08"), "10⁸");
    ck_assert_str_eq(mis_notation_numeral(&arena, "-1.5e-1566"), "−1.5×10⁻¹⁵⁶⁶");
    mis_arena_clear(&arena);
}
END_TEST

START_TEST(file_names_stay_in_their_folder)
{
    mis_arena arena = {0};
    ck_assert_str_eq(mis_escape_file_name(&arena, "../../etc/two modes!"), "etc-two-modes");
    ck_assert_str_eq(mis_escape_file_name(&arena, "-\xcf\x80"), "unnamed");
    ck_assert_str_eq(mis_text_shorten(&arena, "\xcf\x80\xcf\x80-modes", 5), "\xcf\x80\xcf\x80...");
    mis_arena_clear(&arena);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, text_is_escaped_for_its_place, 0, MIS_COUNT(examples));
    tcase_add_loop_test(tests, formulas_are_set_without_a_change_of_meaning, 0,
                        MIS_COUNT(formulas));
    tcase_add_test(tests, file_names_stay_in_their_folder);
}
