/* exp(-|z|) / (2 scale), where z = (x - mu)/scale. */
#include "density/families/scalar.h"

static void log_density(const mis_density *density, const mis_points *points, double *log_abs)
{
    const mis_scalar *self = mis_scalar_of(density);
    mis_points_standardise(points, 0, self->location, self->scale, log_abs, NULL);
    for (size_t n = 0; n < points->count; n++) {
        log_abs[n] = self->log_constant - fabs(log_abs[n]);
    }
}

/* By inversion: z = log(2u) below the median, and -log(2(1 - u)) above it. */
static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    const mis_scalar *self = mis_scalar_of(density);
    double u[MIS_BATCH];
    mis_random_uniforms(random, points->count, u);
    for (size_t n = 0; n < points->count; n++) {
        points->x[n] = 2 * (u[n] < 0.5 ? u[n] : 1 - u[n]);
    }
    mis_vector_log(points->count, points->x, points->x);
    for (size_t n = 0; n < points->count; n++) {
        points->x[n] = copysign(points->x[n], u[n] - 0.5);
    }
    mis_scalar_shift(self, points);
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    (void)axis;
    const mis_scalar *self = mis_scalar_of(density);
    mis_landmarks_add(list, MIS_LANDMARK_BREAK, self->location, self->scale);
    mis_landmarks_add(list, MIS_LANDMARK_PEAK, self->location, self->scale);
}

static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    const mis_scalar *self = mis_scalar_of(density);
    return mis_scalar_decay(self->location, self->scale, 1, end);
}

static const mis_density_operations operations = {
    .log_density = log_density,
    .sample = sample,
    .landmarks = landmarks,
    .bounds = mis_scalar_bounds,
    .asymptote = asymptote,
};

static mis_status create(mis_arena *arena, const mis_argument *arguments,
                         const mis_density **density, mis_error *error)
{
    const double scale = arguments[1].items->value;
    const mis_scalar model = {
        .base.operations = &operations,
        .location = arguments[0].items->value,
        .scale = scale,
        .log_constant = -log(scale) - M_LN2,
    };
    return mis_scalar_define(arena, &mis_family_laplace, arguments, &model, density, error);
}

const mis_family mis_family_laplace = {
    .name = "laplace",
    .signature = "laplace(mu, scale)",
    .argument_count = 2,
    .argument_names = {"mu", "scale"},
    .ranges = {MIS_RANGE_FINITE, MIS_RANGE_POSITIVE},
    .definition = "exp(-abs((x - a)/b))/(2*b)",
    .create = create,
};
