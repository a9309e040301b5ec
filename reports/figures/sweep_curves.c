/* The figures of a sweep along one parameter. */
#include "reports/figures/figures.h"

#include "reports/template.h"

#include <math.h>
#include <string.h>

static void set_parameter(mis_figure *figure, const mis_plot *plot)
{
    const mis_plot_axis *axis = &plot->axes[0];
    const double first = axis->values[0];
    const double last = axis->values[axis->count - 1];
    const double pad = first < last ? 0.015 * (last - first) : 0.1 * fabs(first) + 0.1;
    const double stretch = axis->logarithmic ? pow(last / first, 0.015) : 1;
    mis_buffer_format(&figure->values, "%s", mis_template("sweep_axes.gp"));
    mis_figure_text(figure, "title_text", plot->title);
    mis_figure_text(figure, "parameter", axis->name);
    mis_figure_count(figure, "logarithmic", axis->logarithmic);
    mis_figure_count(figure, "point_count", axis->count);
    mis_figure_double(figure, "first", axis->logarithmic ? first / stretch : first - pad);
    mis_figure_double(figure, "last", axis->logarithmic ? last * stretch : last + pad);
}

/* N2_printed is no estimator, so it is drawn only if asked for apart from the usual six. */
static bool is_drawn(const mis_plot *plot, size_t series)
{
    return plot->series.count <= MIS_BASIC_SCHEME_COUNT ||
           strcmp(plot->series.items[series], "N2_printed") != 0;
}

static void start_row(mis_figure *figure, const mis_plot *plot, size_t series, size_t i)
{
    mis_rows_text(&figure->data, plot->series.items[series]);
    mis_rows_double(&figure->data, plot->axes[0].values[i]);
}

static void set_schemes(mis_page *page, mis_figure *figure, const mis_plot *plot)
{
    mis_texts schemes = {0};
    for (size_t k = 0; k < plot->series.count; k++) {
        if (is_drawn(plot, k)) {
            mis_texts_add(&page->arena, &schemes, plot->series.items[k]);
        }
    }
    mis_figure_texts(figure, "schemes", schemes.items, schemes.count);
}

void mis_page_sweep_variances(mis_page *page, const mis_plot *plot, bool simulated)
{
    mis_figure figure = {
        .name = "sweep-variances",
        .template_name = "sweep_variances.gp",
        .caption = simulated ? "Lines are exact variances, and points simulated ones. Where the "
                               "weights have heavy tails, a simulation falls far short."
                             : "The exact variances.",
        .break_every = plot->axes[0].count,
    };
    mis_extent extent = {0};
    bool edges[3] = {false};
    bool any_exact = false;
    mis_rows_columns(&figure.data, "scheme x exact simulated edge");
    for (size_t k = 0; k < plot->series.count; k++) {
        for (size_t i = 0; is_drawn(plot, k) && i < plot->axes[0].count; i++) {
            const size_t row = *mis_plot_row(plot, k, i, 0);
            const mis_number variance = mis_rows_get_number(plot->rows, row, "variance");
            const int32_t edge = mis_rows_edge(plot->rows, row, "variance");
            start_row(&figure, plot, k, i);
            mis_extent_add_log10(&extent, &figure, variance);
            /* Where the variance is zero a simulated one is rounding, and would stretch the axis.
             */
            mis_extent_add_log10(&extent, &figure,
                                 edge < 0 ? mis_number_from_double(0)
                                          : mis_rows_get_number(plot->rows, row, "simulated"));
            mis_rows_double(&figure.data, edge);
            any_exact |= variance.sign != 0 && edge == 0;
            edges[1 + edge] = true;
        }
    }
    set_parameter(&figure, plot);
    mis_extent_set(&extent, &figure, "low", "high");
    mis_figure_count(&figure, "any_exact", any_exact);
    mis_figure_count(&figure, "any_finite", extent.count > 0);
    set_schemes(page, &figure, plot);
    mis_figure_count(&figure, "simulated", simulated);
    mis_figure_count(&figure, "any_zero", edges[0]);
    mis_figure_count(&figure, "any_infinite", edges[2]);
    mis_page_plot(page, &figure);
}

void mis_page_sweep_ratios(mis_page *page, const mis_plot *plot)
{
    mis_figure figure = {
        .name = "sweep-ratios",
        .template_name = "sweep_ratios.gp",
        .caption = "Ratios of exact variances. The order flips where a curve crosses 1.",
        .break_every = plot->axes[0].count,
    };

    mis_extent extent = {0};
    bool edges[3] = {false};
    mis_rows_columns(&figure.data, "compare x log10_ratio edge");
    for (size_t k = 0; k < plot->series.count; k++) {
        for (size_t i = 0; i < plot->axes[0].count; i++) {
            const size_t row = *mis_plot_row(plot, k, i, 0);
            const bool extreme = mis_rows_edge(plot->rows, row, "ratio") < 0;
            const int32_t edge =
                extreme ? (int32_t)mis_rows_get_double(plot->rows, row, "order") : 0;
            start_row(&figure, plot, k, i);
            mis_extent_add_log10(&extent, &figure, mis_rows_get_number(plot->rows, row, "ratio"));
            mis_rows_double(&figure.data, edge);
            edges[1 + edge] = true;
        }
    }
    if (extent.count == 0 && !edges[0] && !edges[2]) {
        mis_figure_clear(&figure);
        return;
    }
    set_parameter(&figure, plot);
    mis_ratio_axis_set(&extent, &figure);
    mis_figure_texts(&figure, "ratios", plot->series.items, plot->series.count);
    mis_figure_count(&figure, "any_zero", edges[0]);
    mis_figure_count(&figure, "any_infinite", edges[2]);
    mis_page_plot(page, &figure);
}

static bool has_cost(const mis_plot *plot, size_t series, size_t i)
{
    const size_t row = *mis_plot_row(plot, series, i, 0);
    const mis_number variance = mis_rows_get_number(plot->rows, row, "variance");
    return is_drawn(plot, series) && mis_rows_get_double(plot->rows, row, "cost") > 0 &&
           variance.sign != 0 && isfinite(variance.log_abs);
}

/* Where the parameter moves no cost, the figure shows one point: the one nearest to the middle
 * among those at which most schemes can be drawn. Otherwise this gives the number of points. */
static size_t choose_point(const mis_plot *plot)
{
    const size_t count = plot->axes[0].count;
    size_t chosen = 0;
    double best = -INFINITY;
    for (size_t i = 0, proposals = 0; i < count; i++) {
        const size_t here = mis_rows_get_count(plot->rows, *mis_plot_row(plot, 0, i, 0), "N");
        if (here != 0 && proposals != 0 && here != proposals) {
            return count;
        }
        proposals = here != 0 ? here : proposals;
        double merit = -fabs(((double)i + 0.5) / (double)count - 0.5);
        for (size_t k = 0; k < plot->series.count; k++) {
            merit += has_cost(plot, k, i) ? 1 : 0;
        }
        chosen = merit > best ? i : chosen;
        best = fmax(best, merit);
    }
    return chosen;
}

void mis_page_sweep_costs(mis_page *page, const mis_plot *plot)
{
    const mis_plot_axis *axis = &plot->axes[0];
    const size_t only = choose_point(plot);
    const bool all = only == axis->count;
    mis_figure figure = {
        .name = "sweep-costs",
        .template_name = "sweep_costs.gp",
        .caption =
            "Variance against cost. Along a grey line their product is constant, so a scheme "
            "on a lower one does more for each evaluation. Variances that are zero or "
            "infinite are left out.",
        .break_every = all ? axis->count : 1,
    };
    mis_extent across = {0};
    mis_extent up = {0};
    mis_rows_columns(&figure.data, "scheme x cost variance");
    for (size_t k = 0; k < plot->series.count; k++) {
        for (size_t i = all ? 0 : only; is_drawn(plot, k) && i < (all ? axis->count : only + 1);
             i++) {
            const size_t row = has_cost(plot, k, i) ? *mis_plot_row(plot, k, i, 0) : SIZE_MAX;
            start_row(&figure, plot, k, i);
            mis_extent_add_log10(&across, &figure, mis_rows_get_number(plot->rows, row, "cost"));
            mis_extent_add_log10(&up, &figure, mis_rows_get_number(plot->rows, row, "variance"));
        }
    }
    if (up.count == 0) {
        mis_figure_clear(&figure);
        return;
    }
    mis_figure_text(&figure, "title_text",
                    all ? mis_arena_format(&page->arena, "%s, %s from %.4g to %.4g", plot->title,
                                           axis->name, axis->values[0],
                                           axis->values[axis->count - 1])
                        : mis_arena_format(&page->arena, "%s, %s = %.4g", plot->title, axis->name,
                                           axis->values[only]));
    mis_extent_set(&across, &figure, "first", "last");
    mis_extent_set(&up, &figure, "low", "high");
    set_schemes(page, &figure, plot);
    mis_figure_count(&figure, "point_count", figure.break_every);
    mis_page_plot(page, &figure);
}
