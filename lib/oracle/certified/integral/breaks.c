#include "oracle/certified/integral/breaks.h"

#include "oracle/certified/symbol/value.h"

#include <math.h>

enum {
    SIMPLE_DENOMINATOR = 10000, /* the largest of a fraction that a guess is tried as */
    MOST_TRIALS = 200000,       /* of a function at a guess */
    LARGEST_FUNCTION = 2000     /* in symbols, with a shared one counted at each use */
};

/* How far from a guess, relative to it, its root is sought. The two differ, so that halving does
 * not land on a short root. */
static const double reach_below = 1.0e-7;
static const double reach_above = 1.3e-7;

typedef struct {
    mis_arena *arena;
    mis_symbols *table;
    slong precision;
    size_t function_count;
    mis_symbol **functions; /* whose zeros are breaks */
    mis_breaks breaks;
} search;

/* A sum whose first weight is 1, so that its multiples are one symbol. */
static mis_symbol *monic(mis_symbols *table, mis_symbol *function)
{
    return function->kind == MIS_SYMBOL_SUM && function->count > 0
               ? mis_symbol_divide(table, function, mis_symbol_fraction(table, function->weights))
               : function;
}

bool mis_break_annuls(mis_symbols *table, const mis_break *point, mis_symbol *function)
{
    bool found = false;
    for (size_t k = 0; !found && k < point->vanishing_count; k++) {
        found = point->vanishing[k] == monic(table, function);
    }
    return found;
}

/* Lists the simplest functions whose zeros are those of the symbol. */
static void watch(search *self, mis_symbol *symbol)
{
    if (symbol->degree == 0 || mis_symbol_is_nonzero(symbol) ||
        symbol->visit == self->table->visit) {
        return;
    }
    symbol->visit = self->table->visit;
    const mis_symbol_kind kind = symbol->kind;
    if (kind == MIS_SYMBOL_LOG) {
        watch(self, mis_symbol_subtract(self->table, symbol->operands[0],
                                        mis_symbol_integer(self->table, 1)));
    } else if (kind == MIS_SYMBOL_X || kind == MIS_SYMBOL_SIN || kind == MIS_SYMBOL_COS ||
               (kind == MIS_SYMBOL_SUM && symbol->signs == MIS_SIGN_ANY &&
                monic(self->table, symbol) != symbol->operands[0])) {
        mis_symbol **functions =
            MIS_GROW(self->arena, mis_symbol *, self->functions, self->function_count);
        if (functions != NULL) {
            self->functions = functions;
            functions[self->function_count++] = monic(self->table, symbol);
        }
    } else {
        for (size_t k = 0; k < symbol->count; k++) {
            watch(self, symbol->operands[k]);
        }
    }
}

static void watch_step(search *self, const mis_symbol *step)
{
    const fmpz *whole =
        step->kind == MIS_SYMBOL_POWER ? mis_symbol_as_integer(step->operands[1]) : NULL;
    switch (step->kind) {
    case MIS_SYMBOL_MAX:
        watch(self, mis_symbol_subtract(self->table, step->operands[0], step->operands[1]));
        break;
    case MIS_SYMBOL_LOG1P:
        watch(self,
              mis_symbol_add(self->table, step->operands[0], mis_symbol_integer(self->table, 1)));
        break;
    case MIS_SYMBOL_POWER:
    case MIS_SYMBOL_ABS:
    case MIS_SYMBOL_POSITIVE:
    case MIS_SYMBOL_NOT_NEGATIVE:
    case MIS_SYMBOL_LOG:
    case MIS_SYMBOL_LGAMMA:
        if (whole == NULL || fmpz_sgn(whole) < 0) {
            watch(self, step->operands[0]);
        }
        break;
    default:
        break;
    }
}

/* A place that cannot be told from one that is already there is left out. */
static void add(search *self, mis_symbol *place, mis_symbol *vanishing)
{
    mis_breaks *breaks = &self->breaks;
    arb_srcptr value = mis_symbol_value(place, self->precision);
    size_t k = breaks->count;
    while (k > 0 && arb_lt(value, breaks->items[k - 1].place->value)) {
        k--;
    }
    if (arb_is_finite(value) && (k == 0 || arb_gt(value, breaks->items[k - 1].place->value))) {
        mis_break *items = MIS_GROW(self->arena, mis_break, breaks->items, breaks->count);
        if (items == NULL) {
            return;
        }
        for (size_t j = breaks->count++; j > k; j--) {
            items[j] = items[j - 1];
        }
        items[k++] = (mis_break){.place = place};
        breaks->items = items;
    }
    mis_break *point = k > 0 ? &breaks->items[k - 1] : NULL;
    if (vanishing != NULL && point != NULL && point->place == place) {
        mis_symbol **list =
            MIS_GROW(self->arena, mis_symbol *, point->vanishing, point->vanishing_count);
        if (list != NULL) {
            point->vanishing = list;
            list[point->vanishing_count++] = vanishing;
        }
    }
}

static void solve_linear(search *self, mis_symbol *function)
{
    mis_symbols *table = self->table;
    mis_symbol *at_zero = mis_symbol_at(table, function, mis_symbol_integer(table, 0));
    mis_symbol *at_one = mis_symbol_at(table, function, mis_symbol_integer(table, 1));
    mis_symbol *fall = mis_symbol_subtract(table, at_zero, at_one);
    if (!arb_contains_zero(mis_symbol_value(fall, self->precision))) {
        add(self, mis_symbol_divide(table, at_zero, fall), function);
    }
}

/* Whether it is continuous wherever it is finite, and small enough to be evaluated with no tape. */
static bool is_simple(const mis_symbol *symbol, size_t *size)
{
    if (symbol->degree == 0) {
        return true;
    }
    bool simple = ++*size <= LARGEST_FUNCTION && symbol->kind != MIS_SYMBOL_POSITIVE &&
                  symbol->kind != MIS_SYMBOL_NOT_NEGATIVE && symbol->kind != MIS_SYMBOL_FLOOR;
    for (size_t k = 0; simple && k < symbol->count; k++) {
        simple = is_simple(symbol->operands[k], size);
    }
    return simple;
}

/* The first convergent of the continued fraction of x that is within reach of it, or null. */
static mis_symbol *nearby_fraction(mis_symbols *table, double x)
{
    double above[] = {1, floor(x)};
    double below[] = {0, 1};
    double rest = x - floor(x);
    while (below[1] <= SIMPLE_DENOMINATOR && fabs(above[1]) < 0x1p53) {
        if (fabs(above[1] / below[1] - x) <= reach_below * fabs(x)) {
            return mis_symbol_ratio(table, (int64_t)above[1], (size_t)below[1]);
        }
        const double whole = floor(1 / rest);
        const double next[] = {whole * above[1] + above[0], whole * below[1] + below[0]};
        rest = 1 / rest - whole;
        above[0] = above[1];
        below[0] = below[1];
        above[1] = next[0];
        below[1] = next[1];
    }
    return NULL;
}

static int sign_at(const search *self, mis_symbol *function, mis_symbol *place)
{
    arb_srcptr x = mis_symbol_value(place, self->precision);
    return arb_sgn_nonzero(mis_symbol_value_at(function, x, self->precision));
}

/* A root is a fraction, or a fraction of pi, if the function is seen to vanish there. Otherwise it
 * is defined by a change of sign. */
static void solve_near(search *self, mis_symbol *function, double guess)
{
    mis_symbols *table = self->table;
    const double size = guess == 0 ? reach_below : fabs(guess);
    arb_t range;
    arb_init(range);
    arb_set_d(range, guess);
    mag_set_d(arb_radref(range), 2 * reach_above * size);
    arb_srcptr values = mis_symbol_value_at(function, range, self->precision);
    const bool finite = arb_is_finite(values);
    const bool may_vanish = arb_contains_zero(values);
    arb_clear(range);
    for (size_t k = 0; may_vanish && k < 2; k++) {
        mis_symbol *place = nearby_fraction(table, k == 0 ? guess : guess / M_PI);
        if (place != NULL && k == 1) {
            place = mis_symbol_multiply(table, place, mis_symbol_atom(table, MIS_SYMBOL_PI));
        }
        if (place != NULL && mis_symbol_is_zero(mis_symbol_at(table, function, place))) {
            add(self, place, NULL);
            return;
        }
    }
    if (may_vanish && finite) {
        mis_symbol *const root[] = {function, mis_symbol_double(table, guess - reach_below * size),
                                    mis_symbol_double(table, guess + reach_above * size)};
        if (sign_at(self, function, root[1]) * sign_at(self, function, root[2]) < 0) {
            add(self, mis_symbol_intern(table, MIS_SYMBOL_ROOT, 3, root, NULL), function);
        }
    }
}

mis_breaks mis_breaks_find(mis_arena *arena, mis_symbols *table, size_t count,
                           mis_symbol *const *integrands, const mis_root_guesses *guesses,
                           slong precision)
{
    search self = {.arena = arena, .table = table, .precision = precision};
    const mis_tape tape = mis_tape_of(arena, table, count, integrands);
    table->visit++;
    for (size_t k = 0; k < tape.count; k++) {
        if (tape.steps[k]->degree > 0) {
            watch_step(&self, tape.steps[k]);
        }
    }
    for (size_t k = 0; k < self.function_count; k++) {
        if (self.functions[k]->degree == 1) {
            solve_linear(&self, self.functions[k]);
        }
    }
    size_t trials = 0;
    for (size_t k = 0; k < self.function_count; k++) {
        mis_symbol *function = self.functions[k];
        const bool sought = function->degree > 1 && is_simple(function, &(size_t){0});
        for (size_t j = 0; sought && j < guesses->count && trials++ < MOST_TRIALS; j++) {
            solve_near(&self, function, guesses->places[j]);
        }
    }
    if (self.breaks.count == 0) {
        add(&self, mis_symbol_integer(table, 0), NULL);
    }
    return self.breaks;
}
