#include "reports/page/pages.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum {
    MOST_ROWS_SHOWN = 1000
};

/* The rows of one parameter in the table "axes". With no rows it has one value. */
static mis_plot_axis read_axis(mis_arena *arena, const mis_rows *rows)
{
    const size_t count = mis_rows_length(rows) > 0 ? mis_rows_length(rows) : 1;
    mis_plot_axis axis = {mis_rows_get_text(rows, 0, "name"), count,
                          .values = MIS_NEW(arena, double, count)};
    if (mis_rows_get_doubles(rows, "value", axis.values, NULL) == MIS_OK) {
        const double least = axis.values[0];
        const double most = axis.values[count - 1];
        axis.logarithmic = least < most && (mis_rows_get_count(rows, 0, "logarithmic") > 0 ||
                                            (least > 0 && most >= 16 * least &&
                                             gsl_stats_mean(axis.values, 1, count) < 0.4 * most));
    }
    return axis;
}

/* gnuplot is given 15 digits, and must be able to take products and differences of the ends. */
static bool is_drawable(const mis_plot_axis *axis)
{
    const double least = axis->values[0];
    const double most = axis->values[axis->count - 1];
    const double size = fmax(fabs(least), fabs(most));
    return size < 1e150 && (least == most || most - least > fmax(1e-13 * size, 1e-150)) &&
           (least > 1e-150 || !axis->logarithmic);
}

static bool belongs(const mis_rows *rows, size_t row, size_t subgrid, size_t g)
{
    return mis_rows_get_count(rows, row, "subgrid") == subgrid &&
           mis_rows_get_count(rows, row, "function") == g;
}

/* False if there is nothing to draw. */
static bool arrange(mis_arena *arena, const mis_rows *rows, size_t subgrid, size_t g,
                    mis_plot *plot)
{
    plot->rows = rows;
    plot->series = (mis_texts){0};
    for (size_t row = 0; row < mis_rows_length(rows); row++) {
        if (belongs(rows, row, subgrid, g)) {
            mis_texts_place(arena, &plot->series, mis_rows_get_text(rows, row, "series"));
        }
    }
    const size_t count = plot->series.count * plot->axes[0].count * plot->axes[1].count;
    plot->index = MIS_NEW(arena, size_t, count);
    for (size_t k = 0; !arena->failed && k < count; k++) {
        plot->index[k] = SIZE_MAX;
    }
    for (size_t row = 0; !arena->failed && row < mis_rows_length(rows); row++) {
        if (belongs(rows, row, subgrid, g)) {
            *mis_plot_row(
                plot, mis_texts_place(arena, &plot->series, mis_rows_get_text(rows, row, "series")),
                mis_rows_get_count(rows, row, "i"), mis_rows_get_count(rows, row, "j")) = row;
        }
    }
    return count > 0 && !arena->failed;
}

/* The costs are drawn once, for the middle set of curves. */
static void add_figures(mis_page *page, const mis_study *study, size_t subgrid, size_t g,
                        mis_plot plot, bool costs)
{
    const mis_result *result = &study->result;
    const bool map = plot.axes[1].count > 1;
    plot.title = mis_rows_title(&page->arena, mis_result_find(result, "functions"), g);
    if (!map && plot.axes[1].name != NULL) {
        plot.title = mis_arena_format(&page->arena, "%s, %s = %.4g", plot.title, plot.axes[1].name,
                                      plot.axes[1].values[0]);
    }
    if (arrange(&page->arena, mis_result_find(result, "ratios"), subgrid, g, &plot)) {
        for (size_t k = 0; map && k < plot.series.count; k++) {
            mis_page_sweep_map(page, &plot, k);
        }
        if (!map) {
            mis_page_sweep_ratios(page, &plot);
        }
    }
    if (arrange(&page->arena, mis_result_find(result, "variances"), subgrid, g, &plot)) {
        mis_page_sweep_variances(page, &plot, mis_study_has(study, "simulate"));
        if (costs) {
            mis_page_sweep_costs(page, &plot);
        }
    }
}

void mis_page_sweep(mis_page *page, const mis_study *study)
{
    const mis_rows *functions = mis_result_find(&study->result, "functions");
    const mis_rows *axes = mis_result_find(&study->result, "axes");
    page->title = "Sweep";
    mis_page_bad_input(page, "Points at which the case is bad input",
                       mis_result_find(&study->result, "messages"));
    mis_page_heading(page, 2, "%s", mis_rows_get_text(functions, 0, "case"));

    const size_t count = mis_rows_get_count(axes, mis_rows_length(axes) - 1, "subgrid") + 1;
    mis_plot *plots = MIS_NEW(&page->arena, mis_plot, count);
    bool drawable = plots != NULL;
    for (size_t k = 0, first = 0; drawable && k < count; k++) {
        const mis_rows own = mis_rows_group(axes, first, "subgrid");
        for (size_t side = 0, at = 0; side < 2; side++) {
            const mis_rows values = mis_rows_group(&own, at, "name");
            plots[k].axes[side] = read_axis(&page->arena, &values);
            drawable = drawable && !page->arena.failed && is_drawable(&plots[k].axes[side]);
            at += mis_rows_length(&values);
        }
        first += mis_rows_length(&own);
    }
    if (!drawable) {
        mis_page_paragraph(page, "The parameter's values are too extreme or too close to draw.");
    }
    for (size_t g = 0; drawable && g < mis_rows_length(functions); g++) {
        const size_t maps = plots[0].axes[1].count > 1;
        for (size_t k = 0; k < count; k++) {
            add_figures(page, study, k, g, plots[k], k == maps + (count - maps) / 2);
        }
    }
    if (!study->streamed && mis_rows_length(&study->result.rows) <= MOST_ROWS_SHOWN) {
        mis_page_details(page, "All the values", &study->result.rows);
    }
}
