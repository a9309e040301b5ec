/* The proposals' paths over a picture of the target: against the iteration in one dimension, and
 * in the plane of the first two axes in more. */
#include "reports/figures/adaptive.h"

#include "adaptive/adaptation.h"

#include <math.h>

enum {
    MOST_PATHS = 24,
    MOST_STEPS = 100,
    GRID = 120
};

/* The picture fades to white at this fall of the log target from its greatest value. */
static const double visible_fall = 8;

typedef struct {
    size_t path_count;
    size_t step_count;
    double places[MOST_PATHS][MOST_STEPS + 1][2];
    mis_interval frame[2];
} paths;

static void record(const mis_adaptation *run, paths *self)
{
    const mis_population *population = &run->population;
    const size_t dimension = population->dimension;
    for (size_t k = 0; k < self->path_count; k++) {
        const size_t j = k * population->count / self->path_count;
        double *place = self->places[k][self->step_count];
        place[0] = (double)run->iteration;
        for (size_t axis = 0; axis < 2 && axis < dimension; axis++) {
            const size_t side = dimension == 1 ? 1 : axis;
            const double margin = 2 * sqrt(mis_outline_scale(&population->outlines[j], axis, axis));
            place[side] = population->locations[j * dimension + axis];
            self->frame[side].lower = fmin(self->frame[side].lower, place[side] - margin);
            self->frame[side].upper = fmax(self->frame[side].upper, place[side] + margin);
        }
    }
    self->step_count++;
}

static mis_status follow(mis_adaptation *run, paths *self, mis_error *error)
{
    const size_t iterations = run->settings.iterations;
    self->path_count = run->population.count < MOST_PATHS ? run->population.count : MOST_PATHS;
    self->frame[0] = self->frame[1] = (mis_interval){INFINITY, -INFINITY};
    if (run->population.dimension == 1) {
        self->frame[0] = (mis_interval){0, (double)iterations};
    }
    record(run, self);
    while (run->iteration < iterations) {
        MIS_TRY(mis_adaptation_step(run, error));
        if (run->iteration * MOST_STEPS >= self->step_count * iterations) {
            record(run, self);
        }
    }
    return MIS_OK;
}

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
static size_t add_picture(mis_arena *arena, const mis_problem *problem, const paths *self,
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
        x[n] = grid_point(self->frame[0], n % columns * (GRID - 1) / (columns - 1));
        x[count + n] = grid_point(self->frame[1], n / columns);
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

static void draw(mis_page *page, const char *scheme, const mis_adaptation *run, const paths *self)
{
    const mis_problem *problem = run->problem;
    mis_arena *arena = &page->arena;
    mis_figure figure = {
        .name = mis_arena_format(arena, "%s-paths-%s", problem->name, scheme),
        .template_name = "adaptive_paths.gp",
        .caption = mis_arena_format(
            arena, "The locations of %zu of the %zu proposals, in the first replicate.%s",
            self->path_count, problem->proposal_count,
            problem->dimension <= 2 ? " Grey is the logarithm of the target." : ""),
        .width = 5.6,
        .height = problem->dimension == 1 ? 3.5 : 4.2};
    mis_rows_columns(&figure.data, "proposal x y target");
    mis_figure_count(&figure, "pixels", add_picture(arena, problem, self, &figure.data));
    for (size_t k = 0; k < self->path_count; k++) {
        for (size_t step = 0; step < self->step_count; step++) {
            add_row(&figure.data, k + 1, self->places[k][step][0], self->places[k][step][1], NAN);
        }
    }
    mis_figure_count(&figure, "paths", self->path_count);
    mis_figure_count(&figure, "steps", self->step_count);
    mis_figure_count(&figure, "dimension", problem->dimension);
    mis_figure_double(&figure, "left", self->frame[0].lower);
    mis_figure_double(&figure, "right", self->frame[0].upper);
    mis_figure_double(&figure, "bottom", self->frame[1].lower);
    mis_figure_double(&figure, "top", self->frame[1].upper);
    mis_figure_text(&figure, "title_text",
                    mis_arena_format(arena, "%s, %s", run->settings.method->name, scheme));
    mis_page_plot(page, &figure);
}

mis_status mis_page_paths(mis_page *page, const char *scheme, const mis_problem *problem,
                          const mis_adaptive_settings *settings, uint64_t seed, mis_error *error)
{
    paths *self = MIS_NEW(&page->arena, paths, 1);
    if (self == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const mis_replicate first = {.seed = seed, .functions = MIS_OF_NOTHING};
    mis_adaptation *run = NULL;
    MIS_TRY(mis_adaptation_create(problem, settings, &first, &run, error));
    const mis_status status = follow(run, self, error);
    if (status == MIS_OK) {
        draw(page, scheme, run, self);
    }
    mis_adaptation_free(run);
    return status;
}
