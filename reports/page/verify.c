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
            mis_page_paragraph(page,
                               "In %s, neither the variance nor the bounded variance is decided.",
                               mis_rows_get_text(cases, k, "case"));
        }
    }
    if (length > OPEN_ROWS) {
        mis_page_details(page, mis_arena_format(&page->arena, "The %zu undecided checks", length),
                         &rows, length);
    } else {
        mis_page_table(page, &rows);
    }
    mis_rows_clear(&rows);
}

const char *mis_answer_verify(mis_arena *arena, const mis_study *study)
{
    static const char *const verdicts[][3] = {{"fail", "fails", "fail"},
                                              {"bad input", "is bad input", "are bad input"},
                                              {"undecided", "is undecided", "are undecided"},
                                              {"pass", "passes", "pass"}};
    const mis_rows *cases = mis_result_find(&study->result, "cases");
    const size_t total = mis_rows_length(cases);
    const char *text = "";
    for (size_t k = 0; k < MIS_COUNT(verdicts); k++) {
        const size_t count = mis_rows_matches(cases, "verdict", verdicts[k][0]);
        if (count > 0 && count == total) {
            text = total == 1 ? mis_arena_format(arena, "The case %s", verdicts[k][1])
                   : total == 2
                       ? mis_arena_format(arena, "Both cases %s", verdicts[k][2])
                       : mis_arena_format(arena, "All %zu cases %s", total, verdicts[k][2]);
        } else if (count > 0) {
            text = mis_arena_format(arena, "%s, %zu %s",
                                    *text != '\0' ? text
                                                  : mis_arena_format(arena, "Of %zu cases", total),
                                    count, verdicts[k][count == 1 ? 1 : 2]);
        }
    }
    const size_t undecided = mis_rows_total(cases, "undecided");
    return total == 0
               ? NULL
               : mis_arena_format(arena, "%s.%s", text,
                                  undecided > 0
                                      ? mis_arena_format(arena, " Undecided checks: %zu of %zu.",
                                                         undecided, mis_rows_total(cases, "rows"))
                                      : "");
}

const char *mis_answer_check(mis_arena *arena, const mis_study *study)
{
    const mis_rows *cases = mis_result_find(&study->result, "cases");
    const char *subject =
        mis_arena_format(arena, "%s on %s", mis_study_scheme_name(study, study->schemes.items[0]),
                         mis_rows_get_text(&study->result.rows, 0, "case"));
    const size_t failed = mis_rows_total(cases, "failed");
    const size_t undecided = mis_rows_total(cases, "undecided");
    if (mis_rows_length(cases) == 0) {
        return NULL;
    }
    return failed > 0 ? mis_arena_format(arena, "The data fail %zu check%s: they do not follow %s.",
                                         failed, mis_plural(failed), subject)
           : mis_rows_is(cases, 0, "verdict", "undecided")
               ? mis_arena_format(
                     arena,
                     "Undecided: no check failed, but the data cannot show that they follow %s.",
                     subject)
               : mis_arena_format(
                     arena, "The data pass as %s.%s", subject,
                     undecided > 0 ? mis_arena_format(arena, " Undecided checks: %zu.", undecided)
                                   : "");
}

/* The summary, and then what is bad input and what failed. */
static void add_exceptions(mis_page *page, const mis_study *study)
{
    page->tone = study->result.exit_code == MIS_EXIT_DONE        ? MIS_TONE_GOOD
                 : study->result.exit_code == MIS_EXIT_UNDECIDED ? MIS_TONE_DOUBTFUL
                                                                 : MIS_TONE_BAD;
    mis_page_paragraph(page, "%s", study->summary != NULL ? study->summary : "Nothing was read.");
    mis_page_bad_input(page, "Bad input", mis_result_find(&study->result, "messages"));
    mis_rows failed = mis_rows_where(&study->result.rows, "verdict", "fail");
    if (mis_rows_length(&failed) > 0) {
        mis_page_heading(page, 2, "Failed");
    }
    mis_page_table(page, &failed);
    mis_rows_clear(&failed);
}

void mis_page_check(mis_page *page, const mis_study *study)
{
    page->title = "Check";
    add_exceptions(page, study);
    mis_page_heading(page, 2, "All the checks");
    mis_page_table(page, &study->result.rows);
    const mis_rows *cells = mis_result_find(&study->result, "cells");
    if (mis_rows_length(cells) > 0) {
        mis_page_heading(page, 2, "The samples against their densities");
    }
    MIS_FOR_GROUPS (group, cells, "source") {
        mis_page_cells(page, &group);
    }
    mis_open_case open;
    if (mis_case_list_bind(&study->cases, 0, &open, NULL) == MIS_OK) {
        mis_page_heading(page, 2, "The problem");
        mis_page_problem(page, study, &open);
    }
    mis_open_case_close(&open);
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
        mis_page_problem(page, study, &open);
        mis_rows variances =
            mis_rows_select(trials, "g estimator scheme variance simulated std_error");
        mis_page_table(page, &variances);
        mis_rows_clear(&variances);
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
    mis_rows rows =
        mis_rows_select(checks, strchr(MIS_CHECK_COLUMNS, ' ') + 1); /* without the case */
    mis_page_details(page,
                     mis_arena_format(&page->arena, "The %zu checks, of which %zu pass",
                                      mis_rows_length(checks),
                                      mis_rows_get_count(cases, k, "passed")),
                     &rows, mis_rows_length(&rows));
    mis_rows_clear(&rows);
}

void mis_page_verify(mis_page *page, const mis_study *study)
{
    const mis_rows *cases = mis_result_find(&study->result, "cases");
    const mis_rows *trials = mis_result_find(&study->result, "trials");
    page->title = "Verification";
    add_exceptions(page, study);
    add_undecided(page, &study->result);
    mis_page_agreement(page, trials);
    mis_page_margins(page, &study->result.rows);

    mis_page_heading(page, 2, "Cases");
    mis_rows tally = mis_rows_select(cases, MIS_TALLY_COLUMNS);
    mis_page_details(page, "The verdicts, case by case", &tally, mis_rows_length(&tally));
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
