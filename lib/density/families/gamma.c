/* rate^a x^(a - 1) exp(-rate x) / Gamma(a), for x >= 0. It is evaluated in t = x/mean, as
 * t^(a - 1) exp(-a (t - 1)) times a constant, so that a large shape a cancels nothing. */
#include "density/families/scalar.h"
#include "density/families/special.h"

static void log_density(const mis_density *density, const mis_points *points, double *log_abs)
{
    const mis_scalar *self = mis_scalar_of(density);
    for (size_t n = 0; n < points->count; n++) {
        log_abs[n] = self->log_constant;
    }
    mis_special_add_gamma_kernel(points, self->shape, 0, self->shape * self->scale, log_abs);
}

static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    const mis_scalar *self = mis_scalar_of(density);
    double log_z[MIS_BATCH];
    mis_random_log_gammas(random, self->shape, points->count, log_z);
    mis_scalar_place(self, log_z, NULL, points);
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    (void)axis;
    const mis_scalar *self = mis_scalar_of(density);
    const double shape = fmax(self->shape, 1);
    mis_landmarks_add(list, self->shape == 1 ? MIS_LANDMARK_BREAK : MIS_LANDMARK_SINGULAR, 0,
                      shape * self->scale);
    mis_landmarks_add(list, MIS_LANDMARK_PEAK, shape * self->scale, sqrt(shape) * self->scale);
}

static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    const mis_scalar *self = mis_scalar_of(density);
    if (isfinite(end.at)) {
        return mis_asymptote_order(end.at == 0 ? 1 - self->shape : 0);
    }
    const mis_asymptote power = mis_asymptote_order(self->shape - 1);
    return mis_asymptote_grow(&power, (mis_growth){-1 / self->scale, 1, 0});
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
    const double shape = arguments[0].items->value;
    const double scale = 1 / arguments[1].items->value;
    const mis_scalar model = {
        .base = {.operations = &operations, .anchors = shape < MIS_HEAVY_EXPONENT},
        .scale = scale,
        .shape = shape,
        .mode = fmax(shape - 1, 0) * scale,
        .log_constant = mis_special_gamma_peak(shape) - log(shape * scale),
    };
    return mis_scalar_define(arena, &mis_family_gamma, arguments, &model, density, error);
}

const mis_family mis_family_gamma = {
    .name = "gamma",
    .signature = "gamma(shape, rate)",
    .argument_count = 2,
    .argument_names = {"shape", "rate"},
    .ranges = {MIS_RANGE_SHAPE, MIS_RANGE_POSITIVE},
    .definition = "b^a/tgamma(a)*x^(a - 1)*exp(-b*x)*(x > 0)",
    .create = create,
};
