/* Normal mixtures of 1, 2, 4, ... components are fitted by the EM algorithm (Dempster, Laird and
 * Rubin 1977), from centres chosen as in k-means++ (Arthur and Vassilvitskii 2007). A poor fit
 * costs accuracy, which the error then shows, and no bias. */
#include "oracle/survey/sobol/fit.h"

#include "base/matrix.h"
#include "base/vector.h"

#include <math.h>
#include <string.h>

/* More components must raise the mean log-likelihood by this, beside twice Akaike's penalty. */
static const double LEAST_GAIN = 0.03;

/* A component needs this many points for each axis. */
static const double POINTS_PER_AXIS = 3;

enum {
    EM_STEPS = 10,
    AXES = MIS_SAMPLED_AXES
};

/* Weighted sums of 1, of v = y - mean, and of v v^T. */
typedef struct {
    double weight;
    double first[AXES];
    double second[AXES * AXES];
} moments;

static double dot(const double *a, const double *b)
{
    double lanes[8] = {0};
    for (size_t n = 0; n < MIS_BATCH; n += 8) {
#pragma omp simd
        for (size_t lane = 0; lane < 8; lane++) {
            lanes[lane] += a[n + lane] * b[n + lane];
        }
    }
    return lanes[0] + lanes[1] + lanes[2] + lanes[3] + lanes[4] + lanes[5] + lanes[6] + lanes[7];
}

static void add_moments(const mis_points *y, const double *mean, const double *weights,
                        moments *sums)
{
    const size_t d = y->dimension;
    double v[AXES][MIS_BATCH];
    double weighted[MIS_BATCH];
    for (size_t n = 0; n < MIS_BATCH; n++) {
        sums->weight += weights[n];
    }
    for (size_t i = 0; i < d; i++) {
#pragma omp simd
        for (size_t n = 0; n < MIS_BATCH; n++) {
            v[i][n] = y->x[i * y->stride + n] - mean[i];
            weighted[n] = weights[n] * v[i][n];
        }
        sums->first[i] += dot(weights, v[i]);
        for (size_t j = 0; j <= i; j++) {
            sums->second[i * d + j] += dot(weighted, v[j]);
        }
    }
}

/* The covariance is widened by the noise of its estimate. Components that are too thin go. */
static void maximise(const moments *sums, size_t d, size_t point_count, mis_sobol_fit *fit)
{
    const size_t count = fit->count;
    fit->count = 0;
    for (size_t k = 0; k < count; k++) {
        const double weight = sums[k].weight;
        mis_sobol_component own = {.share = weight / (double)point_count};
        for (size_t i = 0; i < d; i++) {
            const double shift = sums[k].first[i] / weight;
            own.mean[i] = fit->items[k].mean[i] + shift;
            for (size_t j = 0; j <= i; j++) {
                own.factor[i * d + j] = (sums[k].second[i * d + j] - shift * sums[k].first[j]) /
                                        weight * (1 + 2 * (double)d / weight);
            }
        }
        if (weight >= POINTS_PER_AXIS * (double)d &&
            mis_matrix_factor(d, own.factor, NULL, 1e-13) == d) {
            fit->items[fit->count++] = own;
        }
    }
}

/* One step, which gives the mean log-likelihood before it. With a `metric`, the components are only
 * centres so far, and each point goes to the nearest. */
static double step(const mis_points *y, const mis_sobol_component *metric, mis_sobol_fit *fit)
{
    const size_t d = y->dimension;
    moments sums[MIS_FIT_COMPONENTS] = {{0}};
    double likelihood = 0;
    for (size_t first = 0; first < y->count; first += MIS_BATCH) {
        const mis_points batch = mis_points_range(y, first, MIS_BATCH);
        double terms[MIS_FIT_COMPONENTS][MIS_BATCH];
        double log_total[MIS_BATCH];
        for (size_t k = 0; k < fit->count; k++) {
            double z[AXES * MIS_BATCH];
            const double log_top = log(fit->items[k].share) -
                                   mis_sobol_component_standardise(&fit->items[k], &batch, z);
            const double sharpness = metric != NULL ? 1e6 : 0.5;
            for (size_t n = 0; n < MIS_BATCH; n++) {
                terms[k][n] = log_top;
            }
            for (size_t i = 0; i < d; i++) {
#pragma omp simd
                for (size_t n = 0; n < MIS_BATCH; n++) {
                    terms[k][n] -= sharpness * z[i * MIS_BATCH + n] * z[i * MIS_BATCH + n];
                }
            }
            if (k == 0) {
                memcpy(log_total, terms[0], sizeof log_total);
            } else {
                mis_vector_log_add(MIS_BATCH, log_total, terms[k], log_total);
            }
        }
        for (size_t k = 0; k < fit->count; k++) {
            mis_vector_add_multiple(MIS_BATCH, terms[k], -1, log_total, terms[k]);
            for (size_t n = 0; n < MIS_BATCH; n++) {
                terms[k][n] = terms[k][n] > -60 ? terms[k][n] : -60;
            }
            mis_vector_exp(MIS_BATCH, terms[k], terms[k]);
            add_moments(&batch, fit->items[k].mean, terms[k], &sums[k]);
        }
        for (size_t n = 0; n < MIS_BATCH; n++) {
            likelihood += log_total[n] / (double)y->count;
        }
    }
    maximise(sums, d, y->count, fit);
    return likelihood;
}

static double distance_to_centres(const mis_points *y, size_t n, const mis_sobol_fit *fit)
{
    const size_t d = y->dimension;
    double least = fit->count > 0 ? INFINITY : 1;
    for (const mis_sobol_component *own = fit->items; own < fit->items + fit->count; own++) {
        double sum = 0;
        for (size_t i = 0; i < d; i++) {
            const double z = (y->x[i * y->stride + n] - own->mean[i]) / own->factor[i * d + i];
            sum += z * z;
        }
        least = fmin(sum, least);
    }
    return least;
}

/* Each centre is drawn from a batch's worth of the points, by its squared distance from the rest.
 */
static void seed(const mis_points *y, size_t count, const mis_sobol_component *metric,
                 mis_random *random, mis_sobol_fit *fit)
{
    for (fit->count = 0; fit->count < count; fit->count++) {
        size_t chosen = 0;
        double total = 0;
        for (size_t k = 0; k < MIS_BATCH; k++) {
            const size_t n = mis_random_below(random, y->count);
            const double weight = distance_to_centres(y, n, fit);
            total += weight;
            chosen = mis_random_uniform(random) * total < weight ? n : chosen;
        }
        fit->items[fit->count] = *metric;
        for (size_t i = 0; i < y->dimension; i++) {
            fit->items[fit->count].mean[i] = y->x[i * y->stride + chosen];
        }
    }
    step(y, metric, fit);
}

/* Distances are in standard deviations along each axis. */
static mis_sobol_component metric_of(const mis_sobol_component *whole, size_t d)
{
    mis_sobol_component metric = {.share = 1};
    for (size_t i = 0; i < d; i++) {
        for (size_t j = 0; j <= i; j++) {
            metric.factor[i * d + i] = hypot(metric.factor[i * d + i], whole->factor[i * d + j]);
        }
    }
    return metric;
}

void mis_sobol_fit_points(const mis_points *y, size_t most, mis_random *random, mis_sobol_fit *fit)
{
    const size_t d = y->dimension;
    mis_sobol_component metric = {.share = 1};
    for (size_t i = 0; i < d; i++) {
        metric.factor[i * d + i] = 1;
    }
    seed(y, 1, &metric, random, fit);
    if (fit->count == 0) {
        return;
    }
    const double penalty = (double)((d + 1) * (d + 2)) / (double)y->count;
    double best = step(y, NULL, fit) - penalty;
    metric = metric_of(fit->items, d);
    for (size_t count = 2, failures = 0; count <= most && failures < 2; count *= 2) {
        mis_sobol_fit trial;
        double score = -INFINITY;
        seed(y, count, &metric, random, &trial);
        for (size_t k = 0; k < EM_STEPS && trial.count > 0; k++) {
            score = step(y, NULL, &trial) - penalty * (double)trial.count;
        }
        const bool better = trial.count > 0 && score > best + LEAST_GAIN;
        failures = better ? 0 : failures + 1;
        if (better) {
            best = score;
            *fit = trial;
        }
    }
}
