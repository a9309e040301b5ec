/* Each chart is cut into panels of t, and those that run to infinity into panels and a half-line.
 * An integrand is done with on a piece once its mass there is negligible, or once it is analytic on
 * the panel's disc and a Gauss rule is accurate enough. Otherwise the piece is cut in two. Every
 * bound goes into the radius of the result, so the choices made here affect only its width. */
#include "oracle/certified/integral/quadrature.h"

#include "base/context.h"
#include "oracle/certified/integral/panel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    GUARD_BITS = 40,
    SHARING_BITS = 6,   /* each piece is allowed this much less error than the whole */
    PROBE_SCALE = -24,  /* of the panel on which a break is tried for being regular */
    FARTHEST_SCALE = 40 /* of t; a shape of 1e-6 needs about 2^28 */
};

/* Limits, at 64 bits of accuracy. They grow with the accuracy, as the work of an easy case does. */
static const double most_pieces = 6000;
static const double pieces_for_each_chart = 100;
static const double most_work = 2e8;    /* in operations on balls */
static const double bounding_work = 12; /* of an operation on a panel's bounds */
static const double tail_work = 40;

/* From `start` to start + 2^scale, or to infinity from start = 2^scale. */
typedef struct {
    const mis_line_chart *chart;
    arf_t start;
    slong scale;
    bool endless;
    const uint8_t *open; /* a bit for each integral that still needs it */
} piece;

typedef struct {
    mis_integrator *integrator;
    mis_arena arena;
    size_t count;
    mis_symbol *const *integrals;
    slong bits;
    slong precision;
    mis_tape_bounds found;
    arb_ptr totals;
    mag_ptr sizes; /* a lower bound on the integral of the size of each integrand */
    piece *pieces; /* a queue: wide pieces come first, so that the sizes are soon known */
    size_t piece_count;
    double piece_limit;
    double work_left;
    mis_integration outcome;
} mesh;

slong mis_working_precision(slong bits)
{
    return bits + GUARD_BITS;
}

static bool is_open(const uint8_t *open, size_t k)
{
    return (open[k / 8] >> (k % 8) & 1) != 0;
}

static void set_closed(uint8_t *open, size_t k)
{
    open[k / 8] &= (uint8_t) ~(1U << (k % 8));
}

/* The piece that starts at parent's start + steps * 2^scale. */
static void push(mesh *self, const piece *parent, ulong steps, slong scale, bool endless)
{
    piece *pieces = MIS_GROW(&self->arena, piece, self->pieces, self->piece_count);
    if (pieces == NULL) {
        return;
    }
    self->pieces = pieces;
    piece *next = &pieces[self->piece_count++];
    *next = (piece){parent->chart, .scale = scale, .endless = endless, .open = parent->open};
    arf_init(next->start);
    arf_set_ui(next->start, steps);
    arf_mul_2exp_si(next->start, next->start, scale);
    arf_add(next->start, next->start, parent->start, ARF_PREC_EXACT, ARF_RND_DOWN);
    next->scale += endless;
}

static const char *place_of(mesh *self, const piece *part)
{
    const mis_line_chart *chart = part->chart;
    arb_t x;
    arb_init(x);
    arb_set_arf(x, part->start);
    mis_line_chart_distance(x, chart, x, self->precision);
    arb_mul_si(x, x, chart->direction, self->precision);
    const bool at_break = chart->map == MIS_MAP_END && arf_cmp_si(part->start, 16) >= 0;
    const bool in_tail = chart->map == MIS_MAP_TAIL && arf_cmp_si(part->start, 4) >= 0;
    if (at_break) {
        arb_zero(x);
    }
    arb_add(x, x, chart->origin->place->value, self->precision);
    const double place = arf_get_d(arb_midref(x), ARF_RND_NEAR);
    arb_clear(x);
    return in_tail && (part->endless || !isfinite(place))
               ? mis_arena_format(&self->arena, "as x goes to %sinf",
                                  chart->direction < 0 ? "-" : "")
               : mis_arena_format(&self->arena, "near x = %.6g", place);
}

static void refuse(mesh *self, const piece *part, const char *what)
{
    self->outcome.refusal =
        mis_arena_format(&self->integrator->table->arena, "%s %s", what, place_of(self, part));
    size_t culprit = 0;
    for (size_t k = 0; k < self->count; k++) {
        culprit = is_open(part->open, k) ? k : culprit;
    }
    if (self->work_left >= 0) { /* it was not for the number of integrals, and would recur */
        self->integrals[culprit]->refusal = self->outcome.refusal;
    }
}

/* If the mass is negligible, it is added to the radius. */
static bool neglect(mesh *self, size_t k, const mag_t mass)
{
    mag_t allowed;
    mag_init(allowed);
    mag_mul_2exp_si(allowed, self->sizes + k, -self->bits - SHARING_BITS);
    const bool negligible = mag_cmp(mass, allowed) <= 0;
    if (negligible) {
        arb_add_error_mag(self->totals + k, mass);
    }
    mag_clear(allowed);
    return negligible;
}

/* Whether the half-line is done with. */
static bool treat_half_line(mesh *self, const piece *part, uint8_t *open)
{
    mis_half_line line = {.precision = self->precision};
    mag_t mass;
    arb_init(line.start);
    mag_init(mass);
    arb_set_arf(line.start, part->start);
    mis_line_chart_bound_tail(&self->found, part->chart, &line);
    self->work_left -= tail_work * (double)part->chart->tape.size;
    bool done = true;
    for (size_t k = 0; k < self->count; k++) {
        if (!is_open(open, k)) {
            continue;
        }
        const mis_tail_form *form = &self->found.tails[part->chart->results[k]->slot];
        mis_tail_get_mass(mass, form, &line);
        if (neglect(self, k, mass)) {
            set_closed(open, k);
        } else if (mis_tail_diverges(form, &line)) {
            self->integrals[k]->diverges = self->outcome.diverges = true;
        } else {
            done = false;
        }
    }
    arb_clear(line.start);
    mag_clear(mass);
    return done;
}

/* The panel's width times the integrand's bound on the disc. */
static void get_disc_mass(mag_t mass, const mesh *self, const piece *part, size_t k)
{
    mis_disc_get_size(mass, &self->found.discs[part->chart->results[k]->slot], self->precision);
    mag_mul_2exp_si(mass, mass, part->scale);
}

static void apply_rule(mesh *self, const piece *part, const uint8_t *open, slong nodes)
{
    const mis_line_chart *chart = part->chart;
    const mis_ball_rule *rule = mis_ball_rule_of(&self->integrator->rules, nodes);
    arb_t point;
    mag_t error;
    arb_init(point);
    mag_init(error);
    for (slong j = 0; j < rule->count && !mis_cancel_requested(); j++) {
        arb_mul_2exp_si(point, rule->nodes + j, part->scale);
        arb_add_arf(point, point, part->start, self->precision);
        mis_line_chart_distance(point, chart, point, self->precision);
        mis_tape_evaluate(&chart->tape, point, self->precision);
        arb_mul_2exp_si(point, rule->weights + j, part->scale);
        for (size_t k = 0; k < self->count; k++) {
            if (is_open(open, k)) {
                arb_addmul(self->totals + k, chart->results[k]->value, point, self->precision);
            }
        }
    }
    for (size_t k = 0; k < self->count; k++) {
        if (is_open(open, k)) {
            get_disc_mass(error, self, part, k);
            mis_ball_rule_error(error, error, rule->count);
            arb_add_error_mag(self->totals + k, error);
            arb_get_mag_lower(error, self->totals + k);
            mag_max(self->sizes + k, self->sizes + k, error);
        }
    }
    self->work_left -= (double)rule->count * (double)chart->tape.size;
    arb_clear(point);
    mag_clear(error);
}

/* Whether the panel is done with. */
static bool treat_panel(mesh *self, const piece *part, uint8_t *open)
{
    mag_t least;
    mag_t most;
    mag_init(least);
    mag_init(most);
    mis_line_chart_bound(&self->found, part->chart, part->start, part->scale, self->precision);
    self->work_left -= bounding_work * (double)part->chart->tape.size;
    double nodes = 0;
    for (size_t k = 0; k < self->count; k++) {
        if (!is_open(open, k)) {
            continue;
        }
        const size_t slot = part->chart->results[k]->slot;
        mis_bounds_get_sizes(least, most, &self->found.bounds[slot]);
        mis_disc_narrow(least, most, &self->found.discs[slot], self->precision);
        mag_mul_2exp_si(least, least, part->scale);
        mag_mul_2exp_si(most, most, part->scale);
        mag_max(self->sizes + k, self->sizes + k, least);
        if (neglect(self, k, most)) {
            set_closed(open, k);
            continue;
        }
        get_disc_mass(most, self, part, k);
        mag_mul_2exp_si(least, self->sizes + k, -self->bits - SHARING_BITS);
        nodes = fmax(nodes, fmax(2, mis_ball_rule_size(most, least)));
    }
    mag_clear(least);
    mag_clear(most);
    /* A panel that needs twice the nodes of a gentle one is no cheaper than its halves. */
    const bool done = nodes <= (double)self->bits / 2 + 8;
    if (done && nodes > 0) {
        apply_rule(self, part, open, (slong)nodes);
    }
    return done;
}

static void treat(mesh *self, piece part)
{
    const size_t bytes = self->count / 8 + 1;
    uint8_t *open = MIS_NEW(&self->arena, uint8_t, bytes);
    if (open == NULL) {
        return;
    }
    part.open = memcpy(open, part.open, bytes);
    if ((part.endless ? treat_half_line : treat_panel)(self, &part, open) ||
        self->outcome.diverges) {
        return;
    }
    if (part.scale >= FARTHEST_SCALE || part.scale < GUARD_BITS / 2 - self->precision) {
        refuse(self, &part, "no bound was found for an integrand");
    } else if (self->work_left < 0 || (double)self->piece_count > self->piece_limit) {
        refuse(self, &part, "the limit on work was reached, with an integrand still unsettled");
    } else {
        const slong scale = part.endless ? part.scale : part.scale - 1;
        push(self, &part, 0, scale, false);
        push(self, &part, 1, scale, part.endless);
    }
}

/* Whether every integrand is analytic at the chart's break, so that the chart can be linear. */
static bool is_regular(mesh *self, mis_line_chart *chart)
{
    mis_line_chart_choose(&self->arena, self->integrator->table, chart, self->count,
                          MIS_MAP_LINEAR);
    if (self->arena.failed || !mis_tape_bounds_reserve(&self->found, chart->tape.count)) {
        return false;
    }
    arf_t zero;
    arf_init(zero);
    mis_line_chart_bound(&self->found, chart, zero, PROBE_SCALE, self->precision);
    arf_clear(zero);
    bool regular = true;
    for (size_t k = 0; regular && k < self->count; k++) {
        regular = mis_disc_is_analytic(&self->found.discs[chart->results[k]->slot]);
    }
    return regular;
}

static void open_chart(mesh *self, mis_line_chart *chart, mis_symbol *const *integrands,
                       const uint8_t *all)
{
    mis_symbols *table = self->integrator->table;
    const mis_line_map map = chart->map;
    mis_line_chart_substitute(&self->arena, table, chart, self->count, integrands, self->precision);
    if (map == MIS_MAP_TAIL || !is_regular(self, chart)) {
        mis_line_chart_choose(&self->arena, table, chart, self->count, map);
    }
    if (!mis_tape_bounds_reserve(&self->found, chart->tape.count)) {
        self->arena.failed = true;
    }
    piece whole = {.chart = chart, .open = all};
    arf_init(whole.start);
    push(self, &whole, 0, 0, false);
    if (chart->map != MIS_MAP_LINEAR) {
        _Static_assert(MIS_LEAST_TAIL_START == 4, "the half-line follows [1, 2] and [2, 4]");
        push(self, &whole, 1, 0, false);
        push(self, &whole, 1, 1, false);
        push(self, &whole, 2, 1, true);
    }
    arf_clear(whole.start);
}

static bool is_stopped(const mesh *self)
{
    return self->arena.failed || self->integrator->table->full || mis_cancel_requested() ||
           self->outcome.diverges || self->outcome.refusal != NULL;
}

static void integrate(mesh *self)
{
    mis_symbols *table = self->integrator->table;
    mis_symbol **integrands = MIS_NEW(&self->arena, mis_symbol *, self->count);
    uint8_t *all = MIS_NEW(&self->arena, uint8_t, self->count / 8 + 1);
    if (integrands == NULL || all == NULL) {
        return;
    }
    memset(all, UINT8_MAX, self->count / 8 + 1);
    for (size_t k = 0; k < self->count; k++) {
        integrands[k] = self->integrals[k]->operands[0];
    }
    const mis_breaks breaks = mis_breaks_find(&self->arena, table, self->count, integrands,
                                              &self->integrator->guesses, self->precision);
    size_t chart_count = 0;
    mis_line_chart *charts = mis_line_charts(&self->arena, table, &breaks, &chart_count);
    const size_t size = mis_tape_of(&self->arena, table, self->count, integrands).size;
    if (!mis_symbols_have_room(table, (double)size * (double)chart_count)) {
        self->outcome.refusal = "there are too many integrals, for so many jumps and kinks";
    }
    for (size_t k = 0; k < chart_count && !is_stopped(self); k++) {
        open_chart(self, &charts[k], integrands, all);
    }
    const double effort = fmax(1, (double)self->bits / 64);
    self->piece_limit = effort * (most_pieces + pieces_for_each_chart * (double)chart_count);
    self->work_left = effort * sqrt(effort) * most_work;
    for (size_t k = 0; k < self->piece_count && !is_stopped(self); k++) {
        treat(self, self->pieces[k]);
    }
}

mis_integration mis_quadrature(mis_integrator *integrator, size_t count,
                               mis_symbol *const *integrals, slong bits)
{
    mesh self = {.integrator = integrator,
                 .count = count,
                 .integrals = integrals,
                 .bits = bits,
                 .precision = mis_working_precision(bits),
                 .totals = _arb_vec_init((slong)count),
                 .sizes = _mag_vec_init((slong)count)};
    if (integrator->rules.precision != self.precision) {
        mis_ball_rules_clear(&integrator->rules);
        integrator->rules.precision = self.precision;
    }
    integrate(&self);
    if (self.arena.failed) {
        integrator->table->full = integrator->table->arena.failed = true;
    }
    if (integrator->table->full || mis_cancel_requested()) {
        self.outcome =
            (mis_integration){.refusal = "the formulas grew past the limit on their size"};
    }
    for (size_t k = 0; k < count && !self.outcome.diverges && self.outcome.refusal == NULL; k++) {
        arb_swap(integrals[k]->value, self.totals + k);
        integrals[k]->precision = self.precision;
    }
    for (size_t k = 0; k < self.piece_count; k++) {
        arf_clear(self.pieces[k].start);
    }
    _arb_vec_clear(self.totals, (slong)count);
    _mag_vec_clear(self.sizes, (slong)count);
    mis_tape_bounds_clear(&self.found);
    mis_arena_clear(&self.arena);
    return self.outcome;
}
