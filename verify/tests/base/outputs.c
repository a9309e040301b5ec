#include "base/outputs.h"
#include "base/path.h"
#include "support/shell.h"
#include "support/suite.h"

static void lay_out(void)
{
    const mis_test_result result = mis_test_shell(
        "mkdir -p d/e r/figures; echo >a; echo >b; ln a hard; ln -s a soft; ln -s d/e deep;"
        "ln -s d/new ahead; ln -s ../b r/index.html; ln -s \"$PWD/d\" absolute; mkfifo pipe");
    ASSERT_EXIT(result, 0);
}

static const struct {
    const char *one;
    const char *other;
    bool same;
} pairs[] = {
    {"a", "./a", true},
    {"a", "hard", true},
    {"a", "soft", true},
    {"a", "d/../a", true},
    {"a", "unmade/../hard", true},
    {"new", ".//new", true},
    {"d/new", "ahead", true},
    {"d/new", "deep/../new", true},
    {"d/new", "absolute/new", true},
    {"x/y/new", "x/./y/z/../new", true},
    {"x", "x/new", true},
    {"pipe", "./pipe", true},
    {"a", "b", false},
    {"new", "deep/../new", false},
    {"new", "newer", false},
    {"x/new", "y/new", false},
    {"...", "..new", false},
    {"/dev/null", "/dev/null", false},
};

START_TEST(files_are_compared_and_not_spellings)
{
    lay_out();
    const mis_status expected = pairs[_i].same ? MIS_INVALID : MIS_OK;
    const char *paths[] = {pairs[_i].one, pairs[_i].other};
    for (size_t k = 0; k < 2; k++) {
        mis_outputs outputs = {0};
        ASSERT_OK(mis_outputs_add(&outputs, "first", paths[k], &error));
        ck_assert_int_eq(mis_outputs_check_input(&outputs, "input", paths[1 - k], NULL), expected);
        ck_assert_int_eq(mis_outputs_add(&outputs, "second", paths[1 - k], NULL), expected);
        mis_outputs_clear(&outputs);
    }
}
END_TEST

START_TEST(a_path_resolves_as_realpath_has_it)
{
    lay_out();
    mis_arena arena = {0};
    const char *path = pairs[_i].other;
    ck_assert_str_eq(mis_path_resolve(&arena, path),
                     mis_test_shell("realpath -m '%s' | tr -d '\\n'", path).out);
    mis_arena_clear(&arena);
}
END_TEST

static const struct {
    const char *folder;
    const char *path;
    bool taken;
} in_folders[] = {
    {"r", "r/index.html", true},
    {"r", "b", true},
    {"r/", "./r/figures/x.svg", true},
    {"unmade", "unmade/figures/x.svg", true},
    {"unmade", "unmade", true},
    {"deep", "d/e/index.html", true},
    {"r", "r/junit.xml", false},
    {"r", "r/x.svg", false},
    {".", "a", false},
    {"r", "r/figures/x.csv", false},
};

static mis_status add_report(mis_outputs *outputs, const char *folder)
{
    MIS_TRY(mis_outputs_add_pattern(outputs, "--out", folder, "index.html", NULL));
    return mis_outputs_add_pattern(outputs, "--out", folder, "figures/*.svg", NULL);
}

START_TEST(a_folder_takes_only_the_names_that_it_writes)
{
    lay_out();
    const mis_status expected = in_folders[_i].taken ? MIS_INVALID : MIS_OK;
    mis_outputs outputs = {0};
    ck_assert_int_eq(add_report(&outputs, in_folders[_i].folder), MIS_OK);
    ck_assert_int_eq(mis_outputs_check_input(&outputs, "input", in_folders[_i].path, NULL),
                     expected);
    ck_assert_int_eq(mis_outputs_add(&outputs, "--junit", in_folders[_i].path, NULL), expected);
    mis_outputs_clear(&outputs);
    ASSERT_OK(mis_outputs_add(&outputs, "--junit", in_folders[_i].path, &error));
    ck_assert_int_eq(add_report(&outputs, in_folders[_i].folder), expected);
    mis_outputs_clear(&outputs);
}
END_TEST

START_TEST(standard_output_takes_one_data_file)
{
    mis_outputs outputs = {0};
    ASSERT_OK(mis_outputs_add_streams(&outputs, &error));
    ASSERT_OK(mis_outputs_add(&outputs, "--terms", "-", &error));
    ASSERT_FAILS(mis_outputs_add(&outputs, "--samples", "/dev/fd/1", &error), MIS_INVALID,
                 "--terms and --samples both name /dev/fd/1");
    mis_outputs_clear(&outputs);
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_loop_test(tests, files_are_compared_and_not_spellings, 0, MIS_COUNT(pairs));
    tcase_add_loop_test(tests, a_path_resolves_as_realpath_has_it, 0, MIS_COUNT(pairs));
    tcase_add_loop_test(tests, a_folder_takes_only_the_names_that_it_writes, 0,
                        MIS_COUNT(in_folders));
    tcase_add_test(tests, standard_output_takes_one_data_file);
}
