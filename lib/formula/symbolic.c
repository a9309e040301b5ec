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

static void rounding(const mis_density *density, const mis_points *points, double *bound)
{
    double log_abs[MIS_BATCH];
    double own[MIS_BATCH] = {0};
    int8_t sign[MIS_BATCH];
    mis_program_evaluate(self_of(density)->program, points,
                         &(mis_program_results){0, log_abs, sign, own});
    for (size_t n = 0; n < points->count; n++) {
        bound[n] += own[n];
    }
}

static mis_interval support(const mis_density *density, size_t axis)
{
    return self_of(density)->support[axis];
}

static mis_interval bounds(const mis_density *density, const mis_interval *box)
{
    const mis_span values = mis_enclose_outward(self_of(density)->root, box);
    if (mis_span_is_empty(&values)) {
        return (mis_interval){-INFINITY, INFINITY};
    }
    const mis_span sizes = mis_span_apply(MIS_OP_ABS, &values, &values);
    return (mis_interval){mis_wide_log(sizes.lower), mis_wide_log(sizes.upper)};
}

static void landmarks_within(const mis_density *density, size_t axis, const mis_interval *box,
                             mis_landmarks *list)
{
    const mis_symbolic *self = self_of(density);
    const mis_landmarks *kept = self->landmarks;
    if (kept == NULL || box->lower > self->support->lower || box->upper < self->support->upper) {
        mis_symbolic_landmarks(self, axis, box, list);
        return;
    }
    for (size_t k = 0; k < kept->count; k++) {
        mis_landmark *items = MIS_GROW(list->arena, mis_landmark, list->items, list->count);
        if (items == NULL) {
            list->incomplete = "out of memory";
            return;
        }
        list->items = items;
        items[list->count++] = kept->items[k];
    }
    list->incomplete = kept->incomplete != NULL ? kept->incomplete : list->incomplete;
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    landmarks_within(density, axis, self_of(density)->support, list);
}

static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    const mis_symbolic *self = self_of(density);
    const mis_asymptote first = mis_expression_asymptote(self->written, end);
    if (self->form == NULL || self->form->key == self->written->key ||
        mis_asymptote_is_sharp(&first) ||
        self->written->constant.fine) { /* the normal form would take a near tie for a tie */
        return first;
    }
    const mis_asymptote second = mis_expression_asymptote(self->form, end);
    return first.kind == MIS_ASYMPTOTE_UNKNOWN || mis_asymptote_is_sharp(&second) ? second : first;
}

static bool steps(const mis_density *density, mis_arena *arena, mis_steps *result)
{
    return mis_symbolic_steps(self_of(density), arena, result);
}

static const mis_density_operations operations = {
    .evaluate = evaluate,
    .rounding = rounding,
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
    *self = (mis_symbolic){base, root, root, NULL, NULL, program, box, divides};
    *density = &self->base;
    return MIS_OK;
}
