#include "reports/page/verify.h"

#include "reports/checks.h"
#include "reports/figures/case.h"
#include "reports/page/verdicts.h"

enum {
    DRAWN_CASES = 120,    /* with more files than this, the later ones that pass get no section */
    DRAWN_GENERATED = 12, /* likewise for generated cases */
    DRAWN_GROUPS = 4      /* of a case's g, estimators and iterations */
};

static bool same_group(const mis_trial_result *a, const mis_trial_result *b)
{
    return a->g_index == b->g_index && a->estimator == b->estimator && a->iteration == b->iteration;
}

static void add_trials(mis_page *page, const mis_verified_case *verified)
{
    size_t groups = 0;
    for (size_t first = 0, end = 0; first < verified->trial_count && groups < DRAWN_GROUPS;
         first = end) {
        const mis_trial_result *trial = &verified->trials[first];
        while (end < verified->trial_count && same_group(trial, &verified->trials[end])) {
            end++;
        }
        if (first > 0 && end - first == 1 && trial->estimator == MIS_ESTIMATOR_Z) {
            continue; /* the one check of Z beside those of I is no picture */
        }
        const char *title = mis_trial_title(&page->arena, trial->g, trial->estimator);
        if (trial->iteration > 0) {
            title = mis_arena_format(&page->arena, "%s, iteration %zu", title, trial->iteration);
        }
        mis_page_variances(page, verified->name, title, trial, end - first);
        mis_page_running(page, verified->name, title, trial, end - first);
        groups++;
    }
}

static void add_case(mis_page *page, const mis_verify_options *options, size_t index,
                     const mis_verified_case *verified)
{
    mis_page_heading(page, 3, "%s", verified->name);
    mis_case *source = NULL;
    mis_problem *problem = NULL;
    if (mis_verify_open(options, index, &source, &problem, NULL) == MIS_OK) {
        mis_page_paragraph(page, "N = %zu. %s", problem->proposal_count, problem->description);
        mis_page_portrait(page, verified->name, problem);
    }
    mis_problem_free(problem);
    mis_case_free(source);
    add_trials(page, verified);
    if (verified->text != NULL) {
        mis_page_code(page, verified->text);
    }

    mis_rows rows = {0};
    mis_check_columns(&rows);
    for (size_t k = 0; k < verified->checks.count; k++) {
        mis_check_cells(&rows, NULL, &verified->checks.items[k]);
    }
    mis_page_details(page,
                     mis_arena_format(&page->arena, "The %zu checks, of which %zu pass",
                                      verified->checks.count,
                                      mis_checks_count(&verified->checks, MIS_VERDICT_PASS)),
                     &rows);
    mis_rows_clear(&rows);
}

void mis_page_verification(mis_page *page, const mis_verify_options *options,
                           const mis_verification *verification)
{
    mis_page_verdicts(page, verification->cases, verification->case_count, verification->alpha);
    mis_page_agreement(page, verification);
    mis_page_margins(page, verification);

    mis_page_heading(page, 2, "Cases");
    mis_rows tally = {0};
    mis_verdict_tally(&tally, verification->cases, verification->case_count);
    mis_page_details(page, "The verdicts, case by case", &tally);
    mis_rows_clear(&tally);

    size_t drawn = 0;
    size_t omitted = 0;
    for (size_t k = 0; k < verification->case_count; k++) {
        const mis_verified_case *verified = &verification->cases[k];
        const bool early = k < (verified->path != NULL ? DRAWN_CASES : DRAWN_GENERATED);
        if (verified->error != NULL) {
            continue;
        }
        if (early ||
            ((verified->failed || verified->undecided) && drawn < (size_t)2 * DRAWN_CASES)) {
            add_case(page, options, k, verified);
            drawn++;
        } else {
            omitted++;
        }
    }
    if (omitted > 0) {
        mis_page_paragraph(
            page, "%zu more cases are in the figures above, and have no section of their own.",
            omitted);
    }
}
