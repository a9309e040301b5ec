#include "study/check/statistics.h"

#include <math.h>

/* For |log x| <= M and for smaller x, |x log x| <= M |x| + exp(-M) <= (M + 1) |x| + usual. */
mis_rounding mis_statistics_rounding(const mis_checker *checker, mis_value_rounding rounding)
{
    const mis_law *law = &checker->trial.laws[MIS_STATISTIC_PLAIN];
    const mis_tally *tally = &checker->tally.statistics[MIS_STATISTIC_PLAIN];
    const double log_usual = checker->unit.log_abs - log(checker->per_unit);
    const double reach = fmin(checker->value_digits.largest,
                              fabs(log_usual) + log1p(fabs(law->mean) + sqrt(tally->squares)));
    const double terms = fmax((double)tally->count, 1) * (double)checker->trial.design.term_count;
    return (mis_rounding){rounding.plain.relative + expm1(rounding.per_log * (reach + 1)),
                          rounding.plain.absolute * checker->per_unit +
                              rounding.per_log * law->frame.size +
                              sqrt(checker->g_error_squares / terms)};
}

static mis_value sample_error(const mis_check *check)
{
    return (mis_value){.status = check->observed.status, .number = check->observed.error};
}

/* The mean also gets the rates of the two bounded checks, which are not made. */
static void judge_at_most(mis_arena *arena, const mis_checker *checker, mis_bound_test test,
                          const mis_tally *tally, mis_check *mean, mis_check *variance)
{
    const mis_law *law = test.law;
    test.variance *= checker->settings.variance_factor;
    if (!isfinite(test.variance) || law->frame.approximate) {
        const char *reason = mis_arena_format(
            arena, "the case's variance is %s, so it bounds nothing",
            law->exact_variance.status == MIS_INFINITE ? "infinite" : "not known exactly");
        mean->verdict = MIS_VERDICT_UNDECIDED;
        variance->verdict = MIS_VERDICT_SKIPPED;
        mean->reason = variance->reason = reason;
        mean->detectable = mean->replicates_needed = variance->replicates_needed = NAN;
        return;
    }
    mis_bound_judge_variance(arena, &test, tally, &checker->sizes, variance);
    variance->expected.status = MIS_FINITE;
    variance->expected.number =
        mis_number_scale(mis_number_power(law->frame.unit, 2), test.variance);
    variance->std_error = sample_error(variance);
    test.alpha *= 3;
    mis_bound_judge_mean(arena, &test, tally, &checker->sizes, mean);
    mean->std_error = sample_error(mean);
}

/* A check of the mean without a finite variance has spent only a quarter of its rate, on its level.
 * Otherwise the rate of the bounded mean is free, if that has no law. */
static void judge_without_table(mis_arena *arena, const mis_checker *checker, mis_bound_test test,
                                const mis_tally *tally, mis_check *mean)
{
    const mis_trial *trial = &checker->trial;
    const bool finite = isfinite(test.law->variance);
    const double alpha = test.alpha;
    if (finite && trial->statistic_count > 1 &&
        trial->laws[MIS_STATISTIC_BOUNDED].exact_mean.status == MIS_FINITE) {
        return;
    }
    if (!finite && isfinite(test.variance)) {
        test.alpha = alpha / 2;
        mis_bound_judge_mean(arena, &test, tally, &checker->sizes, mean);
    }
    if (mean->verdict != MIS_VERDICT_UNDECIDED || !checker->known.nonnegative ||
        tally->count == 0) {
        return;
    }
    test.alpha = alpha / 4;
    if (checker->negative) {
        if (mis_checker_wants(checker, MIS_CHECK_VARIANCE)) { /* so the exact law is claimed */
            mean->verdict = MIS_VERDICT_FAIL;
            mean->reason = "some estimates are negative, and no term of this case can be";
        }
    } else if (mis_bound_exceeds_mean(&test, &checker->sizes)) {
        mean->verdict = MIS_VERDICT_FAIL;
        mean->reason = "the mean is too high: for estimates that cannot be negative, chance does "
                       "not explain it, whatever their variance";
    }
}

static void judge_far(mis_arena *arena, const mis_checker *checker, mis_rounding rounding,
                      mis_check *mean)
{
    mis_checks checks = {.arena = arena};
    mis_trial_judge(&checker->far, &checker->far_tally, rounding, NULL, &checks);
    const mis_check *bounded = mis_checks_find(&checks, MIS_CHECK_BOUNDED_MEAN);
    if (bounded != NULL && bounded->verdict == MIS_VERDICT_FAIL) {
        mean->verdict = MIS_VERDICT_FAIL;
        mean->reason = mis_arena_format(
            arena,
            "the largest terms are wrong, as when weights are clipped: with the terms bounded at "
            "about %s, their mean is too %s",
            mis_law_show(&checker->far.laws[MIS_STATISTIC_PLAIN], checker->far.scale, 1).text,
            checker->far_tally.statistics[MIS_STATISTIC_BOUNDED].sum < 0 ? "low" : "high");
    }
}

/* For the rows that the exact law has given. */
static void revise(mis_arena *arena, const mis_checker *checker, const mis_trial_tally *tally,
                   mis_rounding rounding, mis_check *mean, mis_check *variance)
{
    const mis_trial *trial = &checker->trial;
    const mis_law *law = &trial->laws[MIS_STATISTIC_PLAIN];
    const mis_tally *plain = &tally->statistics[MIS_STATISTIC_PLAIN];
    const mis_bound_test test = {law, checker->known.variance, trial->design.alpha,
                                 mis_trial_slack(trial, MIS_STATISTIC_PLAIN, tally, rounding)};
    if (checker->settings.variance_factor > 0) {
        judge_at_most(arena, checker, test, plain, mean, variance);
    } else if (mean->verdict == MIS_VERDICT_UNDECIDED && law->exact_mean.status == MIS_FINITE &&
               !law->frame.approximate) {
        judge_without_table(arena, checker, test, plain, mean);
    }
    if (mean->verdict == MIS_VERDICT_UNDECIDED && plain->count > 0 &&
        fabs(law->mean + plain->sum / (double)plain->count) > checker->known.largest + test.slack) {
        mean->verdict = MIS_VERDICT_FAIL;
        mean->reason = mis_arena_format(
            arena, "a self-normalised estimate is a weighted mean of g, so it cannot be beyond %s",
            mis_law_show(law, checker->known.largest, 1).text);
    }
}

void mis_statistics_judge(const mis_checker *checker, const mis_trial_tally *tally,
                          mis_rounding rounding, mis_checks *checks)
{
    mis_arena arena = {0};
    mis_checks all = {.arena = &arena};
    mis_trial_judge(&checker->trial, tally, rounding, checker->g, &all);
    if (all.count >= MIS_MOMENT_COUNT) {
        revise(&arena, checker, tally, rounding, &all.items[MIS_MOMENT_MEAN],
               &all.items[MIS_MOMENT_VARIANCE]);
        if (checker->far.design.with_terms &&
            all.items[MIS_MOMENT_MEAN].verdict == MIS_VERDICT_UNDECIDED &&
            mis_checks_count(&all, MIS_VERDICT_FAIL) == 0) {
            judge_far(&arena, checker, rounding, &all.items[MIS_MOMENT_MEAN]);
        }
    }
    for (size_t k = 0; k < all.count; k++) {
        if (mis_checker_wants(checker, all.items[k].kind)) {
            mis_checks_add(checks, &all.items[k]);
        }
    }
    checks->arena->failed |= arena.failed;
    mis_arena_clear(&arena);
}
