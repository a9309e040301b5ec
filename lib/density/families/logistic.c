/* exp(-|z|) / (scale (1 + exp(-|z|))^2), where z = (x - mu)/scale. */
#include "density/families/scalar.h"

static void log_density(const mis_density *density, const mis_points *points, double *log_abs)
{
    const mis_scalar *self = mis_scalar_of(density);
    double correction[MIS_BATCH];
    mis_points_standardise(points, 0, self->location, self->scale, log_abs, NULL);
    for (size_t n = 0; n < points->count; n++) {
        log_abs[n] = -fabs(log_abs[n]);
    }
    mis_vector_exp(points->count, log_abs, correction);
    mis_vector_log1p(points->count, correction, correction);
    for (size_t n = 0; n < points->count; n++) {
        log_abs[n] += self->log_constant - 2 * correction[n];
    }
}

/* By inversion: z = log(u / (1 - u)). */
static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    const mis_scalar *self = mis_scalar_of(density);
    mis_random_uniforms(random, points->count, points->x);
    for (size_t n = 0; n < points->count; n++) {
        points->x[n] /= 1 - points->x[n];
    }
    mis_vector_log(points->count, points->x, points->x);
    mis_scalar_shift(self, points);
}

static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    const mis_scalar *self = mis_scalar_of(density);
    return mis_scalar_decay(self->location, self->scale, 1, end);
}

static const mis_density_operations operations = {
    .log_density = log_density,
    .sample = sample,
    .landmarks = mis_scalar_peak,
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
        .log_constant = -log(scale),
    };
    return mis_scalar_define(arena, &mis_family_logistic, arguments, &model, density, error);
}

const mis_family mis_family_logistic = {
    .name = "logistic",
    .signature = "logistic(mu, scale)",
    .argument_count = 2,
    .argument_names = {"mu", "scale"},
    .ranges = {MIS_RANGE_FINITE, MIS_RANGE_POSITIVE},
    .definition = "1/(b*(exp((x - a)/(2*b)) + exp((a - x)/(2*b)))^2)",
    .create = create,
};
