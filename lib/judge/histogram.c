#include "judge/histogram.h"

#include <float.h>
#include <gsl/gsl_sort_double.h>
#include <math.h>

enum {
    LEAST_CLEAR_EDGES = 4 /* with fewer, too little of the distribution can be seen to pass it */
};

/* Within so many rounding errors of a pole, an edge's slack comes from the pole. No number of
 * digits would remove it: 70% of beta(1, 0.01) rounds to 1 in double precision. */
static const double pole_reach = 64;

size_t mis_histogram_add(mis_histogram *histogram, const mis_points *points, size_t n)
{
    const mis_view *view = &histogram->view;
    double value = view->span > 0 ? mis_view_project(view, points, n) : 0;
    const mis_points line = {.count = 1, .dimension = 1, .stride = 1, .x = &value};
    const size_t bin = view->span > 0 ? mis_cdf_bin(&histogram->cdf, &line, 0, 0)
                                      : mis_cdf_bin(&histogram->cdf, points, view->axis, n);
    histogram->counts[bin]++;
    return bin;
}

/* How far rounding may move a sample that lies at an edge. */
static double rounding_at(const mis_histogram *histogram, size_t edge, const mis_rounding *rounding)
{
    const mis_view *view = &histogram->view;
    const double relative = 4 * DBL_EPSILON + (rounding != NULL ? rounding->relative : 0);
    const double absolute = DBL_MIN + (rounding != NULL ? rounding->absolute : 0);
    return view->span == 0 ? relative * fabs(histogram->cdf.x[edge]) + absolute
                           : relative * view->magnitude + absolute * view->weight_sum;
}

double mis_histogram_slack(const mis_histogram *histogram, size_t edge,
                           const mis_rounding *rounding)
{
    const mis_view *view = &histogram->view;
    const mis_cdf *cdf = &histogram->cdf;
    const bool exact =
        cdf->whole || (rounding == NULL && view->span == 0 && view->density->anchors);
    return cdf->error +
           (exact ? 0 : mis_cdf_near(cdf, edge, rounding_at(histogram, edge, rounding)));
}

static double median(double *values, size_t count)
{
    gsl_sort(values, 1, count);
    return values[count / 2];
}

mis_histogram_fit mis_histogram_measure(const mis_histogram *histogram, double count,
                                        const mis_rounding *rounding)
{
    const mis_cdf *cdf = &histogram->cdf;
    mis_histogram_fit fit = {.distance = -INFINITY};
    double slacks[MIS_CDF_BINS];
    double clear[MIS_CDF_BINS];
    size_t clear_count = 0;
    uint64_t below = 0;
    for (size_t edge = 0; edge < cdf->count; edge++) {
        below += histogram->counts[edge];
        clear[clear_count] = slacks[edge] = mis_histogram_slack(histogram, edge, rounding);
        clear_count += cdf->to_pole[edge] > pole_reach * rounding_at(histogram, edge, rounding);
        const double observed = (double)below / count;
        const double distance = fabs(observed - cdf->below[edge]) - slacks[edge];
        if (distance > fit.distance) {
            fit = (mis_histogram_fit){edge, observed, distance, 0};
        }
    }
    fit.usual_slack = fmin(median(slacks, cdf->count),
                           clear_count >= LEAST_CLEAR_EDGES ? median(clear, clear_count) : 1);
    return fit;
}
