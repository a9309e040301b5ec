#include "oracle/certified/integral/chart.h"

#include "oracle/certified/integral/increment.h"

mis_line_chart *mis_line_charts(mis_arena *arena, mis_symbols *table, const mis_breaks *breaks,
                                size_t *count)
{
    mis_line_chart *charts = MIS_NEW(arena, mis_line_chart, 2 * breaks->count + 2);
    *count = 0;
    for (size_t k = 0; charts != NULL && k < 2 * breaks->count; k++) {
        const mis_break *origin = &breaks->items[k / 2];
        const int32_t direction = k % 2 == 0 ? -1 : 1;
        const bool outer = k == 0 || k + 1 == 2 * breaks->count;
        mis_symbol *length = mis_symbol_integer(table, 1);
        if (outer) {
            charts[(*count)++] = (mis_line_chart){origin, direction, length, .map = MIS_MAP_TAIL};
        } else {
            length = mis_symbol_scale(
                table, direction, 2,
                mis_symbol_subtract(table, origin[direction].place, origin->place));
        }
        charts[(*count)++] = (mis_line_chart){origin, direction, length, .map = MIS_MAP_END};
    }
    return charts;
}

typedef struct {
    mis_symbols *table;
    const mis_line_chart *chart;
    arb_t distances; /* all of the chart's, if they are bounded */
    slong precision;
} substitution;

/* Of a linear function on the whole chart: 1, -1, or 0 if it is not known. */
static int sign_on_chart(const substitution *self, mis_symbol *symbol)
{
    return self->chart->map != MIS_MAP_TAIL && symbol->degree == 1
               ? arb_sgn_nonzero(mis_symbol_value_at(symbol, self->distances, self->precision))
               : 0;
}

/* A jump or a kink whose place is off the chart is left out. */
static mis_symbol *rebuild(const substitution *self, const mis_symbol *symbol)
{
    mis_symbols *table = self->table;
    const mis_symbol_kind kind = symbol->kind;
    mis_symbol *a = symbol->operands[0]->image;
    mis_symbol *b = symbol->operands[symbol->count - 1]->image;
    const bool compares = kind == MIS_SYMBOL_POSITIVE || kind == MIS_SYMBOL_NOT_NEGATIVE;
    const int sign = kind == MIS_SYMBOL_MAX ? sign_on_chart(self, mis_symbol_subtract(table, a, b))
                     : compares || kind == MIS_SYMBOL_ABS ? sign_on_chart(self, a)
                                                          : 0;
    if (sign == 0) {
        return mis_symbol_rebuild(table, symbol);
    }
    if (kind == MIS_SYMBOL_MAX) {
        return sign > 0 ? a : b;
    }
    return compares ? mis_symbol_integer(table, sign > 0) : mis_symbol_scale(table, sign, 1, a);
}

/* What vanishes at the break by cancellation is replaced by its increment. */
static mis_symbol *substitute(const substitution *self, mis_symbol *symbol)
{
    mis_symbols *table = self->table;
    const mis_line_chart *chart = self->chart;
    if (symbol->kind == MIS_SYMBOL_X) {
        mis_symbol *distance = mis_symbol_atom(table, MIS_SYMBOL_DISTANCE);
        return mis_symbol_add(table, chart->origin->place,
                              mis_symbol_scale(table, chart->direction, 1, distance));
    }
    mis_symbol *image = rebuild(self, symbol);
    const bool may_cancel = symbol->kind == MIS_SYMBOL_SUM || symbol->kind == MIS_SYMBOL_LOG ||
                            symbol->kind == MIS_SYMBOL_SIN || symbol->kind == MIS_SYMBOL_COS;
    if (chart->map == MIS_MAP_TAIL || !may_cancel || symbol->signs != MIS_SIGN_ANY) {
        return image;
    }
    const mis_symbol *start = mis_symbol_start(table, image);
    return start != NULL &&
                   (mis_symbol_is_zero(start) || mis_break_annuls(table, chart->origin, symbol))
               ? mis_symbol_increment(table, image)
               : image;
}

void mis_line_chart_substitute(mis_arena *arena, mis_symbols *table, mis_line_chart *chart,
                               size_t count, mis_symbol *const *integrands, slong precision)
{
    substitution self = {.table = table, .chart = chart, .precision = precision};
    arb_init(self.distances);
    arb_union(self.distances, self.distances, mis_symbol_value(chart->length, precision),
              precision);
    mis_arena scratch = {0};
    const mis_tape tape = mis_tape_of(&scratch, table, count, integrands);
    chart->integrands = MIS_NEW(arena, mis_symbol *, count);
    arena->failed = arena->failed || scratch.failed;
    for (size_t k = 0; !arena->failed && k < tape.count; k++) {
        mis_symbol *step = tape.steps[k];
        step->image = step->degree == 0 ? step : substitute(&self, step);
    }
    for (size_t k = 0; !arena->failed && k < count; k++) {
        chart->integrands[k] = integrands[k]->image;
    }
    mis_arena_clear(&scratch);
    arb_clear(self.distances);
}

void mis_line_chart_choose(mis_arena *arena, mis_symbols *table, mis_line_chart *chart,
                           size_t count, mis_line_map map)
{
    mis_symbol *slope =
        map == MIS_MAP_LINEAR ? chart->length : mis_symbol_atom(table, MIS_SYMBOL_DISTANCE);
    chart->map = map;
    chart->results = MIS_NEW(arena, mis_symbol *, count);
    if (arena->failed) {
        return;
    }
    for (size_t k = 0; k < count; k++) {
        chart->results[k] = mis_symbol_multiply(table, chart->integrands[k], slope);
    }
    chart->tape = mis_tape_of(arena, table, count, chart->results);
}

void mis_line_chart_distance(arb_t distance, const mis_line_chart *chart, const arb_t t,
                             slong precision)
{
    arb_mul_si(distance, t, chart->map == MIS_MAP_END ? -1 : 1, precision);
    if (chart->map != MIS_MAP_LINEAR) {
        arb_exp(distance, distance, precision);
    }
    arb_mul(distance, distance, chart->length->value, precision);
}
