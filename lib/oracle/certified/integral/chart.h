/* The line in pieces, each described by a distance d from a break, and d by a parameter t >= 0. */
#ifndef MIS_ORACLE_CERTIFIED_INTEGRAL_CHART_H
#define MIS_ORACLE_CERTIFIED_INTEGRAL_CHART_H

#include "oracle/certified/integral/breaks.h"
#include "oracle/certified/symbol/value.h"

typedef enum {
    MIS_MAP_LINEAR, /* d = length t, up to t = 1: the integrands are analytic at the break */
    MIS_MAP_END,    /* d = length exp(-t), which turns a pole at the break into a tail */
    MIS_MAP_TAIL    /* d = length exp(t) */
} mis_line_map;

/* x = break + direction * d. */
typedef struct {
    const mis_break *origin;
    int32_t direction;
    mis_symbol *length;
    mis_line_map map;
    mis_symbol **integrands; /* in d */
    mis_symbol **results;    /* the same times |dx/dt| */
    mis_tape tape;           /* of those */
} mis_line_chart;

/* Each segment between breaks has two charts, and so has each tail. They all start as MIS_MAP_END
 * or MIS_MAP_TAIL. Null without memory. */
mis_line_chart *mis_line_charts(mis_arena *arena, mis_symbols *table, const mis_breaks *breaks,
                                size_t *count);

/* Sets its integrands, from functions of x. The arena says if that failed. */
void mis_line_chart_substitute(mis_arena *arena, mis_symbols *table, mis_line_chart *chart,
                               size_t count, mis_symbol *const *integrands, slong precision);

/* Sets its map, its results and its tape. */
void mis_line_chart_choose(mis_arena *arena, mis_symbols *table, mis_line_chart *chart,
                           size_t count, mis_line_map map);

/* d at t. The length must have its value. */
void mis_line_chart_distance(arb_t distance, const mis_line_chart *chart, const arb_t t,
                             slong precision);

#endif
