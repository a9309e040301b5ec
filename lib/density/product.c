/* Independent parts over consecutive axes. */
#include "density/combine.h"

#include "base/hash.h"

#include <math.h>

typedef struct {
    mis_density base;
    size_t count;
    const mis_density *parts[];
} product;

static const product *product_of(const mis_density *density)
{
    return (const product *)density;
}

/* The part that an axis belongs to, and that part's first axis. */
static const mis_density *part_at(const mis_density *density, size_t axis, size_t *first)
{
    const mis_density *const *part = product_of(density)->parts;
    for (*first = 0; axis >= *first + (*part)->dimension; part++) {
        *first += (*part)->dimension;
    }
    return *part;
}

/* A zero factor wins over one that is infinite or undefined. */
static double log_multiply(double a, double b)
{
    return a == -INFINITY || b == -INFINITY ? -INFINITY : a + b;
}

static void evaluate(const mis_density *density, const mis_points *points, double *log_abs,
                     int8_t *sign)
{
    const product *self = product_of(density);
    double factor[MIS_BATCH];
    int8_t factor_sign[MIS_BATCH];
    for (size_t n = 0; n < points->count; n++) {
        log_abs[n] = 0;
    }
    for (size_t k = 0, first = 0; k < self->count; first += self->parts[k++]->dimension) {
        const mis_points axes = mis_points_axes(points, first, self->parts[k]->dimension);
        mis_density_evaluate(self->parts[k], &axes, factor, factor_sign);
        for (size_t n = 0; n < points->count; n++) {
            log_abs[n] = log_multiply(log_abs[n], factor[n]);
            sign[n] = sign[n] == factor_sign[n] || log_abs[n] == -INFINITY ? 1 : -1;
        }
    }
}

static void rounding(const mis_density *density, const mis_points *points, double *bound)
{
    const product *self = product_of(density);
    for (size_t k = 0, first = 0; k < self->count; first += self->parts[k++]->dimension) {
        const mis_points axes = mis_points_axes(points, first, self->parts[k]->dimension);
        mis_density_add_rounding(self->parts[k], &axes, bound);
    }
}

static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    const product *self = product_of(density);
    for (size_t k = 0, first = 0; k < self->count; first += self->parts[k++]->dimension) {
        mis_points axes = mis_points_axes(points, first, self->parts[k]->dimension);
        mis_density_sample(self->parts[k], random, &axes);
    }
}

static mis_interval support(const mis_density *density, size_t axis)
{
    size_t first = 0;
    const mis_density *part = part_at(density, axis, &first);
    return mis_density_support(part, axis - first);
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    size_t first = 0;
    const mis_density *part = part_at(density, axis, &first);
    mis_density_landmarks(part, axis - first, list);
}

static void landmarks_within(const mis_density *density, size_t axis, const mis_interval *box,
                             mis_landmarks *list)
{
    size_t first = 0;
    const mis_density *part = part_at(density, axis, &first);
    mis_density_landmarks_within(part, axis - first, box + first, list);
}

static mis_interval bounds(const mis_density *density, const mis_interval *box)
{
    const product *self = product_of(density);
    mis_interval total = {0, 0};
    for (size_t k = 0, first = 0; k < self->count; first += self->parts[k++]->dimension) {
        const mis_interval part = mis_density_bounds(self->parts[k], box + first);
        total.lower = log_multiply(total.lower, part.lower);
        total.upper = log_multiply(total.upper, part.upper);
    }
    return total;
}

static mis_shape shape(const mis_density *density)
{
    const product *self = product_of(density);
    return (mis_shape){.kind = MIS_SHAPE_PRODUCT, .part_count = self->count, .parts = self->parts};
}

static const mis_density_operations operations = {
    .evaluate = evaluate,
    .sample = sample,
    .rounding = rounding,
    .support = support,
    .landmarks = landmarks,
    .landmarks_within = landmarks_within,
    .bounds = bounds,
    .shape = shape,
};

mis_status mis_density_product(mis_arena *arena, size_t count, const mis_density *const *parts,
                               const mis_density **density, mis_error *error)
{
    if (count == 0) {
        return MIS_FAIL(error, MIS_INVALID, "a product needs at least one part");
    }
    if (count == 1) {
        *density = parts[0];
        return MIS_OK;
    }
    product *self =
        mis_arena_allocate(arena, 1, sizeof *self + count * sizeof(const mis_density *));
    if (self == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    self->base = (mis_density){.operations = &operations,
                               .key = mis_hash_text(0, "product"),
                               .normalised = true,
                               .can_sample = true};
    self->count = count;
    for (size_t k = 0; k < count; k++) {
        self->parts[k] = parts[k];
        self->base.dimension += parts[k]->dimension;
        self->base.key = mis_hash_integer(self->base.key, parts[k]->key);
        self->base.normalised &= parts[k]->normalised;
        self->base.can_sample &= parts[k]->can_sample;
        self->base.anchors |= parts[k]->anchors;
    }
    if (self->base.dimension > MIS_MAX_DIMENSION) {
        return MIS_FAIL(error, MIS_LIMIT, "the dimension is %zu, beyond the limit of %d",
                        self->base.dimension, MIS_MAX_DIMENSION);
    }
    *density = &self->base;
    return MIS_OK;
}
