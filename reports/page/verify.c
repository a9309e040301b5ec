/* The pages of `verify` and `check`. */
#include "reports/page/pages.h"

#include "study/verdicts.h"

#include <string.h>

enum {
    OPEN_ROWS = 12,       /* a longer table of undecided checks is folded away */
    DRAWN_CASES = 120,    /* with more files than this, the later ones that pass get no section */
    DRAWN_GENERATED = 12, /* likewise for generated cases */
    DRAWN_GROUPS = 4      /* of a case's g, estimators and iterations */
};

static void add_undecided(mis_page *page, const mis_result *result)
{
    const mis_rows *cases = mis_result_find(result, "cases");
    mis_rows rows = mis_rows_where(&result->rows, "verdict", "undecided");
    const size_t length = mis_rows_length(&rows);
    if (length > 0) {
        mis_page_heading(page, 2, "Undecided");
        mis_page_paragraph(
            page, "An undecided check found nothing wrong, but could have missed an error of 10%%. "
                  "Each gives its reason, and the replicates that a decision would take.");
    }
    for (size_t k = 0; k < mis_rows_length(cases); k++) {
        if (mis_rows_get_count(cases, k, "decided") == 0) {
            mis_page_paragraph(page, "In %s, no check of spread is decided.",
                               mis_rows_get_text(cases, k, "case"));
        }
    }
    if (length > OPEN_ROWS) {
        mis_page_details(page, mis_arena_format(&page->arena, "The %zu undecided checks", length),
                         &rows);
    } else {
        mis_page_table(page, &rows);
    }
    mis_rows_clear(&rows);
}

/* The summary, and then what is bad input, what failed and what is undecided. */
void mis_page_check(mis_page *page, const mis_study *study)
{
    page->title = "Check";
    mis_page_paragraph(page, "%s", study->summary != NULL ? study->summary : "Nothing was read.");
    mis_page_bad_input(page, "Bad input", mis_result_find(&study->result, "messages"));
    mis_rows failed = mis_rows_where(&study->result.rows, "verdict", "fail");
    if (mis_rows_length(&failed) > 0) {
        mis_page_heading(page, 2, "Failed");
    }
    mis_page_table(page, &failed);
    mis_rows_clear(&failed);
    add_undecided(page, &study->result);
}

static void add_case(mis_page *page, const mis_study *study, size_t k, const mis_rows *checks,
                     const mis_rows *trials)
{
    const mis_rows *cases = mis_result_find(&study->result, "cases");
    const char *name = mis_rows_get_text(cases, k, "case");
    const char *text = mis_rows_get_text(cases, k, "text");
    mis_page_heading(page, 3, "%s", name);
    mis_open_case open;
    if ((text != NULL ? mis_case_open_text(text, name, &open, NULL)
                      : mis_case_list_bind(&study->cases, k, &open, NULL)) == MIS_OK) {
        mis_page_paragraph(page, "N = %zu. %s", open.problem->proposal_count,
                           open.problem->description);
        mis_page_densities(page, name, open.problem);
    }
    mis_open_case_close(&open);
    size_t drawn = 0;
    MIS_FOR_GROUPS (group, trials, "g estimator iteration") {
        if (drawn++ < DRAWN_GROUPS) {
            mis_page_variances(page, &group);
            mis_page_running(page, &group, mis_result_find(&study->result, "traces"));
        }
    }
    if (text != NULL) {
        mis_page_code(page, text);
    }
    mis_rows rows =
        mis_rows_select(checks, strchr(MIS_CHECK_COLUMNS, ' ') + 1); /* without the case */
    mis_page_details(page,
                     mis_arena_format(&page->arena, "The %zu checks, of which %zu pass",
                                      mis_rows_length(checks),
                                      mis_rows_get_count(cases, k, "passed")),
                     &rows);
    mis_rows_clear(&rows);
}

void mis_page_verify(mis_page *page, const mis_study *study)
{
    const mis_rows *cases = mis_result_find(&study->result, "cases");
    const mis_rows *trials = mis_result_find(&study->result, "trials");
    mis_page_check(page, study);
    page->title = "Verification";
    mis_page_agreement(page, trials);
    mis_page_margins(page, &study->result.rows);

    mis_page_heading(page, 2, "Cases");
    mis_rows tally = mis_rows_select(cases, MIS_TALLY_COLUMNS);
    mis_page_details(page, "The verdicts, case by case", &tally);
    mis_rows_clear(&tally);
    size_t omitted = 0;
    for (size_t k = 0, drawn = 0, check = 0, trial = 0; k < mis_rows_length(cases); k++) {
        const mis_rows own_checks =
            mis_rows_slice(&study->result.rows, check, mis_rows_get_count(cases, k, "rows"));
        const mis_rows own_trials =
            mis_rows_slice(trials, trial, mis_rows_get_count(cases, k, "trials"));
        check += mis_rows_length(&own_checks);
        trial += mis_rows_length(&own_trials);
        if (mis_rows_get_text(cases, k, "error") != NULL) {
            continue;
        }
        if (k < (k < study->cases.count ? DRAWN_CASES : DRAWN_GENERATED) ||
            (!mis_rows_is(cases, k, "verdict", "pass") && drawn < (size_t)2 * DRAWN_CASES)) {
            add_case(page, study, k, &own_checks, &own_trials);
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
