/* Filling and judging a trial. Its plan is in plan.c. */
#include "judge/trial.h"

#include "base/vector.h"

#include <inttypes.h>
#include <math.h>

enum {
    PIECE = 1024
};

/* What the oracle's tables may leave in the chance of 0/0, relatively and absolutely. */
static const double EMPTY_ERROR = 1e-4;
static const double LEAST_EMPTY_ERROR = 1e-9;

mis_test mis_trial_test(const mis_trial *trial, mis_statistic statistic, mis_moment moment)
{
    const mis_law *law = &trial->laws[statistic];
    return (mis_test){.law = law,
                      .moment = moment,
                      .alpha = trial->design.alpha,
                      .slack = law->mean_error + law->frame.rounding * law->frame.size};
}

/* The terms go through in pieces, which need not end where replicates do. */
static void add_terms(const mis_trial *trial, size_t count, const double *terms,
                      mis_trial_tally *tally)
{
    const size_t term_count = trial->design.term_count;
    const double per_scale = 1 / trial->scale;
    const double per_term = 1 / (double)term_count;
    double bounded[PIECE];
    double means[PIECE];
    double sum = 0;
    size_t summed = 0;
    for (size_t left = count * term_count, size = 0; left > 0; left -= size, terms += size) {
        size = left < PIECE ? left : PIECE;
        for (size_t n = 0; n < size; n++) {
            bounded[n] = (terms[n] - trial->centre) * per_scale;
        }
        mis_vector_tanh(size, bounded, bounded);
        size_t finished = 0;
        double squares = 0;
        for (size_t n = 0; n < size; n++) {
            squares += terms[n] * terms[n];
            sum += bounded[n];
            if (++summed == term_count) {
                means[finished++] = sum * per_term;
                sum = 0;
                summed = 0;
            }
        }
        tally->term_squares += squares * per_term;
        mis_tally_add(&tally->statistics[MIS_STATISTIC_BOUNDED],
                      &trial->laws[MIS_STATISTIC_BOUNDED], finished, means);
    }
}

void mis_trial_add(const mis_trial *trial, size_t count, const double *estimates,
                   const double *terms, mis_trial_tally *tally)
{
    for (size_t first = 0, n = 0; n <= count; n++) {
        if (n == count || (trial->empty > 0 && isnan(estimates[n]))) {
            mis_tally_add(&tally->statistics[MIS_STATISTIC_PLAIN],
                          &trial->laws[MIS_STATISTIC_PLAIN], n - first, estimates + first);
            tally->empty += n < count ? 1U : 0U;
            first = n + 1;
        } else {
            tally->broken += isfinite(estimates[n]) ? 0U : 1U;
        }
    }
    if (terms != NULL) {
        add_terms(trial, count, terms, tally);
    }
}

void mis_trial_merge(mis_trial_tally *tally, const mis_trial_tally *other)
{
    for (size_t k = 0; k < MIS_STATISTIC_COUNT; k++) {
        mis_tally_merge(&tally->statistics[k], &other->statistics[k]);
    }
    tally->term_squares += other->term_squares;
    tally->empty += other->empty;
    tally->broken += other->broken;
}

mis_trial_tally mis_trial_transfer(const mis_trial *from, const mis_trial_tally *tally,
                                   const mis_trial *to)
{
    mis_trial_tally result = *tally;
    for (size_t k = 0; k < to->statistic_count; k++) {
        mis_tally *sums = &result.statistics[k];
        const double shift = from->laws[k].mean - to->laws[k].mean;
        const double total = shift * (double)sums->count;
        sums->squares = fmax(0, sums->squares + shift * (2 * sums->sum + total));
        sums->sum += total;
        sums->trimmed = sums->clipped = 0;
    }
    return result;
}

/* By Minkowski's inequality, errors move a mean or a root mean square by no more than their own
 * root mean square. For the plain estimate, that is bounded through the terms that were seen. */
double mis_trial_slack(const mis_trial *trial, mis_statistic statistic,
                       const mis_trial_tally *tally, mis_rounding rounding)
{
    const mis_law *law = &trial->laws[statistic];
    const double relative = law->frame.rounding + rounding.relative;
    if (statistic == MIS_STATISTIC_BOUNDED) {
        return law->mean_error + relative * law->frame.size + rounding.absolute / trial->scale;
    }
    const mis_tally *plain = &tally->statistics[statistic];
    const double count = fmax((double)plain->count, 1);
    const double seen =
        fmax(sqrt(tally->term_squares / count), fabs(law->mean) + sqrt(plain->squares / count));
    return law->mean_error + rounding.absolute + law->frame.rounding * law->frame.size +
           relative * (isfinite(seen) ? seen : law->frame.size);
}

/* A ratio may be 0/0, and a term may overflow if nothing bounds it; otherwise this is a fault. */
static void judge_broken(mis_arena *arena, const mis_trial *trial, const mis_trial_tally *tally,
                         mis_check *check)
{
    const mis_law *law = &trial->laws[MIS_STATISTIC_PLAIN];
    const bool impossible =
        !law->frame.approximate && (isfinite(law->level) || law->variance < 1e200);
    check->verdict = impossible ? MIS_VERDICT_FAIL : MIS_VERDICT_UNDECIDED;
    check->reason = mis_arena_format(arena, "%" PRIu64 " estimates are infinite or not a number",
                                     tally->broken);
}

/* The number of estimates that are 0/0 is binomial. Each side gets half of the rate. */
static void judge_empty(mis_arena *arena, const mis_trial *trial, const mis_trial_tally *tally,
                        mis_check *check)
{
    const double count = (double)(tally->empty + tally->statistics[MIS_STATISTIC_PLAIN].count);
    const double slack = EMPTY_ERROR * trial->empty + LEAST_EMPTY_ERROR;
    const double most = slack + mis_tail_bennett(trial->empty * (1 - trial->empty) + slack, 1,
                                                 count, trial->design.alpha / 2);
    if (fabs((double)tally->empty / count - trial->empty) > most) {
        check->verdict = MIS_VERDICT_FAIL;
        check->reason = mis_arena_format(
            arena, "%" PRIu64 " of the %.0f estimates are 0/0, where about %.4g should be",
            tally->empty, count, count * trial->empty);
    }
}

mis_check mis_trial_check(const mis_trial_design *design, mis_check_kind kind, const char *g)
{
    mis_check check = mis_check_blank(kind);
    check.g = g;
    check.has_scheme = true;
    check.scheme = design->scheme;
    check.has_estimator = true;
    check.estimator = design->estimator;
    return check;
}

void mis_trial_judge(const mis_trial *trial, const mis_trial_tally *tally, mis_rounding rounding,
                     const char *g, mis_checks *checks)
{
    static const mis_check_kind kinds[MIS_STATISTIC_COUNT][MIS_MOMENT_COUNT] = {
        {MIS_CHECK_MEAN, MIS_CHECK_VARIANCE}, {MIS_CHECK_BOUNDED_MEAN, MIS_CHECK_BOUNDED_VARIANCE}};
    for (mis_statistic statistic = 0; statistic < trial->statistic_count; statistic++) {
        const mis_tally *sums = &tally->statistics[statistic];
        for (mis_moment moment = 0; moment < trial->moment_count; moment++) {
            mis_arena scratch = {0};
            mis_test test = mis_trial_test(trial, statistic, moment);
            test.slack = mis_trial_slack(trial, statistic, tally, rounding);
            mis_check check = mis_trial_check(&trial->design, kinds[statistic][moment], g);
            mis_test_judge(&scratch, &test, sums, trial->needed[statistic][moment], &check);
            if (trial->empty > 0 && moment == MIS_MOMENT_MEAN) {
                judge_empty(&scratch, trial, tally, &check);
            }
            if (tally->broken > 0 && !isfinite(sums->sum)) {
                judge_broken(&scratch, trial, tally, &check);
            }
            mis_checks_add(checks, &check);
            checks->arena->failed |= scratch.failed;
            mis_arena_clear(&scratch);
        }
    }
}
