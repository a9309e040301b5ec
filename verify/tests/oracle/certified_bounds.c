/* The three bounds of the certified oracle, on random formulas: each must hold the formula's value
 * at random points. A bound that is too tight would hardly ever show in an integral, so it is
 * sought here. MIS_TEST_ROUNDS asks for a longer search. */
#include "base/random.h"
#include "oracle/certified/integral/panel.h"
#include "support/suite.h"

#include <stdlib.h>

enum {
    PRECISION = 100,
    POINT_PRECISION = 400,
    SYMBOLS = 14,
    POINTS = 5,
    ROUNDS = 1500
};

typedef struct {
    mis_random random;
    mis_symbols table;
    mis_line_chart chart;
    mis_tape_bounds found;
    size_t checked; /* values that were held to a finite bound */
    uint64_t round;
} trial;

static int64_t pick(trial *self, int64_t count)
{
    return (int64_t)(mis_random_uniform(&self->random) * (double)count);
}

static mis_symbol *random_constant(trial *self)
{
    mis_symbol *fraction =
        mis_symbol_ratio(&self->table, pick(self, 15) - 7, (size_t)pick(self, 4) + 1);
    return pick(self, 8) > 0 ? fraction
                             : mis_symbol_divide(&self->table, fraction,
                                                 mis_symbol_atom(&self->table, MIS_SYMBOL_PI));
}

static mis_symbol *random_step(trial *self, mis_symbol *a, mis_symbol *b)
{
    mis_symbols *table = &self->table;
    mis_symbol *constant = random_constant(self);
    switch (pick(self, 12)) {
    case 0:
    case 1:
        return mis_symbol_add(table, a, constant);
    case 2:
    case 3:
        return mis_symbol_add(table, mis_symbol_multiply(table, constant, a), b);
    case 4:
        return mis_symbol_multiply(table, a, b);
    case 5:
    case 6:
        return mis_symbol_power(table, a, constant);
    case 7:
        return mis_symbol_max(table, a, b);
    case 8:
        return mis_symbol_apply(table, MIS_SYMBOL_EXP, mis_symbol_multiply(table, constant, a));
    default: {
        const int64_t kind = MIS_SYMBOL_ABS + pick(self, MIS_SYMBOL_LGAMMA + 1 - MIS_SYMBOL_ABS);
        return kind == MIS_SYMBOL_PROPORTION ? mis_symbol_add(table, a, b)
                                             : mis_symbol_apply(table, (mis_symbol_kind)kind, a);
    }
    }
}

static void open_trial(trial *self, uint64_t round, int64_t first_map)
{
    mis_random_init(&self->random, 1, round, "certified bounds", 0);
    mis_symbols_init(&self->table);
    self->round = round;
    mis_symbol *symbols[SYMBOLS] = {mis_symbol_atom(&self->table, MIS_SYMBOL_DISTANCE)};
    for (int64_t k = 1; k < SYMBOLS; k++) {
        mis_symbol *a = symbols[k - 1 - pick(self, k < 4 ? k : 4)];
        mis_symbol *next = random_step(self, a, symbols[pick(self, k)]);
        symbols[k] = next->degree > 0 ? next : a;
    }
    self->chart = (mis_line_chart){
        .length = mis_symbol_ratio(&self->table, pick(self, 9) + 1, 3),
        .map = (mis_line_map)(first_map + pick(self, MIS_MAP_TAIL + 1 - first_map)),
        .tape = mis_tape_of(&self->table.arena, &self->table, SYMBOLS, symbols)};
    mis_symbol_value(self->chart.length, POINT_PRECISION);
    ck_assert(mis_tape_bounds_reserve(&self->found, self->chart.tape.count));
}

static void evaluate(const trial *self, double t)
{
    arb_t point;
    arb_init(point);
    arb_set_d(point, t);
    mis_line_chart_distance(point, &self->chart, point, POINT_PRECISION);
    mis_tape_evaluate(&self->chart.tape, point, POINT_PRECISION);
    arb_clear(point);
}

static void expect(trial *self, bool holds, const char *bound, size_t step)
{
    self->checked++;
    if (!holds) {
        ck_abort_msg("round %lu: the %s of step %zu, of kind %d, misses its value",
                     (unsigned long)self->round, bound, step,
                     (int)self->chart.tape.steps[step]->kind);
    }
}

static bool meets(const mis_bounds *bounds, const arb_t value)
{
    mis_bounds own;
    mis_bounds_init(&own);
    mis_bounds_set_ball(&own, value, POINT_PRECISION);
    const bool met =
        arf_cmp(bounds->lower, own.upper) <= 0 && arf_cmp(own.lower, bounds->upper) <= 0;
    mis_bounds_clear(&own);
    return met;
}

static bool has_listed_sign(const mis_symbol *symbol)
{
    const int sign = arb_sgn_nonzero(symbol->value);
    return sign == 0 || (symbol->signs & (sign > 0 ? MIS_SIGN_POSITIVE : MIS_SIGN_NEGATIVE)) != 0;
}

/* The continuation of a step from the panel, by Arb's complex functions. The steps hold their
 * values at a point of the panel, which choose the sides. It is NaN where the branch is in doubt.
 */
static void continue_step(acb_ptr values, const trial *self, const mis_symbol *step)
{
    static void (*const functions[])(acb_t, const acb_t, slong) = {
        [MIS_SYMBOL_EXP] = acb_exp,           [MIS_SYMBOL_LOG] = acb_log,
        [MIS_SYMBOL_EXPM1] = acb_expm1,       [MIS_SYMBOL_LOG1P] = acb_log1p,
        [MIS_SYMBOL_SIN] = acb_sin,           [MIS_SYMBOL_COS] = acb_cos,
        [MIS_SYMBOL_ATAN] = acb_atan,         [MIS_SYMBOL_ERF] = acb_hypgeom_erf,
        [MIS_SYMBOL_ERFC] = acb_hypgeom_erfc, [MIS_SYMBOL_LGAMMA] = acb_lgamma};
    const mis_symbol *first = step->operands[0];
    const mis_symbol *last = step->operands[step->count - 1];
    acb_ptr result = values + step->slot;
    acb_srcptr a = values + first->slot;
    mag_t turn;
    mag_init(turn);
    mis_affine_get_spread(turn, &self->found.discs[first->slot].exponent);
    const bool branches = step->kind == MIS_SYMBOL_LOG || step->kind == MIS_SYMBOL_POWER;
    const bool doubtful = branches && mag_cmp_2exp_si(turn, 0) > 0;
    mag_clear(turn);
    acb_indeterminate(result);
    if (doubtful || !arb_is_finite(step->value)) {
        return;
    }
    if (mis_bounds_is_point(&self->found.bounds[step->slot]) ||
        (step->kind >= MIS_SYMBOL_POSITIVE && step->kind <= MIS_SYMBOL_FLOOR)) {
        acb_set_arb(result, step->value);
    } else if (step->kind == MIS_SYMBOL_SUM) {
        acb_t weight;
        acb_init(weight);
        acb_set_fmpq(result, &step->weights[step->count], PRECISION);
        for (size_t k = 0; k < step->count; k++) {
            acb_set_fmpq(weight, &step->weights[k], PRECISION);
            acb_addmul(result, weight, values + step->operands[k]->slot, PRECISION);
        }
        acb_clear(weight);
    } else if (step->kind == MIS_SYMBOL_PRODUCT || step->kind == MIS_SYMBOL_POWER) {
        (step->kind == MIS_SYMBOL_POWER ? acb_pow : acb_mul)(result, a, values + last->slot,
                                                             PRECISION);
    } else if (step->kind == MIS_SYMBOL_MAX && !arb_overlaps(first->value, last->value)) {
        acb_set(result, arb_gt(first->value, last->value) ? a : values + last->slot);
    } else if (step->kind == MIS_SYMBOL_ABS && arb_sgn_nonzero(first->value) != 0) {
        acb_mul_si(result, a, arb_sgn_nonzero(first->value), PRECISION);
    } else if (functions[step->kind] != NULL && acb_is_finite(a)) {
        functions[step->kind](result, a, PRECISION);
    }
}

static void affine_at(acb_t value, const mis_affine *model, const acb_t z)
{
    acb_mul_arb(value, z, model->slope, PRECISION);
    acb_add_arb(value, value, model->centre, PRECISION);
    acb_add_error_mag(value, model->remainder);
}

/* At a point on the edge of the disc, where an analytic function is furthest from its model. */
static void check_discs(trial *self, double centre, double width)
{
    const mis_tape *tape = &self->chart.tape;
    const slong count = (slong)tape->count;
    acb_ptr values = _acb_vec_init(count + 3);
    acb_ptr z = values + count;
    acb_ptr exponent = z + 1;
    acb_ptr factor = z + 2;
    acb_set_d(z, 2 * mis_random_uniform(&self->random));
    acb_exp_pi_i(z, z, PRECISION);
    for (size_t k = 0; k < tape->count; k++) {
        const mis_symbol *step = tape->steps[k];
        const mis_disc *disc = &self->found.discs[k];
        if (step->degree == 0) {
            acb_set_arb(values + k, step->value);
        } else if (step->count == 0) {
            acb_set_d(values + k, centre);
            acb_set_d(factor, width);
            acb_addmul(values + k, factor, z, PRECISION);
            if (self->chart.map != MIS_MAP_LINEAR) {
                acb_mul_si(values + k, values + k, self->chart.map == MIS_MAP_END ? -1 : 1,
                           PRECISION);
                acb_exp(values + k, values + k, PRECISION);
            }
            acb_mul_arb(values + k, values + k, self->chart.length->value, PRECISION);
        } else if (mis_disc_is_analytic(disc)) {
            continue_step(values, self, step);
        } else {
            acb_indeterminate(values + k);
        }
        if (step->degree > 0 && acb_is_finite(values + k)) {
            affine_at(exponent, &disc->exponent, z);
            affine_at(factor, &disc->factor, z);
            acb_exp(exponent, exponent, PRECISION);
            acb_mul(factor, factor, exponent, PRECISION);
            expect(self, acb_overlaps(factor, values + k), "disc", k);
        }
    }
    _acb_vec_clear(values, count + 3);
}

static void check_panel(trial *self)
{
    const slong scale = 2 - pick(self, 9);
    const double width = ldexp(1, (int)scale);
    const double start = width * (double)pick(self, 40) / 4;
    arf_t exact;
    mis_bounds sizes;
    mag_ptr ends = _mag_vec_init(2);
    arb_t size;
    arf_init(exact);
    mis_bounds_init(&sizes);
    arb_init(size);
    arf_set_d(exact, start);
    mis_line_chart_bound(&self->found, &self->chart, exact, scale, PRECISION);
    for (size_t n = 0; n < POINTS; n++) {
        evaluate(self, start + width * mis_random_uniform(&self->random));
        for (size_t k = 0; k < self->chart.tape.count; k++) {
            const mis_symbol *step = self->chart.tape.steps[k];
            if (step->degree == 0 || !arb_is_finite(step->value)) {
                continue;
            }
            expect(self, has_listed_sign(step), "sign", k);
            expect(self, meets(&self->found.bounds[k], step->value), "interval", k);
            mis_bounds_get_sizes(ends, ends + 1, &self->found.bounds[k]);
            mis_disc_narrow(ends, ends + 1, &self->found.discs[k], PRECISION);
            arf_set_mag(sizes.lower, ends);
            arf_set_mag(sizes.upper, ends + 1);
            arb_abs(size, step->value);
            expect(self, meets(&sizes, size), "size", k);
        }
        check_discs(self, start + width / 2, width);
    }
    arf_clear(exact);
    mis_bounds_clear(&sizes);
    _mag_vec_clear(ends, 2);
    arb_clear(size);
}

static void growth_at(arb_t value, const mis_growth_sum *growth, double t)
{
    arb_t term;
    arb_t part;
    arb_init(term);
    arb_init(part);
    arb_zero(value);
    for (size_t k = 0; k < growth->count; k++) {
        arb_set_d(part, t);
        mis_ball_scale(term, part, growth->terms[k].rate, POINT_PRECISION);
        arb_exp(term, term, POINT_PRECISION);
        arb_pow_fmpq(part, part, growth->terms[k].power, POINT_PRECISION);
        arb_mul(term, term, part, POINT_PRECISION);
        arb_addmul(value, term, growth->terms[k].coefficient, POINT_PRECISION);
    }
    arb_clear(term);
    arb_clear(part);
}

/* In logarithms, where a wide exponent still bounds the value from below. */
static bool form_holds(const mis_tail_form *form, const arb_t value, double t)
{
    arb_ptr balls = _arb_vec_init(3);
    arb_ptr exponent = balls;
    arb_ptr factor = balls + 1;
    arb_ptr other = balls + 2;
    growth_at(exponent, &form->exponent, t);
    growth_at(factor, &form->factor, t);
    arb_exp(other, exponent, POINT_PRECISION);
    arb_mul(other, other, factor, POINT_PRECISION);
    bool holds = arb_overlaps(other, value);
    if (arb_sgn_nonzero(factor) != 0 && arb_sgn_nonzero(value) != 0) {
        arb_div(other, value, factor, POINT_PRECISION);
        holds = holds && arb_sgn_nonzero(factor) == arb_sgn_nonzero(value);
        arb_log(other, other, POINT_PRECISION);
        holds = holds && arb_overlaps(other, exponent);
    }
    _arb_vec_clear(balls, 3);
    return holds;
}

static void check_tail(trial *self)
{
    const double start = MIS_LEAST_TAIL_START << pick(self, 3);
    mis_half_line line = {.precision = PRECISION};
    mis_bounds bounds;
    arb_init(line.start);
    mis_bounds_init(&bounds);
    arb_set_d(line.start, start);
    mis_line_chart_bound_tail(&self->found, &self->chart, &line);
    for (size_t n = 0; n < POINTS; n++) {
        const double t = start + (double)(n * n * n) * mis_random_uniform(&self->random);
        evaluate(self, t);
        for (size_t k = 0; k < self->chart.tape.count; k++) {
            const mis_symbol *step = self->chart.tape.steps[k];
            const mis_tail_form *form = &self->found.tails[k];
            if (step->degree > 0 && arb_is_finite(step->value) && mis_tail_form_is_known(form)) {
                expect(self, form_holds(form, step->value, t), "tail", k);
                mis_tail_form_get_bounds(&bounds, form, &line);
                expect(self, meets(&bounds, step->value), "tail's range", k);
            }
        }
    }
    arb_clear(line.start);
    mis_bounds_clear(&bounds);
}

START_TEST(every_bound_holds_the_values_of_random_formulas)
{
    const char *asked = getenv("MIS_TEST_ROUNDS");
    const uint64_t rounds = asked != NULL ? strtoull(asked, NULL, 10) : ROUNDS;
    trial self = {0};
    for (uint64_t round = 0; round < rounds; round++) {
        open_trial(&self, round, _i == 0 ? MIS_MAP_LINEAR : MIS_MAP_END);
        (_i == 0 ? check_panel : check_tail)(&self);
        mis_symbols_clear(&self.table);
    }
    ck_assert_uint_gt(self.checked, 40 * rounds);
    mis_tape_bounds_clear(&self.found);
    flint_cleanup();
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, every_bound_holds_the_values_of_random_formulas, 0, 2);
}
