/* Samples with their weights. */
#ifndef MIS_ADAPTIVE_SAMPLES_H
#define MIS_ADAPTIVE_SAMPLES_H

#include "problem/problem.h"

typedef struct {
    mis_points points;
    size_t *proposal;   /* that drew each */
    double *log_target; /* log |u| where the case gives an integrand */
    double *log_denominator;
} mis_samples;

/* On failure the arena says so. */
mis_samples mis_samples_create(mis_arena *arena, size_t count, size_t dimension, bool anchors);

/* Samples first ... first + count - 1, in place. */
mis_samples mis_samples_range(const mis_samples *samples, size_t first, size_t count);

/* Copies the listed points, without anchors, to the start of `result`, and sets its count. */
void mis_samples_gather(const mis_samples *samples, size_t count, const size_t *indices,
                        mis_points *result);

/* A denominator is zero at its own sample only if a shift has rounded that sample past an end of
 * the support. Such a sample weighs nothing. */
double mis_samples_log_weight(const mis_samples *samples, size_t n);

/* Turns logarithms into multiples of the largest value, which it returns. */
mis_number mis_weights_rescale(size_t count, const double *logs, double *values);

/* Turns logarithms into weights that sum to 1, in place, and returns the log of their sum. If that
 * is -infinity they are all left as 0. */
double mis_weights_normalise(size_t count, double *weights);

/* log of the target, or of |u|. Where it is negative, undefined or infinite, MIS_INVALID. */
mis_status mis_target_evaluate(const mis_problem *problem, const mis_points *points,
                               double *log_target, mis_error *error);

#endif
