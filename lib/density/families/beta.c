/* x^(a - 1) (1 - x)^(b - 1) / B(a, b), on [0, 1]. With p = a/(a + b) and q = 1 - p, it is the
 * product of two gamma kernels, in x/p and (1 - x)/q, whose exponentials cancel. */
#include "density/families/scalar.h"
#include "density/families/special.h"

static void log_density(const mis_density *density, const mis_points *points, double *log_abs)
{
    const mis_scalar *self = mis_scalar_of(density);
    const double a = self->shape;
    const double b = self->second_shape;
    for (size_t n = 0; n < points->count; n++) {
        log_abs[n] = self->log_constant;
    }
    mis_special_add_gamma_kernel(points, a, 0, a / (a + b), log_abs);
    mis_special_add_gamma_kernel(points, b, 1, -b / (a + b), log_abs);
}

/* x = A/(A + B) for gamma variates A and B. It is measured from the nearer end. */
static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    const mis_scalar *self = mis_scalar_of(density);
    double log_a[MIS_BATCH];
    double log_b[MIS_BATCH];
    double log_near[MIS_BATCH];
    mis_random_log_gammas(random, self->shape, points->count, log_a);
    mis_random_log_gammas(random, self->second_shape, points->count, log_b);
    mis_vector_log_add(points->count, log_a, log_b, log_near);
    for (size_t n = 0; n < points->count; n++) {
        log_near[n] = (log_a[n] < log_b[n] ? log_a[n] : log_b[n]) - log_near[n];
    }
    mis_vector_exp(points->count, log_near, points->x);
    for (size_t n = 0; n < points->count; n++) {
        const bool low = log_a[n] < log_b[n];
        if (points->anchored != NULL) {
            mis_points_place(points, 0, n, low ? 0 : 1, (mis_number){log_near[n], low ? 1 : -1});
        } else if (!low) {
            points->x[n] = 1 - points->x[n];
        }
    }
}

static mis_interval support(const mis_density *density, size_t axis)
{
    (void)density;
    (void)axis;
    return (mis_interval){0, 1};
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    (void)axis;
    const mis_scalar *self = mis_scalar_of(density);
    mis_landmarks_add(list, self->shape == 1 ? MIS_LANDMARK_BREAK : MIS_LANDMARK_SINGULAR, 0, 0);
    mis_landmarks_add(list, self->second_shape == 1 ? MIS_LANDMARK_BREAK : MIS_LANDMARK_SINGULAR, 1,
                      0);
    const double a = fmax(self->shape, 1);
    const double b = fmax(self->second_shape, 1);
    mis_landmarks_add(list, MIS_LANDMARK_PEAK, a / (a + b), sqrt(a * b / (a + b + 1)) / (a + b));
}

static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    const mis_scalar *self = mis_scalar_of(density);
    if (end.at == 0 || end.at == 1) {
        return mis_asymptote_order(1 - (end.at == 0 ? self->shape : self->second_shape));
    }
    return mis_asymptote_order(0);
}

static const mis_density_operations operations = {
    .log_density = log_density,
    .sample = sample,
    .support = support,
    .landmarks = landmarks,
    .bounds = mis_scalar_bounds,
    .asymptote = asymptote,
};

static mis_status create(mis_arena *arena, const mis_argument *arguments,
                         const mis_density **density, mis_error *error)
{
    const double a = arguments[0].items->value;
    const double b = arguments[1].items->value;
    const double total = a + b;
    const mis_scalar model = {
        .base.operations = &operations,
        .base.anchors = a < MIS_HEAVY_EXPONENT || b < 1 || mis_points_need_anchor(1, b / total),
        .scale = 1,
        .shape = a,
        .second_shape = b,
        .mode = (a - 1) * (b - 1) > 0 ? (a - 1) / (total - 2) : 0, /* or the antimode */
        .log_constant = mis_special_gamma_peak(a) + mis_special_gamma_peak(b) -
                        mis_special_gamma_peak(total) - log(a / total) - log(b / total),
    };
    return mis_scalar_define(arena, &mis_family_beta, arguments, &model, density, error);
}

const mis_family mis_family_beta = {
    .name = "beta",
    .signature = "beta(a, b)",
    .argument_count = 2,
    .argument_names = {"a", "b"},
    .ranges = {MIS_RANGE_SHAPE, MIS_RANGE_SHAPE},
    .definition = "tgamma(a + b)/(tgamma(a)*tgamma(b))*x^(a - 1)*(1 - x)^(b - 1)*between(0, 1)",
    .create = create,
};
