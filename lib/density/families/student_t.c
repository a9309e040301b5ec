/* Proportional to (1 + z^2/nu)^(-(nu + 1)/2), where z = (x - mu)/scale. */
#include "density/families/scalar.h"
#include "density/families/special.h"

static void log_density(const mis_density *density, const mis_points *points, double *log_abs)
{
    const mis_scalar *self = mis_scalar_of(density);
    double ratio[MIS_BATCH];
    mis_points_standardise(points, 0, self->location, self->scale, ratio, NULL);
    for (size_t n = 0; n < points->count; n++) {
        ratio[n] = ratio[n] * ratio[n] / self->shape;
    }
    mis_vector_log1p(points->count, ratio, log_abs);
    for (size_t n = 0; n < points->count; n++) {
        if (ratio[n] > 1e300) {
            const mis_number distance = mis_points_distance(points, 0, n, self->location);
            log_abs[n] = 2 * (distance.log_abs - log(self->scale)) - log(self->shape);
        }
        log_abs[n] = self->log_constant - (self->shape + 1) / 2 * log_abs[n];
    }
}

/* z is a normal variate over sqrt(2 G/nu), where G is a gamma variate of shape nu/2. */
static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    const mis_scalar *self = mis_scalar_of(density);
    double normals[MIS_BATCH];
    double log_factor[MIS_BATCH];
    mis_random_normals(random, points->count, normals);
    mis_random_log_gammas(random, self->shape / 2, points->count, log_factor);
    const double log_mean = log(self->shape / 2);
    for (size_t n = 0; n < points->count; n++) {
        log_factor[n] = (log_mean - log_factor[n]) / 2;
    }
    if (points->anchored != NULL) {
        for (size_t n = 0; n < points->count; n++) {
            log_factor[n] += log(fabs(normals[n]));
        }
        mis_scalar_place(self, log_factor, normals, points);
        return;
    }
    mis_vector_exp(points->count, log_factor, points->x);
    for (size_t n = 0; n < points->count; n++) {
        points->x[n] *= normals[n];
    }
    mis_scalar_shift(self, points);
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    (void)axis;
    const mis_scalar *self = mis_scalar_of(density);
    mis_landmarks_add(list, MIS_LANDMARK_PEAK, self->location,
                      self->scale * sqrt(fmin(self->shape, 1)));
}

static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    const mis_scalar *self = mis_scalar_of(density);
    return mis_asymptote_order(isfinite(end.at) ? 0 : -(self->shape + 1));
}

static mis_shape shape(const mis_density *density)
{
    const mis_scalar *self = mis_scalar_of(density);
    return (mis_shape){.kind = MIS_SHAPE_STUDENT,
                       .location = &self->location,
                       .cholesky = &self->scale,
                       .degrees = self->shape};
}

static const mis_density_operations operations = {
    .log_density = log_density,
    .sample = sample,
    .landmarks = landmarks,
    .bounds = mis_scalar_bounds,
    .asymptote = asymptote,
    .shape = shape,
};

static mis_status create(mis_arena *arena, const mis_argument *arguments,
                         const mis_density **density, mis_error *error)
{
    const double nu = arguments[0].items->value;
    const double scale = arguments[2].items->value;
    const mis_scalar model = {
        .base = {.operations = &operations, .anchors = nu < MIS_HEAVY_EXPONENT},
        .location = arguments[1].items->value,
        .scale = scale,
        .shape = nu,
        .log_constant = mis_special_student_constant(nu, 1) - log(scale),
    };
    return mis_scalar_create(arena, &mis_family_student_t, &model, density, error);
}

const mis_family mis_family_student_t = {
    .name = "student_t",
    .signature = "student_t(nu, mu, scale)",
    .argument_count = 3,
    .argument_names = {"nu", "mu", "scale"},
    .ranges = {MIS_RANGE_SHAPE, MIS_RANGE_FINITE, MIS_RANGE_POSITIVE},
    .create = create,
};
