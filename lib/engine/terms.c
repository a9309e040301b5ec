#include "engine/terms.h"

#include "base/vector.h"

#include <math.h>

/* Terms within this log of 1 keep the unit 1: even their fourth powers fit a double. */
static const double ordinary_range = 138;

enum {
    PLAIN_SUM = 32
};

static inline double plain_sum(size_t count, const double *x)
{
    double sum = x[0];
    for (size_t n = 1; n < count; n++) {
        sum += x[n];
    }
    return sum;
}

/* So that rounding does not grow with the count. */
static double pairwise_sum(size_t count, const double *x)
{
    if (count <= PLAIN_SUM) {
        return plain_sum(count, x);
    }
    return pairwise_sum(count / 2, x) + pairwise_sum(count - count / 2, x + count / 2);
}

static void find_means(const mis_batch_terms *batch, double *means)
{
    const size_t count = batch->term_count;
    const double *term = batch->terms;
    for (size_t r = 0; r < batch->replicate_count; r++, term += count) {
        means[r] = (count <= PLAIN_SUM ? plain_sum(count, term) : pairwise_sum(count, term)) /
                   (double)count;
    }
}

/* Leaves in `terms` the log of each weight over its replicate's mean weight, and in `scratch` the
 * log of that mean. A replicate with no weight keeps logs of -infinity. */
static void normalise_weights(mis_batch_terms *batch)
{
    const size_t count = batch->term_count;
    double *log_mean = batch->scratch;
    double *peak = batch->scratch + batch->replicate_count;
    for (size_t r = 0; r < batch->replicate_count; r++) {
        const double *log_weight = batch->log_weights + r * count;
        double largest = -INFINITY;
        for (size_t n = 0; n < count; n++) {
            largest = log_weight[n] > largest ? log_weight[n] : largest;
        }
        peak[r] = largest > -INFINITY ? largest : 0;
        for (size_t n = 0; n < count; n++) {
            batch->terms[r * count + n] = log_weight[n] - peak[r];
        }
    }
    mis_vector_exp(count * batch->replicate_count, batch->terms, batch->terms);
    find_means(batch, log_mean);
    mis_vector_log(batch->replicate_count, log_mean, log_mean);
    for (size_t r = 0; r < batch->replicate_count; r++) {
        const double rest = log_mean[r] > -INFINITY ? log_mean[r] : 0;
        for (size_t n = r * count; n < (r + 1) * count; n++) {
            batch->terms[n] = batch->log_weights[n] - peak[r] - rest;
        }
        log_mean[r] += peak[r];
    }
}

static mis_number choose_unit(const mis_batch_terms *batch, const double *log_terms,
                              double log_divisor)
{
    double largest =
        mis_vector_largest(batch->replicate_count * batch->term_count, log_terms) - log_divisor;
    if (batch->control != NULL) {
        largest = fmax(largest, mis_number_log(batch->control_unit));
    }
    return mis_number_from_log(isfinite(largest) && fabs(largest) > ordinary_range ? largest : 0);
}

/* Self-normalising divides the control variate, like the rest of the term, by the estimate of Z
 * in place of Z. */
static void add_control(mis_batch_terms *batch, bool self, mis_number normaliser, mis_number unit)
{
    const size_t count = batch->term_count;
    const double log_factor = mis_number_log(batch->control_unit) - unit.log_abs;
    for (size_t r = 0; r < batch->replicate_count; r++) {
        const double factor = exp(log_factor + (self ? normaliser.log_abs - batch->scratch[r] : 0));
        for (size_t n = r * count; n < (r + 1) * count; n++) {
            batch->terms[n] += factor * batch->control[n];
        }
    }
}

mis_number mis_batch_terms_finish(mis_batch_terms *batch, mis_estimator estimator,
                                  mis_number normaliser, mis_number unit)
{
    const size_t total = batch->replicate_count * batch->term_count;
    const bool self = estimator == MIS_ESTIMATOR_SELF;
    const double log_divisor = estimator == MIS_ESTIMATOR_I ? normaliser.log_abs : 0;
    const double *log_terms = batch->log_weights;
    if (self) {
        normalise_weights(batch);
        log_terms = batch->terms;
    }
    if (batch->log_g != NULL) {
        mis_vector_add_multiple(total, log_terms, 1, batch->log_g, batch->terms);
        log_terms = batch->terms;
    }
    if (unit.sign == 0) {
        unit = choose_unit(batch, log_terms, log_divisor);
    }
    mis_vector_signed_exp(total, log_terms, batch->sign, log_divisor + unit.log_abs, batch->terms);
    if (batch->control != NULL) {
        add_control(batch, self, normaliser, unit);
    }
    for (size_t r = 0; self && r < batch->replicate_count; r++) {
        for (size_t n = 0; batch->scratch[r] == -INFINITY && n < batch->term_count; n++) {
            batch->terms[r * batch->term_count + n] = NAN;
        }
    }
    find_means(batch, batch->estimates);
    return unit;
}
