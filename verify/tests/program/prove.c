#include "support/shell.h"
#include "support/suite.h"

#include "base/arena.h"

START_TEST(what_is_saved_can_be_checked_and_replayed)
{
    mis_test_result result =
        mis_test_shell("mislab prove 'R2 >= 0.8*R3' -N 2..4 --effort quick --save p --csv"
                       " --fields N,verdict,method,proof,witness");
    ASSERT_EXIT(result, 1);
    ck_assert_str_eq(result.out, "N,verdict,method,proof,witness\n"
                                 "2,proved,theorems,p/R2-ge-0.8-times-R3-at-2.proof,\n"
                                 "3,proved,certificate,p/R2-ge-0.8-times-R3-at-3.proof,\n"
                                 "4,refuted,witness,,p/R2-ge-0.8-times-R3-at-4.yaml\n");
    ASSERT_CONTAINS(mis_test_read("mislab-report/index.html"), "Refuted at N = 4");
    result =
        mis_test_shell("rm -r mislab-report; sed 's/$/\\r/' p/*3.proof |"
                       "mislab prove --check p/*.proof - --csv --fields claim,N,verdict && ls");
    ASSERT_EXIT(result, 0);
    ck_assert_str_eq(result.out, "claim,N,verdict\nR2 >= 0.8*R3,2,proved\nR2 >= 0.8*R3,3,proved\n"
                                 "R2 >= 0.8*R3,3,proved\np\n");
    ASSERT_EXIT(mis_test_shell("mislab verify p --scheme R2 --effort quick --no-report"), 0);
}
END_TEST

#define PROOF "\"$SOURCE/cases/proofs/R2-ge-N3-at-3.proof\""

static const struct {
    const char *command;
    int32_t code;
    const char *words;
} mistakes[] = {
    {"sed 's/>= N3/>= R3/' " PROOF " | mislab prove --check -", 1, "rejected"},
    {"sed 's/>= N3/>= N3 /' " PROOF " | mislab prove --check -", 1, "has been changed"},
    {"head -n 8 " PROOF " | mislab prove --check -", 1, "rejected"},
    {"(cat " PROOF "; printf '\\0') | mislab prove --check -", 1, "goes on"},
    {"mislab prove --check /dev/zero", 1, "longer than"},
    {"mislab prove --check missing", 2, "cannot read missing"},
    {"mislab prove --check " PROOF " -N 4", 2, "from the file"},
    {"mislab prove -N 3", 2, "needs one CLAIM"},
    {"mislab prove 'R4 >= N3'", 2, "unknown scheme"},
    {"mislab prove 'R2 >='", 2, "the claim"},
    {"mislab prove 'R3 >= N3' --save p --checkpoint p/R3-ge-N3-at-2.proof", 2, "both name"},
    {"mislab prove 'R2*R3 >= 0'", 3, "Undecided at N = 2 to 6"},
};

START_TEST(a_mistake_is_named)
{
    const mis_test_result result = mis_test_shell("%s 2>&1", mistakes[_i].command);
    ASSERT_EXIT(result, mistakes[_i].code);
    ASSERT_CONTAINS(result.out, mistakes[_i].words);
}
END_TEST

/* A row of the figure's table is N, a constant that is proved, and one that is refuted. Up to N = 5
 * the proof is a shipped certificate, which another suite checks. */
START_TEST(the_table_of_best_constants_holds)
{
    const mis_test_result result = mis_test_shell(
        "grep -v '^#' \"$SOURCE/docs/figures/best-constant.dat\" | while read -r n low high; do"
        "  grep -qsxF \"claim R2 >= $low*R3\" \"$SOURCE\"/cases/proofs/*-at-$n.proof ||"
        "    mislab prove \"R2 >= $low*R3\" -N $n --no-report >&2 || exit 1;"
        "  mislab probe \"R2 >= $high*R3\" -N $n --effort quick --expect refuted --no-report >&2 ||"
        "    exit 1;"
        "  printf $n; "
        "done");
    ASSERT_EXIT(result, 0);
    ck_assert_str_eq(result.out, "2345678910");
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_test(tests, what_is_saved_can_be_checked_and_replayed);
    tcase_add_loop_test(tests, a_mistake_is_named, 0, MIS_COUNT(mistakes));
    tcase_add_test(tests, the_table_of_best_constants_holds);
}
