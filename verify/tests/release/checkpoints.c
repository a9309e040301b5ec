/* The release's checkpoints resume, whether finished or not. Its tasks are saved in order, so the
 * first part of a file is what an interrupted run left. */
#include "support/released.h"
#include "support/shell.h"
#include "support/suite.h"

#include "base/arena.h"

#include <stdio.h>

static const char *released_output(const mis_test_entry *job)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/checkpoints/%s.csv", MIS_TEST_RELEASE, job->name);
    return mis_test_read(path);
}

/* Leaves this percentage of the checkpoint as `saved`, and a copy as `before`. */
static mis_test_entry restore(size_t index, int32_t percentage)
{
    const mis_test_entry job = mis_test_entry_at("jobs", index);
    mis_test_enter_release();
    const mis_test_result result =
        mis_test_shell("file='%s/checkpoints/%s'; size=$(stat -c %%s \"$file\")\n"
                       "head -c $((size * %d / 100)) \"$file\" >saved && cp saved before",
                       MIS_TEST_RELEASE, job.name, percentage);
    ASSERT_EXIT(result, 0);
    return job;
}

static bool succeeds(const char *command)
{
    return mis_test_shell("%s", command).code == 0;
}

START_TEST(a_released_checkpoint_resumes)
{
    const bool finished = _i % 2 == 0;
    const mis_test_entry job = restore((size_t)_i / 2, finished ? 100 : 75);
    const mis_test_result fresh = mis_test_shell("%s --csv", job.command);
    const mis_test_result resumed = mis_test_shell("%s --csv --checkpoint saved", job.command);
    ASSERT_EXIT(resumed, 0);
    mis_test_assert_kept(".csv", fresh.out, resumed.out);

    const bool redone = strstr(resumed.err, "so it is done again") != NULL;
    if (strcmp(job.outcome, "corrected") != 0) {
        mis_test_assert_kept(".csv", released_output(&job), resumed.out);
    }
    if (strcmp(job.outcome, "sampled") == 0) {
        ck_assert_msg(!redone, "%s: %s", job.name, resumed.err);
    } else if (finished && strcmp(job.outcome, "corrected") != 0) {
        ck_assert_msg(redone, "%s: %s", job.name, resumed.err);
    }
    if (finished && !redone) {
        ck_assert(succeeds("cmp saved before && ! test -e saved.old"));
    } else {
        ASSERT_CONTAINS(resumed.err, "kept as saved.old");
        ck_assert(succeeds("cmp saved.old before && grep -qax 'mislab checkpoint 2' saved"));
    }

    ck_assert(succeeds("cp saved after"));
    const mis_test_result again = mis_test_shell("%s --csv --checkpoint saved", job.command);
    ck_assert_str_eq(again.out, resumed.out);
    ck_assert(strstr(again.err, "done again") == NULL && succeeds("cmp saved after"));
}
END_TEST

START_TEST(only_the_missing_tasks_are_run)
{
    const mis_test_entry job = restore(0, 75);
    const char *const counts[] = {"holds 4 finished", "holds 6 finished"};
    for (size_t k = 0; k < MIS_COUNT(counts); k++) {
        const mis_test_result result = mis_test_shell("%s --checkpoint saved", job.command);
        ASSERT_CONTAINS(result.err, counts[k]);
    }
}
END_TEST

START_TEST(the_old_file_takes_no_name_of_an_output)
{
    ck_assert_str_eq(restore(3, 75).name, "run-estimates");
    ck_assert(succeeds("ln -s saved.old e.csv && mislab run row.yaml --scheme N3 --replicates 300 "
                       "--estimates e.csv --checkpoint saved"));
    ck_assert(succeeds("cmp saved.old2 before && grep -qx estimate saved.old"));
}
END_TEST

START_TEST(changed_input_is_refused_and_the_file_left_alone)
{
    const mis_test_entry job = restore(0, 75);
    const mis_test_result result =
        mis_test_shell("sed -i 's/1 + x/2 + x/' row.yaml; %s --checkpoint saved", job.command);
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, "its input has changed");
    ck_assert(succeeds("cmp saved before && ! test -e saved.old"));
}
END_TEST

/* Where Z is the oracle's, format 1 cannot tell changed input from a corrected Z. */
START_TEST(work_that_cannot_be_confirmed_is_done_again)
{
    const mis_test_entry job = restore(1, 100);
    ck_assert(succeeds("sed -i 's/1 + x/2 + x/' row-quartic.yaml"));
    const mis_test_result fresh = mis_test_shell("%s", job.command);
    const mis_test_result resumed = mis_test_shell("%s --checkpoint saved", job.command);
    ck_assert_str_eq(resumed.out, fresh.out);
    ASSERT_CONTAINS(resumed.err, "so it is done again");
    ck_assert(succeeds("cmp saved.old before"));
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_loop_test(tests, a_released_checkpoint_resumes, 0,
                        2 * (int)mis_test_entry_count("jobs"));
    tcase_add_test(tests, only_the_missing_tasks_are_run);
    tcase_add_test(tests, the_old_file_takes_no_name_of_an_output);
    tcase_add_test(tests, changed_input_is_refused_and_the_file_left_alone);
    tcase_add_test(tests, work_that_cannot_be_confirmed_is_done_again);
}
