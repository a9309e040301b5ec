#include "adaptive/population.h"

#include "adaptive/denominator.h"
#include "adaptive/mover.h"
#include "adaptive/shifted.h"
#include "density/combine.h"
#include "density/elliptical.h"
#include "proposal/normalise.h"

#include <math.h>
#include <string.h>

/* What a fit makes of a proposal that is neither normal nor Student t. */
static const double default_degrees = 3;

/* A spread below this share of the location spans fewer than a hundred doubles. */
static const double least_resolution = 1e-14;

static void start_fit(const mis_adaptive_settings *settings, size_t j, mis_population *population)
{
    const size_t dimension = population->dimension;
    const mis_location_scale *location_scale = &population->location_scales[j];
    double *scale = population->scales + j * dimension * dimension;
    for (size_t row = 0; row < dimension; row++) {
        for (size_t column = 0; column <= row; column++) {
            scale[row * dimension + column] = mis_location_scale_entry(location_scale, row, column);
            scale[column * dimension + row] = scale[row * dimension + column];
        }
    }
    if (settings->degrees > 0) {
        population->degrees[j] = settings->degrees;
    } else if (location_scale->shape.kind == MIS_SHAPE_OPAQUE) {
        population->degrees[j] = default_degrees;
    } else {
        const bool normal = location_scale->shape.kind == MIS_SHAPE_NORMAL;
        population->degrees[j] = normal ? INFINITY : location_scale->shape.degrees;
    }
}

mis_status mis_population_check(const mis_population *population, mis_error *error)
{
    const size_t d = population->dimension;
    for (size_t j = 0; j < population->count; j++) {
        for (size_t axis = 0; axis < d; axis++) {
            const double location = population->locations[j * d + axis];
            const double spread =
                sqrt(population->scales != NULL
                         ? population->scales[(j * d + axis) * d + axis]
                         : mis_location_scale_entry(&population->location_scales[j], axis, axis));
            const double least = least_resolution * fabs(location);
            /* Where the squares underflow, a spread of 0 says nothing. */
            if (spread < least && least * least > 0) {
                return MIS_FAIL(error, MIS_UNSUPPORTED,
                                "adaptive samples are plain doubles, which cannot resolve proposal "
                                "%zu, with a spread of %.3g at %.3g; shift or change the variable, "
                                "or drop `adaptive`",
                                j + 1, spread, location);
            }
        }
    }
    return MIS_OK;
}

mis_status mis_population_create(mis_arena *arena, const mis_problem *problem,
                                 const mis_adaptive_settings *settings, mis_population *population,
                                 mis_error *error)
{
    const size_t count = problem->proposal_count;
    const size_t dimension = problem->dimension;
    *population = (mis_population){.count = count,
                                   .dimension = dimension,
                                   .locations = MIS_NEW(arena, double, (dimension * count))};
    if (settings->mover->fits) {
        population->scales = MIS_NEW(arena, double, (dimension * dimension * count));
        population->degrees = MIS_NEW(arena, double, count);
    }
    if (settings->mover == &mis_mover_mixture && mis_denominator_scheme(settings) == MIS_R3) {
        population->shares = MIS_NEW(arena, double, count);
    }
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    MIS_TRY(mis_location_scales_create(arena, count, problem->proposals,
                                       &population->location_scales, error));
    for (size_t j = 0; j < count; j++) {
        memcpy(population->locations + j * dimension, population->location_scales[j].shape.location,
               dimension * sizeof(double));
        if (population->scales != NULL) {
            start_fit(settings, j, population);
        }
        if (population->shares != NULL) {
            population->shares[j] = 1 / (double)count;
        }
    }
    return mis_population_check(population, error);
}

static mis_constant *constants(mis_arena *arena, size_t count, const double *values)
{
    mis_constant *items = MIS_NEW(arena, mis_constant, count);
    for (size_t k = 0; items != NULL && k < count; k++) {
        items[k].value = values[k];
    }
    return items;
}

static mis_status make_proposals(mis_arena *arena, const mis_population *population,
                                 const mis_density **proposals, mis_error *error)
{
    const size_t count = population->count;
    const size_t d = population->dimension;
    if (population->fitted) {
        for (size_t j = 0; j < count; j++) {
            MIS_TRY(mis_elliptical_create(arena, population->degrees[j], d,
                                          population->locations + j * d,
                                          population->scales + j * d * d, &proposals[j], error));
        }
        return MIS_OK;
    }
    mis_shifted *shifted = MIS_NEW(arena, mis_shifted, count);
    double *locations = MIS_NEW(arena, double, (population->dimension * count));
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    memcpy(locations, population->locations, count * d * sizeof(double));
    for (size_t j = 0; j < count; j++) {
        shifted[j] = mis_shifted_make(&population->location_scales[j], locations + j * d);
        proposals[j] = &shifted[j].density;
    }
    return MIS_OK;
}

mis_status mis_population_realise(mis_arena *arena, const mis_population *population,
                                  mis_generation *generation, mis_error *error)
{
    const size_t count = population->count;
    const mis_density **proposals = MIS_NEW(arena, const mis_density *, count);
    const mis_constant *shares =
        population->shares != NULL ? constants(arena, count, population->shares) : NULL;
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    *generation = (mis_generation){.proposals = proposals};
    MIS_TRY(make_proposals(arena, population, proposals, error));
    if (shares != NULL) {
        const mis_density *sum = NULL;
        MIS_TRY(mis_density_sum(arena, count, shares, proposals, &sum, error));
        MIS_TRY(mis_density_normalise(arena, sum, &generation->mixture, error));
    }
    return mis_proposal_set_create(arena, count, proposals, &generation->set, error);
}

void mis_population_place(mis_population *population, size_t j, const mis_points *points, size_t n)
{
    for (size_t axis = 0; axis < population->dimension; axis++) {
        population->locations[j * population->dimension + axis] =
            points->x[axis * points->stride + n];
    }
}
