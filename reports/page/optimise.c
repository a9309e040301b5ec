#include "reports/page/pages.h"

#include "base/text.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <string.h>

enum {
    DIGITS = 5
};

static const char *objective_of(const mis_study *study)
{
    return mis_study_text(study, mis_study_has(study, "minimise") ? "minimise" : "maximise");
}

static const char *show(mis_arena *arena, const mis_rows *rows, size_t row, const char *column)
{
    return mis_notation_number(arena, mis_rows_get_number(rows, row, column), DIGITS);
}

/* Such as "scale = 1.2 and the samples [3, 1]". */
static const char *show_choice(mis_arena *arena, const mis_rows *rows)
{
    const char *text = NULL;
    for (size_t k = 0; k < rows->column_count; k++) {
        const char *name = rows->columns[k];
        const char *list = mis_text_has_word("shares samples partition", name)
                               ? mis_rows_get_text(rows, 0, name)
                               : NULL;
        const char *item =
            strncmp(name, "param_", 6) == 0
                ? mis_arena_format(arena, "%s = %s", name + 6, show(arena, rows, 0, name))
            : list != NULL
                ? mis_arena_format(arena, "the %s %s", name, mis_text_shorten(arena, list, 200))
                : NULL;
        if (item != NULL) {
            text = text != NULL ? mis_arena_format(arena, "%s and %s", text, item) : item;
        }
    }
    return text;
}

const char *mis_answer_optimise(mis_arena *arena, const mis_study *study)
{
    const mis_rows *rows = &study->result.rows;
    const char *objective = objective_of(study);
    if (mis_rows_get_kind(rows, 0, "objective") == MIS_CELL_MISSING) {
        return mis_arena_format(arena, "No choice was found at which %s is finite.", objective);
    }
    const char *start = mis_rows_length(rows) > 2
                            ? mis_arena_format(arena, "For %s, the", mis_rows_title(arena, rows, 0))
                            : "The";
    const bool proved = mis_rows_is(rows, 0, "optimality", "proved");
    const char *standing =
        !proved ? "That is the best that was found, and is not proved to be the best."
        : mis_rows_is(rows, 0, "method", "convex")
            ? "That is proved to be the best, by convexity."
            : "That is proved to be the best, by enumeration.";
    const mis_number gain = mis_rows_get_number(rows, 0, "gain");
    const char *factor = gain.sign > 0 && isfinite(gain.log_abs)
                             ? mis_arena_format(arena, ", so the gain is a factor of %s",
                                                show(arena, rows, 0, "gain"))
                             : "";
    const bool known = mis_rows_get_kind(rows, 1, "objective") != MIS_CELL_MISSING;
    return mis_arena_format(
        arena, "%s %s value of %s is %s, with %s. %s For the case as given it is %s%s.", start,
        mis_study_has(study, "minimise") ? "least" : "greatest", objective,
        show(arena, rows, 0, "objective"), show_choice(arena, rows), standing,
        known ? show(arena, rows, 1, "objective") : "not known", factor);
}

/* With a line at the value of the case as given, if it has one. */
static mis_figure start_figure(mis_page *page, const mis_study *study, const mis_rows *choices,
                               const char *name)
{
    mis_arena *arena = &page->arena;
    const double given = mis_rows_get_double(choices, 1, "objective");
    mis_figure figure = {"objective", mis_arena_format(arena, "objective-%s", name),
                         mis_rows_title(arena, choices, 0),
                         .axes[MIS_Y] = {mis_notation_formula(arena, objective_of(study)),
                                         .guide = isfinite(given) ? "as given" : NULL,
                                         .level = given}};
    mis_rows_columns(&figure.data, "series x objective");
    return figure;
}

static void add_point(mis_figure *figure, const char *series, double x, mis_cell objective)
{
    mis_rows_text(&figure->data, series);
    mis_rows_double(&figure->data, x);
    mis_rows_add(&figure->data, objective);
}

static void finish_figure(mis_page *page, mis_figure *figure, mis_plot_mark mark)
{
    mis_figure_layer(figure, (mis_plot_layer){mark, .columns = "x objective"});
    mis_figure_layer(figure, (mis_plot_layer){MIS_MARK_POINT, "x objective", "best", "best",
                                              .look = {0, 6, 1, 1.8}});
    mis_page_plot(page, figure);
}

static void draw_curves(mis_page *page, const mis_study *study, const mis_rows *choices,
                        const mis_rows *points)
{
    const bool shares = mis_rows_is(points, 0, "over", "shares");
    const bool samples = mis_rows_is(points, 0, "over", "samples");
    const bool whole = samples || mis_rows_is(points, 0, "over", "whole");
    const char *name = mis_rows_get_text(points, 0, shares || samples ? "over" : "series");
    mis_figure figure = start_figure(page, study, choices, name);
    figure.keyed = shares || samples;
    figure.axes[MIS_X] = (mis_figure_axis){
        shares    ? "share of the technique"
        : samples ? "samples of the technique"
                  : mis_notation_formula(&page->arena, name),
        mis_rows_is(points, 0, "over", "logarithmic") ? MIS_SCALE_LOG : MIS_SCALE_LINEAR,
        .whole = whole};
    figure.caption = figure.keyed ? "The objective as one technique gets more or less, and the "
                                    "others share the rest as they do in the best choice."
                                  : "The objective along one parameter, with all else as in the "
                                    "best choice.";
    for (size_t best = 0; best < 2; best++) {
        for (size_t row = 0; row < mis_rows_length(points); row++) {
            if (mis_rows_get_count(points, row, "best") >= best) {
                add_point(&figure, best > 0 ? "best" : mis_rows_get_text(points, row, "series"),
                          mis_rows_get_double(points, row, "x"),
                          mis_rows_get(points, row, "objective"));
            }
        }
    }
    finish_figure(page, &figure, whole ? MIS_MARK_POINT : MIS_MARK_LINE);
}

/* The first point is the best, and the others are put in order. */
static void draw_exchanges(mis_page *page, const mis_study *study, const mis_rows *choices,
                           const mis_rows *points)
{
    const size_t count = mis_rows_length(points);
    const double sense = mis_study_has(study, "minimise") ? 1 : -1;
    double *keys = MIS_NEW(&page->arena, double, count);
    size_t *order = MIS_NEW(&page->arena, size_t, count);
    if (page->arena.failed) {
        return;
    }
    for (size_t row = 0; row < count; row++) {
        const double key = sense * mis_rows_get_double(points, row, "objective");
        keys[row] = row == 0 ? -INFINITY : isnan(key) ? INFINITY : key;
    }
    gsl_sort_index(order, keys, 1, count);
    mis_figure figure = start_figure(page, study, choices, "partition");
    figure.axes[MIS_X] = (mis_figure_axis){"partitions, in order", MIS_SCALE_LINEAR, .whole = true};
    figure.caption = "The objective at the best partition, and at those that come from it when two "
                     "proposals change places.";
    for (size_t k = 0; k < count; k++) {
        add_point(&figure, "partition", (double)k + 1, mis_rows_get(points, order[k], "objective"));
    }
    add_point(&figure, "best", 1, mis_rows_get(points, 0, "objective"));
    finish_figure(page, &figure, MIS_MARK_POINT);
}

void mis_page_optimise(mis_page *page, const mis_study *study)
{
    const mis_rows *rows = &study->result.rows;
    page->title = mis_arena_format(&page->arena, "The best choice for %s",
                                   mis_rows_get_text(rows, 0, "case"));
    mis_page_table(page, rows);
    const mis_rows *profiles = mis_result_find(&study->result, "profiles");
    if (mis_rows_length(profiles) > 0) {
        mis_page_heading(page, 2, "The objective about the best choice");
    }
    MIS_FOR_GROUPS (points, profiles, "function over") {
        const mis_rows choices =
            mis_rows_slice(rows, 2 * mis_rows_get_count(&points, 0, "function"), 2);
        if (mis_rows_is(&points, 0, "over", "partition")) {
            draw_exchanges(page, study, &choices, &points);
        } else if (mis_text_has_word("shares samples", mis_rows_get_text(&points, 0, "over"))) {
            draw_curves(page, study, &choices, &points);
        } else {
            MIS_FOR_GROUPS (curve, &points, "series") {
                draw_curves(page, study, &choices, &curve);
            }
        }
    }
    mis_open_case open;
    if (mis_case_list_read(&study->cases, 0, &open, NULL) == MIS_OK) {
        mis_page_heading(page, 2, "The problem");
        mis_page_problem(page, study, &open);
    }
    mis_open_case_close(&open);
}
