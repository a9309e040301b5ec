/* No output destroys an input or another output, and a closed stream harms no file. */
#include "support/shell.h"
#include "support/suite.h"

#include "base/arena.h"

#define STATE                                                                                      \
    "find . -path './.[a-z]*' -prune -o -printf '%%p %%i %%y\\n' | sort; cat c.yaml d.csv f/*"

static void lay_out(void)
{
    mis_test_write("c.yaml", "target: normal(0, 1)\ng: x\nproposals: [\"normal(0, 2)\"]\n");
    const mis_test_result result = mis_test_shell(
        "mislab run c.yaml --scheme N3 --replicates 100 --estimates d.csv && mkdir -p f r/figures "
        "&&"
        "cp c.yaml f/inner.yaml && cp d.csv r/figures/agreement.dat && ln -s c.yaml link &&"
        "ln d.csv hard && ln -s later ahead && cp \"$SOURCE\"/cases/experiments/banana.* "
        "e.experiment");
    ASSERT_EXIT(result, 0);
}

#define RUN "run c.yaml --scheme N3 --replicates 100 "

static const struct {
    const char *command;
    const char *words;
} clashes[] = {
    {RUN "--estimates c.yaml", "would overwrite"},
    {RUN "--terms link", "would overwrite"},
    {RUN "--checkpoint ./c.yaml", "would overwrite"},
    {RUN ">>c.yaml", "standard output would overwrite"},
    {"run - --scheme N3 --samples c.yaml <c.yaml", "would overwrite"},
    {"check c.yaml d.csv --scheme N3 --junit hard", "would overwrite"},
    {"check c.yaml - --scheme N3 --junit d.csv <d.csv", "would overwrite"},
    {"check c.yaml r/figures/agreement.dat --scheme N3 --out r", "would overwrite"},
    {"verify f --junit f/inner.yaml", "would overwrite"},
    {"exact c.yaml f --checkpoint f/../f/inner.yaml", "would overwrite"},
    {"sweep c.yaml --vary rand_seed=1,2 --checkpoint link", "would overwrite"},
    {"reproduce e.experiment --checkpoint e.experiment", "would overwrite"},
    {RUN "--estimates o.csv --samples ./o.csv", "both name"},
    {RUN "--estimates later --checkpoint ahead", "both name"},
    {RUN "--estimates - --terms /dev/stdout", "both name"},
    {RUN "--checkpoint d.csv >>d.csv", "both name"},
    {RUN "--out new --estimates new/index.html", "both name"},
    {"verify c.yaml --checkpoint ck --junit ck", "both name"},
    {"verify c.yaml --junit mislab-report/index.html", "both name"},
    {"verify c.yaml --junit new --out new", "both name"},
    {"verify --random 1 --no-report --junit mislab-report/failed/random-1-1.yaml", "both name"},
    {"probe 'R2 >= R3' -N 3 --save w --checkpoint w/R2-ge-R3-at-3.yaml", "both name"},
    {RUN "--checkpoint -", "not a plain file"},
};

START_TEST(a_clash_is_refused_before_anything_is_touched)
{
    lay_out();
    const char *before = mis_test_shell(STATE).out;
    const mis_test_result result = mis_test_shell("mislab %s", clashes[_i].command);
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, clashes[_i].words);
    ck_assert_str_eq(mis_test_shell(STATE).out, before);
}
END_TEST

static const char *const neighbours[] = {
    "verify c.yaml --effort quick --out . --junit junit.xml --checkpoint ck >rows 2>&1",
    "verify f --effort quick --out f --junit f/junit.xml",
    "verify c.yaml --effort quick --no-report --junit - >rows && grep -q '<testcase' rows",
    RUN "--estimates /dev/null --terms /dev/null >/dev/null",
    RUN "--estimates /dev/stderr 2>log && grep -qx estimate log",
    RUN "--estimates d.csv",
};

START_TEST(files_that_are_only_near_one_another_are_allowed)
{
    lay_out();
    const mis_test_result result = mis_test_shell("mislab %s", neighbours[_i]);
    ASSERT_EXIT(result, 0);
}
END_TEST

static const struct {
    const char *closing;
    int32_t code;
} closings[] = {{">&-", 2}, {"2>&-", 0}, {"<&-", 0}, {"<&- >&- 2>&-", 2}};

/* The second run has a remark for standard error. */
START_TEST(nothing_meant_for_a_closed_stream_goes_into_a_file)
{
    lay_out();
    const mis_test_result result = mis_test_shell(
        "job='mislab " RUN "--estimates e.csv --checkpoint ck'; $job && mv ck open || exit 9\n"
        "$job %s; $job %s",
        closings[_i].closing, closings[_i].closing);
    ASSERT_EXIT(result, closings[_i].code);
    ck_assert_int_eq(mis_test_shell("cmp ck open && cmp e.csv d.csv").code, 0);
}
END_TEST

START_TEST(closed_standard_input_is_not_read_from_another_file)
{
    const mis_test_result result = mis_test_shell("mislab exact - --checkpoint ck <&-");
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, "Bad file descriptor");
}
END_TEST

START_TEST(a_closed_pipe_ends_the_program_quietly_and_leaves_nothing)
{
    lay_out();
    const char *before = mis_test_shell(STATE).out;
    const mis_test_result result = mis_test_shell(
        "env --default-signal=PIPE mislab run c.yaml --scheme N3 --replicates 1e12 --estimates - "
        "--samples d.csv | head -n 1; echo ${PIPESTATUS[0]}");
    ck_assert_str_eq(result.out, "estimate\n141\n");
    ck_assert_str_eq(result.err, "");
    ck_assert_str_eq(mis_test_shell(STATE).out, before);
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_loop_test(tests, a_clash_is_refused_before_anything_is_touched, 0,
                        MIS_COUNT(clashes));
    tcase_add_loop_test(tests, files_that_are_only_near_one_another_are_allowed, 0,
                        MIS_COUNT(neighbours));
    tcase_add_loop_test(tests, nothing_meant_for_a_closed_stream_goes_into_a_file, 0,
                        MIS_COUNT(closings));
    tcase_add_test(tests, closed_standard_input_is_not_read_from_another_file);
    tcase_add_test(tests, a_closed_pipe_ends_the_program_quietly_and_leaves_nothing);
}
