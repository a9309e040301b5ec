#include "oracle/certified/integral/panel.h"

#include <stdlib.h>

void mis_tape_bounds_clear(mis_tape_bounds *found)
{
    for (size_t k = 0; k < found->capacity; k++) {
        mis_bounds_clear(&found->bounds[k]);
        mis_disc_clear(&found->discs[k]);
        mis_tail_form_clear(&found->tails[k]);
    }
    free(found->bounds);
    free(found->discs);
    free(found->tails);
    *found = (mis_tape_bounds){0};
}

bool mis_tape_bounds_reserve(mis_tape_bounds *found, size_t count)
{
    if (count <= found->capacity) {
        return true;
    }
    mis_tape_bounds_clear(found);
    found->bounds = calloc(count, sizeof *found->bounds);
    found->discs = calloc(count, sizeof *found->discs);
    found->tails = calloc(count, sizeof *found->tails);
    if (found->bounds == NULL || found->discs == NULL || found->tails == NULL) {
        return false;
    }
    for (; found->capacity < count; found->capacity++) {
        mis_bounds_init(&found->bounds[found->capacity]);
        mis_disc_init(&found->discs[found->capacity]);
        mis_tail_form_init(&found->tails[found->capacity]);
    }
    return true;
}

/* d is monotone in t, so it lies between its values at the panel's ends. */
static void bound_distance(mis_bounds *bounds, mis_disc *disc, const mis_line_chart *chart,
                           const arf_t start, slong scale, slong precision)
{
    mis_affine t;
    mis_bounds end;
    arb_t value;
    mis_affine_init(&t);
    mis_bounds_init(&end);
    arb_init(value);
    arb_one(t.slope);
    arb_mul_2exp_si(t.slope, t.slope, scale);
    for (int32_t side = 0; side < 2; side++) {
        arb_mul_si(value, t.slope, side, precision);
        arb_add_arf(value, value, start, precision);
        mis_line_chart_distance(value, chart, value, precision);
        mis_bounds_set_ball(side == 0 ? bounds : &end, value, precision);
    }
    arf_min(bounds->lower, bounds->lower, end.lower);
    arf_max(bounds->upper, bounds->upper, end.upper);

    arb_mul_2exp_si(t.centre, t.slope, -1);
    arb_add_arf(t.centre, t.centre, start, precision);
    mis_disc_set_ball(disc, chart->length->value);
    if (chart->map == MIS_MAP_LINEAR) {
        mis_affine_multiply(&disc->factor, &disc->factor, &t, precision);
    } else {
        (chart->map == MIS_MAP_TAIL ? mis_affine_add : mis_affine_subtract)(
            &disc->exponent, &disc->exponent, &t, precision);
    }
    mis_affine_clear(&t);
    mis_bounds_clear(&end);
    arb_clear(value);
}

void mis_line_chart_bound(mis_tape_bounds *found, const mis_line_chart *chart, const arf_t start,
                          slong scale, slong precision)
{
    for (size_t k = 0; k < chart->tape.count; k++) {
        mis_symbol *step = chart->tape.steps[k];
        step->slot = k;
        if (step->degree == 0) {
            mis_bounds_set_ball(&found->bounds[k], mis_symbol_value(step, precision), precision);
            mis_disc_set_ball(&found->discs[k], step->value);
        } else if (step->count == 0) {
            bound_distance(&found->bounds[k], &found->discs[k], chart, start, scale, precision);
        } else {
            mis_bounds_compute(found->bounds, step, precision);
            mis_disc_compute(found->discs, found->bounds, step, precision);
        }
    }
}

void mis_line_chart_bound_tail(mis_tape_bounds *found, const mis_line_chart *chart,
                               const mis_half_line *line)
{
    for (size_t k = 0; k < chart->tape.count; k++) {
        mis_symbol *step = chart->tape.steps[k];
        step->slot = k;
        if (step->degree == 0) {
            mis_tail_form_set_term(&found->tails[k], mis_symbol_value(step, line->precision), 0,
                                   line);
        } else if (step->count == 0) {
            mis_tail_form_set_term(&found->tails[k], chart->length->value,
                                   chart->map == MIS_MAP_TAIL ? 1 : -1, line);
        } else {
            mis_tail_compute(found->tails, step, line);
        }
    }
}
