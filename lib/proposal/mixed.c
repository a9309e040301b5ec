#include "proposal/whole.h"

#include "base/context.h"
#include "cubature/lattice/slices.h"
#include "density/choice.h"

#include <math.h>
#include <string.h>

typedef struct {
    const double *point;
    const mis_density *density;
    double log_mass;
} slice;

typedef struct {
    mis_function_sampler base;
    const bool *whole;
    size_t count;
    slice *slices;
    double *cumulative;
} mixed_sampler;

static void sample(const mis_function_sampler *sampler, mis_random *random, mis_points *points)
{
    const mixed_sampler *self = (const mixed_sampler *)sampler;
    for (size_t n = 0; n < points->count; n++) {
        const double u = mis_random_uniform(random);
        const slice *own = &self->slices[mis_choice_find(self->count, self->cumulative, u)];
        double rest[MIS_MAX_DIMENSION];
        mis_density_sample(own->density, random,
                           &(mis_points){1, own->density->dimension, 1, rest, NULL});
        for (size_t axis = 0, k = 0; axis < points->dimension; axis++) {
            points->x[axis * points->stride + n] = self->whole[axis] ? own->point[axis] : rest[k++];
        }
    }
}

static mis_status add_slice(mis_arena *arena, const mis_density *function,
                            const mis_slicing *slicing, mis_continuous_normaliser *normalise,
                            mixed_sampler *self, mis_error *error)
{
    MIS_TRY(mis_cancel_check(error));
    slice own = {0};
    MIS_TRY(mis_function_slice(arena, function, self->whole, slicing->point, true, &own.density,
                               error));
    if (mis_slice_is_zero(own.density)) {
        return MIS_OK;
    }
    const mis_status status = normalise(arena, own.density, &own.density, &own.log_mass, error);
    if (status != MIS_OK) {
        mis_error_prefix(error, "at %s, ", mis_slicing_name(arena, slicing));
        return status;
    }
    double *point = MIS_NEW(arena, double, function->dimension);
    slice *grown = MIS_GROW(arena, slice, self->slices, self->count);
    if (point == NULL || grown == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    own.point = memcpy(point, slicing->point, function->dimension * sizeof *point);
    grown[self->count++] = own;
    self->slices = grown;
    return MIS_OK;
}

static double log_mass_from(const mixed_sampler *self, size_t first)
{
    double sum = -INFINITY;
    for (size_t k = first; k < self->count; k++) {
        sum = mis_log_add(sum, self->slices[k].log_mass);
    }
    return sum;
}

mis_status mis_mixed_scale(mis_arena *arena, const mis_density *function, const bool *whole,
                           mis_continuous_normaliser *normalise, mis_scaling *scaling,
                           mis_error *error)
{
    const mis_integrand_set set = {
        .dimension = function->dimension, .target = function, .whole = whole};
    mixed_sampler *self = MIS_NEW(arena, mixed_sampler, 1);
    if (self == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *self = (mixed_sampler){{sample}, whole, 0, NULL, NULL};
    mis_slicing slicing;
    MIS_TRY(mis_slicing_open(&set, &slicing, error));
    for (bool settled = false; !settled;) {
        const size_t first = self->count;
        while (mis_slicing_next(&slicing)) {
            MIS_TRY(add_slice(arena, function, &slicing, normalise, self, error));
        }
        settled = mis_slicing_is_complete(&slicing) ||
                  log_mass_from(self, first) < log_mass_from(self, 0) + log(MIS_SLICES_NEGLIGIBLE);
        MIS_TRY(settled ? MIS_OK : mis_slicing_widen(&slicing, error));
    }
    if (self->count == 0) {
        return MIS_FAIL(error, MIS_INVALID, "it is zero at every whole number");
    }
    if ((self->cumulative = MIS_NEW(arena, double, self->count)) == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *scaling = (mis_scaling){log_mass_from(self, 0), 0, &self->base};
    for (size_t k = 0; k < self->count; k++) {
        const mis_density *density = self->slices[k].density;
        self->cumulative[k] = exp(self->slices[k].log_mass - scaling->log_mass);
        scaling->relative_error += self->cumulative[k] * mis_numerical_error(density);
        scaling->sampler = density->can_sample && !density->anchors ? scaling->sampler : NULL;
    }
    mis_choice_accumulate(self->count, self->cumulative);
    return MIS_OK;
}
