#include "formula/symbolic.h"

#include "base/hash.h"
#include "formula/analysis/analysis.h"
#include "formula/analysis/enclosure.h"

static const mis_symbolic *self_of(const mis_density *density)
{
    return (const mis_symbolic *)density;
}

static void evaluate(const mis_density *density, const mis_points *points, double *log_abs,
                     int8_t *sign)
{
    mis_program_evaluate(self_of(density)->program, points,
                         &(mis_program_results){0, log_abs, sign, NULL});
}

static mis_interval support(const mis_density *density, size_t axis)
{
    return self_of(density)->support[axis];
}

static mis_interval bounds(const mis_density *density, const mis_interval *box)
{
    const mis_span values = mis_enclose(self_of(density)->root, box);
    if (mis_span_is_empty(&values)) {
        return (mis_interval){-INFINITY, INFINITY};
    }
    const mis_span sizes = mis_span_apply(MIS_OP_ABS, &values, &values);
    return (mis_interval){mis_wide_log(sizes.lower), mis_wide_log(sizes.upper)};
}

static void landmarks_within(const mis_density *density, size_t axis, const mis_interval *box,
                             mis_landmarks *list)
{
    mis_symbolic_landmarks(self_of(density), axis, box, list);
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    landmarks_within(density, axis, self_of(density)->support, list);
}

static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    return mis_expression_asymptote(self_of(density)->root, end);
}

static bool steps(const mis_density *density, mis_arena *arena, mis_steps *result)
{
    return mis_symbolic_steps(self_of(density), arena, result);
}

static const mis_density_operations operations = {
    .evaluate = evaluate,
    .support = support,
    .landmarks = landmarks,
    .landmarks_within = landmarks_within,
    .bounds = bounds,
    .asymptote = asymptote,
    .steps = steps,
};

const mis_symbolic *mis_symbolic_of(const mis_density *density)
{
    return density->operations == &operations ? self_of(density) : NULL;
}

mis_status mis_symbolic_create(mis_arena *arena, const mis_expression *root, size_t dimension,
                               bool divides, const mis_density **density, mis_error *error)
{
    mis_symbolic *self = MIS_NEW(arena, mis_symbolic, 1);
    mis_interval *box = MIS_NEW(arena, mis_interval, dimension);
    const mis_program *program = mis_program_compile(arena, 1, &root);
    if (self == NULL || box == NULL || program == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_expression_support(root, dimension, box);
    const mis_density base = {.operations = &operations,
                              .dimension = dimension,
                              .key = mis_hash_integer(root->key, dimension)};
    *self = (mis_symbolic){base, root, program, box, divides};
    *density = &self->base;
    return MIS_OK;
}
