/* A factor that the target and all the proposals share, and that g ignores, cancels from every
 * term u/phi. Its axes can be dropped. */
#include "oracle/survey/structure/reduce.h"

#include "density/combine.h"
#include "formula/symbolic.h"

#include <math.h>

typedef struct {
    const mis_density *leaf; /* the first part that was seen to hold the axis */
    size_t first;
    bool kept;
} axis_use;

static void note_leaves(const mis_density *function, size_t first, axis_use *axes)
{
    const mis_shape shape = mis_density_shape(function);
    if (function->dimension > 1 && shape.part_count > 0) {
        for (size_t k = 0; k < shape.part_count; k++) {
            note_leaves(shape.parts[k], first, axes);
            first += shape.kind == MIS_SHAPE_PRODUCT ? shape.parts[k]->dimension : 0;
        }
        return;
    }
    for (axis_use *use = axes + first; use < axes + first + function->dimension; use++) {
        if (use->leaf == NULL) {
            *use = (axis_use){function, first, use->kept};
        }
        use->kept |=
            !function->normalised || use->leaf->key != function->key || use->first != first;
    }
}

/* The function without its dropped leaves. Null if none is left, or there is no memory. */
static const mis_density *without(mis_arena *arena, const mis_density *function, size_t first,
                                  const axis_use *axes)
{
    const mis_shape shape = mis_density_shape(function);
    if (function->dimension == 1 || shape.part_count == 0) {
        return axes[first].kept ? function : NULL;
    }
    const bool sum = shape.kind == MIS_SHAPE_SUM;
    const mis_density **parts = MIS_NEW(arena, const mis_density *, shape.part_count);
    mis_constant *weights = MIS_NEW(arena, mis_constant, shape.part_count);
    size_t count = 0;
    for (size_t k = 0; k < shape.part_count && !arena->failed; k++) {
        parts[count] = without(arena, shape.parts[k], first, axes);
        weights[count].value = sum ? exp(shape.log_weights[k]) : 1;
        count += parts[count] != NULL;
        first += sum ? 0 : shape.parts[k]->dimension;
    }
    const mis_density *result = NULL;
    if (count > 0) {
        arena->failed |= (sum ? mis_density_sum(arena, count, weights, parts, &result, NULL)
                              : mis_density_product(arena, count, parts, &result, NULL)) != MIS_OK;
    }
    return result;
}

/* Whether each sum keeps an axis, or else weighs 1, so that no weight is lost with the axes. */
static bool keeps_weights(const mis_density *function, size_t first, const axis_use *axes)
{
    const mis_shape shape = mis_density_shape(function);
    bool fine = function->normalised;
    for (size_t axis = first; axis < first + function->dimension; axis++) {
        fine |= axes[axis].kept;
    }
    for (size_t k = 0; k < shape.part_count && fine && function->dimension > 1; k++) {
        fine = keeps_weights(shape.parts[k], first, axes);
        first += shape.kind == MIS_SHAPE_PRODUCT ? shape.parts[k]->dimension : 0;
    }
    return fine;
}

static const mis_density *renumber(mis_arena *arena, const mis_symbolic *g, const axis_use *axes)
{
    mis_builder builder = {.arena = arena};
    const mis_expression **values = MIS_NEW(arena, const mis_expression *, g->base.dimension);
    size_t count = 0;
    for (size_t axis = 0; values != NULL && axis < g->base.dimension; axis++) {
        values[axis] = mis_build_variable(&builder, count);
        count += axes[axis].kept;
    }
    const mis_expression *root =
        values != NULL ? mis_build_substitute(&builder, g->root, values) : NULL;
    const mis_density *result = NULL;
    if (root != NULL && builder.status == MIS_OK) {
        (void)mis_symbolic_create(arena, root, count, false, &result, NULL);
    }
    return result;
}

/* Marks the axes that must stay, and counts them. At least one does. */
static size_t choose_axes(const mis_integrand_set *set, const mis_symbolic *g, axis_use *axes)
{
    note_leaves(set->target, 0, axes);
    for (size_t k = 0; k < set->groups.count; k++) {
        note_leaves(set->groups.densities[k], 0, axes);
    }
    bool any = false;
    for (size_t axis = 0; axis < set->dimension; axis++) {
        axes[axis].kept |= g != NULL && mis_expression_uses(g->root, axis);
        axes[axes[axis].first].kept |= axes[axis].kept;
        any |= axes[axis].kept;
    }
    axes[0].kept |= !any;
    size_t count = 0;
    for (size_t axis = 0; axis < set->dimension; axis++) {
        axes[axis].kept |= axes[axes[axis].first].kept;
        count += axes[axis].kept;
    }
    return count;
}

void mis_integrand_set_drop_shared(mis_arena *arena, mis_integrand_set *set)
{
    const mis_symbolic *g = set->g != NULL ? mis_symbolic_of(set->g) : NULL;
    axis_use *axes = MIS_NEW(arena, axis_use, set->dimension);
    const mis_density **densities = MIS_NEW(arena, const mis_density *, set->groups.count);
    if (arena->failed || set->target == NULL || (set->g != NULL && g == NULL)) {
        return;
    }
    mis_integrand_set result = *set;
    result.dimension = choose_axes(set, g, axes);
    if (result.dimension == set->dimension || !keeps_weights(set->target, 0, axes)) {
        return;
    }
    result.target = without(arena, set->target, 0, axes);
    result.g = g != NULL ? renumber(arena, g, axes) : NULL;
    result.groups.densities = densities;
    for (size_t k = 0; k < set->groups.count; k++) {
        densities[k] = without(arena, set->groups.densities[k], 0, axes);
    }
    if (!arena->failed && (g == NULL || result.g != NULL)) {
        *set = result;
    }
}

mis_status mis_integrand_set_reduce(mis_arena *arena, const mis_integrand_set *set,
                                    mis_integrand_set *reduced, mis_error *error)
{
    mis_integrand_set result = *set;
    if (result.dimension > 1) {
        mis_integrand_set_drop_shared(arena, &result);
    }
    if (result.dimension > 1) {
        mis_integrand_set_project(arena, &result);
    }
    *reduced = result;
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}
