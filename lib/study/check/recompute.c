#include "study/check/recompute.h"

#include "base/vector.h"

#include <math.h>

enum {
    MOST_ARMS = 2 * MIS_MAX_DIMENSION + 1,
    MOST_ENCLOSED = 64 /* techniques */
};

/* A term or a density that changes by more than this over a cross is not fixed by its point. */
static const double steep_change = 0.1;

/* Multiplies by a function. A zero factor wins over an undefined one. */
static void multiply(const mis_density *factor, const mis_points *points, double *log_abs,
                     int8_t *sign)
{
    double log_factor[MIS_BATCH];
    if (factor == NULL) {
        return;
    }
    mis_density_evaluate(factor, points, log_factor, sign);
    for (size_t k = 0; k < points->count; k++) {
        const bool zero = log_abs[k] == -INFINITY || log_factor[k] == -INFINITY;
        log_abs[k] = zero ? -INFINITY : log_abs[k] + log_factor[k];
    }
}

static void evaluate(const mis_term_formula *formula, const size_t *proposals, const size_t *which,
                     const mis_points *points, double *values)
{
    double log_phi[MIS_BATCH];
    int8_t sign[MIS_BATCH];
    for (size_t k = 0; k < points->count; k++) {
        values[k] = -formula->log_divisor;
    }
    multiply(formula->target, points, values, NULL);
    multiply(formula->g, points, values, sign);
    mis_weigher_denominators(formula->denominator, proposals, which, points, log_phi);
    for (size_t k = 0; k < points->count; k++) {
        values[k] -= values[k] == -INFINITY ? 0 : log_phi[k];
    }
    mis_vector_signed_exp(points->count, values, formula->g != NULL ? sign : NULL, 0, values);
}

void mis_recompute_values(const mis_term_formula *formula, const mis_sample_batch *batch,
                          size_t first, size_t count, double *values)
{
    size_t which[MIS_BATCH];
    for (size_t k = 0; k < count; k++) {
        which[k] = first + k;
    }
    const mis_points points = mis_points_range(&batch->points, first, count);
    evaluate(formula, batch->proposal, which, &points, values);
    for (size_t k = 0; k < count; k++) {
        values[k] = batch->failed[first + k] ? 0 : values[k];
    }
}

mis_points mis_recompute_room(mis_arena *arena, const mis_sample_batch *batch)
{
    const size_t arms = mis_batch_arm_count(batch);
    const size_t dimension = batch->problem->dimension;
    return (mis_points){arms, dimension, arms, MIS_NEW(arena, double, arms *dimension), NULL};
}

static mis_interval hull_of(const mis_points *cross, size_t axis)
{
    mis_interval hull = {INFINITY, -INFINITY};
    for (size_t k = 0; k < cross->count; k++) {
        const double x = cross->x[axis * cross->stride + k];
        hull = (mis_interval){fmin(hull.lower, x), fmax(hull.upper, x)};
    }
    return hull;
}

/* The true point lies in its proposal's support, however narrow that is. So a cross that reaches
 * the support is drawn into it. True if the cross held one of its ends. */
static bool draw_into_support(const mis_density *own, const mis_points *cross)
{
    bool at_end = false;
    for (size_t axis = 0; axis < cross->dimension; axis++) {
        const mis_interval hull = hull_of(cross, axis);
        const mis_interval support = mis_density_support(own, axis);
        const double lower = fmax(hull.lower, support.lower);
        const double upper = fmin(hull.upper, support.upper);
        if (!(lower <= upper) || (lower == hull.lower && upper == hull.upper)) {
            continue;
        }
        at_end = true;
        const double margin = (upper - lower) / 1024;
        for (size_t k = 0; k < cross->count; k++) {
            double *x = &cross->x[axis * cross->stride + k];
            *x = fmin(fmax(*x, lower + margin), upper - margin);
        }
    }
    return at_end;
}

/* The value at each arm, which is 0 where the draw would have failed. */
static void evaluate_cross(const mis_term_formula *formula, const mis_sample_batch *batch, size_t n,
                           const mis_points *cross, const bool *valid, double *log_q,
                           double *values)
{
    const bool may_fail = mis_batch_may_fail(batch, batch->proposal[n]);
    size_t which[MIS_BATCH];
    for (size_t first = 0; first < cross->count; first += MIS_BATCH) {
        const mis_points arms =
            mis_points_range(cross, first, mis_min(MIS_BATCH, cross->count - first));
        for (size_t k = 0; k < arms.count; k++) {
            which[k] = n;
        }
        mis_weigher_own(formula->denominator, batch->proposal, which, &arms, log_q + first);
        evaluate(formula, batch->proposal, which, &arms, values + first);
        for (size_t k = first; k < first + arms.count; k++) {
            log_q[k] = valid[k] ? log_q[k] : -INFINITY;
            values[k] = valid[k] && (log_q[k] != -INFINITY || !may_fail) ? values[k] : 0;
        }
    }
}

mis_term_range mis_recompute_range(const mis_term_formula *formula, const mis_sample_batch *batch,
                                   size_t n, const mis_points *room)
{
    const size_t proposal = batch->proposal[n];
    const bool may_fail = mis_batch_may_fail(batch, proposal);
    bool valid[MOST_ARMS] = {0};
    double log_q[MOST_ARMS] = {0};
    double values[MOST_ARMS] = {0};
    for (size_t k = 0; k < room->count; k++) {
        valid[k] = mis_batch_arm(batch, n, k, room, k);
    }
    const bool at_end = !may_fail && draw_into_support(batch->problem->proposals[proposal], room);
    evaluate_cross(formula, batch, n, room, valid, log_q, values);

    size_t centre = 0;
    while (!may_fail && centre < room->count && log_q[centre] == -INFINITY) {
        centre++;
    }
    const bool impossible = centre == room->count;
    centre = impossible ? 0 : centre;
    mis_term_range range = {.impossible = impossible, .value = values[centre], .nearest = INFINITY};
    bool steep = false;
    for (size_t k = 0; k < room->count; k++) {
        const bool drawn = log_q[k] != -INFINITY;
        range.nearest = fmin(range.nearest, fabs(values[k] - batch->value[n]));
        range.error += drawn || may_fail ? fabs(values[k] - range.value) : 0;
        steep |= drawn && !(fabs(log_q[k] - log_q[centre]) <= steep_change);
    }
    range.error *= 2 / mis_batch_arm_scale(batch);
    if (!impossible && (steep || !isfinite(range.value) ||
                        !(range.error <= 2 * steep_change * fabs(range.value)))) {
        range.standing = at_end && steep ? MIS_TERM_AT_POLE : MIS_TERM_LOOSE;
    }
    return range;
}

static bool hides_peak(const mis_density *function, const mis_interval *box,
                       const mis_points *cross)
{
    double log_abs[MOST_ARMS];
    if (function == NULL) {
        return false;
    }
    const double most = mis_density_bounds(function, box).upper;
    mis_density_evaluate(function, cross, log_abs, NULL);
    return most < INFINITY && most > mis_vector_largest(cross->count, log_abs) + 1;
}

bool mis_recompute_hides_peak(const mis_term_formula *formula, const mis_sample_batch *batch,
                              const mis_points *room)
{
    const mis_problem *problem = batch->problem;
    mis_interval box[MIS_MAX_DIMENSION];
    for (size_t axis = 0; axis < room->dimension; axis++) {
        box[axis] = hull_of(room, axis);
    }
    bool hides = hides_peak(formula->target, box, room) || hides_peak(formula->g, box, room);
    for (size_t k = 0; k < problem->proposal_count && problem->technique_count <= MOST_ENCLOSED;
         k++) {
        const bool first_copy = k == 0 || problem->technique_of[k] != problem->technique_of[k - 1];
        hides = hides || (first_copy && hides_peak(problem->proposals[k], box, room));
    }
    return hides;
}
