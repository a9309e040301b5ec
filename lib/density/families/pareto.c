/* (alpha/min) (1 + z)^(-alpha - 1), where z = (x - min)/min, for z >= 0. */
#include "density/families/scalar.h"

static void log_density(const mis_density *density, const mis_points *points, double *log_abs)
{
    const mis_scalar *self = mis_scalar_of(density);
    double z[MIS_BATCH];
    mis_points_standardise(points, 0, self->location, self->scale, z, NULL);
    mis_vector_log1p(points->count, z, log_abs);
    for (size_t n = 0; n < points->count; n++) {
        if (z[n] > 1e300) {
            log_abs[n] = mis_points_distance(points, 0, n, 0).log_abs - log(self->scale);
        }
        log_abs[n] = z[n] < 0 ? -INFINITY : self->log_constant - (self->shape + 1) * log_abs[n];
    }
}

/* log(1 + z) = y is exponential with rate alpha, and log z = y + log(1 - exp(-y)). */
static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    const mis_scalar *self = mis_scalar_of(density);
    double y[MIS_BATCH];
    mis_scalar_exponentials(random, points->count, y);
    for (size_t n = 0; n < points->count; n++) {
        y[n] /= self->shape;
    }
    if (points->anchored != NULL) {
        for (size_t n = 0; n < points->count; n++) {
            y[n] += log(-expm1(-y[n]));
        }
        mis_scalar_place(self, y, NULL, points);
        return;
    }
    mis_vector_exp(points->count, y, points->x);
    for (size_t n = 0; n < points->count; n++) {
        points->x[n] *= self->scale;
    }
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    (void)axis;
    const mis_scalar *self = mis_scalar_of(density);
    const double width = self->scale / (self->shape + 1);
    mis_landmarks_add(list, MIS_LANDMARK_BREAK, self->location, width);
    mis_landmarks_add(list, MIS_LANDMARK_PEAK, self->location + width, width);
}

static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    const mis_scalar *self = mis_scalar_of(density);
    return mis_asymptote_order(isfinite(end.at) ? 0 : -(self->shape + 1));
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
    const double least = arguments[0].items->value;
    const double alpha = arguments[1].items->value;
    const mis_scalar model = {
        .base.operations = &operations,
        .base.anchors = alpha < MIS_HEAVY_EXPONENT || mis_points_need_anchor(1, 1 / alpha),
        .location = least,
        .scale = least,
        .shape = alpha,
        .log_constant = log(alpha) - log(least),
    };
    return mis_scalar_define(arena, &mis_family_pareto, arguments, &model, density, error);
}

const mis_family mis_family_pareto = {
    .name = "pareto",
    .signature = "pareto(min, alpha)",
    .argument_count = 2,
    .argument_names = {"min", "alpha"},
    .ranges = {MIS_RANGE_POSITIVE, MIS_RANGE_SHAPE},
    .definition = "b/a*(x/a)^(-b - 1)*(x >= a)",
    .create = create,
};
