/* A family whose arguments have more digits than a double holds. normal(0, sqrt(0.5)) sits exactly
 * on the border of an infinite variance, and normal(0, 0.70710678118654757) does not, though the
 * doubles are the same. This wrapper keeps the second from being taken for the first. */
#include "formula/symbolic.h"

typedef struct {
    mis_density base;
    const mis_density *inner;
} wrapper;

static const mis_density *inner(const mis_density *density)
{
    return ((const wrapper *)density)->inner;
}

static void evaluate(const mis_density *density, const mis_points *points, double *log_abs,
                     int8_t *sign)
{
    mis_density_evaluate(inner(density), points, log_abs, sign);
}

static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    mis_density_sample(inner(density), random, points);
}

static mis_interval support(const mis_density *density, size_t axis)
{
    return mis_density_support(inner(density), axis);
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    mis_density_landmarks(inner(density), axis, list);
}

static mis_interval bounds(const mis_density *density, const mis_interval *box)
{
    return mis_density_bounds(inner(density), box);
}

static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    const mis_asymptote sharp = mis_density_asymptote(inner(density), end);
    return mis_asymptote_inexact(&sharp);
}

static mis_shape shape(const mis_density *density)
{
    return mis_density_shape(inner(density));
}

static const mis_density_operations operations = {
    .evaluate = evaluate,
    .sample = sample,
    .support = support,
    .landmarks = landmarks,
    .bounds = bounds,
    .asymptote = asymptote,
    .shape = shape,
};

mis_status mis_density_inexact_arguments(mis_arena *arena, const mis_density **density,
                                         mis_error *error)
{
    if ((*density)->dimension > 1 || (*density)->operations->steps != NULL) {
        return MIS_OK; /* it has no asymptotes, or none with coefficients */
    }
    wrapper *self = MIS_NEW(arena, wrapper, 1);
    if (self == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *self = (wrapper){**density, *density};
    self->base.operations = &operations;
    *density = &self->base;
    return MIS_OK;
}

bool mis_density_has_inexact_arguments(const mis_density *density)
{
    return density->operations == &operations;
}
