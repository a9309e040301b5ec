/* The map of a ratio over two parameters, with the line on which it is 1. */
#include "reports/figures/figures.h"

#include "reports/template.h"
#include "study/sweep/ratio.h"

#include <math.h>
#include <string.h>

/* The kinds of row, as the template knows them. */
typedef enum {
    KIND_RATIO,
    KIND_INFINITE,
    KIND_ZERO,
    KIND_BOTH_INFINITE,
    KIND_BOTH_ZERO,
    KIND_UNKNOWN,
    KIND_FLIP,
    KIND_COUNT
} row_kind;

typedef struct {
    const mis_plot *plot;
    size_t series;
    mis_figure figure;
    mis_extent extent;
    bool present[KIND_COUNT];
    bool orders[3]; /* whether the ratio is anywhere below, at and above 1 */
} ratio_map;

/* The parameter at a place on the grid, which may lie between its points or just beyond them. */
static double value_at(const mis_plot_axis *side, double place)
{
    const double before = fmin(fmax(floor(place), 0), (double)(side->count - 2));
    const double from = side->values[(size_t)before];
    const double to = side->values[(size_t)before + 1];
    const double share = place - before;
    return side->logarithmic ? from * pow(to / from, share) : from + share * (to - from);
}

static mis_ratio ratio_at(const ratio_map *map, size_t i, size_t j)
{
    const mis_rows *rows = map->plot->rows;
    const size_t row = *mis_plot_row(map->plot, map->series, i, j);
    const double order = mis_rows_get_double(rows, row, "order");
    return (mis_ratio){.status = (mis_ratio_status)mis_rows_get_count(rows, row, "status"),
                       .number = mis_rows_get_number(rows, row, "ratio"),
                       .order = (order > 0) - (order < 0)};
}

/* A cell's two corners, or a segment's two ends, as places on the grid. */
static void add_row(ratio_map *map, row_kind kind, const double *from, const double *to,
                    mis_number ratio)
{
    map->present[kind] = true;
    mis_rows_count(&map->figure.data, kind);
    for (size_t axis = 0; axis < 2; axis++) {
        mis_rows_double(&map->figure.data, value_at(&map->plot->axes[axis], from[axis]));
        mis_rows_double(&map->figure.data, value_at(&map->plot->axes[axis], to[axis]));
    }
    mis_extent_add_log10(&map->extent, &map->figure, ratio);
}

static void add_cell(ratio_map *map, size_t i, size_t j)
{
    static const row_kind kinds[] = {[MIS_RATIO_UNDECIDED] = KIND_UNKNOWN,
                                     [MIS_RATIO_FINITE] = KIND_ZERO,
                                     [MIS_RATIO_INFINITE] = KIND_INFINITE,
                                     [MIS_RATIO_BOTH_INFINITE] = KIND_BOTH_INFINITE,
                                     [MIS_RATIO_BOTH_ZERO] = KIND_BOTH_ZERO};
    const mis_ratio ratio = ratio_at(map, i, j);
    const double from[] = {(double)i - 0.5, (double)j - 0.5};
    const double to[] = {(double)i + 0.5, (double)j + 0.5};
    const bool ordinary = ratio.number.sign != 0;
    add_row(map, ordinary ? KIND_RATIO : kinds[ratio.status], from, to,
            ordinary && ratio.order == 0 ? mis_number_from_double(1) : ratio.number);
    map->orders[1 + ratio.order] = true;
}

static bool has_order(mis_ratio ratio)
{
    return ratio.status == MIS_RATIO_FINITE || ratio.status == MIS_RATIO_INFINITE;
}

/* How far from a to b the logarithm of the ratio passes 0; half way if one of them has none. */
static double crossing(mis_ratio a, mis_ratio b)
{
    if (a.number.sign == 0 || b.number.sign == 0) {
        return 0.5;
    }
    return fmin(fmax(a.number.log_abs / (a.number.log_abs - b.number.log_abs), 0), 1);
}

/* Marching squares: the order flips on none, two or all four of a square's edges. */
static void add_flips(ratio_map *map, size_t i, size_t j)
{
    const size_t corners[][2] = {{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}, {i, j}};
    double ends[4][2];
    size_t count = 0;
    for (size_t edge = 0; edge < 4; edge++) {
        const size_t *from = corners[edge];
        const size_t *to = corners[edge + 1];
        const mis_ratio a = ratio_at(map, from[0], from[1]);
        const mis_ratio b = ratio_at(map, to[0], to[1]);
        if (has_order(a) && has_order(b) && (a.order < 0) != (b.order < 0)) {
            const double share = crossing(a, b);
            for (size_t axis = 0; axis < 2; axis++) {
                ends[count][axis] = (1 - share) * (double)from[axis] + share * (double)to[axis];
            }
            count++;
        }
    }
    for (size_t k = 0; k + 1 < count; k += 2) {
        add_row(map, KIND_FLIP, ends[k], ends[k + 1], (mis_number){0});
    }
}

static void set_values(ratio_map *map, mis_arena *arena)
{
    mis_figure *figure = &map->figure;
    for (size_t axis = 0; axis < 2; axis++) {
        const mis_plot_axis *side = &map->plot->axes[axis];
        const char letter = axis == 0 ? 'x' : 'y';
        mis_figure_text(figure, mis_arena_format(arena, "%c_name", letter), side->name);
        mis_figure_count(figure, mis_arena_format(arena, "%c_log", letter), side->logarithmic);
        mis_figure_double(figure, mis_arena_format(arena, "%c_low", letter), value_at(side, -0.5));
        mis_figure_double(figure, mis_arena_format(arena, "%c_high", letter),
                          value_at(side, (double)side->count - 0.5));
    }
    const char *present[KIND_COUNT];
    for (size_t kind = 0; kind < KIND_COUNT; kind++) {
        present[kind] = map->present[kind] ? "1" : "0";
    }
    mis_figure_texts(figure, "present", present, KIND_COUNT);
    mis_buffer_format(&figure->values, "%s", mis_template("sweep_axes.gp"));
    mis_figure_text(figure, "title_text", map->plot->title);
    const char *name = map->plot->series.items[map->series];
    const size_t length = strcspn(name, "/");
    mis_figure_text(figure, "above", mis_arena_format(arena, "%.*s", (int)length, name));
    mis_figure_text(figure, "below", name + length + 1);
    mis_ratio_axis_set(&map->extent, figure);
}

void mis_page_sweep_map(mis_page *page, const mis_plot *plot, size_t series)
{
    ratio_map map = {.plot = plot, .series = series};
    for (size_t axis = 0; axis < 2; axis++) {
        if (plot->axes[axis].values[0] == plot->axes[axis].values[plot->axes[axis].count - 1]) {
            return;
        }
    }
    map.figure = (mis_figure){
        .name = mis_arena_format(&page->arena, "sweep-map-%s", plot->series.items[series]),
        .template_name = "sweep_map.gp",
        .caption =
            "The ratio of two exact variances. In blue regions the numerator is the smaller, "
            "and in orange ones the denominator.",
        .height = 4.8,
    };
    mis_rows_columns(&map.figure.data, "kind x1 x2 y1 y2 log10_ratio");
    for (size_t i = 0; i < plot->axes[0].count; i++) {
        for (size_t j = 0; j < plot->axes[1].count; j++) {
            add_cell(&map, i, j);
        }
    }
    for (size_t i = 0; i + 1 < plot->axes[0].count && map.orders[0] && map.orders[2]; i++) {
        for (size_t j = 0; j + 1 < plot->axes[1].count; j++) {
            add_flips(&map, i, j);
        }
    }
    set_values(&map, &page->arena);
    mis_page_plot(page, &map.figure);
}
