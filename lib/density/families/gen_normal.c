/* exp(-|z|^beta) / (2 alpha Gamma(1 + 1/beta)), where z = (x - mu)/alpha. */
#include "density/families/scalar.h"

static void log_density(const mis_density *density, const mis_points *points, double *log_abs)
{
    const mis_scalar *self = mis_scalar_of(density);
    double z[MIS_BATCH];
    mis_points_standardise(points, 0, self->location, self->scale, z, log_abs);
    for (size_t n = 0; n < points->count; n++) {
        log_abs[n] *= self->shape;
    }
    mis_vector_exp(points->count, log_abs, log_abs);
    for (size_t n = 0; n < points->count; n++) {
        log_abs[n] = self->log_constant - log_abs[n];
    }
}

/* |z|^beta is a gamma variate of shape 1/beta. */
static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    const mis_scalar *self = mis_scalar_of(density);
    double log_z[MIS_BATCH];
    double signs[MIS_BATCH];
    mis_random_log_gammas(random, 1 / self->shape, points->count, log_z);
    mis_random_uniforms(random, points->count, signs);
    for (size_t n = 0; n < points->count; n++) {
        log_z[n] /= self->shape;
        signs[n] -= 0.5;
    }
    mis_scalar_place(self, log_z, signs, points);
}

/* The centre is smooth only for an even power. A large power has steep shoulders at |z| = 1, and a
 * small one has its mass far out, at |z|^beta = 1/beta. */
static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    (void)axis;
    const mis_scalar *self = mis_scalar_of(density);
    const double power = self->shape;
    mis_landmarks_add(list, MIS_LANDMARK_PEAK, self->location, self->scale);
    if (fmod(power, 2) != 0) {
        const mis_landmark_kind kind =
            fmod(power, 1) == 0 ? MIS_LANDMARK_BREAK : MIS_LANDMARK_SINGULAR;
        mis_landmarks_add(list, kind, self->location, self->scale);
    }
    if (power > 4 || power < 0.5) {
        const double reach = self->scale * (power > 4 ? 1 : pow(power, -1 / power));
        const double width = reach / fmax(power, 1);
        mis_landmarks_add(list, MIS_LANDMARK_PEAK, self->location - reach, width);
        mis_landmarks_add(list, MIS_LANDMARK_PEAK, self->location + reach, width);
    }
}

static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    const mis_scalar *self = mis_scalar_of(density);
    return mis_scalar_decay(self->location, self->scale, self->shape, end);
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
    const double alpha = arguments[1].items->value;
    const double beta = arguments[2].items->value;
    const mis_scalar model = {
        .base = {.operations = &operations, .anchors = beta < MIS_HEAVY_EXPONENT},
        .location = arguments[0].items->value,
        .scale = alpha,
        .shape = beta,
        .log_constant = -log(alpha) - M_LN2 - mis_log_gamma(1 + 1 / beta),
    };
    return mis_scalar_define(arena, &mis_family_gen_normal, arguments, &model, density, error);
}

const mis_family mis_family_gen_normal = {
    .name = "gen_normal",
    .signature = "gen_normal(mu, alpha, beta)",
    .argument_count = 3,
    .argument_names = {"mu", "alpha", "beta"},
    .ranges = {MIS_RANGE_FINITE, MIS_RANGE_POSITIVE, MIS_RANGE_SHAPE},
    .definition = "exp(-abs((x - a)/b)^c)/(2*b*tgamma(1 + 1/c))",
    .create = create,
};
