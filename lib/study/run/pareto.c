/* The tail's length and the prior follow Vehtari, Simpson, Gelman, Yao and Gabry's Pareto smoothed
 * importance sampling, and the fit is that of Zhang and Stephens. */
#include "study/run/pareto.h"

#include "base/vector.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

enum {
    FEWEST = 5,
    GRID = 80, /* at least 30 + sqrt(MIS_PARETO_TAIL) */
    SCAN = 256
};

/* Logs that agree this closely differ by rounding alone. */
static const double tie = 1e-10;

/* Weights that span more than this log have ratios that the fit cannot hold. */
static const double widest = 600;

void mis_pareto_start(mis_pareto *tail, double total)
{
    tail->wanted = (size_t)fmin(ceil(fmin(total / 5, 3 * sqrt(total))), MIS_PARETO_TAIL) + 1;
    tail->count = 0;
    tail->floor = -INFINITY;
}

static void trim(mis_pareto *tail)
{
    if (tail->count > tail->wanted) {
        const size_t surplus = tail->count - tail->wanted;
        tail->floor = gsl_stats_select(tail->logs, 1, tail->count, surplus);
        memmove(tail->logs, tail->logs + surplus, tail->wanted * sizeof(double));
        tail->count = tail->wanted;
    }
}

void mis_pareto_add(mis_pareto *tail, size_t count, const double *log_weights)
{
    for (size_t first = 0; first < count; first += SCAN) {
        const size_t end = count - first < SCAN ? count : first + SCAN;
        if (mis_vector_largest(end - first, log_weights + first) <= tail->floor) {
            continue;
        }
        for (size_t n = first; n < end; n++) {
            if (log_weights[n] > tail->floor) {
                tail->logs[tail->count++] = log_weights[n];
                if (tail->count == 2 * tail->wanted) {
                    trim(tail);
                }
            }
        }
    }
}

void mis_pareto_write(mis_pareto *tail, mis_buffer *record)
{
    trim(tail);
    const uint64_t count = tail->count;
    mis_buffer_append(record, &count, sizeof count);
    mis_buffer_append(record, tail->logs, count * sizeof(double));
}

void mis_pareto_read(mis_pareto *tail, mis_reader *record)
{
    uint64_t count = 0;
    double logs[MIS_PARETO_TAIL + 1];
    mis_reader_take(record, &count, sizeof count);
    count = count <= MIS_PARETO_TAIL ? count : MIS_PARETO_TAIL + 1;
    mis_reader_take(record, logs, count * sizeof(double));
    mis_pareto_add(tail, count, logs);
}

/* The shape that is most likely when shape/scale is -theta: the mean of log(1 - theta x). */
static double shape_at(double theta, size_t count, const double *x)
{
    double terms[MIS_PARETO_TAIL];
    double sums[2];
    for (size_t n = 0; n < count; n++) {
        terms[n] = -theta * x[n];
    }
    mis_vector_log1p(count, terms, terms);
    mis_vector_sums(count, terms, 0, sums);
    return sums[0] / (double)count;
}

/* For excesses in rising order. Theta is the mean over a grid, weighted by the profile likelihood.
 */
static double fit(size_t count, const double *x)
{
    const size_t grid = 30 + (size_t)sqrt((double)count);
    const double quartile = x[(count + 2) / 4 - 1];
    double theta[GRID];
    double log_likelihood[GRID];
    for (size_t j = 0; j < grid; j++) {
        theta[j] = 1 / x[count - 1] + (1 - sqrt((double)grid / ((double)j + 0.5))) / (3 * quartile);
        const double k = shape_at(theta[j], count, x);
        log_likelihood[j] = k != 0 ? (double)count * (log(-theta[j] / k) - k - 1) : -INFINITY;
    }
    const double best = mis_vector_largest(grid, log_likelihood);
    double total = 0;
    double moment = 0;
    for (size_t j = 0; j < grid; j++) {
        const double weight = exp(log_likelihood[j] - best);
        total += weight;
        moment += weight * theta[j];
    }
    return shape_at(moment / total, count, x);
}

double mis_pareto_shape(mis_pareto *tail)
{
    trim(tail);
    gsl_sort(tail->logs, 1, tail->count);
    const double cutoff = tail->count == tail->wanted ? tail->logs[0] : -INFINITY;
    size_t count = 0;
    for (size_t n = 0; n < tail->count; n++) {
        count += tail->logs[n] - cutoff > tie * fmax(1, fabs(tail->logs[n]));
    }
    const double *logs = tail->logs + tail->count - count;
    if (count < FEWEST || logs[count - 1] - logs[0] <= tie * fmax(1, fabs(logs[0]))) {
        return NAN;
    }
    double k = 0;
    if (logs[count - 1] - logs[0] > widest) {
        /* So heavy a tail is a pure power, whose shape is the mean excess of the logs. */
        k = gsl_stats_mean(logs + 1, 1, count - 1) - logs[0];
    } else {
        double excess[MIS_PARETO_TAIL] = {0};
        for (size_t n = 0; n < count; n++) {
            excess[n] = exp(logs[n] - logs[0]) * -expm1(cutoff - logs[n]);
        }
        k = fit(count, excess);
    }
    return ((double)count * k + 10 * 0.5) / ((double)count + 10);
}
