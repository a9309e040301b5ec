/* The densities at the nodes of a table. */
#include "oracle/survey/state.h"

#include <math.h>

void mis_row_evaluate(const mis_density *density, const mis_points *points, double *row)
{
    mis_density_evaluate(density, points, row, NULL);
    for (size_t n = 0; n < points->count; n++) {
        row[n] = row[n] < INFINITY ? row[n] : -INFINITY;
    }
}

const double *mis_table_row(const mis_table *table, size_t group, double *scratch)
{
    const mis_filled_table *filled = (const mis_filled_table *)table;
    if (filled->rows != NULL) {
        return filled->rows + group * table->node_count;
    }
    mis_row_evaluate(table->survey->set.groups.densities[group], &filled->points, scratch);
    if (filled->log_remainders != NULL) {
        scratch[table->node_count - 1] = filled->log_remainders[group];
    }
    return scratch;
}

const mis_points *mis_table_points(const mis_table *table)
{
    return &((const mis_filled_table *)table)->points;
}
