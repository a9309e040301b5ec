#include "reports/page/verdicts.h"

#include "reports/checks.h"

enum {
    OPEN_ROWS = 12 /* a longer table of undecided checks is folded away */
};

static size_t count_verdicts(const mis_verified_case *cases, size_t count, mis_verdict verdict)
{
    size_t total = 0;
    for (size_t k = 0; k < count; k++) {
        total += mis_checks_count(&cases[k].checks, verdict);
    }
    return total;
}

/* Counts the pairs of a case and a scheme, and those with a decided check of spread. */
static void count_trials(const mis_verified_case *verified, size_t *trials, size_t *decided)
{
    for (size_t k = 0; k < verified->trial_count; k++) {
        ++*trials;
        *decided += verified->trials[k].spread_decided;
    }
}

const char *mis_verdict_summary(mis_arena *arena, const mis_verified_case *cases, size_t count,
                                double alpha)
{
    size_t bad = 0;
    size_t undecided = 0;
    size_t trials = 0;
    size_t decided = 0;
    for (size_t k = 0; k < count; k++) {
        bad += cases[k].error != NULL;
        undecided += cases[k].undecided;
        count_trials(&cases[k], &trials, &decided);
    }
    const char *text = mis_arena_format(
        arena,
        "%zu case%s at a false-alarm rate of %g. Checks: %zu passed, "
        "%zu failed, %zu undecided, %zu skipped.",
        count, count == 1 ? "" : "s", alpha, count_verdicts(cases, count, MIS_VERDICT_PASS),
        count_verdicts(cases, count, MIS_VERDICT_FAIL),
        count_verdicts(cases, count, MIS_VERDICT_UNDECIDED),
        count_verdicts(cases, count, MIS_VERDICT_SKIPPED));
    if (trials > 0) {
        text = mis_arena_format(arena,
                                "%s\nThe spread is decided for %zu of the %zu simulated schemes.",
                                text, decided, trials);
    }
    if (undecided > 0) {
        text = mis_arena_format(arena, "%s\nCases in which no check of spread is decided: %zu.",
                                text, undecided);
    }
    return bad > 0 ? mis_arena_format(arena, "%s\nCases that are bad input: %zu.", text, bad)
                   : text;
}

void mis_verdict_tally(mis_rows *rows, const mis_verified_case *cases, size_t count)
{
    static const mis_verdict order[] = {MIS_VERDICT_PASS, MIS_VERDICT_FAIL, MIS_VERDICT_UNDECIDED,
                                        MIS_VERDICT_SKIPPED};
    mis_rows_columns(rows, "case verdict passed failed undecided skipped spread_decided");
    for (size_t k = 0; k < count; k++) {
        const mis_verified_case *verified = &cases[k];
        const mis_verdict verdict = verified->failed      ? MIS_VERDICT_FAIL
                                    : verified->undecided ? MIS_VERDICT_UNDECIDED
                                                          : MIS_VERDICT_PASS;
        mis_rows_text(rows, verified->name);
        mis_rows_text(rows, verified->error != NULL ? "bad input" : mis_verdict_name(verdict));
        for (size_t j = 0; j < MIS_COUNT(order); j++) {
            mis_rows_count(rows, mis_checks_count(&verified->checks, order[j]));
        }
        size_t trials = 0;
        size_t decided = 0;
        count_trials(verified, &trials, &decided);
        mis_rows_text(rows, trials > 0
                                ? mis_arena_format(&rows->arena, "%zu of %zu", decided, trials)
                                : NULL);
    }
}

static mis_rows checks_with(const mis_verified_case *cases, size_t count, mis_verdict verdict)
{
    mis_rows rows = {0};
    mis_check_columns(&rows);
    for (size_t k = 0; k < count; k++) {
        for (size_t j = 0; j < cases[k].checks.count; j++) {
            if (cases[k].checks.items[j].verdict == verdict) {
                mis_check_cells(&rows, cases[k].name, &cases[k].checks.items[j]);
            }
        }
    }
    return rows;
}

static void add_undecided(mis_page *page, const mis_verified_case *cases, size_t count)
{
    mis_rows rows = checks_with(cases, count, MIS_VERDICT_UNDECIDED);
    const size_t length = mis_rows_length(&rows);
    if (length > 0) {
        mis_page_heading(page, 2, "Undecided");
        mis_page_paragraph(
            page, "An undecided check found nothing wrong, but could have missed an error of 10%%. "
                  "Each gives its reason, and the replicates that a decision would take.");
    }
    for (size_t k = 0; k < count; k++) {
        if (cases[k].undecided) {
            mis_page_paragraph(page, "In %s, no check of spread is decided.", cases[k].name);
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

void mis_page_verdicts(mis_page *page, const mis_verified_case *cases, size_t count, double alpha)
{
    mis_page_paragraph(page, "%s", mis_verdict_summary(&page->arena, cases, count, alpha));
    bool headed = false;
    for (size_t k = 0; k < count; k++) {
        if (cases[k].error != NULL) {
            if (!headed) {
                mis_page_heading(page, 2, "Bad input");
            }
            headed = true;
            mis_page_code(page, cases[k].error);
        }
    }
    mis_rows failed = checks_with(cases, count, MIS_VERDICT_FAIL);
    if (mis_rows_length(&failed) > 0) {
        mis_page_heading(page, 2, "Failed");
        mis_page_table(page, &failed);
    }
    mis_rows_clear(&failed);
    add_undecided(page, cases, count);
}
