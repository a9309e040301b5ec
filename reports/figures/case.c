/* A case's variances, exact and simulated. */
#include "reports/figures/figures.h"

#include "reports/format/escape.h"

#include <math.h>

enum {
    TITLE_WIDTH = 44
};

const char *mis_rows_title(mis_arena *arena, const mis_rows *rows, size_t row)
{
    const char *g = mis_rows_get_text(rows, row, "g");
    const char *self = mis_rows_is(rows, row, "estimator", "self") ? "self-normalised, " : "";
    return g == NULL ? "normalising constant"
                     : mis_text_shorten(arena,
                                        mis_arena_format(arena, "%s" MIS_VARIABLE "g = %s", self,
                                                         mis_notation_formula(arena, g)),
                                        TITLE_WIDTH);
}

const char *mis_rows_accuracy(const mis_rows *rows, size_t row)
{
    bool first_order = false;
    const mis_rows group = mis_rows_group(rows, row, "estimator");
    for (size_t k = 0; k < mis_rows_length(&group); k++) {
        first_order |= mis_rows_is(&group, k, "estimator", "self") &&
                       mis_rows_get_count(&group, k, "is_true") == 0;
    }
    return first_order ? "first-order" : "exact";
}

static mis_figure panel(mis_page *page, const mis_rows *trials, const char *kind)
{
    mis_arena *arena = &page->arena;
    const char *title = mis_rows_title(arena, trials, 0);
    const size_t iteration = mis_rows_get_count(trials, 0, "iteration");
    return (mis_figure){
        kind, mis_arena_format(arena, "%.60s-%s", mis_rows_get_text(trials, 0, "case"), kind),
        iteration > 0 ? mis_arena_format(arena, "%s, iteration %zu", title, iteration) : title,
        MIS_PANEL_SIZE};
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
    const char *accuracy = mis_rows_accuracy(trials, 0);
    mis_figure figure = panel(page, trials, "variances");
    figure.axes[MIS_X].label = "scheme";
    figure.axes[MIS_Y].label = "variance";
    const mis_cell none = {0};
    bool exact = false;
    bool simulated = false;
    mis_rows_columns(
        &figure.data,
        "scheme place exact simulated low high undecided undecided_low undecided_high");
    for (size_t k = 0; k < count; k++) {
        const size_t row = order[k];
        /* Where the variance is zero, a simulated one is rounding, and would stretch the axis. */
        const bool zero = has(trials, row, "variance") && rank(trials, row).sign == 0;
        const mis_cell estimate = zero ? none : mis_rows_get(trials, row, "simulated");
        const mis_number error = mis_rows_get_number(trials, row, "std_error");
        const bool doubtful =
            has(trials, row, "variance") && mis_rows_get_count(trials, row, "decided") == 0;
        mis_texts_add(&page->arena, &figure.axes[MIS_X].names,
                      mis_rows_get_text(trials, row, "scheme"));
        mis_rows_text(&figure.data, mis_rows_get_text(trials, row, "scheme"));
        mis_rows_count(&figure.data, k + 1);
        mis_rows_add(&figure.data, mis_rows_get(trials, row, "variance"));
        mis_figure_estimate(&figure, doubtful ? none : estimate, error, true);
        mis_figure_estimate(&figure, doubtful ? estimate : none, error, true);
        exact |= has(trials, row, "variance");
        simulated |= has(trials, row, "simulated");
    }
    figure.caption =
        !exact
            ? "The simulated variances, in order."
            : mis_arena_format(
                  &page->arena, "The %s variances, in order.%s", accuracy,
                  simulated
                      ? " Bars are two standard errors, which heavy tails can make far too short."
                      : "");
    figure.axes[MIS_Y].label = exact ? "variance" : "simulated variance";
    mis_figure_layer(&figure, (mis_plot_layer){MIS_MARK_DASH, "place exact",
                                               .title = simulated ? accuracy : NULL});
    mis_figure_layer(&figure, (mis_plot_layer){MIS_MARK_ESTIMATE, "place simulated low high",
                                               exact ? "simulated" : NULL,
                                               .look = {0, 7, 1, exact ? 0.8 : 0}});
    mis_figure_layer(&figure, (mis_plot_layer){MIS_MARK_ESTIMATE,
                                               "place undecided undecided_low undecided_high",
                                               "undecided", .look = {0x666666, 6, 1, 0.8}});
    mis_page_plot(page, &figure);
}

static bool has_scale(const mis_rows *trials, size_t row)
{
    const mis_number variance = mis_rows_get_number(trials, row, "variance");
    return variance.sign != 0 && isfinite(variance.log_abs);
}

void mis_page_running(mis_page *page, const mis_rows *trials, const mis_rows *traces)
{
    bool relative = false;
    for (size_t row = 0; row < mis_rows_length(trials); row++) {
        relative |= has_scale(trials, row) && mis_rows_get_count(trials, row, "trace_count") > 0;
    }
    mis_figure figure = panel(page, trials, "running");
    const char *accuracy = mis_rows_accuracy(trials, 0);
    figure.caption =
        relative
            ? mis_arena_format(
                  &page->arena,
                  "The running variance over the %s one, where that is neither zero nor infinite.",
                  accuracy)
            : "The simulated variance, as the replicates come in.";
    figure.keyed = true;
    figure.axes[MIS_X] = (mis_figure_axis){"replicates", .whole = true};
    figure.axes[MIS_Y] = (mis_figure_axis){
        relative ? mis_arena_format(&page->arena, "simulated/%s variance", accuracy)
                 : "simulated variance",
        .guide = relative ? "equal" : NULL, .level = 1};
    mis_rows_columns(&figure.data, "scheme replicates %s", relative ? "ratio" : "variance");
    for (size_t row = 0; row < mis_rows_length(trials); row++) {
        const size_t first = mis_rows_get_count(trials, row, "trace");
        const size_t count = relative && !has_scale(trials, row)
                                 ? 0
                                 : mis_rows_get_count(trials, row, "trace_count");
        const mis_number unit =
            relative ? mis_rows_get_number(trials, row, "variance") : mis_number_from_double(1);
        for (size_t j = first; j < first + count; j++) {
            mis_rows_text(&figure.data, mis_rows_get_text(trials, row, "scheme"));
            mis_rows_add(&figure.data, mis_rows_get(traces, j, "replicates"));
            mis_rows_number(&figure.data,
                            mis_number_divide(mis_rows_get_number(traces, j, "variance"), unit));
        }
    }
    mis_figure_layer(&figure,
                     (mis_plot_layer){MIS_MARK_CURVE, .columns = relative ? "replicates ratio"
                                                                          : "replicates variance"});
    mis_page_plot(page, &figure);
}
