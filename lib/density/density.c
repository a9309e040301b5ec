#include "density/density.h"

#include <float.h>
#include <math.h>
#include <string.h>

static mis_points batch_at(const mis_points *points, size_t first)
{
    const size_t left = points->count - first;
    return mis_points_range(points, first, left < MIS_BATCH ? left : MIS_BATCH);
}

void mis_density_evaluate(const mis_density *density, const mis_points *points, double *log_abs,
                          int8_t *sign)
{
    int8_t unwanted[MIS_BATCH];
    for (size_t first = 0; first < points->count; first += MIS_BATCH) {
        const mis_points batch = batch_at(points, first);
        int8_t *signs = sign != NULL ? sign + first : &unwanted[0];
        memset(signs, 1, batch.count);
        if (density->operations->log_density != NULL) {
            density->operations->log_density(density, &batch, log_abs + first);
        } else {
            density->operations->evaluate(density, &batch, log_abs + first, signs);
        }
    }
}

void mis_density_add_rounding(const mis_density *density, const mis_points *points, double *bound)
{
    for (size_t first = 0; first < points->count && density->operations->rounding != NULL;
         first += MIS_BATCH) {
        const mis_points batch = batch_at(points, first);
        density->operations->rounding(density, &batch, bound + first);
    }
}

void mis_density_sample(const mis_density *density, mis_random *random, mis_points *points)
{
    for (size_t first = 0; first < points->count; first += MIS_BATCH) {
        mis_points batch = batch_at(points, first);
        for (size_t axis = 0; batch.anchored != NULL && axis < density->dimension; axis++) {
            memset(batch.anchored + axis * batch.stride, 0, batch.count * sizeof(mis_anchored));
        }
        if (!density->anchors) {
            batch.anchored = NULL; /* so that a sample does not depend on the room it is given */
        }
        density->operations->sample(density, random, &batch);
    }
}

mis_interval mis_density_support(const mis_density *density, size_t axis)
{
    if (density->operations->support == NULL) {
        return (mis_interval){-INFINITY, INFINITY};
    }
    return density->operations->support(density, axis);
}

void mis_density_landmarks(const mis_density *density, size_t axis, mis_landmarks *landmarks)
{
    if (density->operations->landmarks != NULL) {
        density->operations->landmarks(density, axis, landmarks);
        return;
    }
    const mis_interval support = mis_density_support(density, axis);
    mis_landmarks_add(landmarks, MIS_LANDMARK_SINGULAR, support.lower, 0);
    mis_landmarks_add(landmarks, MIS_LANDMARK_SINGULAR, support.upper, 0);
    landmarks->incomplete = "a function does not say where its jumps, poles and peaks are";
}

void mis_density_landmarks_within(const mis_density *density, size_t axis, const mis_interval *box,
                                  mis_landmarks *landmarks)
{
    if (density->operations->landmarks_within == NULL) {
        mis_density_landmarks(density, axis, landmarks);
    } else {
        density->operations->landmarks_within(density, axis, box, landmarks);
    }
}

mis_interval mis_density_bounds(const mis_density *density, const mis_interval *box)
{
    if (density->operations->bounds == NULL) {
        return (mis_interval){-INFINITY, INFINITY};
    }
    return density->operations->bounds(density, box);
}

/* Whether its last 20 bits are zero, as those of a rounded number hardly ever are. */
static bool is_short(double x)
{
    uint64_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    return (bits & 0xfffff) == 0;
}

void mis_landmarks_add(mis_landmarks *landmarks, mis_landmark_kind kind, double at, double width)
{
    if (!isfinite(at)) {
        return;
    }
    mis_landmark *items =
        MIS_GROW(landmarks->arena, mis_landmark, landmarks->items, landmarks->count);
    if (items == NULL) {
        landmarks->incomplete = "out of memory";
        return;
    }
    const bool rounded = kind != MIS_LANDMARK_PEAK && !is_short(at);
    items[landmarks->count++] = (mis_landmark){kind, at, isfinite(width) ? width : 0,
                                               rounded ? DBL_EPSILON / 2 * fabs(at) : 0};
    landmarks->items = items;
    if (kind == MIS_LANDMARK_PEAK && width > 0 && width < 1e-12 * fabs(at)) {
        mis_landmarks_add(landmarks, MIS_LANDMARK_SINGULAR, at, width);
    }
}

mis_asymptote mis_density_asymptote(const mis_density *density, mis_approach end)
{
    if (density->dimension != 1) {
        return mis_asymptote_unknown();
    }
    const mis_interval support = mis_density_support(density, 0);
    const bool below =
        end.at < support.lower || (end.at == support.lower && isfinite(end.at) && end.side < 0);
    const bool above =
        end.at > support.upper || (end.at == support.upper && isfinite(end.at) && end.side > 0);
    if (below || above) {
        return mis_asymptote_zero();
    }
    if (density->operations->asymptote == NULL) {
        return mis_asymptote_unknown();
    }
    return density->operations->asymptote(density, end);
}

bool mis_density_steps(const mis_density *density, mis_arena *arena, mis_steps *steps)
{
    return density->dimension == 1 && density->operations->steps != NULL &&
           density->operations->steps(density, arena, steps);
}

mis_shape mis_density_shape(const mis_density *density)
{
    if (density->operations->shape == NULL) {
        return (mis_shape){.kind = MIS_SHAPE_OPAQUE};
    }
    return density->operations->shape(density);
}
