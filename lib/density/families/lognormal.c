/* exp(-z^2/2) / (x sd sqrt(2 pi)), where z = (log x - mu)/sd, for x > 0. The shapes are sd and mu.
 */
#include "density/families/scalar.h"

static void log_density(const mis_density *density, const mis_points *points, double *log_abs)
{
    const mis_scalar *self = mis_scalar_of(density);
    double x[MIS_BATCH];
    mis_points_standardise(points, 0, 0, 1, x, log_abs);
    for (size_t n = 0; n < points->count; n++) {
        const double z = (log_abs[n] - self->second_shape) / self->shape;
        log_abs[n] = x[n] <= 0 ? -INFINITY : self->log_constant - log_abs[n] - 0.5 * z * z;
    }
}

static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    const mis_scalar *self = mis_scalar_of(density);
    double log_x[MIS_BATCH];
    mis_random_normals(random, points->count, log_x);
    for (size_t n = 0; n < points->count; n++) {
        log_x[n] = self->second_shape + self->shape * log_x[n];
    }
    mis_scalar_place(self, log_x, NULL, points);
}

/* A wide lognormal spreads over many decades, so its median alone does not say where it lies. A
 * very wide one is smooth in log x, in which a mesh follows tails and poles. */
static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    (void)axis;
    const mis_scalar *self = mis_scalar_of(density);
    const double sd = self->shape;
    const int32_t reach = sd > 1 && sd < 10 ? 3 : 0;
    mis_landmarks_add(list, MIS_LANDMARK_SINGULAR, 0, 0);
    for (int32_t z = -reach; z <= reach; z++) {
        const double at = exp(self->second_shape + z * sd);
        if (isnormal(at)) {
            mis_landmarks_add(list, MIS_LANDMARK_PEAK, at, at * fmin(sd, 1));
        }
    }
}

/* With log x = +-log t, the logarithm is -(log t)^2/(2 sd^2) +- (mu/sd^2 - 1) log t + O(1). */
static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    const mis_scalar *self = mis_scalar_of(density);
    if (isfinite(end.at) && end.at != 0) {
        return mis_asymptote_order(0);
    }
    const double precision = 1 / (self->shape * self->shape);
    const double slope = self->second_shape * precision - 1;
    const mis_asymptote power = mis_asymptote_order(end.at == 0 ? -slope : slope);
    return mis_asymptote_grow(&power, (mis_growth){-precision / 2, 0, 2});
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
    const double mu = arguments[0].items->value;
    const double sd = arguments[1].items->value;
    const mis_scalar model = {
        .base = {.operations = &operations, .anchors = fabs(mu) + 10 * sd > 300},
        .scale = 1,
        .shape = sd,
        .second_shape = mu,
        .mode = exp(mu - sd * sd),
        .log_constant = -log(sd) - MIS_LOG_SQRT_2PI,
    };
    return mis_scalar_define(arena, &mis_family_lognormal, arguments, &model, density, error);
}

const mis_family mis_family_lognormal = {
    .name = "lognormal",
    .signature = "lognormal(mu, sd)",
    .argument_count = 2,
    .argument_names = {"mu", "sd"},
    .ranges = {MIS_RANGE_FINITE, MIS_RANGE_POSITIVE},
    .definition = "exp(-((log(x) - a)/b)^2/2)*(x > 0)/(b*sqrt(2*pi)*x)",
    .create = create,
};
