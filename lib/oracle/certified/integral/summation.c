/* The terms are added outwards from 0. Those from exp(T) on are bounded as the integral of
 * f(floor(d)) over d >= exp(T), which is a tail like any other. */
#include "oracle/certified/integral/summation.h"

#include "base/context.h"
#include "oracle/certified/integral/panel.h"

#include <math.h>

static const double tail_step = 0.5;  /* in T, between one bound and the next */
static const double most_terms = 3e5; /* in each direction */
static const double most_work = 1e8;  /* in operations on balls */

typedef struct {
    mis_arena arena;
    size_t count;
    mis_symbol *const *integrals;
    slong bits;
    mis_half_line line;
    mis_symbol **terms;
    mis_tape tape; /* of those */
    mis_tape_bounds found;
    arb_ptr totals;
    mag_ptr sizes; /* the sum of the sizes of the terms so far */
} series;

static void open_tail(series *self, mis_symbols *table, mis_line_chart *chart)
{
    mis_symbol *whole =
        mis_symbol_apply(table, MIS_SYMBOL_FLOOR, mis_symbol_atom(table, MIS_SYMBOL_DISTANCE));
    for (size_t k = 0; k < self->tape.count; k++) {
        mis_symbol *step = self->tape.steps[k];
        step->image = step->degree == 0  ? step
                      : step->count == 0 ? mis_symbol_scale(table, chart->direction, 1, whole)
                                         : mis_symbol_rebuild(table, step);
    }
    chart->length = mis_symbol_integer(table, 1);
    mis_symbol_value(chart->length, self->line.precision);
    chart->integrands = MIS_NEW(&self->arena, mis_symbol *, self->count);
    for (size_t k = 0; !self->arena.failed && k < self->count; k++) {
        chart->integrands[k] = self->terms[k]->image;
    }
    mis_line_chart_choose(&self->arena, table, chart, self->count, MIS_MAP_TAIL);
    self->arena.failed |= !mis_tape_bounds_reserve(&self->found, chart->tape.count);
}

static void add_term(series *self, slong n)
{
    arb_t x;
    mag_t size;
    arb_init(x);
    mag_init(size);
    arb_set_si(x, n);
    mis_tape_evaluate(&self->tape, x, self->line.precision);
    for (size_t k = 0; k < self->count; k++) {
        arb_add(self->totals + k, self->totals + k, self->terms[k]->value, self->line.precision);
        arb_get_mag(size, self->terms[k]->value);
        mag_add(self->sizes + k, self->sizes + k, size);
    }
    arb_clear(x);
    mag_clear(size);
}

/* Whether what is left in one direction is negligible for every sum. If so, it joins the radii. */
static bool close_tail(series *self, const mis_line_chart *chart, mis_integration *outcome)
{
    mag_ptr masses = _mag_vec_init((slong)self->count + 1);
    mag_ptr allowed = masses + self->count;
    mis_line_chart_bound_tail(&self->found, chart, &self->line);
    bool negligible = true;
    for (size_t k = 0; k < self->count; k++) {
        const mis_tail_form *form = &self->found.tails[chart->results[k]->slot];
        mis_tail_get_mass(masses + k, form, &self->line);
        mag_mul_2exp_si(allowed, self->sizes + k, -self->bits);
        negligible = negligible && mag_cmp(masses + k, allowed) <= 0;
        if (mis_tail_diverges(form, &self->line)) {
            self->integrals[k]->diverges = outcome->diverges = true;
        }
    }
    for (size_t k = 0; negligible && k < self->count; k++) {
        arb_add_error_mag(self->totals + k, masses + k);
    }
    _mag_vec_clear(masses, (slong)self->count + 1);
    return negligible;
}

static mis_integration add_up(series *self, mis_symbols *table)
{
    mis_line_chart tails[] = {{.direction = -1}, {.direction = 1}};
    bool closed[] = {false, false};
    mis_integration outcome = {0};
    open_tail(self, table, &tails[0]);
    open_tail(self, table, &tails[1]);
    add_term(self, 0);
    slong reached = 0;
    for (size_t step = 0; !(closed[0] && closed[1]) && !outcome.diverges; step++) {
        const double start = MIS_LEAST_TAIL_START + tail_step * (double)step;
        const double last = ceil(exp(start)) + 1; /* a little past the start of the bound */
        if (last > fmin(most_terms, most_work / (double)self->tape.size) || self->arena.failed ||
            table->full || mis_cancel_requested()) {
            return (mis_integration){
                .refusal = "the limit on work was reached before the rest of a sum was negligible"};
        }
        arb_set_d(self->line.start, start);
        for (size_t side = 0; side < 2; side++) {
            for (slong n = reached + 1; !closed[side] && n <= (slong)last; n++) {
                add_term(self, tails[side].direction * n);
            }
            closed[side] = closed[side] || close_tail(self, &tails[side], &outcome);
        }
        reached = (slong)last;
    }
    for (size_t k = 0; k < self->count && !outcome.diverges; k++) {
        mag_mul_2exp_si(self->sizes + k, self->sizes + k, -self->bits / 2);
        if (!arb_is_finite(self->totals + k) ||
            mag_cmp(arb_radref(self->totals + k), self->sizes + k) > 0) {
            outcome.refusal = "a term of a sum is undefined, or rests on a tie";
        }
    }
    return outcome;
}

mis_integration mis_summation(mis_integrator *integrator, size_t count,
                              mis_symbol *const *integrals, slong bits)
{
    series self = {.count = count,
                   .integrals = integrals,
                   .bits = bits,
                   .line.precision = mis_working_precision(bits),
                   .totals = _arb_vec_init((slong)count),
                   .sizes = _mag_vec_init((slong)count)};
    arb_init(self.line.start);
    self.terms = MIS_NEW(&self.arena, mis_symbol *, count);
    for (size_t k = 0; self.terms != NULL && k < count; k++) {
        self.terms[k] = integrals[k]->operands[0];
    }
    self.tape =
        mis_tape_of(&self.arena, integrator->table, self.arena.failed ? 0 : count, self.terms);
    mis_integration outcome = {.refusal = "out of memory"};
    if (!self.arena.failed) {
        outcome = add_up(&self, integrator->table);
    }
    for (size_t k = 0; k < count && !outcome.diverges && outcome.refusal == NULL; k++) {
        arb_swap(integrals[k]->value, self.totals + k);
        integrals[k]->precision = self.line.precision;
    }
    integrator->table->arena.failed |= self.arena.failed;
    arb_clear(self.line.start);
    _arb_vec_clear(self.totals, (slong)count);
    _mag_vec_clear(self.sizes, (slong)count);
    mis_tape_bounds_clear(&self.found);
    mis_arena_clear(&self.arena);
    return outcome;
}
