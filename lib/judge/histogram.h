/* The samples of one view, counted between the edges of its distribution function. */
#ifndef MIS_JUDGE_HISTOGRAM_H
#define MIS_JUDGE_HISTOGRAM_H

#include "judge/cdf.h"
#include "judge/tail.h"
#include "judge/view.h"

typedef struct {
    mis_view view;
    mis_cdf cdf;
    uint64_t counts[MIS_CDF_BINS];
} mis_histogram;

/* Counts point n, and gives its bin. */
size_t mis_histogram_add(mis_histogram *histogram, const mis_points *points, size_t n);

/* The probability that rounding and quadrature may move across an edge. `rounding` is null if the
 * coordinates come with their anchors. */
double mis_histogram_slack(const mis_histogram *histogram, size_t edge,
                           const mis_rounding *rounding);

/* The edge at which the samples are furthest from their distribution, beyond the slack. */
typedef struct {
    size_t edge;
    double observed;
    double distance;
    double usual_slack; /* the median over the edges, but for those that round onto a pole */
} mis_histogram_fit;

mis_histogram_fit mis_histogram_measure(const mis_histogram *histogram, double count,
                                        const mis_rounding *rounding);

#endif
