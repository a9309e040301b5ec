#include "judge/view.h"

#include "density/combine.h"

#include <math.h>

static bool is_elliptical(const mis_shape *shape)
{
    return shape->kind == MIS_SHAPE_NORMAL || shape->kind == MIS_SHAPE_STUDENT;
}

/* The member of the shape's family that has one variable. */
static mis_status make_line(mis_arena *arena, const mis_shape *shape, double location, double scale,
                            const mis_density **line, mis_error *error)
{
    const mis_constant values[] = {
        {.value = shape->degrees}, {.value = location}, {.value = scale}};
    mis_argument arguments[MIS_COUNT(values)];
    for (size_t k = 0; k < MIS_COUNT(values); k++) {
        arguments[k] = (mis_argument){.rows = 1, .columns = 1, .items = &values[k]};
    }
    if (shape->kind == MIS_SHAPE_NORMAL) {
        return mis_family_create(arena, mis_family_find("normal"), arguments + 1, 2, line, error);
    }
    return mis_family_create(arena, mis_family_find("student_t"), arguments, 3, line, error);
}

static double scale_of_axis(const mis_shape *shape, size_t dimension, size_t axis)
{
    double scale = 0;
    for (size_t k = 0; k <= axis; k++) {
        scale = hypot(scale, shape->cholesky[axis * dimension + k]);
    }
    return scale;
}

/* Null if the marginal is not known. */
static mis_status find_marginal(mis_arena *arena, const mis_density *density, size_t axis,
                                const mis_density **marginal, mis_error *error)
{
    const mis_shape shape = mis_density_shape(density);
    *marginal = density->dimension == 1 && density->normalised ? density : NULL;
    if (density->dimension == 1 || !density->normalised || shape.kind == MIS_SHAPE_OPAQUE) {
        return MIS_OK;
    }
    if (is_elliptical(&shape)) {
        return make_line(arena, &shape, shape.location[axis],
                         scale_of_axis(&shape, density->dimension, axis), marginal, error);
    }
    if (shape.kind == MIS_SHAPE_PRODUCT) {
        size_t part = 0;
        for (; axis >= shape.parts[part]->dimension; part++) {
            axis -= shape.parts[part]->dimension;
        }
        return find_marginal(arena, shape.parts[part], axis, marginal, error);
    }
    mis_constant *weights = MIS_NEW(arena, mis_constant, shape.part_count);
    const mis_density **parts = MIS_NEW(arena, const mis_density *, shape.part_count);
    if (weights == NULL || parts == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < shape.part_count; k++) {
        weights[k].value = exp(shape.log_weights[k]);
        MIS_TRY(find_marginal(arena, shape.parts[k], axis, &parts[k], error));
        if (parts[k] == NULL) {
            return MIS_OK;
        }
    }
    return mis_density_sum(arena, shape.part_count, weights, parts, marginal, error);
}

/* With z = L^-1 (x - location), the view is the sum of z[first] ... z[last] over the root of their
 * number. Its weights w solve L' w = that unit vector. */
static mis_status add_whitened(mis_arena *arena, const mis_density *density, mis_view view,
                               size_t first, size_t last, mis_views *views, mis_error *error)
{
    const mis_shape shape = mis_density_shape(density);
    const size_t dimension = density->dimension;
    double *weights = MIS_NEW(arena, double, last + 1);
    if (weights == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t row = last + 1; row-- > 0;) {
        double rest = row >= first ? 1 / sqrt((double)(last - first + 1)) : 0;
        for (size_t k = row + 1; k <= last; k++) {
            rest -= shape.cholesky[k * dimension + row] * weights[k];
        }
        weights[row] = rest / shape.cholesky[row * dimension + row];
        view.weight_sum += fabs(weights[row]);
        view.magnitude += fabs(weights[row]) *
                          (fabs(shape.location[row]) + 10 * scale_of_axis(&shape, dimension, row));
    }
    view.name = first == last ? mis_arena_format(arena, "whitened x%zu", view.axis + last + 1)
                              : mis_arena_format(arena, "whitened x%zu + x%zu",
                                                 view.axis + first + 1, view.axis + last + 1);
    view.diagonal = first != last;
    view.span = last + 1;
    view.weights = weights;
    view.origin = shape.location;
    views->items[views->count++] = view;
    return MIS_OK;
}

/* The density covers the axes from `axis` on. */
static mis_status add_views(mis_arena *arena, const mis_density *density, size_t axis,
                            mis_views *views, mis_error *error)
{
    const mis_shape shape = mis_density_shape(density);
    if (density->dimension > 1 && shape.kind == MIS_SHAPE_PRODUCT) {
        for (size_t k = 0; k < shape.part_count; axis += shape.parts[k++]->dimension) {
            MIS_TRY(add_views(arena, shape.parts[k], axis, views, error));
        }
        return MIS_OK;
    }
    views->separate &= density->dimension == 1 || shape.kind == MIS_SHAPE_NORMAL;
    if (density->dimension > 1 && is_elliptical(&shape)) {
        mis_view view = {.axis = axis, .factor = axis, .normal = shape.kind == MIS_SHAPE_NORMAL};
        MIS_TRY(make_line(arena, &shape, 0, 1, &view.density, error));
        for (size_t k = 0; k + 1 < 2 * density->dimension && views->count < views->most; k++) {
            MIS_TRY(add_whitened(arena, density, view, k / 2, (k + 1) / 2, views, error));
        }
        return MIS_OK;
    }
    for (size_t k = 0; k < density->dimension && views->count < views->most; k++) {
        mis_view view = {.name = mis_arena_format(arena, "x%zu", axis + k + 1),
                         .axis = axis + k,
                         .factor = axis};
        MIS_TRY(find_marginal(arena, density, k, &view.density, error));
        if (view.density != NULL) {
            views->items[views->count++] = view;
        }
    }
    return MIS_OK;
}

mis_status mis_views_find(mis_arena *arena, const mis_density *density, mis_views *views,
                          mis_error *error)
{
    views->count = 0;
    views->separate = true;
    MIS_TRY(add_views(arena, density, 0, views, error));
    if (density->dimension == 1 && views->count == 1) {
        views->items[0].name = "x";
    }
    return MIS_OK;
}

bool mis_views_independent(const mis_view *a, const mis_view *b)
{
    return !a->diagonal && !b->diagonal && (a->factor != b->factor || a->normal);
}

double mis_view_project(const mis_view *view, const mis_points *points, size_t n)
{
    double sum = 0;
    for (size_t k = 0; k < view->span; k++) {
        sum +=
            view->weights[k] * (points->x[(view->axis + k) * points->stride + n] - view->origin[k]);
    }
    return sum;
}
