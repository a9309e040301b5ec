#include "adaptive/shifted.h"

#include "adaptive/settings.h"
#include "base/hash.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    SCRATCH = MIS_ADAPTIVE_MOST_DIMENSIONS /* coordinates on the stack: one point or more */
};

static const mis_shifted *self(const mis_density *density)
{
    return (const mis_shifted *)density;
}

static double shift(const mis_density *density, size_t axis)
{
    return self(density)->location[axis] - self(density)->location_scale->shape.location[axis];
}

/* Room for as many of the points from `first` on as fit in the scratch space. */
static mis_points scratch_points(const mis_points *points, size_t first, double *x)
{
    const size_t most = SCRATCH / points->dimension;
    const size_t count = points->count - first < most ? points->count - first : most;
    return (mis_points){count, points->dimension, count, x, NULL};
}

static void evaluate(const mis_density *density, const mis_points *points, double *log_abs,
                     int8_t *sign)
{
    double x[SCRATCH];
    for (size_t first = 0; first < points->count;) {
        const mis_points back = scratch_points(points, first, x);
        for (size_t axis = 0; axis < back.dimension; axis++) {
            const double by = shift(density, axis);
            for (size_t n = 0; n < back.count; n++) {
                x[axis * back.stride + n] = points->x[axis * points->stride + first + n] - by;
            }
        }
        mis_density_evaluate(self(density)->location_scale->density, &back, log_abs + first,
                             sign + first);
        first += back.count;
    }
}

/* Anchors are dropped: once shifted, the end that they refer to is itself rounded. */
static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    const mis_density *base = self(density)->location_scale->density;
    double x[SCRATCH];
    mis_anchored anchors[SCRATCH];
    for (size_t first = 0; first < points->count;) {
        mis_points drawn = scratch_points(points, first, x);
        if (base->anchors) {
            drawn.anchored = anchors;
        }
        mis_density_sample(base, random, &drawn);
        for (size_t axis = 0; axis < drawn.dimension; axis++) {
            const double by = shift(density, axis);
            const size_t start = axis * points->stride + first;
            for (size_t n = 0; n < drawn.count; n++) {
                points->x[start + n] = x[axis * drawn.stride + n] + by;
            }
            if (points->anchored != NULL) {
                memset(points->anchored + start, 0, drawn.count * sizeof(mis_anchored));
            }
        }
        first += drawn.count;
    }
}

static mis_interval support(const mis_density *density, size_t axis)
{
    const mis_interval base = mis_density_support(self(density)->location_scale->density, axis);
    return (mis_interval){base.lower + shift(density, axis), base.upper + shift(density, axis)};
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    const size_t first = list->count;
    mis_density_landmarks(self(density)->location_scale->density, axis, list);
    for (size_t k = first; k < list->count; k++) {
        list->items[k].at += shift(density, axis);
    }
}

/* A shifted landmark is rounded, so subtracting the shift might miss the point that it came from.
 */
static mis_asymptote near_point(const mis_density *density, mis_approach end)
{
    const mis_density *base = self(density)->location_scale->density;
    mis_arena arena = {0};
    mis_landmarks list = {.arena = &arena};
    mis_density_landmarks(base, 0, &list);
    mis_approach back = {end.at - shift(density, 0), end.side};
    for (size_t k = 0; k < list.count; k++) {
        if (list.items[k].at + shift(density, 0) == end.at) {
            back.at = list.items[k].at;
        }
    }
    const bool failed = arena.failed;
    mis_arena_clear(&arena);
    return failed ? mis_asymptote_unknown() : mis_density_asymptote(base, back);
}

/* Far out, t becomes t + h, and c t^p becomes the sum of c C(p, k) h^k t^(p - k). A term that grows
 * no faster than t changes by a bounded amount. False for a term of any other form. */
static bool shift_exponent(double h, mis_exponent *sum)
{
    const mis_exponent before = *sum;
    for (size_t k = 0; k < before.count; k++) {
        mis_exponent_term term = before.terms[k];
        const bool plain = term.pace.log_power == 0 && term.pace.log_log_power == 0;
        if (term.pace.rate != 0 || term.pace.power > MIS_EXPONENT_TERMS ||
            (term.pace.power >= 1 && !plain)) {
            return false;
        }
        for (size_t order = 1; term.pace.power > 1; order++) {
            const double factor = h * term.pace.power / (double)order;
            term.coefficient *= factor;
            term.error = term.error * fabs(factor) + 2 * DBL_EPSILON * fabs(term.coefficient);
            term.pace.power -= 1;
            mis_exponent_include(sum, term);
        }
    }
    return true;
}

static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    if (isfinite(end.at)) {
        return near_point(density, end);
    }
    mis_asymptote moved = mis_density_asymptote(self(density)->location_scale->density, end);
    const double h = end.at > 0 ? -shift(density, 0) : shift(density, 0);
    if (moved.kind != MIS_ASYMPTOTE_KNOWN || h == 0) {
        return moved;
    }
    const bool known = (!moved.has_upper || shift_exponent(h, &moved.upper)) &&
                       (!moved.has_lower || shift_exponent(h, &moved.lower));
    return known ? mis_asymptote_inexact(&moved) : mis_asymptote_unknown();
}

static mis_shape shape(const mis_density *density)
{
    mis_shape moved = self(density)->location_scale->shape;
    moved.location = self(density)->location;
    const mis_shape opaque = {0};
    return moved.kind == MIS_SHAPE_OPAQUE ? opaque : moved;
}

static const mis_density_operations operations = {.evaluate = evaluate,
                                                  .sample = sample,
                                                  .support = support,
                                                  .landmarks = landmarks,
                                                  .asymptote = asymptote,
                                                  .shape = shape};

mis_shifted mis_shifted_make(const mis_location_scale *location_scale, const double *location)
{
    const mis_density *base = location_scale->density;
    uint64_t key = 0; /* a sum, whose terms need not wait for each other */
    for (size_t axis = 0; axis < base->dimension; axis++) {
        key += mis_hash_double(base->key + axis, location[axis]);
    }
    return (mis_shifted){.density = {.operations = &operations,
                                     .dimension = base->dimension,
                                     .key = key,
                                     .normalised = true,
                                     .can_sample = true},
                         .location_scale = location_scale,
                         .location = location};
}
