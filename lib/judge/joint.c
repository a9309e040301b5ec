#include "judge/joint.h"

#include "base/context.h"
#include "problem/domain.h"
#include "proposal/coupled.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

enum {
    PLANE_SIZE = 16, /* cells along an axis of the one table in two dimensions */
    SMALL_SIZE = 8,  /* and of any other */
    PILOT_DRAWS = 16 * MIS_BATCH,
    MOST_PAIRS = 15
};

static const double mass_tolerance = 1e-5;

static mis_joint_table *add_table(mis_arena *arena, mis_joint_tables *tables,
                                  const mis_joint_table *model)
{
    mis_joint_table *items = MIS_GROW(arena, mis_joint_table, tables->items, tables->count);
    if (items == NULL) {
        return NULL;
    }
    tables->items = items;
    items[tables->count] = *model;
    return mis_contingency_allocate(arena, &items[tables->count].table) ? &items[tables->count++]
                                                                        : NULL;
}

/* So many bins of a histogram make a cell. */
static size_t bins_per_cell(const mis_histogram *histogram, size_t axis_count)
{
    const size_t size = axis_count == 1 ? MIS_CONTINGENCY_SIZE : SMALL_SIZE;
    return (histogram->cdf.count + size) / size;
}

static double mass_before(const mis_cdf *cdf, size_t bin)
{
    return bin == 0 ? 0 : bin > cdf->count ? 1 : cdf->below[bin - 1];
}

/* The outer edges serve only to draw the cells. */
static mis_contingency_axis axis_of(const mis_histogram *histogram, size_t step)
{
    const mis_cdf *cdf = &histogram->cdf;
    mis_contingency_axis axis = {histogram->view.name, .size = (cdf->count + step) / step};
    for (size_t k = 1; k < axis.size; k++) {
        axis.edges[k] = cdf->x[k * step - 1];
    }
    const mis_interval support = mis_density_support(histogram->view.density, 0);
    const double first = cdf->x[0];
    const double last = cdf->x[cdf->count - 1];
    const double margin = cdf->whole ? 1 : (last - first) / 16;
    axis.edges[0] = fmax(first - margin, cdf->whole ? -INFINITY : support.lower);
    axis.edges[axis.size] = fmin(last + margin, cdf->whole ? INFINITY : support.upper);
    return axis;
}

static void add_product(mis_arena *arena, mis_joint_table model, mis_joint_tables *tables)
{
    const size_t axis_count = model.table.axis_count;
    for (size_t axis = 0; axis < axis_count; axis++) {
        const mis_histogram *histogram = &model.histograms[model.sources[axis]];
        model.table.axes[axis] = axis_of(histogram, bins_per_cell(histogram, axis_count));
    }
    mis_joint_table *joint = add_table(arena, tables, &model);
    for (size_t cell = 0; joint != NULL && cell < mis_contingency_size(&joint->table); cell++) {
        joint->table.mass[cell] = 1;
        for (size_t axis = 0; axis < axis_count; axis++) {
            const mis_histogram *histogram = &model.histograms[model.sources[axis]];
            const size_t step = bins_per_cell(histogram, axis_count);
            const size_t bin = step * mis_contingency_place(&joint->table, cell, axis);
            joint->table.mass[cell] *=
                mass_before(&histogram->cdf, bin + step) - mass_before(&histogram->cdf, bin);
        }
    }
}

void mis_joint_add_single(mis_arena *arena, const mis_histogram *histograms, size_t index,
                          mis_joint_tables *tables)
{
    const mis_joint_table model = {
        .table.axis_count = 1, .histograms = histograms, .sources = {index}};
    add_product(arena, model, tables);
    const size_t step = bins_per_cell(&histograms[index], 1);
    for (size_t bin = 0; !arena->failed && bin <= histograms[index].cdf.count; bin++) {
        tables->items[tables->count - 1].table.counts[bin / step] += histograms[index].counts[bin];
    }
}

void mis_joint_add_pairs(mis_arena *arena, const mis_histogram *histograms, size_t count,
                         size_t reach, mis_joint_tables *tables)
{
    for (size_t i = 0; i < count; i++) {
        for (size_t j = i + 1; j < count && j <= i + reach; j++) {
            if (mis_views_independent(&histograms[i].view, &histograms[j].view)) {
                const mis_joint_table model = {
                    .table.axis_count = 2, .histograms = histograms, .sources = {i, j}};
                add_product(arena, model, tables);
            }
        }
    }
}

/* Edges at the quantiles of some draws, so that the cells follow a narrow lobe. */
static mis_contingency_axis quantile_axis(const double *sorted, size_t size, bool whole)
{
    const double half = whole ? 0.5 : 0;
    const double last = sorted[PILOT_DRAWS - 1 - PILOT_DRAWS / 512];
    mis_contingency_axis axis = {.edges = {sorted[PILOT_DRAWS / 512] - half}};
    for (size_t k = 1; k < size; k++) {
        const double quantile = sorted[k * PILOT_DRAWS / size];
        const double edge = quantile < last ? quantile + half : quantile - half;
        if (edge > axis.edges[axis.size] && isfinite(edge)) {
            axis.edges[++axis.size] = edge;
        }
    }
    axis.edges[++axis.size] = last + half;
    return axis;
}

static size_t place_of(const mis_contingency_axis *axis, double x)
{
    size_t place = 0;
    for (size_t k = 1; k < axis->size; k++) {
        place += x > axis->edges[k];
    }
    return place;
}

static void draw(const mis_density *density, mis_random *random, const mis_points *room)
{
    for (size_t first = 0; first < room->count; first += MIS_BATCH) {
        mis_points points = mis_points_range(room, first, MIS_BATCH);
        mis_density_sample(density, random, &points);
    }
}

/* False if some cell's mass cannot be had, or they do not add up. */
static bool integrate_cells(const mis_density *density, mis_contingency *table)
{
    const size_t size = mis_contingency_size(table);
    double total = 0;
    for (size_t cell = 0; cell < size; cell++) {
        mis_interval box[2];
        for (size_t axis = 0; axis < 2; axis++) {
            const mis_contingency_axis *along = &table->axes[axis];
            const size_t k = mis_contingency_place(table, cell, axis);
            box[axis] = (mis_interval){k > 0 ? along->edges[k] : -INFINITY,
                                       k + 1 < along->size ? along->edges[k + 1] : INFINITY};
        }
        if (mis_coupled_mass_within(density, box, mass_tolerance, &table->mass[cell], NULL) !=
            MIS_OK) {
            return false;
        }
        total += table->mass[cell];
    }
    table->mass_error = 8 * mass_tolerance;
    return fabs(total - 1) <= table->mass_error;
}

static mis_status draw_reference(const mis_density *density, mis_random *random,
                                 const mis_points *room, size_t count, mis_joint_tables *tables,
                                 mis_error *error)
{
    size_t drawn = 0;
    for (; drawn < count; drawn += room->count) {
        MIS_TRY(mis_cancel_check(error));
        draw(density, random, room);
        for (size_t n = 0; n < room->count; n++) {
            mis_joint_count(tables, room, NULL, n, NULL);
        }
    }
    for (size_t k = 0; k < tables->count; k++) {
        mis_contingency *table = &tables->items[k].table;
        table->reference_count = (double)drawn;
        for (size_t cell = 0; cell < mis_contingency_size(table); cell++) {
            table->mass[cell] = (double)table->counts[cell] / (double)drawn;
            table->counts[cell] = 0;
        }
    }
    return MIS_OK;
}

/* One table has all the axes, up to three. Beyond that each neighbouring pair has one. */
static void lay_cells(mis_arena *arena, const mis_problem *problem, const mis_points *pilot,
                      mis_joint_tables *tables)
{
    const size_t dimension = pilot->dimension;
    const size_t axis_count = dimension <= MIS_CONTINGENCY_AXES ? dimension : 2;
    for (size_t first = 0; first + axis_count <= dimension && first < MOST_PAIRS; first++) {
        mis_joint_table model = {.table.axis_count = axis_count};
        for (size_t k = 0; k < axis_count; k++) {
            const size_t axis = model.sources[k] = first + k;
            double *x = pilot->x + axis * pilot->stride;
            gsl_sort(x, 1, PILOT_DRAWS);
            model.table.axes[k] = quantile_axis(x, dimension <= 2 ? PLANE_SIZE : SMALL_SIZE,
                                                mis_problem_is_whole(problem, axis));
            model.table.axes[k].name = !problem->scope.on_sphere
                                           ? mis_arena_format(arena, "x%zu", axis + 1)
                                       : axis == 0 ? "x3"
                                                   : "azimuth";
        }
        add_table(arena, tables, &model);
    }
}

static mis_status find_cells(mis_arena *arena, const mis_problem *problem,
                             const mis_density *density, const mis_points *room,
                             size_t reference_count, mis_joint_tables *tables, mis_error *error)
{
    mis_random random;
    mis_random_init(&random, 0, density->key, "cells", 0);
    draw(density, &random, room);
    const size_t before = tables->count;
    lay_cells(arena, problem, room, tables);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_joint_tables added = {tables->count - before, tables->items + before};
    if (density->dimension == 2 && !mis_problem_has_whole_axes(problem) &&
        integrate_cells(density, &added.items[0].table)) {
        return MIS_OK;
    }
    tables->count = reference_count > 0 ? tables->count : before;
    return reference_count > 0
               ? draw_reference(density, &random, room, reference_count, &added, error)
               : MIS_OK;
}

mis_status mis_joint_add_cells(mis_arena *arena, const mis_problem *problem,
                               const mis_density *density, size_t reference_count,
                               mis_joint_tables *tables, mis_error *error)
{
    if (!density->can_sample) {
        return MIS_OK;
    }
    mis_arena scratch = {0};
    const size_t size = PILOT_DRAWS * density->dimension;
    const mis_points room = {PILOT_DRAWS, density->dimension, PILOT_DRAWS,
                             MIS_NEW(&scratch, double, size),
                             density->anchors ? MIS_NEW(&scratch, mis_anchored, size) : NULL};
    const mis_status status =
        scratch.failed ? MIS_FAIL_MEMORY(error)
                       : find_cells(arena, problem, density, &room, reference_count, tables, error);
    mis_arena_clear(&scratch);
    return status;
}

void mis_joint_count(mis_joint_tables *tables, const mis_points *points, const double *radii,
                     size_t n, const size_t *bins)
{
    for (size_t k = 0; k < tables->count; k++) {
        mis_joint_table *joint = &tables->items[k];
        const size_t axis_count = joint->table.axis_count;
        size_t cell = 0;
        for (size_t axis = 0; axis < axis_count; axis++) {
            const mis_contingency_axis *along = &joint->table.axes[axis];
            const size_t source = joint->sources[axis];
            cell *= along->size;
            if (joint->histograms != NULL) {
                cell += (uint32_t)bins[source] /
                        (uint32_t)bins_per_cell(&joint->histograms[source], axis_count);
                continue;
            }
            const double x = points->x[source * points->stride + n];
            const double radius = radii != NULL ? radii[source * points->stride + n] : 0;
            cell += place_of(along, x);
            for (size_t edge = 1; radius > 0 && edge < along->size; edge++) {
                joint->near[axis][edge] += fabs(x - along->edges[edge]) <= radius;
            }
        }
        joint->table.counts[cell]++;
    }
}

mis_contingency mis_joint_rounded(const mis_joint_table *joint, const mis_rounding *rounding)
{
    mis_contingency table = joint->table;
    const bool rounded = rounding != NULL && rounding->relative + rounding->absolute > 0;
    double count = 0;
    for (size_t cell = 0; cell < mis_contingency_size(&table); cell++) {
        count += (double)table.counts[cell];
    }
    for (size_t axis = 0; axis < table.axis_count; axis++) {
        for (size_t edge = 1; edge < table.axes[axis].size; edge++) {
            double *slack = &table.axes[axis].slack[edge];
            if (joint->histograms != NULL) {
                const mis_histogram *histogram = &joint->histograms[joint->sources[axis]];
                const size_t step = bins_per_cell(histogram, table.axis_count);
                *slack = mis_histogram_slack(histogram, edge * step - 1, rounding);
            } else if (rounded) {
                *slack = (double)joint->near[axis][edge] / fmax(count, 1);
            }
        }
    }
    return table;
}
