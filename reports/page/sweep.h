/* The rows and the report of `sweep`. */
#ifndef MIS_REPORTS_SWEEP_PAGE_H
#define MIS_REPORTS_SWEEP_PAGE_H

#include "reports/page/page.h"
#include "study/sweep/sweep.h"

/* It names the columns too. A bad point has no rows. */
void mis_sweep_rows(mis_rows *rows, const mis_sweep *sweep);

void mis_page_sweep(mis_page *page, const mis_sweep *sweep);

/* The points of one g along one axis, with the other axis held. */
typedef struct {
    const mis_sweep *sweep;
    size_t g;
    const mis_axis *axis;
    const mis_sweep_point *first;
    size_t stride;
    const char *title;
} mis_sweep_line;

void mis_page_sweep_variances(mis_page *page, const mis_sweep_line *line);
void mis_page_sweep_ratios(mis_page *page, const mis_sweep_line *line);
void mis_page_sweep_costs(mis_page *page, const mis_sweep_line *line);

/* A ratio over both axes. */
void mis_page_sweep_map(mis_page *page, const mis_sweep *sweep, size_t g, mis_comparison comparison,
                        const char *title);

/* The places of an axis's values from the least to the greatest, thinned evenly to `most`. */
const size_t *mis_sweep_order(mis_arena *arena, const mis_axis *axis, size_t most, size_t *count);

/* Whether an axis is best drawn as logarithmic: it was given so, or is a list that grows so. */
bool mis_sweep_axis_is_logarithmic(const mis_axis *axis);

const char *mis_comparison_name(mis_arena *arena, mis_comparison comparison);

#endif
