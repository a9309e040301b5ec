#include "reports/page/pages.h"

#include "study/sweep/sweep.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum {
    OPEN_ROWS = 12 /* a longer table of crossings is folded away */
};

/* The rows of one parameter in the table "axes". With no rows it has one value. */
static mis_grid_axis read_axis(mis_arena *arena, const mis_rows *rows)
{
    const size_t count = mis_rows_length(rows) > 0 ? mis_rows_length(rows) : 1;
    const char *name = mis_rows_get_text(rows, 0, "name");
    mis_grid_axis axis = {name, mis_arena_format(arena, "param_%s", name != NULL ? name : ""),
                          count, MIS_NEW(arena, double, count),
                          .whole = mis_rows_get_count(rows, 0, "whole") > 0};
    if (mis_rows_get_doubles(rows, "value", axis.values, NULL) == MIS_OK) {
        const double least = axis.values[0];
        const double most = axis.values[count - 1];
        axis.logarithmic = least < most && (mis_rows_get_count(rows, 0, "logarithmic") > 0 ||
                                            (least > 0 && most >= 16 * least &&
                                             gsl_stats_mean(axis.values, 1, count) < 0.4 * most));
    }
    return axis;
}

static bool is_drawable(const mis_grid_axis *axis)
{
    const double size = fmax(fabs(axis->values[0]), fabs(axis->values[axis->count - 1]));
    return axis->logarithmic || size == 0 || fabs(log10(size)) < 149;
}

static bool belongs(const mis_rows *rows, size_t row, size_t subgrid, size_t g)
{
    return mis_rows_get_count(rows, row, "subgrid") == subgrid &&
           mis_rows_get_count(rows, row, "function") == g;
}

/* False if there is nothing to draw. */
static bool arrange(mis_arena *arena, const mis_rows *rows, size_t subgrid, size_t g,
                    mis_plot_grid *grid)
{
    grid->rows = rows;
    grid->series = (mis_texts){0};
    for (size_t row = 0; row < mis_rows_length(rows); row++) {
        if (belongs(rows, row, subgrid, g)) {
            mis_texts_place(arena, &grid->series, mis_rows_get_text(rows, row, "series"));
        }
    }
    const size_t count = grid->series.count * grid->axes[0].count * grid->axes[1].count;
    grid->index = MIS_NEW(arena, size_t, count);
    for (size_t k = 0; !arena->failed && k < count; k++) {
        grid->index[k] = SIZE_MAX;
    }
    for (size_t row = 0; !arena->failed && row < mis_rows_length(rows); row++) {
        if (belongs(rows, row, subgrid, g)) {
            *mis_grid_row(
                grid, mis_texts_place(arena, &grid->series, mis_rows_get_text(rows, row, "series")),
                mis_rows_get_count(rows, row, "i"), mis_rows_get_count(rows, row, "j")) = row;
        }
    }
    return count > 0 && !arena->failed;
}

/* The costs are drawn once, for the middle set of curves. */
static void add_figures(mis_page *page, const mis_study *study, size_t subgrid, size_t g,
                        mis_plot_grid grid, bool costs)
{
    const mis_result *result = &study->result;
    const bool map = grid.axes[1].count > 1;
    const mis_rows *functions = mis_result_find(result, "functions");
    const mis_rows *crossings = mis_result_find(result, "crossings");
    grid.title = mis_rows_title(&page->arena, functions, g);
    if (!map && grid.axes[1].name != NULL) {
        grid.title = mis_arena_format(
            &page->arena, "%s, %s = %s", grid.title,
            mis_notation_formula(&page->arena, grid.axes[1].name),
            mis_notation_number(&page->arena, mis_number_from_double(grid.axes[1].values[0]), 6));
    }
    const char *title = grid.title;
    const bool self = study->estimator == MIS_ESTIMATOR_SELF;
    const char *first_order =
        self ? mis_arena_format(&page->arena, "%s, to first order", title) : title;
    const bool approximate = mis_rows_total(mis_result_find(result, "ratios"), "approximate") > 0;
    grid.title = approximate ? first_order : title;
    grid.accuracy = approximate ? "first-order" : "exact";
    grid.simulated = mis_study_has(study, "simulate");
    grid.level = mis_rows_get_double(mis_result_find(result, "comparisons"), 0, "threshold");
    grid.level_given = mis_study_has(study, "level");
    for (size_t row = 0; row < mis_rows_length(crossings); row++) {
        const mis_rows one =
            mis_rows_slice(crossings, row, mis_rows_get_count(crossings, row, "function") == g);
        mis_rows_append(&grid.crossings, &one);
    }
    if (arrange(&page->arena, mis_result_find(result, "ratios"), subgrid, g, &grid)) {
        for (size_t k = 0; map && k < grid.series.count; k++) {
            mis_page_sweep_map(page, &grid, k);
        }
        if (!map) {
            mis_page_sweep_ratios(page, &grid);
        }
    }
    if (arrange(&page->arena, mis_result_find(result, "variances"), subgrid, g, &grid)) {
        if (self && !mis_study_has(study, "compare")) {
            grid.title = title;
            mis_page_sweep_self_normalised(page, &grid);
            grid.simulated = false;
        }
        grid.title = first_order;
        grid.accuracy = mis_rows_accuracy(functions, g);
        mis_page_sweep_variances(page, &grid);
        if (costs) {
            mis_page_sweep_costs(page, &grid);
        }
    }
    page->arena.failed |= grid.crossings.arena.failed;
    mis_rows_clear(&grid.crossings);
}

static void add_tables(mis_page *page, const mis_study *study)
{
    const mis_result *result = &study->result;
    const mis_rows *axes = mis_result_find(result, "axes");
    mis_rows roots = mis_rows_where(mis_result_find(result, "crossings"), "kind", "root");
    mis_rows shown = {0};
    for (size_t k = MIS_CROSSING_EXTRAS; k < roots.column_count; k++) {
        mis_rows_columns(&shown, "%s", roots.columns[k]);
    }
    if (mis_rows_get_count(axes, mis_rows_length(axes) - 1, "subgrid") > 0) {
        mis_rows_columns(&shown, "along");
    }
    mis_rows_append(&shown, &roots);
    mis_page_heading(page, 2, "Values");
    if (mis_rows_length(&roots) > OPEN_ROWS) {
        mis_page_details(page, "The crossings", &shown, mis_rows_length(&shown));
    } else {
        mis_page_table(page, &shown);
    }
    mis_rows_clear(&shown);
    mis_rows_clear(&roots);
    mis_page_details(page, "The values on the grid", mis_result_find(result, "first_rows"),
                     mis_rows_total(mis_result_find(result, "grid"), "rows"));
    mis_open_case open;
    if (mis_case_list_read(&study->cases, 0, &open, NULL) == MIS_OK) {
        mis_page_heading(page, 2, "The problem");
        mis_page_problem(page, study, &open);
    }
    mis_open_case_close(&open);
}

void mis_page_sweep(mis_page *page, const mis_study *study)
{
    const mis_rows *functions = mis_result_find(&study->result, "functions");
    const mis_rows *axes = mis_result_find(&study->result, "axes");
    page->title =
        mis_arena_format(&page->arena, "Sweep of %s", mis_rows_get_text(functions, 0, "case"));
    mis_page_bad_input(page, "Points at which the case is bad input",
                       mis_result_find(&study->result, "messages"));
    mis_page_heading(page, 2, "Figures");

    const size_t count = mis_rows_get_count(axes, mis_rows_length(axes) - 1, "subgrid") + 1;
    mis_plot_grid *grids = MIS_NEW(&page->arena, mis_plot_grid, count);
    bool drawable = grids != NULL;
    for (size_t k = 0, first = 0; drawable && k < count; k++) {
        const mis_rows own = mis_rows_group(axes, first, "subgrid");
        for (size_t side = 0, at = 0; side < 2; side++) {
            const mis_rows values = mis_rows_group(&own, at, "name");
            grids[k].axes[side] = read_axis(&page->arena, &values);
            drawable = drawable && !page->arena.failed && is_drawable(&grids[k].axes[side]);
            at += mis_rows_length(&values);
        }
        first += mis_rows_length(&own);
    }
    if (!drawable) {
        mis_page_paragraph(page, "The parameter's values are too extreme to draw.");
    }
    for (size_t g = 0; drawable && g < mis_rows_length(functions); g++) {
        const size_t maps = grids[0].axes[1].count > 1;
        for (size_t k = 0; k < count; k++) {
            add_figures(page, study, k, g, grids[k], k == maps + (count - maps) / 2);
        }
    }
    add_tables(page, study);
}
