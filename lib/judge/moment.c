#include "judge/moment.h"

#include "base/basis.h"
#include "judge/tail.h"

#include <math.h>

static mis_value finite_value(mis_number number)
{
    return (mis_value){.status = MIS_FINITE, .number = number};
}

static mis_value standard_error(const mis_test *test, const mis_value *observed, double count)
{
    const mis_law *law = test->law;
    const mis_value *kurtosis = &law->exact_kurtosis;
    if (observed->status != MIS_FINITE) {
        return (mis_value){0};
    }
    if (law->exact_variance.status != MIS_FINITE || law->constant || law->frame.approximate) {
        return finite_value(observed->error);
    }
    const mis_number variance = law->exact_variance.number;
    if (test->moment == MIS_MOMENT_MEAN) {
        return finite_value(mis_number_power(mis_number_scale(variance, 1 / count), 0.5));
    }
    if (kurtosis->status != MIS_FINITE ||
        mis_number_ratio(kurtosis->error, kurtosis->number) > MIS_DECIDING_ERROR) {
        return finite_value(observed->error);
    }
    const mis_number excess = mis_number_subtract(kurtosis->number, mis_number_from_double(1));
    return finite_value(
        mis_number_multiply(variance, mis_number_power(mis_number_scale(excess, 1 / count), 0.5)));
}

/* Null if the sample is within every threshold. */
static const char *breach(mis_arena *arena, const mis_test *test, const mis_tally *tally)
{
    const mis_law *law = test->law;
    const double count = (double)tally->count;
    const mis_thresholds limit = mis_test_thresholds(test, count);
    if (test->moment == MIS_MOMENT_MEAN) {
        const bool whole = fabs(tally->sum / count) > limit.mean + test->slack;
        const double shift = (whole ? tally->sum : tally->trimmed) / count;
        const double most = (whole ? limit.mean : limit.trimmed) + test->slack;
        return fabs(shift) <= most
                   ? NULL
                   : mis_arena_format(
                         arena, "the mean is %s too %s%s, and chance explains %s at most",
                         mis_law_show(law, shift, 1).text, shift > 0 ? "high" : "low",
                         whole ? "" : " without its outliers", mis_law_show(law, most, 1).text);
    }
    const double root = sqrt(tally->squares / count);
    if (root < limit.low - test->slack) {
        return mis_arena_format(arena,
                                "the variance is too low: chance could take it down only to %s",
                                mis_law_show(law, limit.low - test->slack, 2).text);
    }
    const bool plain = root > limit.high + test->slack;
    if (!plain && !(sqrt(tally->clipped / count) > limit.clipped + test->slack)) {
        return NULL;
    }
    if (law->constant) {
        return "the values should be constant but for rounding, and they are not";
    }
    return mis_arena_format(
        arena, "the variance is too high: chance could take it up only to %s%s",
        mis_law_show(law, (plain ? limit.high : limit.clipped) + test->slack, 2).text,
        plain ? "" : ", outliers aside");
}

/* Why a moment that is not finite gives no threshold. */
static const char *lacking(mis_arena *arena, const mis_law *law, const char *moment,
                           mis_finiteness status, const char *consequence)
{
    const mis_value value = {.status = status, .reason = law->reason};
    const char *what = status == MIS_INFINITE
                           ? mis_arena_format(arena, "the %s %s%s", moment,
                                              mis_value_infinity_phrase(&value), consequence)
                           : mis_arena_format(arena, "the oracle does not know the %s", moment);
    return mis_arena_format(arena, "%s%s%s", what, law->reason[0] != '\0' ? ": " : "", law->reason);
}

/* Why a check within its thresholds cannot pass. */
static const char *weakness(mis_arena *arena, const mis_test *test, const mis_check *check)
{
    const mis_law *law = test->law;
    const double percent = 100 * mis_law_detect(law);
    if (law->exact_mean.status != MIS_FINITE) {
        return lacking(arena, law, "mean", law->exact_mean.status, "");
    }
    if (law->exact_variance.status != MIS_FINITE) {
        return lacking(arena, law, "variance", law->exact_variance.status, "");
    }
    if (isfinite(check->replicates_needed)) {
        return mis_arena_format(
            arena, "too few replicates to rule out a %g%% error; a decision needs %.3g", percent,
            check->replicates_needed);
    }
    if (law->constant && law->frame.bounded && law->constant_scale < 1) {
        return "nearly every term is negligible, as it would be for faulty code too";
    }
    const bool needs_fourth = test->moment == MIS_MOMENT_VARIANCE && !law->constant;
    const bool knows_fourth = law->exact_kurtosis.status == MIS_FINITE;
    if (needs_fourth && !isfinite(law->kurtosis) && !knows_fourth && law->variance > 0) {
        return lacking(arena, law, "fourth moment", law->exact_kurtosis.status,
                       ", so no number of replicates decides");
    }
    if (law->variance > 1e200 || (needs_fourth && law->kurtosis > 1e200)) {
        return mis_arena_format(
            arena, "too few replicates to rule out a %g%% error; a decision needs over 1e+200",
            percent);
    }
    return mis_arena_format(
        arena,
        "rounding, or the oracle's own error, would hide a %g%% error at any number of replicates",
        percent);
}

/* The cut-off sums may give a check its power while the whole sums are far from their values. */
static bool is_far_off(const mis_test *test, const mis_tally *tally)
{
    const mis_law *law = test->law;
    const double count = (double)tally->count;
    if (law->constant) {
        return false;
    }
    return test->moment == MIS_MOMENT_MEAN
               ? fabs(tally->sum / count) > mis_law_detect(law) * law->mean_scale
               : tally->squares / count > (1 + mis_law_detect(law)) * law->variance;
}

static void decide(mis_arena *arena, const mis_test *test, const mis_tally *tally, mis_check *check)
{
    const mis_law *law = test->law;
    const char *beyond = tally->count > 0 && law->exact_mean.status == MIS_FINITE
                             ? breach(arena, test, tally)
                             : NULL;
    if (beyond != NULL && law->frame.approximate) {
        check->reason = mis_arena_format(
            arena, "%s; but the formula holds to first order only, and needs many blocks", beyond);
    } else if (beyond != NULL) {
        check->verdict = MIS_VERDICT_FAIL;
        check->reason = beyond;
    } else if (!(check->detectable <= mis_law_detect(law))) {
        check->reason = weakness(arena, test, check);
    } else if (is_far_off(test, tally)) {
        check->reason = mis_arena_format(
            arena, "a few outliers, which the exact law allows, move it by over %g%%",
            100 * mis_law_detect(law));
    } else {
        check->verdict = MIS_VERDICT_PASS;
        check->reason = law->constant
                            ? "the values are constant but for rounding, as they should be"
                        : law->frame.approximate ? "approximate: against the first-order formula"
                                                 : NULL;
    }
}

void mis_test_judge(mis_arena *arena, const mis_test *test, const mis_tally *tally, double needed,
                    mis_check *check)
{
    const mis_law *law = test->law;
    const bool of_mean = test->moment == MIS_MOMENT_MEAN;
    const double count = (double)tally->count;

    check->expected = of_mean ? law->exact_mean : law->exact_variance;
    mis_value_inherit(arena, &(mis_value){.status = MIS_FINITE, .reason = law->reason},
                      &check->expected);
    check->observed = of_mean ? mis_tally_mean(tally, law) : mis_tally_variance(tally, law);
    check->std_error = standard_error(test, &check->observed, count);
    check->replicates = tally->count;
    check->detectable = mis_test_detectable(test, count);

    /* The plan could not know how coarsely a file was rounded. */
    const bool decided = check->detectable <= mis_law_detect(law);
    check->replicates_needed = decided ? fmin(needed, count) : needed;
    if (!decided && needed <= count) {
        check->replicates_needed = mis_test_replicates(test, mis_law_detect(law));
    }
    decide(arena, test, tally, check);
}
