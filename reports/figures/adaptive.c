/* The figures of an adaptive run, and of a run that chooses its number of subsets. */
#include "reports/figures/figures.h"

#include <math.h>

enum {
    CROWD = 8 /* more paths than this are drawn thin and transparent */
};

void mis_page_errors(mis_page *page, const char *name, const mis_rows *errors)
{
    const bool has_mse = mis_rows_is(errors, 0, "measure", "MSE");
    mis_figure figure = {
        "error",
        mis_arena_format(&page->arena, "%s-error", name),
        mis_rows_title(&page->arena, errors, 0),
        has_mse ? "The MSE of the estimate from all the samples so far."
                : "The variance of the estimate from all the samples so far. The true value is not "
                  "known, so any bias goes unseen.",
        .keyed = true,
        .axes = {{"iteration", .whole = true}, {.label = has_mse ? "MSE" : "variance"}},
        .data = mis_rows_select(errors, "scheme iteration error")};
    mis_figure_layer(&figure, (mis_plot_layer){MIS_MARK_CURVE, .columns = "iteration error"});
    mis_page_plot(page, &figure);
}

void mis_page_subsets(mis_page *page, const char *name, const mis_rows *subsets)
{
    mis_figure figure = {"subsets", mis_arena_format(&page->arena, "%s-subsets", name),
                         .caption = "The number of subsets at which the estimate settled.",
                         .axes = {{.label = "number of subsets"},
                                  {"share of the replicates", MIS_SCALE_LINEAR, .fixed = {true}}}};
    mis_rows_columns(&figure.data, "series subsets left right share zero");
    for (size_t row = 0; row < mis_rows_length(subsets); row++) {
        const size_t count = mis_rows_get_count(subsets, row, "subsets");
        mis_texts_add(&page->arena, &figure.axes[MIS_X].names,
                      mis_arena_format(&page->arena, "%zu", count));
        MIS_FIGURE_ROW(&figure, "share", (double)count, (double)row + 0.7, (double)row + 1.3,
                       mis_rows_get_double(subsets, row, "share"), 0);
    }
    mis_figure_layer(&figure, (mis_plot_layer){MIS_MARK_BOX, .columns = "left right share zero"});
    mis_page_plot(page, &figure);
}

/* The target's contours over the paths, with two of the proposals' scales around them. */
static void add_target(mis_figure *figure, const mis_problem *problem, const mis_rows *paths)
{
    static const char *const columns[2][2] = {{"x", "x_scale"}, {"y", "y_scale"}};
    mis_interval box[2] = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    for (size_t row = 0; row < mis_rows_length(paths); row++) {
        for (size_t side = 0; side < 2; side++) {
            const double place = mis_rows_get_double(paths, row, columns[side][0]);
            const double margin = 2 * mis_rows_get_double(paths, row, columns[side][1]);
            box[side] = (mis_interval){fmin(box[side].lower, place - margin),
                                       fmax(box[side].upper, place + margin)};
        }
    }
    const mis_density *target = problem->target != NULL ? problem->target : problem->g[0].function;
    if (problem->dimension <= 2) {
        mis_figure_contours(figure, "target", target, box, NULL, true);
    }
    mis_figure_layer(figure, (mis_plot_layer){MIS_MARK_SEGMENT, "x y x_end y_end", "target",
                                              "target", .look = {0x999999, 0, 1, 0.7}});
}

/* Against the iteration in one dimension, and in the plane of the first two axes in more. */
void mis_page_paths(mis_page *page, const mis_problem *problem, const char *method,
                    const mis_rows *paths)
{
    mis_arena *arena = &page->arena;
    const char *scheme = mis_rows_get_text(paths, 0, "scheme");
    const size_t length = mis_rows_length(paths);
    const size_t count = mis_rows_get_count(paths, length - 1, "proposal");
    const bool line = problem->dimension == 1;
    mis_figure figure = {
        "paths",
        mis_arena_format(arena, "%s-paths-%s", problem->name, scheme),
        mis_arena_format(arena, "%s, %s", method, scheme),
        mis_arena_format(arena,
                         "The locations of %zu of the %zu proposals, in the first replicate.",
                         count, problem->proposal_count),
        .height = line ? 0 : 4.4,
        .axes = {{line ? "iteration" : MIS_VARIABLE "x₁", MIS_SCALE_LINEAR, .whole = line},
                 {line ? "location" : MIS_VARIABLE "x₂", .scale = MIS_SCALE_LINEAR}}};
    mis_rows_columns(&figure.data, "series x y x_end y_end");
    add_target(&figure, problem, paths);
    for (size_t k = 0; k < count; k++) {
        for (size_t row = k; row < length; row += count) {
            const double x = mis_rows_get_double(paths, row, "x");
            const double y = mis_rows_get_double(paths, row, "y");
            MIS_FIGURE_ROW(&figure, "paths", x, y);
            if (row < count || row + count >= length) {
                MIS_FIGURE_ROW(&figure, row < count ? "start" : "end", x, y);
            }
        }
        MIS_FIGURE_ROW(&figure, "paths", NAN);
    }
    mis_figure_layer(&figure, (mis_plot_layer){MIS_MARK_LINE, "x y", NULL, "paths",
                                               .look = {count > CROWD ? 0x700072B2 : 0x0072B2, 0, 1,
                                                        count > CROWD ? 0.5 : 1}});
    mis_figure_layer(
        &figure, (mis_plot_layer){MIS_MARK_POINT, "x y", "start", "start", .look = {0, 6, 1, 0.8}});
    mis_figure_layer(&figure, (mis_plot_layer){MIS_MARK_POINT, "x y", "end", "end",
                                               .look = {0xD55E00, 7, 1, 0.8}});
    mis_page_plot(page, &figure);
}
