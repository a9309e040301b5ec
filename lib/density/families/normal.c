/* exp(-z^2/2) / (sd sqrt(2 pi)), where z = (x - mu)/sd. */
#include "density/families/scalar.h"

static void log_density(const mis_density *density, const mis_points *points, double *log_abs)
{
    const mis_scalar *self = mis_scalar_of(density);
    mis_points_standardise(points, 0, self->location, self->scale, log_abs, NULL);
    for (size_t n = 0; n < points->count; n++) {
        log_abs[n] = self->log_constant - 0.5 * log_abs[n] * log_abs[n];
    }
}

static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    const mis_scalar *self = mis_scalar_of(density);
    mis_random_normals(random, points->count, points->x);
    mis_scalar_shift(self, points);
}

static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    const mis_scalar *self = mis_scalar_of(density);
    const mis_asymptote square = mis_scalar_decay(self->location, self->scale, 2, end);
    return mis_asymptote_power(&square, 0.5);
}

static mis_shape shape(const mis_density *density)
{
    const mis_scalar *self = mis_scalar_of(density);
    return (mis_shape){
        .kind = MIS_SHAPE_NORMAL, .location = &self->location, .cholesky = &self->scale};
}

static const mis_density_operations operations = {
    .log_density = log_density,
    .sample = sample,
    .landmarks = mis_scalar_peak,
    .bounds = mis_scalar_bounds,
    .asymptote = asymptote,
    .shape = shape,
};

static mis_status create(mis_arena *arena, const mis_argument *arguments,
                         const mis_density **density, mis_error *error)
{
    const double sd = arguments[1].items->value;
    const mis_scalar model = {
        .base.operations = &operations,
        .location = arguments[0].items->value,
        .scale = sd,
        .log_constant = -log(sd) - MIS_LOG_SQRT_2PI,
    };
    return mis_scalar_create(arena, &mis_family_normal, &model, density, error);
}

const mis_family mis_family_normal = {
    .name = "normal",
    .signature = "normal(mu, sd)",
    .argument_count = 2,
    .argument_names = {"mu", "sd"},
    .ranges = {MIS_RANGE_FINITE, MIS_RANGE_POSITIVE},
    .create = create,
};
