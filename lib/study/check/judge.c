/* A checker's verdicts. */
#include "base/basis.h"
#include "base/context.h"
#include "study/check/causes.h"
#include "study/check/statistics.h"

#include <math.h>

typedef enum {
    ROUNDING_NONE,
    ROUNDING_LEAST, /* of numbers that are written in full */
    ROUNDING_SEEN,
    ROUNDING_KINDS
} rounding_kind;

static mis_value_rounding rounding_of(const mis_digits *digits, rounding_kind kind)
{
    if (kind == ROUNDING_NONE) {
        return (mis_value_rounding){0};
    }
    return kind == ROUNDING_LEAST ? mis_digits_least_rounding(digits) : mis_digits_rounding(digits);
}

static void judge_error_bar(const mis_checker *checker, rounding_kind kind, mis_checks *checks)
{
    const mis_digits *digits = &checker->error_digits;
    const mis_value_rounding seen = rounding_of(digits, kind);
    mis_rounding rounding = {seen.plain.relative + seen.per_log * digits->largest,
                             seen.plain.absolute * checker->per_unit};
    if (checker->settings.logarithms) { /* it is relative to its estimate */
        rounding.relative += rounding_of(&checker->value_digits, kind).plain.relative;
        rounding.absolute = seen.plain.absolute * checker->trial.laws[0].frame.size;
    }
    mis_arena arena = {0};
    mis_check check = mis_trial_check(&checker->trial.design, MIS_CHECK_ERROR_BAR, checker->g);
    mis_error_bar_judge(&arena, &checker->error_bar, checker->trial.design.alpha, rounding, &check);
    mis_checks_add(checks, &check);
    mis_arena_clear(&arena);
}

static void judge_at(const mis_checker *checker, rounding_kind kind, mis_checks *checks)
{
    mis_rounding of_values = {0};
    if (kind != ROUNDING_NONE) {
        of_values = mis_statistics_rounding(checker, rounding_of(&checker->value_digits, kind));
    }
    mis_statistics_judge(checker, &checker->tally, of_values, checks);
    if (checker->samplers != NULL) {
        const mis_rounding of_points = rounding_of(&checker->point_digits, kind).plain;
        mis_samplers_judge(checker->samplers, &of_points, checks);
    }
    if (checker->settings.std_errors && mis_checker_wants(checker, MIS_CHECK_ERROR_BAR)) {
        judge_error_bar(checker, kind, checks);
    }
}

/* Values that pass as they stand, pass. The others fail only if rounding cannot be the cause. More
 * digits are advised only where numbers that were written in full would be decided. */
static void judge_statistics(const mis_checker *checker, mis_checks *checks)
{
    mis_arena arena = {0};
    mis_checks lists[ROUNDING_KINDS];
    for (rounding_kind kind = 0; kind < ROUNDING_KINDS; kind++) {
        lists[kind] = (mis_checks){.arena = &arena};
        judge_at(checker, kind, &lists[kind]);
    }
    for (size_t k = 0; k < lists[ROUNDING_NONE].count && !arena.failed; k++) {
        const mis_check *strict = &lists[ROUNDING_NONE].items[k];
        const mis_check *lenient = &lists[ROUNDING_SEEN].items[k];
        const bool stands =
            strict->verdict == MIS_VERDICT_PASS ||
            (strict->verdict == MIS_VERDICT_UNDECIDED && lenient->verdict == MIS_VERDICT_UNDECIDED);
        mis_check check = stands ? *strict : *lenient;
        if (!stands && check.verdict == MIS_VERDICT_UNDECIDED) {
            const bool helps = lists[ROUNDING_LEAST].items[k].verdict != MIS_VERDICT_UNDECIDED;
            check.reason = mis_arena_format(
                &arena, "%s; but %s", strict->reason,
                !helps ? "rounding in the arithmetic may be the cause"
                : checker->settings.binary
                    ? "the numbers seem to have been rounded, so save them as they were computed"
                    : "rounding may be the cause, so write more digits");
        }
        mis_checks_add(checks, &check);
    }
    checks->arena->failed |= arena.failed;
    mis_arena_clear(&arena);
}

static void judge_terms(const mis_checker *checker, mis_checks *checks)
{
    mis_arena arena = {0};
    mis_check check = mis_trial_check(&checker->trial.design, MIS_CHECK_TERMS, checker->g);
    const char *imbalance =
        checker->strata != NULL ? mis_strata_imbalance(&arena, checker->strata) : NULL;
    if (checker->audit != NULL) {
        mis_audit_judge(&arena, checker->audit, &check);
        mis_value_inherit(&arena, &checker->normaliser, &check.expected);
    }
    if (imbalance != NULL) {
        check.reason = check.verdict == MIS_VERDICT_FAIL
                           ? mis_arena_format(&arena, "%s; and %s", check.reason, imbalance)
                           : imbalance;
        check.verdict = MIS_VERDICT_FAIL;
    }
    if (checker->audit != NULL || imbalance != NULL) {
        mis_checks_add(checks, &check);
    }
    checks->arena->failed |= arena.failed;
    mis_arena_clear(&arena);
}

/* Why a check has no row, or null if that need not be said. */
static const char *absence(const mis_checker *checker, mis_check_kind kind)
{
    const mis_check_settings *settings = &checker->settings;
    const bool bounded = kind == MIS_CHECK_BOUNDED_MEAN || kind == MIS_CHECK_BOUNDED_VARIANCE;
    const bool named = settings->checks != 0 && mis_checker_wants(checker, kind);
    const bool possible = bounded ? checker->options.estimator != MIS_ESTIMATOR_SELF
                          : kind == MIS_CHECK_ERROR_BAR
                              ? settings->std_errors
                              : checker->options.input == MIS_INPUT_SAMPLES;
    if (!named && (settings->checks != 0 || !possible)) {
        return NULL;
    }
    if (settings->variance_factor > 0 && possible) {
        return bounded ? "it assumes the exact law, which --variance-at-most does not"
                       : "it assumes the exact law; --checks can ask for it all the same";
    }
    return bounded ? "this check needs terms or samples, and not only estimates"
           : kind == MIS_CHECK_ERROR_BAR ? "it takes --std-error"
                                         : "it takes samples, with their points";
}

static void add_absent(const mis_checker *checker, mis_checks *checks)
{
    static const mis_check_kind kinds[] = {MIS_CHECK_BOUNDED_MEAN, MIS_CHECK_BOUNDED_VARIANCE,
                                           MIS_CHECK_SAMPLER, MIS_CHECK_TERMS, MIS_CHECK_ERROR_BAR};
    for (size_t k = 0; k < MIS_COUNT(kinds); k++) {
        mis_check check = mis_trial_check(&checker->trial.design, kinds[k], checker->g);
        check.name = kinds[k] == MIS_CHECK_ERROR_BAR ? "error-bar" : check.name;
        check.verdict = MIS_VERDICT_SKIPPED;
        check.reason = absence(checker, kinds[k]);
        if (check.reason != NULL && mis_checks_find(checks, kinds[k]) == NULL) {
            mis_checks_add(checks, &check);
        }
    }
}

/* A mean that is beyond a first-order threshold cannot fail, but the whole must not pass with it.
 */
static mis_goal goal_of(const mis_checker *checker, const mis_checks *checks)
{
    const mis_check_settings *settings = &checker->settings;
    const mis_check *mean = mis_checks_find(checks, MIS_CHECK_MEAN);
    const bool suspect = checker->trial.laws[MIS_STATISTIC_PLAIN].frame.approximate &&
                         mean != NULL && mean->verdict == MIS_VERDICT_UNDECIDED &&
                         mean->detectable <= settings->detect;
    return settings->checks != 0                      ? MIS_GOAL_ANY
           : settings->variance_factor > 0 || suspect ? MIS_GOAL_MEAN
                                                      : MIS_GOAL_SPREAD;
}

static mis_status judge(mis_checker *checker, mis_checks *checks, mis_error *error)
{
    MIS_TRY(mis_checker_finish(checker, error));
    const uint64_t count = checker->tally.statistics[MIS_STATISTIC_PLAIN].count;
    if (count + checker->tally.empty == 0 && checker->strata == NULL) {
        return MIS_FAIL(error, MIS_INVALID, "there is no replicate to check");
    }
    MIS_TRY(mis_trial_extend(checker->oracle, (double)count, &checker->trial, error));
    judge_statistics(checker, checks);
    checks->goal = goal_of(checker, checks);
    if (mis_checker_wants(checker, MIS_CHECK_TERMS)) {
        judge_terms(checker, checks);
    }
    add_absent(checker, checks);
    return mis_causes_name(checker, checks, error);
}

mis_status mis_checker_judge(mis_checker *checker, mis_verdicts **result, mis_error *error)
{
    MIS_REQUIRE_RESULT(error, result, checker != NULL);
    mis_verdicts *verdicts = mis_verdicts_create();
    const mis_call call = mis_call_begin();
    const mis_status status =
        verdicts != NULL ? mis_call_end(call, judge(checker, &verdicts->checks, error), error)
                         : MIS_OK;
    return mis_verdicts_finish(verdicts, status, result, error);
}
