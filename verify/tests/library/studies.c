/* Every command as a call, through the public headers alone. */
#include <mislab/mislab.h>

#include "support/shell.h"
#include "support/study.h"
#include "support/suite.h"

#include <stdlib.h>

/* Every term is x under a unit normal, so each scheme's variance is 1/2. */
static const char plain[] = "params: {s: 1}\ntarget: normal(0, 1)\ng: x\n"
                            "proposals: ['normal(0, s)', 'normal(0, s)']\n";

static mis_study *study;

static void free_study(void)
{
    mis_study_free(study);
    study = NULL;
}

static const struct {
    const char *command;
    const char *options[6];
    const char *words; /* the same, on a command line */
    mis_exit code;
} commands[] = {
    {"verify",
     {"case=test.yaml", "effort=quick", "seed=5"},
     "test.yaml --effort quick --seed 5",
     MIS_EXIT_DONE},
    {"exact",
     {"case=test.yaml", "case=missing.yaml", "set=s=2"},
     "test.yaml missing.yaml --set s=2",
     MIS_EXIT_ERROR},
    {"run", {"case=test.yaml", "replicates=1e3"}, "test.yaml --replicates 1e3", MIS_EXIT_DONE},
    {"check",
     {"case=test.yaml", "file=data", "scheme=N3"},
     "test.yaml data --scheme N3",
     MIS_EXIT_UNDECIDED},
    {"sweep", {"case=test.yaml", "vary=s=1:2:3"}, "test.yaml --vary s=1:2:3", MIS_EXIT_DONE},
    {"optimise",
     {"case=test.yaml", "minimise=N3", "over=s=1:2", "effort=quick"},
     "test.yaml --minimise N3 --over s=1:2 --effort quick",
     MIS_EXIT_DONE},
    {"probe",
     {"claim=R2 >= R3", "N=3", "effort=quick", "save=w"},
     "'R2 >= R3' -N 3 --effort quick --save w",
     MIS_EXIT_FAILED},
    {"prove",
     {"claim=R2 >= 0.5*R3", "N=2..4", "effort=quick", "save=w"},
     "'R2 >= 0.5*R3' -N 2..4 --effort quick --save w",
     MIS_EXIT_FAILED},
    {"reproduce",
     {"experiment=e.experiment", "replicates=20"},
     "e.experiment --replicates 20",
     MIS_EXIT_DONE},
};

static void write_inputs(void)
{
    mis_test_write("test.yaml", plain);
    mis_test_write("data", "0.5\n-0.25\n0.125\n");
    mis_test_shell("cp \"$SOURCE/cases/experiments/heretical-1.experiment\" e.experiment");
}

START_TEST(a_call_gives_what_its_command_prints_and_writes_nothing_unasked)
{
    write_inputs();
    const mis_command *command = mis_command_at((size_t)_i);
    ck_assert_str_eq(command->name, commands[_i].command);
    study = mis_test_study(command->name, NULL, commands[_i].options);
    const mis_rows *rows = mis_test_run_study(study, commands[_i].code);
    ck_assert_str_eq(mis_test_shell("ls | grep -vx w").out, "data\ne.experiment\ntest.yaml\n");
    for (size_t k = 0; mis_rows_column(rows, k) != NULL; k++) {
        ck_assert(strncmp(mis_rows_column(rows, k), "param_", 6) == 0 ||
                  strstr(command->columns, mis_rows_column(rows, k)) != NULL);
    }
    static const char *const formats[][2] = {{"json", "--json"}, {"csv", "--csv"}, {"text", ""}};
    for (size_t k = 0; k < 3; k++) {
        const char *text = NULL;
        ASSERT_OK(mis_study_format(study, formats[k][0], &text, &error));
        const mis_test_result result =
            mis_test_shell("'" MIS_TEST_PROGRAM "' %s %s %s --no-report", command->name,
                           commands[_i].words, formats[k][1]);
        ASSERT_EXIT(result, (int32_t)commands[_i].code);
        ck_assert_msg(strcmp(result.out, text) == 0, "%.900s\n%.900s", result.out, text);
    }
    ASSERT_FAILS(mis_study_run(study, &error), MIS_INVALID, "has run");
    ASSERT_FAILS(mis_study_set(study, "seed", "2", &error), MIS_INVALID, "has run");
}
END_TEST

START_TEST(a_report_can_follow_the_run)
{
    write_inputs();
    study = mis_test_study(commands[_i].command, NULL, commands[_i].options);
    mis_test_run_study(study, commands[_i].code);
    ASSERT_OK(mis_study_report(study, "a/b", &error));
    ASSERT_CONTAINS(mis_test_read("a/b/index.html"), "<table");
    const mis_rows *figures = mis_study_table(study, "figures");
    ck_assert(mis_rows_length(figures) > 0 || strstr("check prove", commands[_i].command) != NULL);
    for (size_t k = 0; k < mis_rows_length(figures); k++) {
        ASSERT_CONTAINS(mis_test_read(mis_rows_get_text(figures, k, "path")), "</svg>");
    }
}
END_TEST

START_TEST(every_listed_option_can_be_set_by_its_kind)
{
    const mis_command *command = mis_command_at((size_t)_i);
    const mis_option *option = NULL;
    ASSERT_OK(mis_study_create(command->name, &study, &error));
    for (size_t k = 0; (option = mis_command_option(command, k)) != NULL; k++) {
        const char *bar = option->argument != NULL ? strrchr(option->argument, '|') : NULL;
        const char *value = option->kind != MIS_OPTION_CHOICE
                                ? (option->kind == MIS_OPTION_FLAG ? NULL : "1")
                            : bar != NULL ? bar + 1
                                          : option->argument;
        ck_assert((option->kind == MIS_OPTION_FLAG) == (option->argument == NULL));
        ck_assert_int_eq(mis_study_set(study, option->name, value, NULL),
                         option->traits & MIS_OPTION_PROGRAM ? MIS_INVALID : MIS_OK);
        ck_assert(option->kind == MIS_OPTION_TEXT ||
                  mis_study_set(study, option->name, "no", NULL) == MIS_INVALID);
    }
    ck_assert_ptr_null(mis_command_at(sizeof commands / sizeof *commands));
}
END_TEST

START_TEST(a_mistake_is_named)
{
    ASSERT_FAILS(mis_study_create("swep", &study, &error), MIS_INVALID, "did you mean sweep");
    study = MIS_TEST_STUDY("exact", plain, "scheme=N3");
    ASSERT_FAILS(mis_study_set(study, "shceme", "N3", &error), MIS_INVALID, "did you mean scheme");
    ASSERT_FAILS(mis_study_set(study, "replicates", "5", &error), MIS_INVALID,
                 "does not apply to exact");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    double variance = 0;
    ASSERT_FAILS(mis_rows_get_doubles(rows, "varaince", &variance, &error), MIS_INVALID,
                 "did you mean variance");
    ASSERT_OK(mis_rows_get_doubles(rows, "variance", &variance, &error));
    ASSERT_CLOSE(variance, 0.5, 1e-9);
}
END_TEST

START_TEST(a_case_is_a_path_a_text_a_case_or_a_problem)
{
    mis_case *source = NULL;
    mis_problem *problem = NULL;
    mis_test_write("test.yaml", plain);
    ASSERT_OK(mis_case_read("test.yaml", &source, &error));
    ASSERT_OK(mis_case_bind(source, NULL, 0, &problem, &error));
    study = MIS_TEST_STUDY("exact", plain, "case=test.yaml", "scheme=R2", "set=s=2");
    ASSERT_OK(mis_study_set_case(study, source, &error));
    ASSERT_OK(mis_study_set_problem(study, problem, &error));
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    /* The integral of x^2 N(0, 1)^2/N(0, s) is s^4/(2 s^2 - 1)^(3/2). The problem keeps s = 1. */
    for (size_t k = 0; k < 4; k++) {
        ASSERT_CLOSE(mis_rows_get_double(rows, k, "variance"), k < 3 ? 8 / pow(7, 1.5) : 0.5, 1e-9);
    }
    free_study();
    study = MIS_TEST_STUDY("sweep", NULL, "vary=s=1,2");
    ASSERT_OK(mis_study_set_problem(study, problem, &error));
    ASSERT_FAILS(mis_study_run(study, &error), MIS_INVALID, "no parameters to vary");
    mis_problem_free(problem);
    mis_case_free(source);
}
END_TEST

START_TEST(a_number_beyond_a_double_is_whole_in_its_cell)
{
    /* R1 = (exp(mu^2) - 1) for one proposal that lies mu from the target. */
    study =
        MIS_TEST_STUDY("exact", "target: normal(0, 1)\nproposals: ['normal(40, 1)']", "scheme=R1");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    ck_assert_int_eq(mis_rows_get_kind(rows, 0, "variance"), MIS_CELL_NUMBER);
    ck_assert(mis_rows_get_double(rows, 0, "variance") == INFINITY);
    ASSERT_CLOSE(mis_rows_get_number(rows, 0, "variance").log_abs, 1600, 1e-11);
}
END_TEST

static const struct {
    const char *form;
    size_t width;
    const char *const *names;
} arrays[] = {
    {"estimates=data", 1, NULL},
    {"terms=data", 2, NULL},
    {"samples=data", 6, (const char *const[]){"replicate", "block", "n", "proposal", "x1", "term"}},
};

START_TEST(an_array_is_judged_as_its_file_is)
{
    enum {
        MOST = 5000 * 2 * 6
    };
    study = MIS_TEST_STUDY("run", plain, "scheme=N3", "replicates=5000", arrays[_i].form);
    mis_test_run_study(study, MIS_EXIT_DONE);
    free_study();
    static double values[MOST];
    size_t count = 0;
    for (char *at = strchr(mis_test_read("data"), '\n'); at[1] != '\0' && count < MOST;) {
        values[count++] = strtod(at + 1, &at);
    }
    const char *texts[2];
    mis_study *studies[] = {MIS_TEST_STUDY("check", plain, "scheme=N3", "file=data"),
                            MIS_TEST_STUDY("check", plain, "scheme=N3")};
    ASSERT_OK(mis_study_set_array(studies[1], values, count / arrays[_i].width, arrays[_i].width,
                                  arrays[_i].names, &error));
    for (size_t k = 0; k < 2; k++) {
        ASSERT_OK(mis_study_run(studies[k], &error));
        ASSERT_OK(mis_study_format(studies[k], "csv", &texts[k], &error));
    }
    ASSERT_CONTAINS(texts[0], ",5000,");
    ck_assert_str_eq(texts[0], texts[1]);
    mis_study_free(studies[0]);
    mis_study_free(studies[1]);

    values[count - 1] = NAN;
    study = MIS_TEST_STUDY("check", plain, "scheme=N3");
    ASSERT_OK(mis_study_set_array(study, values, count / arrays[_i].width, arrays[_i].width,
                                  arrays[_i].names, &error));
    ASSERT_FAILS(mis_study_run(study, &error), MIS_INVALID, "000: column");
}
END_TEST

typedef struct {
    uint64_t done;
    uint64_t total;
    uint64_t stop_at;
} progress;

static void follow(const char *stage, uint64_t done, uint64_t total, void *context)
{
    progress *seen = context;
    ck_assert(strcmp(stage, "sweeping") == 0 && done == seen->done + 1);
    seen->done = done;
    seen->total = total;
    if (done == seen->stop_at) {
        mis_study_cancel(study);
    }
}

START_TEST(progress_counts_every_task)
{
    progress seen = {0};
    study = MIS_TEST_STUDY("sweep", plain, "vary=s=1:2:40", "threads=3");
    ASSERT_OK(mis_study_on_progress(study, follow, &seen, &error));
    mis_test_run_study(study, MIS_EXIT_DONE);
    ck_assert(seen.done == 40 && seen.total == 40);
}
END_TEST

START_TEST(a_cancelled_study_gives_nothing_and_stops_no_other)
{
    progress seen = {.stop_at = 2};
    study = MIS_TEST_STUDY("sweep", plain, "vary=s=1:2:1e6", _i == 0 ? "threads=1" : "threads=3",
                           "out=report");
    ASSERT_OK(mis_study_on_progress(study, follow, &seen, &error));
    ASSERT_FAILS(mis_study_run(study, &error), MIS_CANCELLED, "");
    ck_assert(seen.done < seen.total && mis_study_rows(study) == NULL &&
              mis_study_exit(study) == MIS_EXIT_ERROR);
    ck_assert_str_eq(mis_test_shell("ls").out, "");
    free_study();
    study = MIS_TEST_STUDY("exact", plain, "scheme=N3");
    mis_test_run_study(study, MIS_EXIT_DONE);
}
END_TEST

START_TEST(an_output_may_not_destroy_an_input)
{
    mis_test_write("test.yaml", plain);
    study = MIS_TEST_STUDY("run", NULL, "case=test.yaml", "scheme=N3", "estimates=./test.yaml");
    ASSERT_FAILS(mis_study_run(study, &error), MIS_INVALID, "--estimates");
    ck_assert_str_eq(mis_test_read("test.yaml"), plain);
}
END_TEST

void mis_test_add(TCase *tests)
{
    const int count = sizeof commands / sizeof *commands;
    mis_test_use_scratch(tests);
    tcase_add_checked_fixture(tests, NULL, free_study);
    tcase_add_loop_test(tests, a_call_gives_what_its_command_prints_and_writes_nothing_unasked, 0,
                        count);
    tcase_add_loop_test(tests, a_report_can_follow_the_run, 0, count);
    tcase_add_loop_test(tests, every_listed_option_can_be_set_by_its_kind, 0, count);
    tcase_add_test(tests, a_mistake_is_named);
    tcase_add_test(tests, a_case_is_a_path_a_text_a_case_or_a_problem);
    tcase_add_test(tests, a_number_beyond_a_double_is_whole_in_its_cell);
    tcase_add_loop_test(tests, an_array_is_judged_as_its_file_is, 0,
                        sizeof arrays / sizeof *arrays);
    tcase_add_test(tests, progress_counts_every_task);
    tcase_add_loop_test(tests, a_cancelled_study_gives_nothing_and_stops_no_other, 0, 2);
    tcase_add_test(tests, an_output_may_not_destroy_an_input);
}
