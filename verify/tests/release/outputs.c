/* Each released command still gives its exit code, its fields and their values. */
#include "support/released.h"
#include "support/shell.h"
#include "support/suite.h"

#include "base/arena.h"

#include <stdio.h>
#include <stdlib.h>

/* The release left this five-axis case undecided. Its variance depends only on the product of the
 * coordinates, whose law is a convolution of their logarithms'. */
static void assert_since_decided(const char *released, mis_test_result result)
{
    ASSERT_EXIT(result, 0);
    const char *row = strstr(result.out, "\"results\"");
    for (const char *end = strstr(strstr(released, "{\"case"), "\":"); end != NULL;
         end = strstr(end + 2, "\":")) {
        const char *start = end;
        while (start[-1] != '"') {
            start--;
        }
        char field[64];
        snprintf(field, sizeof field, "\"%.*s\":", (int)(end - start), start);
        row = strstr(row, field);
        ck_assert_msg(row != NULL, "%s is missing, or out of order", field);
    }
    ASSERT_CLOSE(strtod(strstr(result.out, "\"variance\":") + 11, NULL), 1.17871240, 0.01);
}

START_TEST(a_released_command_keeps_its_output)
{
    const mis_test_entry entry = mis_test_entry_at("commands", (size_t)_i);
    char path[4096];
    snprintf(path, sizeof path, "%s/outputs/%s", MIS_TEST_RELEASE, entry.name);
    mis_test_enter_release();
    const mis_test_result result = mis_test_shell("%s", entry.command);
    if (strcmp(entry.name, "exact-undecided.json") == 0) {
        assert_since_decided(mis_test_read(path), result);
        return;
    }
    ck_assert_msg(result.code == strtol(entry.outcome, NULL, 10), "%s: exit code %d\n%.900s",
                  entry.name, result.code, result.err);
    mis_test_assert_kept(entry.name, mis_test_read(path), result.out);
}
END_TEST

START_TEST(a_released_witness_still_refutes_its_claim)
{
    mis_test_enter_release();
    const mis_test_result result = mis_test_shell(
        "mislab verify witness-*.yaml --scheme R2 --effort quick --no-report --csv >rows &&"
        "grep -c ',R2 < R3,expect,,I,pass,' rows");
    ASSERT_EXIT(result, 0);
    ck_assert_str_eq(result.out, "2\n");
}
END_TEST

/* Changes that the comparison must notice. */
static const char *const breaks[][3] = {
    {"a.csv", "mean,ess\n1,2\n", "mean,ess\n1.00000001,2\n"},
    {"a.csv", "mean,ess\n1,2\n", "mean,new,ess\n1,0,2\n"},
    {"a.csv", "mean,ess\n1,2\n", "mean,ess\n1,\n"},
    {"a.csv", "mean\n1\n2\n", "mean\n1\n"},
    {"a.csv", "variance,rel_error\n1,1e-11\n", "variance,rel_error\n1.0000000001,1e-11\n"},
    {"a.json", "{\"results\": [{\"N\": 2}]}", "{\"results\": [{\"N\": \"2\"}]}"},
    {"a.json", "{\"seed\": 1, \"results\": []}", "{\"results\": []}"},
    {"a.txt", "R2 0.25 N3", "R2 0.26 N3"},
};

START_TEST(a_break_is_noticed)
{
    mis_test_assert_kept(breaks[_i][0], breaks[_i][1], breaks[_i][2]);
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_loop_test(tests, a_released_command_keeps_its_output, 0,
                        (int)mis_test_entry_count("commands"));
    tcase_add_test(tests, a_released_witness_still_refutes_its_claim);
    tcase_add_loop_exit_test(tests, a_break_is_noticed, EXIT_FAILURE, 0, MIS_COUNT(breaks));
}
