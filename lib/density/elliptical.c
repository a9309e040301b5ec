#include "density/elliptical.h"

#include "base/hash.h"
#include "base/matrix.h"
#include "density/families/scalar.h"
#include "density/families/special.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    mis_density base;
    double degrees;
    double log_constant;
    double *location;
    double *factor;  /* L, with L L' the matrix */
    double *inverse; /* of L */
    double numbers[];
} elliptical;

static const elliptical *elliptical_of(const mis_density *density)
{
    return (const elliptical *)density;
}

/* r^2 = |L^-1 (x - location)|^2. Taking the difference first keeps the digits of a far centre. */
static void square_radii(const elliptical *self, const mis_points *points, double *squares)
{
    const size_t d = self->base.dimension;
    double z[MIS_BATCH];
    double difference[MIS_BATCH];
    memset(squares, 0, points->count * sizeof *squares);
    for (size_t i = 0; i < d; i++) {
        memset(z, 0, points->count * sizeof *z);
        for (size_t j = 0; j <= i; j++) {
            const double weight = self->inverse[i * d + j];
            if (weight == 0) {
                continue;
            }
            const double *x = points->x + j * points->stride;
            double origin = self->location[j];
            if (points->anchored != NULL) {
                mis_points_standardise(points, j, origin, 1, difference, NULL);
                x = difference;
                origin = 0;
            }
            for (size_t n = 0; n < points->count; n++) {
                z[n] += weight * (x[n] - origin);
            }
        }
        for (size_t n = 0; n < points->count; n++) {
            squares[n] += z[n] * z[n];
        }
    }
}

/* log r^2, for a point so far out that r^2 overflows. */
static double log_square_radius(const elliptical *self, const mis_points *points, size_t n)
{
    const size_t d = self->base.dimension;
    double log_square = -INFINITY;
    for (size_t i = 0; i < d; i++) {
        mis_number z = {0};
        for (size_t j = 0; j <= i; j++) {
            const mis_number distance = mis_points_distance(points, j, n, self->location[j]);
            if (distance.sign != 0 && !isfinite(distance.log_abs)) {
                return distance.log_abs;
            }
            z = mis_number_add(z, mis_number_scale(distance, self->inverse[i * d + j]));
        }
        log_square = mis_log_add(log_square, 2 * mis_number_log(z));
    }
    return log_square;
}

static void log_density(const mis_density *density, const mis_points *points, double *log_abs)
{
    const elliptical *self = elliptical_of(density);
    double squares[MIS_BATCH];
    square_radii(self, points, squares);
    if (isinf(self->degrees)) {
        for (size_t n = 0; n < points->count; n++) {
            const double square =
                isnan(squares[n]) ? exp(log_square_radius(self, points, n)) : squares[n];
            log_abs[n] = self->log_constant - square / 2;
        }
        return;
    }
    for (size_t n = 0; n < points->count; n++) {
        squares[n] /= self->degrees;
    }
    mis_vector_log1p(points->count, squares, log_abs);
    const double exponent = (self->degrees + (double)density->dimension) / 2;
    for (size_t n = 0; n < points->count; n++) {
        if (!(squares[n] < 1e300)) {
            log_abs[n] = log_square_radius(self, points, n) - log(self->degrees);
        }
        log_abs[n] = self->log_constant - exponent * log_abs[n];
    }
}

/* Fills the points with L z, for standard normal z. The last axis goes first, so it is in place. */
static void correlate(const elliptical *self, mis_random *random, mis_points *points)
{
    const size_t d = self->base.dimension;
    for (size_t i = 0; i < d; i++) {
        mis_random_normals(random, points->count, points->x + i * points->stride);
    }
    for (size_t i = d; i-- > 0;) {
        double *x = points->x + i * points->stride;
        for (size_t n = 0; n < points->count; n++) {
            x[n] *= self->factor[i * d + i];
        }
        for (size_t j = 0; j < i; j++) {
            const double weight = self->factor[i * d + j];
            const double *z = points->x + j * points->stride;
            for (size_t n = 0; weight != 0 && n < points->count; n++) {
                x[n] += weight * z[n];
            }
        }
    }
}

/* A Student variate is a normal one over sqrt(2 G/nu), for a gamma variate G of shape nu/2. */
static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    const elliptical *self = elliptical_of(density);
    const size_t count = points->count;
    double log_stretch[MIS_BATCH];
    double stretch[MIS_BATCH];
    memset(log_stretch, 0, count * sizeof *log_stretch);
    correlate(self, random, points);
    if (isfinite(self->degrees)) {
        const double log_mean = log(self->degrees / 2);
        mis_random_log_gammas(random, self->degrees / 2, count, log_stretch);
        for (size_t n = 0; n < count; n++) {
            log_stretch[n] = (log_mean - log_stretch[n]) / 2;
        }
    }
    mis_vector_exp(count, log_stretch, stretch);
    for (size_t i = 0; i < density->dimension; i++) {
        double *x = points->x + i * points->stride;
        if (points->anchored == NULL) {
            for (size_t n = 0; n < count; n++) {
                x[n] = self->location[i] + stretch[n] * x[n];
            }
            continue;
        }
        for (size_t n = 0; n < count; n++) {
            mis_points_place(points, i, n, self->location[i],
                             mis_number_scale(mis_number_from_log(log_stretch[n]), x[n]));
        }
    }
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    const elliptical *self = elliptical_of(density);
    double width = 0;
    for (size_t j = 0; j <= axis; j++) {
        width = hypot(width, self->factor[axis * density->dimension + j]);
    }
    mis_landmarks_add(list, MIS_LANDMARK_PEAK, self->location[axis], width);
}

static mis_shape shape(const mis_density *density)
{
    const elliptical *self = elliptical_of(density);
    const bool normal = isinf(self->degrees);
    return (mis_shape){.kind = normal ? MIS_SHAPE_NORMAL : MIS_SHAPE_STUDENT,
                       .location = self->location,
                       .cholesky = self->factor,
                       .degrees = normal ? 0 : self->degrees};
}

static const mis_density_operations operations = {
    .log_density = log_density,
    .sample = sample,
    .landmarks = landmarks,
    .shape = shape,
};

static mis_status factorise(size_t d, const double *matrix, double *factor, mis_error *error)
{
    for (size_t i = 0; i < d; i++) {
        for (size_t j = 0; j < i; j++) {
            const double entry = matrix[i * d + j];
            const double mirror = matrix[j * d + i];
            if (fabs(entry - mirror) >
                1e-12 * sqrt(fabs(matrix[i * d + i])) * sqrt(fabs(matrix[j * d + j]))) {
                return MIS_FAIL(error, MIS_INVALID,
                                "the matrix is not symmetric: entry (%zu, %zu) is %.15g, but entry "
                                "(%zu, %zu) is %.15g",
                                j + 1, i + 1, mirror, i + 1, j + 1, entry);
            }
        }
    }
    mis_matrix_copy(d, matrix, factor);
    const size_t rows = mis_matrix_factor(d, factor, NULL, 4 * (double)d * DBL_EPSILON);
    return rows == d
               ? MIS_OK
               : MIS_FAIL(error, MIS_INVALID,
                          "the matrix is not positive definite: it fails at row %zu", rows + 1);
}

static void invert(size_t d, const double *factor, double *inverse)
{
    for (size_t i = 0; i < d; i++) {
        double *row = inverse + i * d;
        row[i] = 1;
        for (size_t k = 0; k < i; k++) {
            for (size_t j = 0; j <= k; j++) {
                row[j] -= factor[i * d + k] * inverse[k * d + j];
            }
        }
        for (size_t j = 0; j <= i; j++) {
            row[j] /= factor[i * d + i];
        }
    }
}

/* One dimension has families of its own, which also know their tails. */
static mis_status create_scalar(mis_arena *arena, const elliptical *self,
                                const mis_density **density, mis_error *error)
{
    const mis_constant values[] = {
        {.value = self->degrees}, {.value = self->location[0]}, {.value = self->factor[0]}};
    const mis_argument arguments[] = {
        {.items = &values[0]}, {.items = &values[1]}, {.items = &values[2]}};
    if (isinf(self->degrees)) {
        return mis_family_normal.create(arena, arguments + 1, density, error);
    }
    return mis_family_student_t.create(arena, arguments, density, error);
}

static void describe(elliptical *self, size_t d)
{
    self->base =
        (mis_density){.operations = &operations,
                      .dimension = d,
                      .key = mis_hash_double(mis_hash_text(0, "elliptical"), self->degrees),
                      .normalised = true,
                      .can_sample = true,
                      .anchors = self->degrees < MIS_HEAVY_EXPONENT};
    self->log_constant = isinf(self->degrees) ? -(double)d * MIS_LOG_SQRT_2PI
                                              : mis_special_student_constant(self->degrees, d);
    for (size_t i = 0; i < d; i++) {
        const double width = self->factor[i * d + i];
        self->log_constant -= log(width);
        self->base.anchors |= mis_points_need_anchor(self->location[i], width);
        self->base.key = mis_hash_double(self->base.key, self->location[i]);
        for (size_t j = 0; j <= i; j++) {
            self->base.key = mis_hash_double(self->base.key, self->factor[i * d + j]);
        }
    }
}

mis_status mis_elliptical_create(mis_arena *arena, double degrees, size_t dimension,
                                 const double *location, const double *matrix,
                                 const mis_density **density, mis_error *error)
{
    const size_t d = dimension;
    if (d == 0 || d > MIS_MAX_DIMENSION) {
        return MIS_FAIL(error, MIS_LIMIT, "the dimension is %zu, outside the limits of 1 and %d", d,
                        MIS_MAX_DIMENSION);
    }
    elliptical *self =
        mis_arena_allocate(arena, 1, sizeof *self + (2 * d + 1) * d * sizeof(double));
    if (self == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    self->degrees = degrees;
    self->location = self->numbers;
    self->factor = self->location + d;
    self->inverse = self->factor + d * d;
    memcpy(self->location, location, d * sizeof *location);
    MIS_TRY(factorise(d, matrix, self->factor, error));
    if (d == 1) {
        return create_scalar(arena, self, density, error);
    }
    invert(d, self->factor, self->inverse);
    describe(self, d);
    *density = &self->base;
    return MIS_OK;
}

mis_status mis_elliptical_from_arguments(mis_arena *arena, double degrees,
                                         const mis_argument *location, const mis_argument *matrix,
                                         const mis_density **density, mis_error *error)
{
    const size_t d = location->columns;
    if (d == 0 || matrix->rows != d || matrix->columns != d) {
        return MIS_FAIL(
            error, MIS_INVALID,
            "mismatched dimensions: the mean has %zu entries, but the matrix is %zu by %zu", d,
            matrix->rows, matrix->columns);
    }
    double *values = calloc(d + d * d, sizeof *values);
    if (values == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < d + d * d; k++) {
        values[k] = k < d ? location->items[k].value : matrix->items[k - d].value;
    }
    const mis_status status =
        mis_elliptical_create(arena, degrees, d, values, values + d, density, error);
    free(values);
    return status;
}
