/* Bounds on a chart's results, on one panel of t or on a half-line. */
#ifndef MIS_ORACLE_CERTIFIED_INTEGRAL_PANEL_H
#define MIS_ORACLE_CERTIFIED_INTEGRAL_PANEL_H

#include "oracle/certified/bound/disc.h"
#include "oracle/certified/bound/tail.h"
#include "oracle/certified/integral/chart.h"

/* What has been found for each step of a tape, by its slot. Start from {0}. */
typedef struct {
    size_t capacity;
    mis_bounds *bounds;
    mis_disc *discs;
    mis_tail_form *tails;
} mis_tape_bounds;

/* False without memory. */
bool mis_tape_bounds_reserve(mis_tape_bounds *found, size_t count);
void mis_tape_bounds_clear(mis_tape_bounds *found);

/* Fills the bounds and the discs, for t from `start` to start + 2^scale. */
void mis_line_chart_bound(mis_tape_bounds *found, const mis_line_chart *chart, const arf_t start,
                          slong scale, slong precision);

/* Fills the tails. The chart must not be linear. */
void mis_line_chart_bound_tail(mis_tape_bounds *found, const mis_line_chart *chart,
                               const mis_half_line *line);

#endif
