#include "adaptive/location_scale.h"

#include <gsl/gsl_statistics_double.h>
#include <string.h>

enum {
    QUARTER = 128,
    SAMPLE_COUNT = 4 * QUARTER + 1
};

static const double normal_quartile_range = 1.3489795003921634;

/* Writes a normal, or a product of normals, into the rows and columns from `first` on. */
static bool copy_normal(const mis_density *density, size_t first, size_t dimension,
                        double *location, double *factor)
{
    const mis_shape shape = mis_density_shape(density);
    if (shape.kind == MIS_SHAPE_PRODUCT) {
        for (size_t k = 0; k < shape.part_count; k++) {
            if (!copy_normal(shape.parts[k], first, dimension, location, factor)) {
                return false;
            }
            first += shape.parts[k]->dimension;
        }
        return true;
    }
    if (shape.kind != MIS_SHAPE_NORMAL) {
        return false;
    }
    for (size_t row = 0; row < density->dimension; row++) {
        location[first + row] = shape.location[row];
        memcpy(factor + (first + row) * dimension + first,
               shape.cholesky + row * density->dimension, (row + 1) * sizeof(double));
    }
    return true;
}

static mis_status measure(const mis_density *density, double *location, double *factor,
                          mis_error *error)
{
    const size_t dimension = density->dimension;
    mis_arena arena = {0};
    mis_points points = {SAMPLE_COUNT, dimension, SAMPLE_COUNT,
                         MIS_NEW(&arena, double, (SAMPLE_COUNT * dimension)), NULL};
    if (density->anchors) {
        points.anchored = MIS_NEW(&arena, mis_anchored, (SAMPLE_COUNT * dimension));
    }
    const bool failed = arena.failed;
    if (!failed) {
        mis_random random;
        mis_random_init(&random, 0, density->key, "outline", 0);
        mis_density_sample(density, &random, &points);
        memset(factor, 0, dimension * dimension * sizeof(double));
        for (size_t axis = 0; axis < dimension; axis++) {
            double *x = points.x + axis * SAMPLE_COUNT;
            const double lower = gsl_stats_select(x, 1, SAMPLE_COUNT, QUARTER);
            const double upper = gsl_stats_select(x, 1, SAMPLE_COUNT, SAMPLE_COUNT - 1 - QUARTER);
            location[axis] = gsl_stats_select(x, 1, SAMPLE_COUNT, SAMPLE_COUNT / 2);
            factor[axis * dimension + axis] = (upper - lower) / normal_quartile_range;
        }
    }
    mis_arena_clear(&arena);
    return failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static mis_status describe(const mis_density *density, double *location, double *factor,
                           mis_shape *shape, mis_error *error)
{
    const size_t dimension = density->dimension;
    *shape = mis_density_shape(density);
    if (shape->kind == MIS_SHAPE_NORMAL || shape->kind == MIS_SHAPE_STUDENT) {
        return MIS_OK;
    }
    memset(factor, 0, dimension * dimension * sizeof(double));
    const bool normal = copy_normal(density, 0, dimension, location, factor);
    *shape = (mis_shape){.kind = normal ? MIS_SHAPE_NORMAL : MIS_SHAPE_OPAQUE,
                         .location = location,
                         .cholesky = factor};
    return normal ? MIS_OK : measure(density, location, factor, error);
}

static bool is_diagonal(size_t dimension, const double *factor)
{
    for (size_t row = 1; row < dimension; row++) {
        for (size_t column = 0; column < row; column++) {
            if (factor[row * dimension + column] != 0) {
                return false;
            }
        }
    }
    return true;
}

static bool same_factor(size_t dimension, const double *a, const double *b)
{
    for (size_t k = 0; k < dimension * dimension; k++) {
        if (a[k] != b[k]) {
            return false;
        }
    }
    return true;
}

mis_status mis_location_scales_create(mis_arena *arena, size_t count,
                                      const mis_density *const *proposals,
                                      const mis_location_scale **location_scales, mis_error *error)
{
    const size_t dimension = proposals[0]->dimension;
    mis_location_scale *items = MIS_NEW(arena, mis_location_scale, count);
    double *locations = MIS_NEW(arena, double, (dimension * count));
    double *spare = NULL;
    for (size_t j = 0; j < count; j++) {
        if (spare == NULL) {
            spare = MIS_NEW(arena, double, (dimension * dimension));
        }
        if (arena->failed) {
            return MIS_FAIL_MEMORY(error);
        }
        mis_shape *shape = &items[j].shape;
        MIS_TRY(describe(proposals[j], locations + j * dimension, spare, shape, error));
        if (j > 0 && same_factor(dimension, shape->cholesky, items[j - 1].shape.cholesky)) {
            shape->cholesky = items[j - 1].shape.cholesky;
        } else if (shape->cholesky == spare) {
            spare = NULL;
        }
        items[j].density = proposals[j];
        items[j].diagonal = is_diagonal(dimension, shape->cholesky);
    }
    *location_scales = items;
    return MIS_OK;
}

double mis_location_scale_entry(const mis_location_scale *location_scale, size_t row, size_t column)
{
    const size_t dimension = location_scale->density->dimension;
    const double *factor = location_scale->shape.cholesky;
    double sum = 0;
    for (size_t k = location_scale->diagonal ? row : 0; k <= row && k <= column; k++) {
        sum += factor[row * dimension + k] * factor[column * dimension + k];
    }
    return sum;
}
