#include "study/reproduce/reproduce.h"
#include "support/suite.h"

static mis_study study;
static mis_experiment experiment;

static void clear(void)
{
    mis_experiment_clear(&experiment);
    mis_arena_clear(&study.arena);
    study = (mis_study){0};
}

/* The part's keys start on line 2. R3's variance is (1 + mu^2)/2, and N3's is 1/2. */
static mis_status reproduce(const char *part, const mis_reproduced_part **results, mis_error *error)
{
    clear();
    const char *text = mis_arena_format(&study.arena,
                                        "parts:\n  - %s\ncases:\n  - params: {mu: 3}\n    g: x\n"
                                        "    target: 2*normal(-mu, 1) + 2*normal(mu, 1)\n"
                                        "    proposals: ['normal(-mu, 1)', 'normal(mu, 1)']\n",
                                        part);
    MIS_TRY(mis_experiment_parse(text, strlen(text), "mine.experiment", &experiment, error));
    study.seed = 1;
    return mis_reproduce(&study, &experiment, results, error);
}

START_TEST(right_figures_match_and_wrong_ones_differ)
{
    const mis_reproduced_part *result = NULL;
    ASSERT_OK(reproduce("vary: mu\n    values: [1, 2]\n    schemes: [R3, N3]\n    runs: 40000\n"
                        "    measures: [mse-I, variance-I]\n    order: [R3, N3]\n    published:\n"
                        "      mse-I: {R3: (1 + mu^2)/2, N3: [0.55, null]}\n"
                        "      variance-I: {R3: [1, 2.51], N3: 0.5}",
                        &result, &error));
    const mis_agreement expected[] = {MIS_MATCHES, MIS_DIFFERS, MIS_MATCHES, MIS_UNPUBLISHED,
                                      MIS_MATCHES, MIS_MATCHES, MIS_DIFFERS, MIS_MATCHES};
    for (size_t k = 0; k < MIS_COUNT(expected); k++) {
        ck_assert_msg(result->findings[k].agreement == expected[k], "%s",
                      result->findings[k].quantity);
    }
    ck_assert_str_eq(result->findings[2].quantity, "MSE of the unnormalised mean, mu = 2, R3");
    ASSERT_CONTAINS(result->order, "Of 2 comparisons, 2 bear it out");
}
END_TEST

/* R2 on two proposals takes 2 or 4 evaluations, each as likely, so their standard deviation is 1.
 */
START_TEST(a_random_count_has_its_true_spread)
{
    const mis_reproduced_part *result = NULL;
    ASSERT_OK(reproduce("{schemes: [R2], measures: [evaluations], runs: 400}", &result, &error));
    const mis_band band = result->findings->band;
    ck_assert(band.low < 3 && 3 < band.high);
    ASSERT_CLOSE(band.high - band.low, 2 * 2.588 / sqrt(400), 0.03);
}
END_TEST

START_TEST(mistakes_are_named_with_their_line)
{
    static const char *const cases[][2] = {
        {"measure: [mse]", "mine.experiment:2:"},
        {"measures: [msee]", "did you mean `mse`"},
        {"vary: mu", "`vary` and `values` go together"},
        {"set: {sigma: 2}", "has no parameter `sigma`"},
        {"runs: 1", "from 2 to"},
        {"case: other", "no case is named `other`"},
        {"mean: [1, 2]", "1 dimensions, but `mean` has 2"},
        {"subsets: [3]", "by halves"},
        {"schemes: [N3]\n    published: {mse: {N1: 1}}", ":3:23: N1 is not among"},
        {"published: {mse: {N1: [1, 2]}}", "2 entries for 1 values"},
        {"published: {mse-Z: {N1: 1}}", "not among this part's measures"},
        {"published: {mse: {N1: nu}}", "mine.experiment:2:"},
    };
    for (size_t k = 0; k < MIS_COUNT(cases); k++) {
        const mis_reproduced_part *result = NULL;
        ASSERT_FAILS(reproduce(cases[k][0], &result, &error), MIS_INVALID, cases[k][1]);
    }
}
END_TEST

/* Closed forms and counts need no luck, so even quick effort must settle every one of them. */
START_TEST(the_papers_counts_and_closed_forms)
{
    const char *path =
        mis_arena_format(&study.arena, "%s/cases/experiments/%s.experiment", MIS_TEST_SOURCE,
                         _i == 0 ? "running-example" : "partial-dm");
    ASSERT_OK(mis_experiment_read(path, &experiment, &error));
    const mis_reproduced_part *results = NULL;
    study.replicates = 2;
    ASSERT_OK(mis_reproduce(&study, &experiment, &results, &error));
    size_t matches = 0;
    for (size_t p = 0; p < experiment.part_count; p++) {
        for (size_t k = 0; k < mis_part_entry_count(results[p].part); k++) {
            const mis_reproduced_value *finding = &results[p].findings[k];
            if (finding->runs > 0 && strstr(finding->quantity, "evaluations") == NULL) {
                continue;
            }
            matches += finding->agreement == MIS_MATCHES ? 1 : 0;
            if (finding->agreement == MIS_DIFFERS) {
                ck_assert_str_eq(finding->quantity,
                                 "exact variance of the mean, N = 2, mu = 1/2, N2");
                ASSERT_CLOSE(finding->band.value - finding->published, 1.0 / 16, 1e-7);
            }
        }
    }
    ck_assert_uint_eq(matches, _i == 0 ? 12 + 11 + 5 : 2 * 13);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, clear);
    tcase_add_test(tests, right_figures_match_and_wrong_ones_differ);
    tcase_add_test(tests, a_random_count_has_its_true_spread);
    tcase_add_test(tests, mistakes_are_named_with_their_line);
    tcase_add_loop_test(tests, the_papers_counts_and_closed_forms, 0, 2);
}
