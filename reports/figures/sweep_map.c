/* The map of a comparison over two parameters, with the roots at which it passes the level. */
#include "reports/figures/figures.h"

#include <math.h>

/* The edge between the cells i - 1 and i. */
static double edge_at(const mis_grid_axis *axis, size_t i)
{
    const size_t before = i == 0 ? 0 : i == axis->count ? i - 2 : i - 1;
    const double from = axis->values[before];
    const double to = axis->values[before + 1];
    const double share = (double)(i - before) - 0.5;
    return axis->logarithmic ? from * pow(to / from, share) : from + share * (to - from);
}

static void add_cell(mis_figure *figure, const mis_plot_grid *grid, size_t series, size_t i,
                     size_t j)
{
    const size_t row = *mis_grid_row(grid, series, i, j);
    const mis_cell value = mis_rows_get(grid->rows, row, "ratio");
    const bool extreme =
        value.kind == MIS_CELL_DOUBLE &&
        (isinf(value.real) || (value.real == 0 && mis_grid_is_ratio(grid, series)));
    const double numbers[] = {grid->axes[0].values[i],    grid->axes[1].values[j],
                              edge_at(&grid->axes[0], i), edge_at(&grid->axes[0], i + 1),
                              edge_at(&grid->axes[1], j), edge_at(&grid->axes[1], j + 1)};
    mis_rows_text(&figure->data, mis_rows_is(grid->rows, row, "status", "undefined") ? "undefined"
                                 : value.kind == MIS_CELL_MISSING                    ? "unknown"
                                 : !extreme                                          ? "values"
                                 : value.real > 0                                    ? "infinite"
                                                                                     : "least");
    for (size_t k = 0; k < MIS_COUNT(numbers); k++) {
        mis_rows_double(&figure->data, numbers[k]);
    }
    mis_rows_add(&figure->data, value);
}

typedef struct {
    double at[2];
} root;

/* Two roots are joined if they are the only ones around a square of the grid. */
static void join_roots(mis_figure *figure, const mis_plot_grid *grid, const root *roots,
                       size_t count)
{
    const double *x = grid->axes[0].values;
    const double *y = grid->axes[1].values;
    const size_t across = grid->axes[0].count - 1;
    for (size_t square = 0; square < across * (grid->axes[1].count - 1); square++) {
        const size_t i = square % across;
        const size_t j = square / across;
        const double slack[] = {1e-6 * (x[i + 1] - x[i]), 1e-6 * (y[j + 1] - y[j])};
        const double *found[3];
        size_t around = 0;
        for (size_t k = 0; k < count && around < MIS_COUNT(found); k++) {
            const double *at = roots[k].at;
            bool fresh = at[0] >= x[i] - slack[0] && at[0] <= x[i + 1] + slack[0] &&
                         at[1] >= y[j] - slack[1] && at[1] <= y[j + 1] + slack[1];
            for (size_t n = 0; n < around; n++) { /* one at a corner is found along both axes */
                fresh &=
                    fabs(found[n][0] - at[0]) > slack[0] || fabs(found[n][1] - at[1]) > slack[1];
            }
            found[around] = at;
            around += fresh;
        }
        if (around == 2) {
            MIS_FIGURE_ROW(figure, "joins", NAN, NAN, found[0][0], found[1][0], found[0][1],
                           found[1][1]);
        }
    }
}

/* Across a whole number's cell a root is a step, if the cell stands for that number alone. */
static void add_step(mis_figure *figure, const mis_plot_grid *grid, size_t side, const double at[2])
{
    const mis_grid_axis *axis = &grid->axes[side];
    for (size_t i = 0;
         axis->values[axis->count - 1] - axis->values[0] < (double)axis->count && i < axis->count;
         i++) {
        double ends[] = {at[0], at[0], at[1], at[1]};
        ends[2 * side] = edge_at(axis, i);
        ends[2 * side + 1] = edge_at(axis, i + 1);
        if (axis->values[i] == at[side]) {
            MIS_FIGURE_ROW(figure, "joins", NAN, NAN, ends[0], ends[1], ends[2], ends[3]);
        }
    }
}

static size_t add_roots(mis_figure *figure, const mis_plot_grid *grid, size_t series)
{
    const mis_rows *rows = &grid->crossings;
    const mis_grid_axis *axes = grid->axes;
    root *roots = MIS_NEW(&figure->data.arena, root, mis_rows_length(rows));
    size_t count = 0;
    for (size_t row = 0; roots != NULL && row < mis_rows_length(rows); row++) {
        const size_t along = mis_rows_is(rows, row, "along", axes[1].name);
        if (mis_rows_is(rows, row, "kind", "root") &&
            mis_rows_is(rows, row, "compare", grid->series.items[series]) &&
            (!axes[along].whole || (along == 1 && axes[0].whole))) {
            roots[count] = (root){{mis_rows_get_double(rows, row, axes[0].column),
                                   mis_rows_get_double(rows, row, axes[1].column)}};
            mis_figure_row(figure, "crossings", roots[count].at, 2);
            if (axes[1 - along].whole && !axes[along].whole) {
                add_step(figure, grid, 1 - along, roots[count].at);
            }
            count++;
        }
    }
    if (!axes[0].whole && !axes[1].whole) {
        join_roots(figure, grid, roots, count);
    }
    return count;
}

void mis_page_sweep_map(mis_page *page, const mis_plot_grid *grid, size_t series)
{
    mis_arena *arena = &page->arena;
    const mis_grid_axis *axes = grid->axes;
    if (axes[0].values[0] == axes[0].values[axes[0].count - 1] ||
        axes[1].values[0] == axes[1].values[axes[1].count - 1]) {
        return;
    }
    mis_figure figure = {"map", mis_arena_format(arena, "sweep-map-%s", grid->series.items[series]),
                         grid->title, .height = 4,
                         .axes = {mis_grid_parameter(arena, grid, 0),
                                  mis_grid_parameter(arena, grid, 1),
                                  mis_grid_compared(arena, grid, series, series + 1)}};
    figure.axes[MIS_X].tight = figure.axes[MIS_Y].tight = figure.axes[MIS_COLOUR].tight = true;
    mis_rows_columns(&figure.data, "series %s %s left right bottom top ratio", axes[0].column,
                     axes[1].column);
    for (size_t n = 0; n < axes[0].count * axes[1].count; n++) {
        add_cell(&figure, grid, series, n / axes[1].count, n % axes[1].count);
    }
    const size_t roots = add_roots(&figure, grid, series);
    const mis_figure_axis *colour = &figure.axes[MIS_COLOUR];
    const bool ratio = mis_grid_is_ratio(grid, series);
    const bool whole = axes[0].whole && axes[1].whole;
    const char *box = "left right bottom top";
    const mis_plot_layer layers[] = {
        {MIS_MARK_CELL, "left right bottom top ratio", .series = "values"},
        {MIS_MARK_BOX, box, mis_arena_format(arena, "%s = ∞", colour->label), "infinite",
         .look = {0x5A1E00, .weight = 1}},
        {MIS_MARK_BOX, box, mis_arena_format(arena, "%s = %s", colour->label, ratio ? "0" : "−∞"),
         "least", .look = {0x00304F, .weight = 1}},
        {MIS_MARK_BOX, box, "undefined", "undefined", .look = {0x888888, .weight = 1}},
        {MIS_MARK_BOX, box, "not known", "unknown", .look = {0xC8C8C8, .weight = 1}},
        {MIS_MARK_SEGMENT, "left bottom right top", NULL, "joins", .look = {0, 0, 1, 0.8}},
        {MIS_MARK_POINT, mis_arena_format(arena, "%s %s", axes[0].column, axes[1].column),
         whole
             ? mis_arena_format(arena, "first past %s", colour->guide != NULL ? colour->guide : "")
             : colour->guide,
         "crossings", .look = {0, 7, 1, axes[0].whole || axes[1].whole ? 0.8 : 0.5}}};
    for (size_t k = 0; k < MIS_COUNT(layers); k++) {
        mis_figure_layer(&figure, layers[k]);
    }
    figure.caption = mis_arena_format(
        arena, "From the %s variances; a cell has the value at its point of the grid.%s%s",
        grid->accuracy,
        colour->guide != NULL
            ? mis_arena_format(arena, " Blue is below %g, and orange above it.", grid->level)
            : "",
        roots > 0 && !whole ? " The dots are roots, which the oracle found." : "");
    mis_page_plot(page, &figure);
}
