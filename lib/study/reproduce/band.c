#include "study/reproduce/band.h"

#include "base/arena.h"
#include "base/random.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double upper_level = (1 + MIS_BAND_CONFIDENCE) / 2;

/* Beyond this, the exponent of a published number is a mistake, and no double could hold it. */
static const double largest_exponent = 400;

enum {
    RESAMPLES = 2000
};

void mis_sample_moments_add(mis_sample_moments *moments, double x)
{
    mis_sample_moments_merge(moments,
                             &(mis_sample_moments){.count = 1, .mean = x, .largest = fabs(x)});
}

void mis_sample_moments_merge(mis_sample_moments *moments, const mis_sample_moments *other)
{
    if (other->count == 0) {
        return;
    }
    const double share = (double)other->count / (double)(moments->count + other->count);
    const double gap = other->mean - moments->mean;
    moments->scatter += other->scatter + gap * share * (double)moments->count * gap;
    moments->mean += gap * share;
    moments->count += other->count;
    moments->largest = fmax(moments->largest, other->largest);
}

/* The variance of a difference of two means, over that of ours. */
static double widening(uint64_t count, uint64_t other_count)
{
    return other_count > 0 ? 1 + (double)count / (double)other_count : 1;
}

/* Squared errors are skewed to the right, and a mean of them more often falls short than not. So
 * for a positive quantity, Student's interval is taken for the logarithm of the mean. */
mis_band mis_band_of_mean(const mis_sample_moments *moments, bool positive, uint64_t other_count)
{
    const double count = (double)moments->count;
    const double mean = moments->count > 0 ? moments->mean : NAN;
    if (moments->count < 2) {
        return (mis_band){mean, NAN, NAN};
    }
    const double variance = moments->scatter / (count - 1) / count;
    const double half = gsl_cdf_tdist_Pinv(upper_level, count - 1) *
                        sqrt(variance * widening(moments->count, other_count));
    if (positive && mean > 0) {
        return (mis_band){mean, mean * exp(-half / mean), mean * exp(half / mean)};
    }
    return (mis_band){mean, mean - half, mean + half};
}

/* Each resample draws our runs again, for our own error, and then the other's runs from those. */
mis_status mis_band_resample(size_t count, const double *values, size_t other_count, mis_band *band,
                             mis_error *error)
{
    mis_arena arena = {0};
    size_t *ours = MIS_NEW(&arena, size_t, count);
    size_t *theirs = MIS_NEW(&arena, size_t, other_count);
    double *means = MIS_NEW(&arena, double, RESAMPLES);
    const bool failed = arena.failed;
    mis_random random;
    mis_random_init(&random, 0, count, "resampling", other_count);
    for (size_t k = 0; !failed && k < RESAMPLES; k++) {
        mis_random_indices(&random, count, count, ours);
        mis_random_indices(&random, count, other_count, theirs);
        for (size_t n = 0; n < other_count; n++) {
            means[k] += values[ours[theirs[n]]] / (double)other_count;
        }
    }
    if (!failed) {
        gsl_sort(means, 1, RESAMPLES);
        band->low = gsl_stats_quantile_from_sorted_data(means, 1, RESAMPLES, 1 - upper_level);
        band->high =
            fmax(band->high, gsl_stats_quantile_from_sorted_data(means, 1, RESAMPLES, upper_level));
    }
    mis_arena_clear(&arena);
    return failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* The count of values below the true median is binomial, with the variance count / 4. */
mis_band mis_band_of_median(size_t count, double *values, uint64_t other_count)
{
    if (count == 0) {
        return (mis_band){NAN, NAN, NAN};
    }
    gsl_sort(values, 1, count);
    const double median = gsl_stats_median_from_sorted_data(values, 1, count);
    const double spread = sqrt((double)count * widening(count, other_count)) / 2;
    const double rank = round((double)count / 2 - gsl_cdf_ugaussian_Pinv(upper_level) * spread);
    if (rank < 1) {
        return (mis_band){median, NAN, NAN};
    }
    return (mis_band){median, values[(size_t)rank - 1], values[count - (size_t)rank]};
}

double mis_band_rounding(const char *text)
{
    static const char digits[] = "0123456789";
    const char *at = text + strspn(text, "+-");
    const char *const point = at + strspn(at, digits);
    const size_t decimals = *point == '.' ? strspn(point + 1, digits) : 0;
    at = *point == '.' ? point + 1 + decimals : point;
    double exponent = 0;
    if (at > text && (*at == 'e' || *at == 'E')) {
        char *end = NULL;
        exponent = fmin((double)strtol(at + 1, &end, 10), largest_exponent);
        at = end;
    }
    return *at != '\0' || at == point ? 0 : pow(10, exponent - (double)decimals) / 2;
}
