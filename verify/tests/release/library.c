/* Programs that were written for the released library work with today's. */
#include "support/released.h"
#include "support/shell.h"
#include "support/suite.h"

#include "base/arena.h"

#include <stdio.h>

static const char *const examples[] = {"exact", "callbacks", "own_estimates"};
static const char *const builds[] = {"released", "recompiled"};

START_TEST(a_released_example_gives_its_output)
{
    const char *example = examples[_i / 2];
    char path[4096];
    snprintf(path, sizeof path, "%s/library/%s.txt", MIS_TEST_RELEASE, example);
    const mis_test_result result = mis_test_shell("LD_LIBRARY_PATH=$(dirname '" MIS_TEST_LIBRARY
                                                  "') '" MIS_TEST_EXAMPLES "/%s_%s'",
                                                  builds[_i % 2], example);
    ASSERT_EXIT(result, 0);
    const char *released = mis_test_read(path);
    if (strcmp(example, "callbacks") == 0) {
        /* It counts its checks, and two later theorems cover it: N2 >= R2 and R1*N3 >= R3^2. */
        ck_assert_str_eq(released, "38 checks: pass\n");
        released = "40 checks: pass\n";
    }
    mis_test_assert_kept(path, released, result.out);
}
END_TEST

START_TEST(the_first_version_holds_just_the_released_symbols)
{
    const mis_test_result result =
        mis_test_shell("nm --dynamic --defined-only '" MIS_TEST_LIBRARY "' |"
                       "sed -n 's/.* \\(.*\\)@@MISLAB_1\\.0$/\\1/p' | sort >now &&"
                       "sort '" MIS_TEST_RELEASE "/library/symbols' | diff - now");
    ASSERT_EXIT(result, 0);
}
END_TEST

START_TEST(the_library_exports_just_what_its_headers_declare)
{
    const mis_test_result result =
        mis_test_shell("cat \"$SOURCE\"/lib/include/mislab/*.h | tr '\\n;' ' \\n' |"
                       "sed -nE 's/.*MIS_API [^(#]*\\b(mis_\\w+)\\(.*/\\1/p' | sort >declared &&"
                       "nm --dynamic --defined-only '" MIS_TEST_LIBRARY "' |"
                       "sed -nE 's/.* (mis_[^@]*).*/\\1/p' | sort | diff declared -");
    ck_assert_msg(result.code == 0, "see scripts/packaging/mislab.map:\n%.900s", result.out);
}
END_TEST

/* interface.c has a pointer to each released function. Compiled from a set of headers, it shows
 * abidiff every type that a caller can reach, and nothing that is private. */
static mis_test_result compare_interfaces(const char *edit)
{
    return mis_test_shell(
        "cp -r \"$SOURCE/lib/include\" now && sed -i -E '%s' now/mislab/*.h || exit 64\n"
        "describe() { cc -g -shared -fPIC -I \"$1\" '" MIS_TEST_EXAMPLES "/interface.c' -o $2; }\n"
        "describe '" MIS_TEST_RELEASE "/library' old.so && describe now new.so || exit 64\n"
        "abidiff --no-default-suppression old.so new.so",
        edit);
}

START_TEST(the_released_types_are_unchanged)
{
    const mis_test_result result = compare_interfaces("");
    ASSERT_EXIT(result, 0);
}
END_TEST

static const char *const breaks[] = {
    "s/^\\} mis_exact;/int more; &/",
    "s/^ +MIS_LIMIT,/MIS_NEW, &/",
    "s/^ +MIS_SCHEME_COUNT/MIS_NEW, &/",
    "s/(mis_number_from_log\\()double/\\1float/",
};

START_TEST(a_changed_type_is_noticed)
{
    const int32_t changed = 4; /* a bit of abidiff's exit code */
    const mis_test_result result = compare_interfaces(breaks[_i]);
    ck_assert_msg(result.code & changed, "exit code %d: %s", result.code, result.err);
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_loop_test(tests, a_released_example_gives_its_output, 0, 2 * MIS_COUNT(examples));
    tcase_add_test(tests, the_first_version_holds_just_the_released_symbols);
    tcase_add_test(tests, the_library_exports_just_what_its_headers_declare);
    if (MIS_TEST_HAS_ABIDIFF) {
        tcase_add_test(tests, the_released_types_are_unchanged);
        tcase_add_loop_test(tests, a_changed_type_is_noticed, 0, MIS_COUNT(breaks));
    }
}
