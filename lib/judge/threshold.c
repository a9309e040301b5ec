#include "judge/threshold.h"

#include "judge/tail.h"

#include <math.h>

/* A level that no deviation exceeds, but for the given probability. Markov's inequality on the
 * fourth moment gives one when the oracle does not. */
static double level_of(const mis_law *law, double replicates, double probability)
{
    const double told =
        replicates <= law->level_replicates ? law->level + law->mean_error : INFINITY;
    const double markov =
        sqrt(law->variance) * pow(law->kurtosis, 0.25) * pow(replicates / probability, 0.25);
    return fmin(law->range, fmin(told, markov));
}

/* Deviations cut off at the level have a mean of at most sqrt(variance * P(beyond the level)), by
 * the Cauchy-Schwarz inequality. Chebyshev's inequality serves where there is no level. */
static double mean_threshold(double variance, double level, double replicates, double alpha)
{
    const double share = mis_law_share(alpha);
    const double bias = sqrt(variance * share / replicates);
    const double bennett = bias + mis_tail_bennett(variance, level + bias, replicates, share);
    return fmin(level, fmin(bennett, sqrt(variance / replicates / (3 * share))));
}

/* The most that trimming moves the mean, if that is off by no more than its own scale. */
static double trim_bias(const mis_law *law)
{
    return (law->variance + law->variance_error) / (4 * (law->trim - law->mean_scale));
}

/* The two sides divide one share between them. */
static double trimmed_threshold(const mis_law *law, double replicates, double share)
{
    const double most = law->variance + law->variance_error;
    const double bias = trim_bias(law);
    return isfinite(bias) ? bias + mis_tail_bennett(most, law->trim + bias, replicates, share / 2)
                          : INFINITY;
}

/* An upper bound on the variance of the squared deviation, over the variance squared. */
static double excess_of(const mis_law *law)
{
    const double least = fdim(1, law->variance_error / law->variance);
    return law->variance > 0 ? fmax(law->kurtosis - least * least, 1e-12) : INFINITY;
}

/* For the mean of squares that are cut off at `cut`. Cutting raises neither their mean nor their
 * variance, which is also at most cut * mean. Working relative to the mean avoids overflow. */
static double cut_threshold(const mis_law *law, double cut, double replicates, double probability)
{
    const double most = law->variance + law->variance_error;
    if (most == 0) {
        return 0;
    }
    const double range = cut / most;
    const double spread = fmin(excess_of(law), range);
    return fmin(cut, most * (1 + mis_tail_bennett(spread, range, replicates, probability)));
}

mis_thresholds mis_test_thresholds(const mis_test *test, double replicates)
{
    const mis_law *law = test->law;
    if (law->exact_mean.status != MIS_FINITE) {
        return (mis_thresholds){
            .mean = INFINITY, .trimmed = INFINITY, .high = INFINITY, .clipped = INFINITY};
    }
    const double share = mis_law_share(test->alpha);
    const double level = level_of(law, replicates, share);
    const double most = law->variance + law->variance_error;
    if (!isfinite(most)) {
        return (mis_thresholds){
            .mean = level, .trimmed = INFINITY, .high = level, .clipped = INFINITY};
    }

    /* A square cannot fall further below its mean than the mean itself, whatever the tails. */
    const double shortfall =
        law->constant ? INFINITY
                      : mis_tail_bennett(excess_of(law), most / law->variance, replicates, share);
    const double least = law->variance - law->variance_error;
    const double high = cut_threshold(law, level * level, replicates, share);
    return (mis_thresholds){
        .mean = mean_threshold(most, level, replicates, test->alpha),
        .trimmed = trimmed_threshold(law, replicates, share),
        .low = isfinite(shortfall) ? sqrt(fdim(least, law->variance * shortfall)) : 0,
        .high = sqrt(fmin(high, most / (2 * share))),
        .clipped = sqrt(cut_threshold(law, law->clip, replicates, share))};
}

static double detectable_shift(const mis_test *test, const mis_thresholds *limit, double replicates)
{
    const mis_law *law = test->law;
    const double noise =
        MIS_POWER_MARGIN * sqrt((law->variance + law->variance_error) / replicates);
    const double margin = 2 * test->slack + noise;
    const double trimmed = limit->trimmed + trim_bias(law) + margin;
    const double shift =
        fmin(limit->mean + margin, trimmed <= law->mean_scale ? trimmed : INFINITY);
    return shift > 0 ? shift / law->mean_scale : 0;
}

static double detectable_deviation(const mis_test *test, const mis_thresholds *limit)
{
    const mis_law *law = test->law;
    const double margin =
        2 * test->slack + MIS_POWER_MARGIN * sqrt(law->variance + law->variance_error);
    const double plain = limit->high + margin;
    const double clipped = limit->clipped + margin;
    const double deviation = fmin(plain < law->range / 2 ? plain : INFINITY,
                                  clipped < sqrt(law->clip) ? clipped : INFINITY);
    return deviation > 0 || law->frame.bounded ? deviation / law->constant_scale : 0;
}

/* If the variance is y times what it should be, the mean square is mostly within y (1 +- noise)
 * variances, and cutting takes at most loss * y^2 from it. */
static double detectable_stretch(const mis_test *test, const mis_thresholds *limit,
                                 double replicates)
{
    const mis_law *law = test->law;
    const double noise =
        law->variance_error / law->variance + MIS_POWER_MARGIN * sqrt(excess_of(law) / replicates);
    const double low = pow(fdim(limit->low, 2 * test->slack), 2) / law->variance;
    const double high = pow(limit->high + 2 * test->slack, 2) / law->variance;
    const double clipped = pow(limit->clipped + 2 * test->slack, 2) / law->variance;
    if (!(noise < 1)) {
        return fmin(high, clipped) - 1 + noise; /* nothing is sure; this says how far off it is */
    }
    const double loss = law->kurtosis * law->variance / (4 * law->clip);
    const double discriminant = pow(1 - noise, 2) - 4 * loss * clipped;
    const double by_clipped =
        discriminant >= 0 ? 2 * clipped / (1 - noise + sqrt(discriminant)) : INFINITY;
    return fmax(1 - low / (1 + noise), fmin(high / (1 - noise), by_clipped) - 1);
}

double mis_test_detectable(const mis_test *test, double replicates)
{
    const mis_law *law = test->law;
    if (!isfinite(law->variance + law->variance_error) || !(replicates >= 1)) {
        return INFINITY;
    }
    const mis_thresholds limit = mis_test_thresholds(test, replicates);
    if (test->moment == MIS_MOMENT_MEAN) {
        return detectable_shift(test, &limit, replicates);
    }
    if (law->constant) {
        return detectable_deviation(test, &limit);
    }
    return isfinite(law->kurtosis) ? detectable_stretch(test, &limit, replicates) : INFINITY;
}

static double detectable_of(const void *test, double replicates)
{
    return mis_test_detectable(test, replicates);
}

double mis_test_replicates(const mis_test *test, double error)
{
    return mis_least_count(detectable_of, test, error);
}
