#include "study/verdicts.h"

#include <math.h>

mis_status mis_study_alpha(const mis_study *study, double *alpha, mis_error *error)
{
    const double asked = mis_study_number(study, "alpha", MIS_DEFAULT_ALPHA);
    if (asked == 0 || mis_alpha_choose(asked, alpha, NULL) != MIS_OK) {
        return MIS_FAIL(error, MIS_INVALID,
                        "--alpha is a probability, from 1e-200 to below 1, not %g", asked);
    }
    return MIS_OK;
}

/* As an integer while a double holds every digit of it. */
static void add_replicates(mis_rows *rows, double replicates)
{
    if (replicates >= 1 && replicates < 1e15) {
        mis_rows_count(rows, (uint64_t)ceil(replicates));
    } else {
        mis_rows_double(rows, replicates >= 1 ? replicates : NAN);
    }
}

void mis_checks_cells(mis_study *study, const char *case_name, const mis_checks *checks)
{
    mis_rows *rows = &study->result.rows;
    for (size_t k = 0; k < checks->count; k++) {
        const mis_check *check = &checks->items[k];
        mis_rows_text(rows, case_name);
        mis_rows_text(rows, check->g);
        mis_rows_text(rows, check->name);
        mis_rows_text(rows, check->source);
        mis_rows_text(rows, check->has_scheme ? mis_study_scheme_name(study, check->scheme) : NULL);
        mis_rows_text(rows, check->has_estimator ? mis_estimator_name(check->estimator) : NULL);
        mis_rows_text(rows, mis_verdict_name(check->verdict));
        mis_rows_value(rows, &check->expected);
        mis_rows_value(rows, &check->observed);
        mis_rows_value(rows, &check->std_error);
        add_replicates(rows, (double)check->replicates);
        mis_rows_double(rows, check->detectable);
        add_replicates(rows, check->replicates_needed);
        mis_rows_text(rows, check->reason);
    }
}

void mis_study_add_verdicts(mis_study *study, const mis_verified_case *verified)
{
    static const mis_verdict order[] = {MIS_VERDICT_PASS, MIS_VERDICT_FAIL, MIS_VERDICT_UNDECIDED,
                                        MIS_VERDICT_SKIPPED};
    mis_result *result = &study->result;
    const mis_checks *checks = &verified->checks;
    const mis_verdict overall = mis_checks_overall(checks);
    const bool undecided = verified->error == NULL && !mis_checks_reach_goal(checks);
    mis_checks_cells(study, verified->name, checks);
    size_t decided = 0;
    for (size_t k = 0; k < verified->trial_count; k++) {
        decided += verified->trials[k].spread_decided;
        if (study->draws) {
            mis_trial_result_add(study, verified->name, &verified->trials[k]);
        }
    }

    mis_rows *cases = mis_result_table(
        result, "cases", MIS_TALLY_COLUMNS " decided error text rows trials decided_trials");
    mis_rows_text(cases, verified->name);
    mis_rows_text(cases, verified->error != NULL ? "bad input" : mis_verdict_name(overall));
    for (size_t k = 0; k < MIS_COUNT(order); k++) {
        mis_rows_count(cases, mis_checks_count(checks, order[k]));
    }
    mis_rows_text(
        cases, verified->trial_count == 0
                   ? NULL
                   : mis_arena_format(&cases->arena, "%zu of %zu", decided, verified->trial_count));
    mis_rows_count(cases, !undecided);
    mis_rows_text(cases, verified->error);
    mis_rows_text(cases, verified->text);
    mis_rows_count(cases, checks->count);
    mis_rows_count(cases, verified->trial_count);
    mis_rows_count(cases, decided);

    if (verified->error != NULL) {
        mis_result_error(result, "%s", verified->error);
    }
    bool strict = false; /* some check had to be decided, and was not */
    for (size_t k = 0; k < checks->count; k++) {
        const mis_check *check = &checks->items[k];
        strict |= check->verdict == MIS_VERDICT_UNDECIDED &&
                  (mis_study_has(study, "strict") ||
                   (check->kind == MIS_CHECK_EXPECT && mis_study_has(study, "certify")));
    }
    mis_result_exit(result, overall == MIS_VERDICT_FAIL ? MIS_EXIT_FAILED
                            : undecided || strict       ? MIS_EXIT_UNDECIDED
                                                        : MIS_EXIT_DONE);
}

void mis_study_sum_up_verdicts(mis_study *study, double alpha)
{
    const mis_rows *cases = mis_result_find(&study->result, "cases");
    const size_t count = mis_rows_length(cases);
    size_t bad = 0;
    for (size_t k = 0; k < count; k++) {
        bad += mis_rows_get_text(cases, k, "error") != NULL;
    }
    mis_arena *arena = &study->arena;
    const char *text =
        mis_arena_format(arena,
                         "%zu case%s at a false-alarm rate of %g. Checks: %zu passed, %zu failed, "
                         "%zu undecided, %zu skipped.",
                         count, count == 1 ? "" : "s", alpha, mis_rows_total(cases, "passed"),
                         mis_rows_total(cases, "failed"), mis_rows_total(cases, "undecided"),
                         mis_rows_total(cases, "skipped"));
    if (mis_rows_total(cases, "trials") > 0) {
        text = mis_arena_format(
            arena,
            "%s\nA check of the variance or the bounded variance is decided for %zu of the "
            "%zu simulated schemes.",
            text, mis_rows_total(cases, "decided_trials"), mis_rows_total(cases, "trials"));
    }
    if (mis_rows_total(cases, "decided") < count) {
        const char *what = mis_study_has(study, "checks") ? "none of the chosen checks"
                           : mis_study_has(study, "variance-at-most")
                               ? "no check of the mean"
                               : "neither the variance nor the bounded variance";
        text = mis_arena_format(arena, "%s\nCases in which %s is decided: %zu.", text, what,
                                count - mis_rows_total(cases, "decided"));
    }
    study->summary =
        bad > 0 ? mis_arena_format(arena, "%s\nCases that are bad input: %zu.", text, bad) : text;
    mis_result_remark(&study->result, "\n%s", study->summary);
}
