/* Choosing between a formula as it is written and its normal form. The written one is kept unless
 * it loses digits, or defeats the search for landmarks. */
#include "formula/analysis/analysis.h"
#include "formula/polynomial/normal_form.h"

#include <float.h>

/* A form is replaced if it loses more digits than this, and the other loses far fewer. */
static const double noticeable_rounding = 1e3 * DBL_EPSILON;
static const double worthwhile_gain = 30;

/* Rounding may split a multiple root into several, but keeps them within this share of it. */
static const double same_place = 1e-3;

enum {
    PROBED_LANDMARKS = 32,
    PROBES = 8
};

typedef struct {
    double log_abs[PROBES];
    double rounding[PROBES];
} readings;

/* Near a landmark, and far from it. */
static readings probe(const mis_program *program, const mis_landmark *mark, double width)
{
    static const double distances[PROBES] = {3e-5, -7e-5, 0.3, -0.7,
                                             3e3,  -3e3,  3e9, -3e9}; /* in widths */
    double x[PROBES];
    int8_t sign[PROBES];
    readings result;
    for (size_t n = 0; n < PROBES; n++) {
        x[n] = mark->at + distances[n] * width;
    }
    mis_program_evaluate(program, &(mis_points){PROBES, 1, PROBES, x, NULL},
                         &(mis_program_results){0, result.log_abs, sign, result.rounding});
    return result;
}

/* At how many more probes the written formula loses digits that the form keeps than the reverse. An
 * error bound to first order fails where all digits are lost, so disagreement counts too. */
static int64_t count_gains(const mis_program *written, const mis_program *form,
                           const mis_landmarks *list)
{
    int64_t gains = 0;
    for (size_t k = 0; k < list->count; k += 1 + list->count / PROBED_LANDMARKS) {
        const mis_landmark *mark = &list->items[k];
        const double gap = k + 1 < list->count ? mark[1].at - mark->at : 0;
        const double width = mark->width > 0 ? mark->width : gap > 0 ? gap : 1;
        const readings a = probe(written, mark, width);
        const readings b = probe(form, mark, width);
        for (size_t n = 0; n < PROBES; n++) {
            const double least = noticeable_rounding * (1 + fabs(b.log_abs[n]));
            const double before =
                fmax(a.rounding[n], fabs(a.log_abs[n] - b.log_abs[n]) - b.rounding[n]);
            gains += before > fmax(least, worthwhile_gain * b.rounding[n]);
            gains -= b.rounding[n] > fmax(least, worthwhile_gain * before);
        }
    }
    return gains;
}

/* The most that rounding may have moved a jump, as a share of its place. */
static double worst_shift(const mis_landmarks *list)
{
    double worst = 0;
    for (size_t k = 0; k < list->count; k++) {
        worst = fmax(worst, list->items[k].uncertainty / fabs(list->items[k].at));
    }
    return worst;
}

static bool has_mark_near(const mis_landmarks *list, const mis_landmark *mark)
{
    const double reach = same_place * fabs(mark->at) + mark->uncertainty;
    for (size_t k = 0; k < list->count; k++) {
        if (fabs(list->items[k].at - mark->at) <= reach) {
            return true;
        }
    }
    return false;
}

/* Constants that are collected may be too fine for a double: 1 - tanh(x) > 1e-40 loses its jump. */
static bool loses_a_break(const mis_symbolic *form, const mis_symbolic *written)
{
    const mis_landmarks *marks = written->landmarks;
    bool lost = false;
    for (size_t k = 0;
         k < marks->count && written->root->constant.fine && marks->incomplete == NULL; k++) {
        lost = lost || (marks->items[k].kind == MIS_LANDMARK_BREAK &&
                        !has_mark_near(form->landmarks, &marks->items[k]));
    }
    return lost;
}

static bool is_more_accurate(const mis_symbolic *form, const mis_symbolic *written)
{
    const double shift = fmax(noticeable_rounding, worthwhile_gain * worst_shift(form->landmarks));
    return worst_shift(written->landmarks) > shift ||
           count_gains(written->program, form->program, form->landmarks) > 0;
}

static void find_landmarks(mis_arena *arena, mis_symbolic *function)
{
    mis_landmarks *list = MIS_NEW(arena, mis_landmarks, 1);
    if (list != NULL) {
        list->arena = arena;
        mis_symbolic_landmarks(function, 0, function->support, list);
    }
    function->landmarks = list;
}

static mis_status weigh_form(mis_arena *arena, mis_symbolic *self, mis_error *error)
{
    const mis_density *made = NULL;
    MIS_TRY(mis_symbolic_create(arena, self->form, 1, self->divides, &made, error));
    mis_symbolic other = *mis_symbolic_of(made);
    if (self->landmarks->incomplete == NULL &&
        worst_shift(self->landmarks) <= noticeable_rounding &&
        count_gains(self->program, other.program, self->landmarks) <= 0) {
        return MIS_OK;
    }
    other.base.key = self->base.key;
    other.written = self->written;
    other.form = self->form;
    find_landmarks(arena, &other);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    if (is_more_accurate(&other, self) && !loses_a_break(&other, self)) {
        *self = other;
    } else if (self->landmarks->incomplete != NULL && other.landmarks->incomplete == NULL) {
        other.program = self->program;
        *self = other;
    }
    return MIS_OK;
}

mis_status mis_symbolic_prepare(mis_arena *arena, const mis_density **density, mis_error *error)
{
    const mis_symbolic *written = mis_symbolic_of(*density);
    if (written->base.dimension > 1 || written->root->a == NULL) {
        return MIS_OK;
    }
    mis_symbolic *self = MIS_NEW(arena, mis_symbolic, 1);
    if (self == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *self = *written;
    self->form = mis_expression_normal_form_with_max(&(mis_builder){.arena = arena}, self->root);
    find_landmarks(arena, self);
    if (!arena->failed && self->form->key != self->root->key) {
        MIS_TRY(weigh_form(arena, self, error));
    }
    *density = &self->base;
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}
