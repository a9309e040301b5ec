#include "reports/page/sweep.h"

#include "reports/exact_rows.h"
#include "reports/figures/case.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum {
    MOST_SLICES = 3,
    MOST_ERRORS_SHOWN = 10,
    MOST_ROWS_SHOWN = 1000
};

const char *mis_comparison_name(mis_arena *arena, mis_comparison comparison)
{
    return mis_arena_format(arena, "%s/%s", mis_scheme_name(comparison.above),
                            mis_scheme_name(comparison.below));
}

const size_t *mis_sweep_order(mis_arena *arena, const mis_axis *axis, size_t most, size_t *count)
{
    size_t *order = MIS_NEW(arena, size_t, axis->count);
    *count = order == NULL ? 0 : axis->count < most ? axis->count : most;
    if (order != NULL) {
        gsl_sort_index(order, axis->values, 1, axis->count);
    }
    for (size_t i = 1; i < *count; i++) {
        order[i] = order[i * (axis->count - 1) / (*count - 1)];
    }
    return order;
}

bool mis_sweep_axis_is_logarithmic(const mis_axis *axis)
{
    double least = 0;
    double most = 0;
    gsl_stats_minmax(&least, &most, axis->values, 1, axis->count);
    const double mean = gsl_stats_mean(axis->values, 1, axis->count);
    return least < most &&
           (axis->logarithmic || (least > 0 && most >= 16 * least && mean < 0.4 * most));
}

static void add_parameters(mis_rows *rows, const mis_sweep *sweep, const mis_sweep_point *point)
{
    for (size_t axis = 0; axis < sweep->axis_count; axis++) {
        mis_rows_double(rows, point->parameters[axis]);
    }
}

static void add_ratio(mis_rows *rows, mis_ratio ratio)
{
    if (ratio.status == MIS_RATIO_FINITE) {
        mis_rows_number(rows, ratio.number);
    } else {
        mis_rows_double(rows, ratio.status == MIS_RATIO_INFINITE ? INFINITY : NAN);
    }
}

static void add_comparison(mis_rows *rows, const mis_sweep *sweep, const mis_sweep_point *point,
                           size_t g, mis_comparison comparison)
{
    static const char *const statuses[] = {[MIS_RATIO_UNDECIDED] = "undecided",
                                           [MIS_RATIO_FINITE] = "finite",
                                           [MIS_RATIO_INFINITE] = "infinite",
                                           [MIS_RATIO_BOTH_INFINITE] = "undefined",
                                           [MIS_RATIO_BOTH_ZERO] = "undefined"};
    const size_t above = mis_sweep_find(sweep, point, g, comparison.above);
    const size_t below = mis_sweep_find(sweep, point, g, comparison.below);
    const mis_ratio ratio = mis_sweep_ratio(sweep, point, g, comparison);
    add_parameters(rows, sweep, point);
    mis_rows_text(rows, mis_comparison_name(&rows->arena, comparison));
    add_ratio(rows, ratio);
    mis_rows_log10(rows, ratio.number);
    if (sweep->simulated) {
        add_ratio(rows, mis_ratio_of(&point->simulated[above], &point->simulated[below]));
    }
    mis_rows_text(rows, point->solutions[above].g);
    mis_rows_text(rows, statuses[ratio.status]);
    const bool approximate = ratio.reason == NULL && point->solutions[above].exact.approximate;
    mis_rows_text(rows,
                  approximate ? "approximate: first order in the number of samples" : ratio.reason);
    mis_rows_text(rows, mis_basis_name(ratio.basis));
}

static void add_point(mis_rows *rows, const mis_sweep *sweep, const mis_sweep_point *point)
{
    for (size_t g = 0; g < sweep->g_count; g++) {
        for (size_t k = 0; k < sweep->comparison_count; k++) {
            add_comparison(rows, sweep, point, g, sweep->comparisons[k]);
        }
    }
    for (size_t k = 0; k < point->count && sweep->comparison_count == 0; k++) {
        add_parameters(rows, sweep, point);
        mis_exact_cells(rows, &point->solutions[k]);
        if (sweep->simulated) {
            mis_rows_value(rows, &point->simulated[k]);
        }
        mis_basis_cell(rows, &point->solutions[k]);
    }
}

void mis_sweep_rows(mis_rows *rows, const mis_sweep *sweep)
{
    for (size_t axis = 0; axis < sweep->axis_count; axis++) {
        mis_rows_columns(rows, "param_%s", sweep->axes[axis].name);
    }
    if (sweep->comparison_count > 0) {
        mis_rows_columns(rows, "compare ratio log10_ratio%s g status reason",
                         sweep->simulated ? " simulated" : "");
    } else {
        mis_exact_columns(rows);
        if (sweep->simulated) {
            mis_rows_columns(rows, "simulated");
        }
    }
    mis_rows_columns(rows, "basis");
    for (size_t i = 0; i < sweep->point_count; i++) {
        if (sweep->points[i].error == NULL) {
            add_point(rows, sweep, &sweep->points[i]);
        }
    }
}

/* Curves run along the axis with more values, at a few values of the other. */
static void add_slices(mis_page *page, const mis_sweep *sweep, size_t g, const char *title)
{
    const bool two = sweep->axis_count == 2;
    const size_t along = two && sweep->axes[1].count > sweep->axes[0].count ? 1 : 0;
    const size_t strides[] = {two ? sweep->axes[1].count : 1, 1};
    const mis_axis *held = two ? &sweep->axes[1 - along] : NULL;
    size_t count = 1;
    const size_t *places = two ? mis_sweep_order(&page->arena, held, MOST_SLICES, &count) : NULL;
    for (size_t i = 0; i < count; i++) {
        mis_sweep_line line = {sweep, g, &sweep->axes[along], sweep->points, strides[along], title};
        if (places != NULL) {
            line.first += places[i] * strides[1 - along];
            line.title = mis_arena_format(&page->arena, "%s, %s = %.4g", title, held->name,
                                          held->values[places[i]]);
        }
        mis_page_sweep_ratios(page, &line);
        mis_page_sweep_variances(page, &line);
        if (i == count / 2) {
            mis_page_sweep_costs(page, &line);
        }
    }
}

/* With no comparison asked for: R2 against R3, which have no fixed order, or the first two. */
static void add_maps(mis_page *page, const mis_sweep *sweep, const mis_sweep_point *sample,
                     size_t g, const char *title)
{
    for (size_t k = 0; k < sweep->comparison_count; k++) {
        mis_page_sweep_map(page, sweep, g, sweep->comparisons[k], title);
    }
    if (sweep->comparison_count > 0 || sample->count < 2 * sweep->g_count) {
        return;
    }
    mis_comparison comparison = {MIS_R2, MIS_R3};
    if (mis_sweep_find(sweep, sample, g, MIS_R2) == sample->count ||
        mis_sweep_find(sweep, sample, g, MIS_R3) == sample->count) {
        comparison = (mis_comparison){sample->solutions[0].scheme, sample->solutions[1].scheme};
    }
    mis_page_sweep_map(page, sweep, g, comparison, title);
}

static void add_errors(mis_page *page, const mis_sweep *sweep)
{
    size_t count = 0;
    for (size_t i = 0; i < sweep->point_count; i++) {
        if (sweep->points[i].error == NULL) {
            continue;
        }
        if (count == 0) {
            mis_page_heading(page, 2, "Points at which the case is bad input");
        }
        if (count++ < MOST_ERRORS_SHOWN) {
            mis_page_code(page, sweep->points[i].error);
        }
    }
    if (count > MOST_ERRORS_SHOWN) {
        mis_page_paragraph(page, "There are %zu more.", count - MOST_ERRORS_SHOWN);
    }
}

/* gnuplot is given 15 digits, and must be able to take products and differences of the ends. */
static bool is_drawable(const mis_axis *axis)
{
    double least = 0;
    double most = 0;
    gsl_stats_minmax(&least, &most, axis->values, 1, axis->count);
    const double size = fmax(fabs(least), fabs(most));
    return size < 1e150 && (least == most || most - least > fmax(1e-13 * size, 1e-150)) &&
           (least > 1e-150 || !mis_sweep_axis_is_logarithmic(axis));
}

void mis_page_sweep(mis_page *page, const mis_sweep *sweep)
{
    const mis_sweep_point *sample = sweep->points;
    while (sample->error != NULL) {
        sample++;
    }
    add_errors(page, sweep);
    mis_page_heading(page, 2, "%s", sample->solutions[0].case_name);
    const bool drawable =
        is_drawable(&sweep->axes[0]) && is_drawable(&sweep->axes[sweep->axis_count - 1]);
    if (!drawable) {
        mis_page_paragraph(page, "The parameter's values are too extreme or too close to draw.");
    }
    for (size_t g = 0; drawable && g < sweep->g_count; g++) {
        const mis_solution *solution = &sample->solutions[g * (sample->count / sweep->g_count)];
        const char *title = mis_trial_title(&page->arena, solution->g, solution->estimator);
        if (sweep->axis_count == 2 && sweep->axes[0].count > 1 && sweep->axes[1].count > 1) {
            add_maps(page, sweep, sample, g, title);
        }
        add_slices(page, sweep, g, title);
    }
    const size_t each =
        sweep->comparison_count > 0 ? sweep->comparison_count * sweep->g_count : sample->count;
    if (sweep->point_count * each <= MOST_ROWS_SHOWN) {
        mis_rows rows = {0};
        mis_sweep_rows(&rows, sweep);
        mis_page_details(page, "All the values", &rows);
        mis_rows_clear(&rows);
    }
}
