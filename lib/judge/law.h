/* All that the judge knows of a statistic before sampling: the oracle's values, with their errors,
 * as doubles in a unit that suits them. A law holds no pointers. */
#ifndef MIS_JUDGE_LAW_H
#define MIS_JUDGE_LAW_H

#include "oracle/oracle.h"

enum {
    MIS_LAW_REASON_SIZE = 320
};

typedef struct {
    mis_number unit;
    double size;      /* of a usual term, in the unit: what rounding is relative to */
    double rounding;  /* the relative error of a term that correct code may have */
    bool bounded;     /* the statistic lies between -1 and 1 */
    bool approximate; /* the moments hold to first order only */
    double detect;    /* the relative error that a pass must rule out; 0 for the usual one */
} mis_law_frame;

typedef struct {
    mis_law_frame frame;
    mis_value exact_mean; /* for the rows, without their strings */
    mis_value exact_variance;
    mis_value exact_kurtosis;

    double mean; /* the point that deviations are taken from, even if the mean is not known */
    double mean_error;
    double mean_scale; /* what an error of the mean is relative to */
    double variance;   /* infinite if it is that, is not known, or is too large for a double */
    double variance_error;
    double kurtosis;       /* an upper bound, which may be infinite */
    bool constant;         /* the variance is zero but for rounding */
    double constant_scale; /* what a deviation of a constant is relative to */

    double range; /* no deviation exceeds this */
    double clip;  /* the squared deviations are also summed as cut off here */
    double trim;  /* and the deviations themselves as cut off here, on both sides */

    /* In up to `level_replicates` replicates, some deviation exceeds `level` with at most the
     * probability mis_law_share(alpha). */
    double level;
    double level_replicates;

    /* The oracle's, for the first moment that is not finite, after any evidence that they rest on.
     */
    char reason[MIS_LAW_REASON_SIZE];
} mis_law;

/* The law, as yet without a level. */
mis_law mis_law_make(const mis_moments *moments, const mis_law_frame *frame);

double mis_law_detect(const mis_law *law);

/* A length in the law's unit, or a power of it, as text. */
mis_number_text mis_law_show(const mis_law *law, double length, double power);

/* A check can go wrong in four ways, and each gets this part of its false-alarm rate. */
double mis_law_share(double alpha);

/* The moments of a mean of `to` independent terms of one law, from those of a mean of `from`. */
mis_moments mis_moments_regroup(const mis_moments *moments, size_t from, size_t to);

#endif
