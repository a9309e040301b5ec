/* The contours of a density, by marching squares. */
#include "reports/figures/figures.h"

#include <math.h>

enum {
    SIDE = 70, /* points along each axis */
    POINTS = SIDE * SIDE
};

/* The level is passed on none, two or all four of a square's edges. */
static void add_square(mis_figure *figure, const char *series, const double *x,
                       const double *heights, size_t corner, double level)
{
    const size_t corners[] = {corner, corner + 1, corner + 1 + SIDE, corner + SIDE, corner};
    double ends[8];
    size_t count = 0;
    for (size_t edge = 0; edge < 4; edge++) {
        const size_t from = corners[edge];
        const size_t to = corners[edge + 1];
        if ((heights[from] < level) != (heights[to] < level)) {
            const double share = (level - heights[from]) / (heights[to] - heights[from]);
            ends[count++] = x[from] + share * (x[to] - x[from]);
            ends[count++] = x[POINTS + from] + share * (x[POINTS + to] - x[POINTS + from]);
        }
    }
    for (size_t k = 0; k + 3 < count; k += 4) {
        mis_figure_row(figure, series, ends + k, 4);
    }
}

void mis_figure_contours(mis_figure *figure, const char *series, const mis_density *density,
                         const mis_interval *box, const bool *whole, bool all)
{
    static const double deepest = 30; /* fall of the logarithm, which stands for any beyond it */
    const size_t dimension = density->dimension;
    mis_arena arena = {0};
    double *x = MIS_NEW(&arena, double, (2 * dimension + 1) * POINTS);
    double *heights = MIS_NEW(&arena, double, POINTS);
    figure->data.arena.failed |= arena.failed;
    if (arena.failed) {
        mis_arena_clear(&arena);
        return;
    }
    for (size_t n = 0; n < (dimension > 1 ? dimension : 2) * POINTS; n++) {
        const size_t axis = n / POINTS;
        const size_t step = axis == 0 ? n % SIDE : n % POINTS / SIDE;
        const double share = axis < 2 ? (double)step / (SIDE - 1) : 0.5;
        x[n] = box[axis].lower + share * (box[axis].upper - box[axis].lower);
    }
    /* On a whole axis, the value at each number fills the stretch around it. */
    const mis_points points = {POINTS, dimension, POINTS, x + (dimension + 1) * POINTS, NULL};
    for (size_t n = 0; n < dimension * POINTS; n++) {
        const double place = x[dimension == 1 ? POINTS + n : n];
        points.x[n] = whole != NULL && whole[n / POINTS] ? round(place) : place;
    }
    mis_density_evaluate(density, &points, heights, NULL);
    double top = -INFINITY;
    for (size_t n = 0; n < POINTS; n++) {
        top = isfinite(heights[n]) ? fmax(top, heights[n]) : top;
    }
    for (size_t n = 0; n < POINTS; n++) {
        heights[n] = fmin(fmax(heights[n] - top, -deepest), 0);
    }
    for (int32_t deviations = all ? 1 : 2; deviations <= (all ? 3 : 2); deviations++) {
        for (size_t n = 0; n + SIDE < POINTS; n++) {
            if ((n + 1) % SIDE != 0) {
                add_square(figure, series, x, heights, n, -0.5 * deviations * deviations);
            }
        }
    }
    mis_arena_clear(&arena);
}
