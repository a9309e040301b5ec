/* Runs summed up as one figure, with the band in which an equal experiment's figure should lie. */
#ifndef MIS_STUDY_REPRODUCE_BAND_H
#define MIS_STUDY_REPRODUCE_BAND_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MIS_BAND_CONFIDENCE 0.99

/* A mergeable summary of some numbers. {0} is that of none. */
typedef struct {
    uint64_t count;
    double mean;
    double scatter; /* the sum of squares about the mean */
    double largest; /* in size */
} mis_sample_moments;

void mis_sample_moments_add(mis_sample_moments *moments, double x);
void mis_sample_moments_merge(mis_sample_moments *moments, const mis_sample_moments *other);

/* NaN where there are too few numbers to say. */
typedef struct {
    double value;
    double low;
    double high;
} mis_band;

/* `other_count` is the number of runs behind the other figure; with 0, the band is for the truth.
 */
mis_band mis_band_of_mean(const mis_sample_moments *moments, bool positive, uint64_t other_count);

/* Sharpens the band for a mean of positive values by the bootstrap. One huge value makes Student's
 * interval useless on both sides, though it says little of how low another mean can fall. So the
 * lower end is replaced. The upper end only rises, for no resample can hold a value not yet seen.
 */
mis_status mis_band_resample(size_t count, const double *values, size_t other_count, mis_band *band,
                             mis_error *error);

/* Sorts the values. */
mis_band mis_band_of_median(size_t count, double *values, uint64_t other_count);

/* Half a unit in the last digit of a number such as "0.0058" or "5.4e14". It is 0 for a whole
 * number or a formula, which are exact. */
double mis_band_rounding(const char *text);

#endif
