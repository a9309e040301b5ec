/* rate exp(-rate x), for x >= 0. */
#include "density/families/scalar.h"

static void log_density(const mis_density *density, const mis_points *points, double *log_abs)
{
    const mis_scalar *self = mis_scalar_of(density);
    mis_points_standardise(points, 0, 0, self->scale, log_abs, NULL);
    for (size_t n = 0; n < points->count; n++) {
        log_abs[n] = log_abs[n] < 0 ? -INFINITY : self->log_constant - log_abs[n];
    }
}

static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    const mis_scalar *self = mis_scalar_of(density);
    mis_scalar_exponentials(random, points->count, points->x);
    mis_scalar_shift(self, points);
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    (void)axis;
    const mis_scalar *self = mis_scalar_of(density);
    mis_landmarks_add(list, MIS_LANDMARK_BREAK, 0, self->scale);
    mis_landmarks_add(list, MIS_LANDMARK_PEAK, self->scale, self->scale);
}

static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    const mis_scalar *self = mis_scalar_of(density);
    return mis_scalar_decay(0, self->scale, 1, end);
}

static const mis_density_operations operations = {
    .log_density = log_density,
    .sample = sample,
    .support = mis_scalar_half_line,
    .landmarks = landmarks,
    .bounds = mis_scalar_bounds,
    .asymptote = asymptote,
};

static mis_status create(mis_arena *arena, const mis_argument *arguments,
                         const mis_density **density, mis_error *error)
{
    const double rate = arguments[0].items->value;
    const mis_scalar model = {
        .base.operations = &operations,
        .scale = 1 / rate,
        .log_constant = log(rate),
    };
    return mis_scalar_define(arena, &mis_family_exponential, arguments, &model, density, error);
}

const mis_family mis_family_exponential = {
    .name = "exponential",
    .signature = "exponential(rate)",
    .argument_count = 1,
    .argument_names = {"rate"},
    .ranges = {MIS_RANGE_POSITIVE},
    .definition = "a*exp(-a*x)*(x >= 0)",
    .create = create,
};
