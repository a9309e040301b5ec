/* mislab check, as a user runs it. */
#include "support/shell.h"
#include "support/suite.h"

#define EXAMPLE       "\"$SOURCE/docs/examples/power_heuristic.py\""
#define CHECK_EXAMPLE "mislab check light-and-lobe - --scheme power --no-report"

START_TEST(the_example_passes)
{
    const mis_test_result result =
        mis_test_shell("python3 " EXAMPLE " | " CHECK_EXAMPLE " --strict");
    ASSERT_EXIT(result, 0);
}
END_TEST

START_TEST(the_example_fails_without_its_counts)
{
    const mis_test_result result =
        mis_test_shell("sed 's/return (technique.samples \\* /return (/' " EXAMPLE
                       " > wrong.py && python3 wrong.py | " CHECK_EXAMPLE " --csv");
    ASSERT_EXIT(result, 1);
    ASSERT_CONTAINS(result.out, "mean,,power,I,pass");
    ASSERT_CONTAINS(result.out, "variance,,power,I,fail");
}
END_TEST

static const struct {
    const char *name;
    const char *options;
} round_trips[] = {
    {"two-modes-close", "--scheme N2"},     {"unequal-samples", "--scheme power"},
    {"partial-beats-full", "--scheme pDM"}, {"pole-at-one", "--scheme R3"},
    {"correlated-normal", "--scheme R2"},   {"tiny-constant", "--scheme N3 --estimator Z"},
};

START_TEST(what_run_writes_passes)
{
    const char *name = round_trips[_i].name;
    const char *options = round_trips[_i].options;
    mis_test_result result = mis_test_shell(
        "mislab run %s %s --replicates 40000 --threads 1 --terms terms --samples samples", name,
        options);
    ASSERT_EXIT(result, 0);
    result = mis_test_shell("mislab check %s terms %s --no-report", name, options);
    ASSERT_EXIT(result, 0);
    result = mis_test_shell("mislab check %s samples %s --no-report --csv | grep ,terms,", name,
                            options);
    ASSERT_CONTAINS(result.out, ",pass,");
}
END_TEST

START_TEST(proposals_may_count_from_zero)
{
    mis_test_write("samples",
                   "replicate block n proposal x1 term\n0 0 0 1 0.25 0.25\n0 0 1 0 -1.5 -1.5\n");
    mis_test_result result =
        mis_test_shell("mislab check two-modes-close samples --scheme N3 --no-report --csv");
    ASSERT_EXIT(result, 3);
    ASSERT_CONTAINS(result.out, "terms,,N3,I,pass");
    result = mis_test_shell(
        "(cat samples; echo 1 0 0 2 1 1) | mislab check two-modes-close - --scheme N3");
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, ":4: there is no proposal 2");
}
END_TEST

START_TEST(samples_may_name_techniques)
{
    const mis_test_result result = mis_test_shell(
        "mislab run unequal-samples --scheme power --replicates 500 --samples samples > log && "
        "awk -F, 'NR > 1 { $4 = $4 < 5 ? 1 : 2; print }' samples | "
        "mislab check unequal-samples - --input samples --scheme power --no-report --csv");
    ASSERT_EXIT(result, 3);
    ASSERT_CONTAINS(result.out, "terms,,power,I,pass");
}
END_TEST

START_TEST(a_column_of_terms_is_recognised)
{
    const mis_test_result result = mis_test_shell(
        "mislab run two-modes-close --scheme R3 --replicates 20000 --terms terms > log && "
        "awk -F, 'NR > 1 { print $1 }' terms | mislab check two-modes-close - --scheme R3 "
        "--no-report");
    ASSERT_EXIT(result, 1);
    ASSERT_CONTAINS(result.out, "--input terms");
}
END_TEST

START_TEST(a_plan_needs_no_file)
{
    mis_test_result result = mis_test_shell("mislab check two-modes-mean --scheme N1 --plan");
    ASSERT_EXIT(result, 0);
    ASSERT_CONTAINS(result.err, "With terms, bring");
    result = mis_test_shell("mislab check two-modes-mean --scheme N1");
    ASSERT_EXIT(result, 2);
    result = mis_test_shell("mislab check two-modes-mean --plan");
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, "--scheme");
}
END_TEST

START_TEST(a_plan_follows_the_error_to_detect)
{
    mis_test_write("case.yaml", "integrand: x\ndomain: [0, 1]\nproposals: ['uniform(0, 1)']");
    const mis_test_result result = mis_test_shell(
        "options='--scheme N1 --variance-at-most 1 --detect 0.02 --no-report --csv' && "
        "count=$(mislab check case.yaml $options --plan | awk -F, '$3 == \"mean\" { print $13 }') "
        "&& "
        "yes 0.500000 | head -n $count | mislab check case.yaml - $options && "
        "! yes 0.510000 | head -n $count | mislab check case.yaml - $options >rows && "
        "grep -q mean,,N1,I,fail rows && mislab check case.yaml --scheme N1 --plan");
    ASSERT_EXIT(result, 0);
    ASSERT_CONTAINS(result.err, "Samples decide soonest");
}
END_TEST

static const struct {
    const char *written; /* for 0.9993 */
    int32_t code;
} numerals[] = {{"1.000000000", 1}, {"1.0000e+00", 1}, {"0.999300", 0}, {"0.999", 0}, {"1.00", 0}};

START_TEST(digits_count_as_they_are_written)
{
    mis_test_write("case.yaml", "integrand: 0.9993*uniform(0, 1)\nproposals: ['uniform(0, 1)']");
    const mis_test_result result =
        mis_test_shell("yes %s | head -n 100 | mislab check case.yaml - --scheme N1 --no-report",
                       numerals[_i].written);
    ASSERT_EXIT(result, numerals[_i].code);
}
END_TEST

static const char *const misuses[][2] = {
    {"echo 1 | mislab check two-modes-close - --scheme N3 --checks meen", "no check \"meen\""},
    {"echo 1 | mislab check two-modes-close - --scheme N3 --detect 5", "such as 0.01"},
    {"echo 1 | mislab check two-modes-close - --scheme N3 --variance-at-most 0", "positive"},
    {"printf 'est,se\\n1,-1\\n' | mislab check two-modes-close - --scheme N3 --std-error se",
     "negative"},
    {"printf 'est,se\\n1,1\\n' | mislab check two-modes-close - --scheme N3 --std-error sd",
     "no column 'sd'"},
    {"printf 'log_estimate,sign\\n1,2\\n' | mislab check two-modes-close - --scheme N3",
     "a sign is"},
    {"printf 'proposal,x,term\\n1,2,3\\n' | mislab check two-modes-close - --scheme R2",
     "in the order drawn"},
    {"(seq -s, 1.5 50; seq -s, 2.5 51) | mislab check two-modes-close - --scheme N3", "transposed"},
};

START_TEST(a_misuse_is_named)
{
    const mis_test_result result = mis_test_shell("%s --no-report", misuses[_i][0]);
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, misuses[_i][1]);
}
END_TEST

START_TEST(a_report_draws_where_the_samples_differ)
{
    const mis_test_result result = mis_test_shell(
        "mislab run correlated-normal --scheme N1 --replicates 2000 --samples - | "
        "mislab check correlated-normal - --scheme N1 --checks sampler --out report; "
        "test -s report/figures/cells-proposal-1.svg");
    ASSERT_EXIT(result, 0);
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_test(tests, the_example_passes);
    tcase_add_test(tests, the_example_fails_without_its_counts);
    tcase_add_loop_test(tests, what_run_writes_passes, 0, sizeof round_trips / sizeof *round_trips);
    tcase_add_test(tests, proposals_may_count_from_zero);
    tcase_add_test(tests, samples_may_name_techniques);
    tcase_add_test(tests, a_column_of_terms_is_recognised);
    tcase_add_test(tests, a_plan_needs_no_file);
    tcase_add_test(tests, a_plan_follows_the_error_to_detect);
    tcase_add_loop_test(tests, digits_count_as_they_are_written, 0,
                        sizeof numerals / sizeof *numerals);
    tcase_add_loop_test(tests, a_misuse_is_named, 0, sizeof misuses / sizeof *misuses);
    tcase_add_test(tests, a_report_draws_where_the_samples_differ);
}
