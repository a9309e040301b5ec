/* The figures of a sweep along one parameter. */
#include "reports/figures/figures.h"

#include <math.h>
#include <string.h>

enum {
    MOST_NAMED_CROSSINGS = 3,
    MOST_MARKED = 12, /* points of a lone curve */
    COST_LINES = 7
};

mis_figure_axis mis_grid_parameter(mis_arena *arena, const mis_plot_grid *grid, size_t side)
{
    const mis_grid_axis *axis = &grid->axes[side];
    return (mis_figure_axis){mis_notation_formula(arena, axis->name),
                             axis->logarithmic ? MIS_SCALE_LOG : MIS_SCALE_LINEAR,
                             .whole = axis->whole};
}

bool mis_grid_is_ratio(const mis_plot_grid *grid, size_t series)
{
    size_t row = 0;
    while (row < mis_rows_length(grid->rows) &&
           !mis_rows_is(grid->rows, row, "series", grid->series.items[series])) {
        row++;
    }
    return mis_rows_get_count(grid->rows, row, "is_ratio") > 0;
}

/* A ratio of two schemes is always shown against the level, and any other formula only if it
 * reaches it or the level was asked for. */
mis_figure_axis mis_grid_compared(mis_arena *arena, const mis_plot_grid *grid, size_t first,
                                  size_t end)
{
    bool ratios = true;
    bool reached = grid->level_given;
    for (size_t k = first; k < end; k++) {
        ratios &= mis_grid_is_ratio(grid, k);
        reached |= mis_rows_matches(&grid->crossings, "compare", grid->series.items[k]) > 0;
    }
    const char *name = mis_notation_formula(arena, grid->series.items[first]);
    const char *level = mis_notation_number(arena, mis_number_from_double(grid->level), 6);
    const int32_t length = (int32_t)strcspn(name, "/");
    const char *guide = end > first + 1
                            ? mis_arena_format(arena, "%s = %s", ratios ? "ratio" : "value", level)
                        : ratios && grid->level == 1
                            ? mis_arena_format(arena, "%.*s = %s", length, name, name + length + 1)
                            : mis_arena_format(arena, "%s = %s", name, level);
    return (mis_figure_axis){end == first + 1 ? name
                             : ratios         ? "ratio of variances"
                                              : "compared value",
                             .guide = ratios || reached ? guide : NULL, .level = grid->level};
}

/* N2_printed is no estimator, so it is drawn only if asked for apart from the usual six. */
static bool is_drawn(const mis_plot_grid *grid, size_t series)
{
    return grid->series.count <= MIS_BASIC_SCHEME_COUNT ||
           strcmp(grid->series.items[series], "N2_printed") != 0;
}

/* Whether a change of side lies on this set of curves. */
static bool lies_on(const mis_plot_grid *grid, size_t row)
{
    const mis_grid_axis *held = &grid->axes[1];
    return mis_rows_is(&grid->crossings, row, "along", grid->axes[0].name) &&
           (held->name == NULL ||
            mis_rows_get_double(&grid->crossings, row, held->column) == held->values[0]);
}

/* Between point i and the one before, a line passes through each root, and breaks at a jump or
 * where it is undecided. */
static void add_passages(mis_figure *figure, const mis_plot_grid *grid, size_t series, size_t i,
                         const char *name)
{
    const mis_grid_axis *axis = &grid->axes[0];
    for (size_t row = 0; i > 0 && !axis->whole && row < mis_rows_length(&grid->crossings); row++) {
        const double x = mis_rows_get_double(&grid->crossings, row, axis->column);
        if (x > axis->values[i - 1] && x <= axis->values[i] && lies_on(grid, row) &&
            mis_rows_is(&grid->crossings, row, "compare", grid->series.items[series])) {
            MIS_FIGURE_ROW(figure, name, x,
                           mis_rows_is(&grid->crossings, row, "kind", "root") ? grid->level : NAN);
        }
    }
}

/* The oracle's values are a line or, along whole numbers, a mark at each. */
static mis_figure curves(mis_page *page, const mis_plot_grid *grid, const char *kind,
                         const char *column)
{
    mis_arena *arena = &page->arena;
    const mis_grid_axis *axis = &grid->axes[0];
    mis_figure figure = {kind, mis_arena_format(arena, "sweep-%s", kind), grid->title,
                         .keyed = true, .axes = {mis_grid_parameter(arena, grid, 0)}};
    mis_rows_columns(&figure.data, "series %s %s %s", axis->column, column,
                     grid->simulated ? "simulated low high" : "");
    for (size_t k = 0; k < grid->series.count; k++) {
        const char *name = mis_notation_formula(arena, grid->series.items[k]);
        const bool positive = strstr(column, "variance") != NULL || mis_grid_is_ratio(grid, k);
        for (size_t i = 0; is_drawn(grid, k) && i < axis->count; i++) {
            const size_t row = *mis_grid_row(grid, k, i, 0);
            add_passages(&figure, grid, k, i, name);
            mis_rows_text(&figure.data, name);
            mis_rows_double(&figure.data, axis->values[i]);
            const mis_cell exact = mis_rows_get(grid->rows, row, column);
            mis_rows_add(&figure.data, exact);
            /* Where a variance is zero, a simulated one is rounding, and would stretch the axis. */
            const bool zero = positive && exact.kind == MIS_CELL_DOUBLE && exact.real == 0;
            if (grid->simulated) {
                mis_figure_estimate(&figure,
                                    mis_rows_get(grid->rows, zero ? SIZE_MAX : row, "simulated"),
                                    mis_rows_get_number(grid->rows, row, "std_error"), positive);
            }
        }
    }
    const char *exact = mis_arena_format(arena, "%s %s", axis->column, column);
    if (grid->simulated) {
        mis_figure_layer(&figure, (mis_plot_layer){axis->whole ? MIS_MARK_DASH : MIS_MARK_LINE,
                                                   exact, .title = grid->accuracy});
        mis_figure_layer(&figure, (mis_plot_layer){MIS_MARK_ESTIMATE,
                                                   mis_arena_format(arena, "%s simulated low high",
                                                                    axis->column),
                                                   .title = "simulated"});
    } else {
        const bool plain = grid->series.count == 1 && axis->count > MOST_MARKED;
        mis_figure_layer(&figure, (mis_plot_layer){axis->whole ? MIS_MARK_POINT
                                                   : plain     ? MIS_MARK_LINE
                                                               : MIS_MARK_CURVE,
                                                   .columns = exact});
    }
    return figure;
}

static const char *simulation_note(const mis_plot_grid *grid)
{
    return grid->simulated ? " Points are simulated, with two standard errors. Where the weights "
                             "have heavy tails, a point and its bar can both fall far short."
                           : "";
}

void mis_page_sweep_variances(mis_page *page, const mis_plot_grid *grid)
{
    mis_figure figure = curves(page, grid, "variances", "variance");
    figure.axes[MIS_Y].label = "variance";
    figure.caption = mis_arena_format(&page->arena, "The %s variances.%s", grid->accuracy,
                                      simulation_note(grid));
    mis_page_plot(page, &figure);
}

void mis_page_sweep_self_normalised(mis_page *page, const mis_plot_grid *given)
{
    mis_plot_grid grid = *given;
    grid.accuracy = "true";
    mis_figure figure = curves(page, &grid, "variances", "true_variance");
    figure.name = "sweep-true-variances";
    figure.axes[MIS_Y].label = "true variance";
    figure.caption =
        mis_arena_format(&page->arena, "The true variances of the self-normalised estimate.%s",
                         simulation_note(&grid));
    mis_page_plot(page, &figure);

    grid.simulated = false;
    figure = curves(page, &grid, "biases", "true_bias");
    figure.axes[MIS_Y] = (mis_figure_axis){"true bias", MIS_SCALE_LINEAR, .guide = "no bias"};
    figure.caption = "The true biases. Without gaps they tend to 0 as the blocks grow.";
    mis_page_plot(page, &figure);

    figure = curves(page, &grid, "ratios", "true_ratio");
    figure.name = "sweep-true-ratios";
    figure.axes[MIS_Y] =
        (mis_figure_axis){"true/first-order variance", .guide = "first order", .level = 1};
    figure.caption = "The true variances over those to first order.";
    mis_page_plot(page, &figure);
}

void mis_page_sweep_ratios(mis_page *page, const mis_plot_grid *grid)
{
    mis_arena *arena = &page->arena;
    const mis_grid_axis *axis = &grid->axes[0];
    mis_figure figure = curves(page, grid, "ratios", "ratio");
    figure.axes[MIS_Y] = mis_grid_compared(arena, grid, 0, grid->series.count);
    figure.keyed = grid->series.count > 1;
    size_t count = 0;
    const char *places = mis_notation_formula(arena, axis->name);
    for (size_t row = 0; row < mis_rows_length(&grid->crossings); row++) {
        if (lies_on(grid, row) && mis_rows_is(&grid->crossings, row, "kind", "root")) {
            const double x = mis_rows_get_double(&grid->crossings, row, axis->column);
            MIS_FIGURE_ROW(&figure, "crossing", x,
                           axis->whole ? mis_rows_get_double(&grid->crossings, row, "ratio")
                                       : grid->level);
            places = mis_arena_format(
                arena, "%s%s %s", places, count++ == 0 ? " =" : ",",
                mis_notation_number(arena, mis_number_from_double(x), axis->whole ? 12 : 3));
        }
    }
    mis_figure_layer(&figure, (mis_plot_layer){MIS_MARK_POINT,
                                               mis_arena_format(arena, "%s ratio", axis->column),
                                               count <= MOST_NAMED_CROSSINGS ? places : "crossing",
                                               "crossing", .look = {0, 6, 1, 1.8}});
    figure.caption =
        mis_arena_format(arena, "From the %s variances.%s%s", grid->accuracy,
                         count == 0    ? ""
                         : axis->whole ? " A ring marks the first value past the level."
                                       : " A ring marks a root, which the oracle found.",
                         simulation_note(grid));
    mis_page_plot(page, &figure);
}

static bool has_cost(const mis_plot_grid *grid, size_t series, size_t i)
{
    const size_t row = *mis_grid_row(grid, series, i, 0);
    const mis_number variance = mis_rows_get_number(grid->rows, row, "variance");
    return is_drawn(grid, series) && mis_rows_get_double(grid->rows, row, "cost") > 0 &&
           variance.sign != 0 && isfinite(variance.log_abs);
}

/* Where the parameter moves no cost, the figure shows one point: the one nearest to the middle
 * among those at which most schemes can be drawn. Otherwise this gives the number of points. */
static size_t choose_point(const mis_plot_grid *grid)
{
    const size_t count = grid->axes[0].count;
    size_t chosen = 0;
    double best = -INFINITY;
    for (size_t i = 0, proposals = 0; i < count; i++) {
        const size_t here = mis_rows_get_count(grid->rows, *mis_grid_row(grid, 0, i, 0), "N");
        if (here != 0 && proposals != 0 && here != proposals) {
            return count;
        }
        proposals = here != 0 ? here : proposals;
        double merit = -fabs(((double)i + 0.5) / (double)count - 0.5);
        for (size_t k = 0; k < grid->series.count; k++) {
            merit += has_cost(grid, k, i) ? 1 : 0;
        }
        chosen = merit > best ? i : chosen;
        best = fmax(best, merit);
    }
    return chosen;
}

/* Lines on which the product of cost and variance is constant, from its least to its greatest. */
static void add_products(mis_figure *figure, const double costs[2], const double log_products[2])
{
    for (size_t k = 0; k < COST_LINES && costs[0] <= costs[1]; k++) {
        const double share = (double)k / (COST_LINES - 1);
        for (size_t end = 0; end < 2; end++) {
            const double cost = costs[end] * (end == 0 ? 0.5 : 2);
            mis_rows_text(&figure->data, "product");
            mis_rows_double(&figure->data, NAN);
            mis_rows_double(&figure->data, cost);
            mis_rows_number(&figure->data,
                            mis_number_from_log((1 - share) * log_products[0] +
                                                share * log_products[1] - log(cost)));
        }
        MIS_FIGURE_ROW(figure, "product", NAN);
    }
    mis_figure_layer(figure, (mis_plot_layer){MIS_MARK_GUIDE, "cost variance", "equal efficiency",
                                              "product", .look = {0xBBBBBB, 0, 1, 0.5}});
}

void mis_page_sweep_costs(mis_page *page, const mis_plot_grid *grid)
{
    mis_arena *arena = &page->arena;
    const mis_grid_axis *axis = &grid->axes[0];
    const size_t only = choose_point(grid);
    const bool all = only == axis->count;
    const char *name = mis_notation_formula(arena, axis->name);
    mis_figure figure = {
        "costs",
        "sweep-costs",
        all ? mis_arena_format(arena, "%s, %s from %.4g to %.4g", grid->title, name,
                               axis->values[0], axis->values[axis->count - 1])
            : mis_arena_format(arena, "%s, %s = %.4g", grid->title, name, axis->values[only]),
        mis_arena_format(arena,
                         "The %s variance against cost. Along a grey line their product is "
                         "constant, so a scheme on a lower one does more for each evaluation. "
                         "Variances that are zero or infinite are left out.",
                         grid->accuracy),
        .keyed = true,
        .axes = {{"evaluations of proposals in a replicate", MIS_SCALE_LOG, .whole = true},
                 {"variance", .scale = MIS_SCALE_LOG}}};
    double costs[] = {INFINITY, 0};
    double log_products[] = {INFINITY, -INFINITY};
    mis_rows_columns(&figure.data, "scheme %s cost variance", axis->column);
    for (size_t k = 0; k < grid->series.count; k++) {
        for (size_t i = all ? 0 : only; i < (all ? axis->count : only + 1); i++) {
            if (has_cost(grid, k, i)) {
                const double cost =
                    mis_rows_get_double(grid->rows, *mis_grid_row(grid, k, i, 0), "cost");
                const mis_number variance =
                    mis_rows_get_number(grid->rows, *mis_grid_row(grid, k, i, 0), "variance");
                mis_rows_text(&figure.data, grid->series.items[k]);
                mis_rows_double(&figure.data, axis->values[i]);
                mis_rows_double(&figure.data, cost);
                mis_rows_number(&figure.data, variance);
                costs[0] = fmin(costs[0], cost);
                costs[1] = fmax(costs[1], cost);
                log_products[0] = fmin(log_products[0], variance.log_abs + log(cost));
                log_products[1] = fmax(log_products[1], variance.log_abs + log(cost));
            }
        }
    }
    add_products(&figure, costs, log_products);
    mis_figure_layer(&figure, (mis_plot_layer){MIS_MARK_POINT, .columns = "cost variance"});
    mis_page_plot(page, &figure);
}
