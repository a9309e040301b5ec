/* With weights w and pulls c, the published update is
 *
 *     m = sum w c x / sum w c,        S = sum w c (x - m)(x - m)'.
 *
 * A few heavy weights make S far too narrow, and the next weights worse still. So the step is
 * damped by the trust a that the mean has earned, and the trust b that the matrix has:
 *
 *     location += a (m - location),   scale += b (S + (1 - a) e e' - scale),   e = m - location.
 *
 * The term in e keeps the proposal wide enough to cover the ground that it has not yet crossed.
 * Both trusts tend to 1 with the effective sample size, and are 1 at `damping: 0`. */
#include "adaptive/mover/fit.h"

#include "base/matrix.h"

#include <math.h>
#include <string.h>

/* An axis is taken to be a function of the earlier ones if they leave it less of its variance. */
static const double least_pivot = 1e-10;

/* A spread below this share of the location would be lost in the rounding of the samples. */
static const double least_spread = 1e-12;

static double effective_size(size_t count, const double *weights)
{
    double square = 0;
    for (size_t n = 0; n < count; n++) {
        square += weights[n] * weights[n];
    }
    return 1 / square;
}

double mis_fit_trust(const mis_adaptation *run, size_t count, const double *weights,
                     double unknowns)
{
    const double size = effective_size(count, weights);
    return size / (size + run->settings.damping * unknowns);
}

/* Factorises the matrix, unless it is singular or too narrow for doubles at that location. */
static bool is_definite(size_t d, const double *matrix, const double *location, double *factor)
{
    mis_matrix_copy(d, matrix, factor);
    bool definite = mis_matrix_factor(d, factor, NULL, least_pivot) == d;
    for (size_t row = 0; row < d && definite; row++) {
        definite = factor[row * d + row] > least_spread * fabs(location[row]);
    }
    return definite;
}

/* Gives m, and the lower triangle of S. `roots` is room for one number a point. */
static void find_moments(const double *weights, const double *pulls, mis_points *points,
                         double *roots, double *mean, double *scatter)
{
    double total = 0;
    for (size_t n = 0; n < points->count; n++) {
        const double share = weights[n] > 0 && pulls != NULL ? weights[n] * pulls[n] : weights[n];
        roots[n] = sqrt(share);
        total += share;
    }
    for (size_t axis = 0; axis < points->dimension; axis++) {
        double *x = points->x + axis * points->stride;
        double sum = 0;
        for (size_t n = 0; n < points->count; n++) {
            sum += roots[n] > 0 ? roots[n] * roots[n] * x[n] : 0;
        }
        mean[axis] = sum / total;
        for (size_t n = 0; n < points->count; n++) {
            x[n] = roots[n] > 0 ? roots[n] * (x[n] - mean[axis]) : 0;
        }
    }
    const size_t d = points->dimension;
    for (size_t row = 0; row < d; row++) {
        const double *x = points->x + row * points->stride;
        for (size_t column = 0; column <= row; column++) {
            const double *y = points->x + column * points->stride;
            double sum = 0;
#pragma omp simd reduction(+ : sum)
            for (size_t n = 0; n < points->count; n++) {
                sum += x[n] * y[n];
            }
            scatter[row * d + column] = sum;
        }
    }
}

/* Turns S into the damped scale matrix, in both triangles. */
static void damp(size_t d, const double *scale, const double *step, double mean_trust,
                 double scale_trust, double *scatter)
{
    for (size_t row = 0; row < d; row++) {
        for (size_t column = 0; column <= row; column++) {
            const size_t k = row * d + column;
            const double aim = scatter[k] + (1 - mean_trust) * step[row] * step[column];
            scatter[k] = scale_trust * aim + (1 - scale_trust) * scale[k];
            scatter[column * d + row] = scatter[k];
        }
    }
}

mis_status mis_fit_proposal(mis_adaptation *run, size_t j, const double *weights,
                            const double *pulls, mis_points *points, mis_error *error)
{
    const size_t d = points->dimension;
    mis_arena arena = {0};
    double *roots = MIS_NEW(&arena, double, points->count);
    double *step = MIS_NEW(&arena, double, d);
    double *scatter = MIS_NEW(&arena, double, (d * d));
    double *factor = MIS_NEW(&arena, double, (d * d));
    if (arena.failed) {
        mis_arena_clear(&arena);
        return MIS_FAIL_MEMORY(error);
    }
    double *location = run->population.locations + j * d;
    double *scale = run->population.scales + j * d * d;
    find_moments(weights, pulls, points, roots, step, scatter);

    /* Fewer than d + 1 points lie in a plane, and so do their weights' worth of many. */
    const bool collapsed = effective_size(points->count, weights) < (double)d + 0.5 ||
                           !is_definite(d, scatter, step, factor);
    const double mean_trust = mis_fit_trust(run, points->count, weights, (double)d);
    const double scale_trust = mis_fit_trust(run, points->count, weights, (double)(d * d + d) / 2);
    for (size_t axis = 0; axis < d; axis++) {
        step[axis] = isfinite(step[axis]) ? step[axis] - location[axis] : 0;
        location[axis] += mean_trust * step[axis];
    }
    damp(d, scale, step, mean_trust, scale_trust, scatter);
    const bool usable =
        (!collapsed || run->settings.damping > 0) && is_definite(d, scatter, location, factor);
    if (usable) {
        memcpy(scale, scatter, d * d * sizeof(double));
    }
    run->counts.collapses += collapsed || !usable ? 1 : 0;
    run->population.fitted = true;
    mis_arena_clear(&arena);
    return MIS_OK;
}
