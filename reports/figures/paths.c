/* The proposals' paths over a picture of the target: against the iteration in one dimension, and
 * in the plane of the first two axes in more. */
#include "reports/figures/figures.h"

#include <math.h>

enum {
    GRID = 120
};

/* The picture fades to white at this fall of the log target from its greatest value. */
static const double visible_fall = 8;

static double grid_point(mis_interval frame, size_t k)
{
    return frame.lower + (frame.upper - frame.lower) * ((double)k + 0.5) / GRID;
}

static void add_row(mis_rows *rows, size_t proposal, double x, double y, double height)
{
    mis_rows_count(rows, proposal);
    mis_rows_double(rows, x);
    mis_rows_double(rows, y);
    mis_rows_double(rows, height);
}

/* Rows of proposal 0. In one dimension the picture is the same at every iteration. */
static size_t add_picture(mis_arena *arena, const mis_problem *problem, const mis_interval *frame,
                          mis_rows *rows)
{
    const size_t columns = problem->dimension == 1 ? 2 : GRID;
    const size_t count = GRID * columns;
    double *x = MIS_NEW(arena, double, 2 * count);
    double *heights = MIS_NEW(arena, double, count);
    if (problem->dimension > 2 || arena->failed) {
        return 0;
    }
    for (size_t n = 0; n < count; n++) {
        x[n] = grid_point(frame[0], n % columns * (GRID - 1) / (columns - 1));
        x[count + n] = grid_point(frame[1], n / columns);
    }
    const mis_points points = {count, problem->dimension, count,
                               problem->dimension == 1 ? x + count : x, NULL};
    mis_density_evaluate(problem->target != NULL ? problem->target : problem->g[0].function,
                         &points, heights, NULL);
    double top = -INFINITY;
    for (size_t n = 0; n < count; n++) {
        top = isfinite(heights[n]) ? fmax(top, heights[n]) : top;
    }
    for (size_t n = 0; n < count; n++) {
        add_row(rows, 0, x[n], x[count + n],
                fmin(fmax(1 + (heights[n] - top) / visible_fall, 0), 1));
    }
    return count;
}

void mis_page_paths(mis_page *page, const mis_problem *problem, const char *method,
                    const mis_rows *paths)
{
    static const char *const columns[2][2] = {{"x", "x_scale"}, {"y", "y_scale"}};
    const char *scheme = mis_rows_get_text(paths, 0, "scheme");
    const size_t length = mis_rows_length(paths);
    const size_t path_count = mis_rows_get_count(paths, length - 1, "proposal");
    mis_interval frame[2] = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    for (size_t row = 0; row < length; row++) {
        for (size_t side = 0; side < 2; side++) {
            const double place = mis_rows_get_double(paths, row, columns[side][0]);
            const double margin = 2 * mis_rows_get_double(paths, row, columns[side][1]);
            frame[side] = (mis_interval){fmin(frame[side].lower, place - margin),
                                         fmax(frame[side].upper, place + margin)};
        }
    }
    mis_arena *arena = &page->arena;
    mis_figure figure = {
        .name = mis_arena_format(arena, "%s-paths-%s", problem->name, scheme),
        .template_name = "adaptive_paths.gp",
        .caption = mis_arena_format(
            arena, "The locations of %zu of the %zu proposals, in the first replicate.%s",
            path_count, problem->proposal_count,
            problem->dimension <= 2 ? " Grey is the logarithm of the target." : ""),
        .width = 5.6,
        .height = problem->dimension == 1 ? 3.5 : 4.2};
    mis_rows_columns(&figure.data, "proposal x y target");
    mis_figure_count(&figure, "pixels", add_picture(arena, problem, frame, &figure.data));
    for (size_t k = 0; k < path_count; k++) {
        for (size_t row = k; row < length; row += path_count) {
            add_row(&figure.data, k + 1, mis_rows_get_double(paths, row, "x"),
                    mis_rows_get_double(paths, row, "y"), NAN);
        }
    }
    mis_figure_count(&figure, "paths", path_count);
    mis_figure_count(&figure, "steps", path_count > 0 ? length / path_count : 0);
    mis_figure_count(&figure, "dimension", problem->dimension);
    mis_figure_double(&figure, "left", frame[0].lower);
    mis_figure_double(&figure, "right", frame[0].upper);
    mis_figure_double(&figure, "bottom", frame[1].lower);
    mis_figure_double(&figure, "top", frame[1].upper);
    mis_figure_text(&figure, "title_text", mis_arena_format(arena, "%s, %s", method, scheme));
    mis_page_plot(page, &figure);
}
