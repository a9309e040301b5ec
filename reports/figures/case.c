/* A case's variances, exact and simulated. */
#include "reports/figures/figures.h"

#include <math.h>

enum {
    TITLE_WIDTH = 44
};

const char *mis_rows_title(mis_arena *arena, const mis_rows *rows, size_t row)
{
    const char *g = mis_rows_get_text(rows, row, "g");
    const char *self = mis_rows_is(rows, row, "estimator", "self") ? "self-normalised, " : "";
    return g == NULL
               ? "normalising constant"
               : mis_text_shorten(arena, mis_arena_format(arena, "%sg = %s", self, g), TITLE_WIDTH);
}

mis_number mis_trial_bar(const mis_rows *trials, size_t row, int32_t side)
{
    const mis_number simulated = mis_rows_get_number(trials, row, "simulated");
    const mis_number error = mis_rows_get_number(trials, row, "std_error");
    const double half_width = error.sign == 0 ? 0 : 2 * mis_number_ratio(error, simulated);
    return isinf(simulated.log_abs)
               ? mis_number_from_double(0)
               : mis_number_scale(simulated, fmax(1 + side * half_width, 0.01));
}

static mis_figure panel(mis_page *page, const mis_rows *trials, const char *kind)
{
    mis_figure figure = {
        .name =
            mis_arena_format(&page->arena, "%.60s-%s", mis_rows_get_text(trials, 0, "case"), kind),
        .template_name = mis_arena_format(&page->arena, "%s.gp", kind),
        .width = MIS_PANEL_WIDTH,
        .height = MIS_PANEL_HEIGHT,
    };
    const char *title = mis_rows_title(&page->arena, trials, 0);
    const size_t iteration = mis_rows_get_count(trials, 0, "iteration");
    mis_figure_text(&figure, "title_text",
                    iteration > 0
                        ? mis_arena_format(&page->arena, "%s, iteration %zu", title, iteration)
                        : title);
    return figure;
}

static bool has(const mis_rows *trials, size_t row, const char *column)
{
    return mis_rows_get_kind(trials, row, column) != MIS_CELL_MISSING;
}

static mis_number rank(const mis_rows *trials, size_t row)
{
    return mis_rows_get_number(trials, row,
                               has(trials, row, "variance") ? "variance" : "simulated");
}

/* The rows that have a value, from the greatest down. Those that differ by rounding alone keep
 * their order. */
static size_t sort(const mis_rows *trials, size_t *order)
{
    size_t kept = 0;
    for (size_t row = 0; row < mis_rows_length(trials); row++) {
        if (has(trials, row, "variance") || has(trials, row, "simulated")) {
            size_t place = kept++;
            const mis_number lowered = mis_number_scale(rank(trials, row), 1 - 1e-9);
            for (; place > 0 && mis_number_compare(rank(trials, order[place - 1]), lowered) < 0;
                 place--) {
                order[place] = order[place - 1];
            }
            order[place] = row;
        }
    }
    return kept;
}

void mis_page_variances(mis_page *page, const mis_rows *trials)
{
    size_t *order = MIS_NEW(&page->arena, size_t, mis_rows_length(trials));
    const size_t count = order != NULL ? sort(trials, order) : 0;
    if (count == 0) {
        return;
    }
    mis_figure figure = panel(page, trials, "variances");
    mis_texts schemes = {0};
    mis_extent extent = {0};
    bool edges[3] = {false};
    bool exact = false;
    bool simulated = false;
    mis_rows_columns(&figure.data, "scheme exact simulated low high decided bound");
    for (size_t k = 0; k < count; k++) {
        const size_t row = order[k];
        const int32_t edge = mis_rows_edge(trials, row, "variance");
        mis_texts_add(&page->arena, &schemes, mis_rows_get_text(trials, row, "scheme"));
        mis_rows_text(&figure.data, mis_rows_get_text(trials, row, "scheme"));
        mis_extent_add_log10(&extent, &figure, mis_rows_get_number(trials, row, "variance"));
        /* Where the variance is zero, a simulated one is rounding, and would stretch the axis. */
        mis_extent_add_log10(&extent, &figure,
                             edge < 0 ? mis_number_from_double(0) : mis_trial_bar(trials, row, 0));
        mis_rows_log10(&figure.data, mis_trial_bar(trials, row, -1));
        mis_rows_log10(&figure.data, mis_trial_bar(trials, row, 1));
        mis_rows_count(&figure.data, mis_rows_get_count(trials, row, "decided"));
        mis_rows_double(&figure.data, edge);
        edges[1 + edge] = true;
        exact |= has(trials, row, "variance");
        simulated |= has(trials, row, "simulated");
    }
    figure.caption = !simulated ? "The exact variances, in order."
                     : exact ? "Bars are the exact variances, in order. Dots are simulated, with "
                               "two standard errors, and hollow where simulation cannot decide."
                             : "The simulated variances, in order.";
    mis_figure_count(&figure, "infinities", edges[2]);
    mis_figure_count(&figure, "zeros", edges[0]);
    mis_figure_count(&figure, "any_finite", extent.count > 0);
    mis_figure_count(&figure, "any_exact", exact);
    mis_extent_set(&extent, &figure, "low", "high");
    mis_figure_texts(&figure, "schemes", schemes.items, schemes.count);
    mis_page_plot(page, &figure);
}

static bool has_scale(const mis_rows *trials, size_t row)
{
    return has(trials, row, "variance") && mis_rows_edge(trials, row, "variance") == 0;
}

void mis_page_running(mis_page *page, const mis_rows *trials, const mis_rows *traces)
{
    bool relative = false;
    for (size_t row = 0; row < mis_rows_length(trials); row++) {
        relative |= has_scale(trials, row) && mis_rows_get_count(trials, row, "trace_count") > 0;
    }
    mis_figure figure = panel(page, trials, "running");
    mis_extent across = {0};
    mis_extent up = {.count = relative}; /* a ratio's axis always shows 1 */
    mis_texts schemes = {0};
    mis_rows_columns(&figure.data, "scheme replicates variance");
    for (size_t row = 0; row < mis_rows_length(trials); row++) {
        const size_t first = mis_rows_get_count(trials, row, "trace");
        const size_t count = mis_rows_get_count(trials, row, "trace_count");
        if (count == 0 || (relative && !has_scale(trials, row))) {
            continue;
        }
        const mis_number unit =
            relative ? mis_rows_get_number(trials, row, "variance") : mis_number_from_double(1);
        mis_texts_add(&page->arena, &schemes, mis_rows_get_text(trials, row, "scheme"));
        for (size_t j = first; j < first + count; j++) {
            mis_rows_text(&figure.data, mis_rows_get_text(trials, row, "scheme"));
            mis_extent_add_log10(&across, &figure, mis_rows_get_number(traces, j, "replicates"));
            mis_extent_add_log10(
                &up, &figure, mis_number_divide(mis_rows_get_number(traces, j, "variance"), unit));
        }
    }
    if (up.count <= relative) {
        mis_figure_clear(&figure);
        return;
    }
    figure.caption =
        relative
            ? "The running variance over the exact one, where that is neither zero nor infinite."
            : "The running variance. No exact one is known that is neither zero nor infinite.";
    mis_figure_count(&figure, "relative", relative);
    mis_extent_set(&across, &figure, "first", "last");
    mis_extent_set(&up, &figure, "low", "high");
    mis_figure_texts(&figure, "schemes", schemes.items, schemes.count);
    mis_page_plot(page, &figure);
}
