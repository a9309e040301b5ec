#include "density/numerical.h"

#include "base/hash.h"
#include "density/integral.h"
#include "density/inversion.h"

#include <math.h>

typedef struct {
    mis_density base;
    const mis_density *function;
    double log_factor;
    double relative_error;
    const mis_inversion *inversion; /* at most one of these two is set */
    const mis_function_sampler *sampler;
} scaled;

static const scaled *scaled_of(const mis_density *density)
{
    return (const scaled *)density;
}

/* The function is negative only by rounding, so its signs are dropped. */
static void log_density(const mis_density *density, const mis_points *points, double *log_abs)
{
    const scaled *self = scaled_of(density);
    mis_density_evaluate(self->function, points, log_abs, NULL);
    for (size_t n = 0; n < points->count; n++) {
        log_abs[n] += self->log_factor;
    }
}

static void rounding(const mis_density *density, const mis_points *points, double *bound)
{
    mis_density_add_rounding(scaled_of(density)->function, points, bound);
}

static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    const scaled *self = scaled_of(density);
    if (self->sampler != NULL) {
        self->sampler->sample(self->sampler, random, points);
    } else {
        mis_inversion_sample(self->inversion, random, points);
    }
}

static mis_interval support(const mis_density *density, size_t axis)
{
    return mis_density_support(scaled_of(density)->function, axis);
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    mis_density_landmarks(scaled_of(density)->function, axis, list);
}

static void landmarks_within(const mis_density *density, size_t axis, const mis_interval *box,
                             mis_landmarks *list)
{
    mis_density_landmarks_within(scaled_of(density)->function, axis, box, list);
}

static mis_interval bounds(const mis_density *density, const mis_interval *box)
{
    const scaled *self = scaled_of(density);
    const mis_interval unscaled = mis_density_bounds(self->function, box);
    return (mis_interval){unscaled.lower + self->log_factor, unscaled.upper + self->log_factor};
}

static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    return mis_density_asymptote(scaled_of(density)->function, end);
}

static const mis_density_operations operations = {
    .log_density = log_density,
    .sample = sample,
    .rounding = rounding,
    .support = support,
    .landmarks = landmarks,
    .landmarks_within = landmarks_within,
    .bounds = bounds,
    .asymptote = asymptote,
};

static mis_status create(mis_arena *arena, const mis_density *function, const mis_scaling *scaling,
                         const mis_inversion *inversion, const mis_density **density,
                         mis_error *error)
{
    scaled *self = MIS_NEW(arena, scaled, 1);
    if (self == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const mis_density base = {
        .operations = &operations,
        .dimension = function->dimension,
        .key = mis_hash_text(function->key, "normalised"),
        .normalised = true,
        .can_sample = inversion != NULL || scaling->sampler != NULL,
        .anchors = inversion != NULL && mis_inversion_needs_anchors(inversion),
    };
    *self = (scaled){base,      function,        -scaling->log_mass, scaling->relative_error,
                     inversion, scaling->sampler};
    *density = &self->base;
    return MIS_OK;
}

mis_status mis_numerical_create(mis_arena *arena, const mis_density *function,
                                const mis_density **density, double *log_mass, mis_error *error)
{
    mis_mesh *mesh = mis_mesh_create();
    if (mesh == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const mis_inversion *inversion = NULL;
    mis_status status = mis_integral_find(function, mesh, log_mass, error);
    if (status == MIS_OK && function->dimension == 1) {
        status = mis_inversion_create(arena, function, mesh, *log_mass, &inversion, error);
    }
    mis_mesh_free(mesh);
    MIS_TRY(status);
    const mis_scaling scaling = {*log_mass, mis_integral_tolerance(function->dimension), NULL};
    return create(arena, function, &scaling, inversion, density, error);
}

mis_status mis_numerical_from_scaling(mis_arena *arena, const mis_density *function,
                                      const mis_scaling *scaling, const mis_density **density,
                                      mis_error *error)
{
    return create(arena, function, scaling, NULL, density, error);
}

double mis_numerical_error(const mis_density *density)
{
    if (density->operations == &operations) {
        return scaled_of(density)->relative_error;
    }
    const mis_shape shape = mis_density_shape(density);
    double total = 0;
    for (size_t k = 0; k < shape.part_count; k++) {
        const double own = mis_numerical_error(shape.parts[k]);
        total = shape.kind == MIS_SHAPE_PRODUCT ? total + own : fmax(total, own);
    }
    return total;
}

const mis_density *mis_numerical_source(const mis_density *density)
{
    return density->operations == &operations ? scaled_of(density)->function : density;
}

double mis_numerical_log_factor(const mis_density *density)
{
    return density->operations == &operations ? scaled_of(density)->log_factor : 0;
}
