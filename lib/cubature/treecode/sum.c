#include "cubature/treecode/sum.h"

#include "base/context.h"
#include "base/vector.h"

#include <math.h>

enum {
    MOST_CELLS = 400, /* that a proposal may take, on average */
    GRACE = 50,       /* the first proposals may take as many more as this many would */
    FLOOR_POINTS = 17
};

/* What was left out must be below exp(this) of the sum, or a point is done again in full. */
static const double UNFELT = -37;

typedef struct {
    size_t *items;
    size_t count;
} proposal_list;

struct mis_power_sum {
    const mis_treecode *tree;
    double exponent;
    const double *log_factors;
    mis_cell_values *far;  /* by cell */
    double *log_neglected; /* by cell: a bound */
    proposal_list *near;   /* by region */
};

typedef struct {
    mis_treecode_visitor base;
    mis_arena *arena;
    mis_power_sum *sum;
    size_t proposal;
} builder;

static void interpolate(mis_treecode_visitor *visitor, size_t cell, const mis_cell_values *power)
{
    const builder *self = (const builder *)visitor;
    mis_cell_values_add(&self->sum->far[cell],
                        power->log_scale + self->sum->log_factors[self->proposal], power->at);
}

static void list_as_near(mis_treecode_visitor *visitor, size_t region)
{
    const builder *self = (const builder *)visitor;
    proposal_list *list = &self->sum->near[region];
    size_t *grown = MIS_GROW(self->arena, size_t, list->items, list->count);
    if (grown != NULL) {
        grown[list->count++] = self->proposal;
        list->items = grown;
    }
}

static void neglect(mis_treecode_visitor *visitor, size_t cell, double log_bound)
{
    const builder *self = (const builder *)visitor;
    double *total = &self->sum->log_neglected[cell];
    if (log_bound == -INFINITY) {
        return; /* a proposal that is zero is no term, whatever the exponent */
    }
    *total = mis_log_add(*total,
                         self->sum->exponent * log_bound + self->sum->log_factors[self->proposal]);
}

/* Raises `highest`, which holds some points of each leaf, to a proposal's values in one of them. */
static void raise_floor(const mis_treecode *tree, size_t proposal, size_t leaf, double *highest)
{
    const double *edges = tree->edges + leaf;
    double x[FLOOR_POINTS];
    double log_q[FLOOR_POINTS];
    for (size_t i = 0; i < FLOOR_POINTS; i++) {
        x[i] = edges[0] + (edges[1] - edges[0]) * (double)i / (FLOOR_POINTS - 1);
    }
    mis_density_evaluate(tree->densities[proposal],
                         &(mis_points){FLOOR_POINTS, 1, FLOOR_POINTS, x, NULL}, log_q, NULL);
    for (size_t i = 0; i < FLOOR_POINTS; i++) {
        highest[leaf * FLOOR_POINTS + i] = fmax(highest[leaf * FLOOR_POINTS + i], log_q[i]);
    }
}

/* A guess at the least, over each cell, of the greatest proposal. It decides only the speed. */
static const double *guess_floors(mis_arena *arena, const mis_treecode *tree)
{
    const size_t leaves = tree->leaf_count;
    double *highest = MIS_NEW(arena, double, leaves *FLOOR_POINTS);
    double *floors = MIS_NEW(arena, double, 2 * leaves);
    if (arena->failed) {
        return NULL;
    }
    for (size_t n = 0; n < leaves * FLOOR_POINTS; n++) {
        highest[n] = -INFINITY;
    }
    for (size_t k = 0; k < tree->count; k++) {
        for (size_t j = 0; j < tree->landmarks[k].count; j++) {
            const size_t region = mis_treecode_region(tree, tree->landmarks[k].items[j].at);
            raise_floor(tree, k, (region <= leaves ? region : leaves) - 1, highest);
        }
    }
    for (size_t n = 0; n < leaves * FLOOR_POINTS; n++) {
        double *floor = &floors[leaves + n / FLOOR_POINTS];
        *floor = n % FLOOR_POINTS == 0 ? highest[n] : fmin(*floor, highest[n]);
    }
    mis_treecode_least(tree, floors);
    return floors;
}

mis_status mis_power_sum_create(mis_arena *arena, const mis_treecode *tree, double exponent,
                                const double *log_factors, const mis_power_sum **result,
                                mis_error *error)
{
    const size_t cells = 2 * tree->leaf_count;
    mis_power_sum *sum = MIS_NEW(arena, mis_power_sum, 1);
    const mis_power_sum model = {tree,
                                 exponent,
                                 log_factors,
                                 MIS_NEW(arena, mis_cell_values, cells),
                                 MIS_NEW(arena, double, cells),
                                 MIS_NEW(arena, proposal_list, tree->leaf_count + 2)};
    builder build = {{exponent, 0, 0, exponent >= 1 ? guess_floors(arena, tree) : NULL, interpolate,
                      list_as_near, neglect, 0},
                     arena,
                     sum,
                     0};
    *result = NULL;
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    *sum = model;
    for (size_t cell = 0; cell < cells; cell++) {
        sum->log_neglected[cell] = -INFINITY;
    }
    for (; build.proposal < tree->count; build.proposal++) {
        MIS_TRY(mis_cancel_check(error));
        if (log_factors[build.proposal] > -INFINITY) {
            mis_treecode_visit(tree, build.proposal, &build.base);
        }
        if (build.base.cells_visited > MOST_CELLS * (build.proposal + GRACE)) {
            return MIS_OK;
        }
    }
    mis_treecode_push_down(tree, sum->far);
    for (size_t cell = 2; cell < cells; cell++) {
        sum->log_neglected[cell] =
            mis_log_add(sum->log_neglected[cell], sum->log_neglected[cell / 2]);
    }
    *result = sum;
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* Adds the listed proposals, or all for a null list, to sums that are held as mis_vector_sum_step
 * holds them, and leaves the logarithms in `log_scale`. */
static size_t add_directly(const mis_power_sum *sum, const proposal_list *list,
                           const mis_points *points, double *log_scale, double *total)
{
    const size_t count = list != NULL ? list->count : sum->tree->count;
    for (size_t m = 0; m < count; m++) {
        const size_t k = list != NULL ? list->items[m] : m;
        double row[MIS_BATCH];
        mis_density_evaluate(sum->tree->densities[k], points, row, NULL);
        for (size_t n = 0; n < points->count; n++) {
            row[n] = isfinite(row[n]) ? sum->exponent * row[n] + sum->log_factors[k] : -INFINITY;
        }
        mis_vector_sum_step(points->count, row, log_scale, total);
    }
    mis_vector_log(points->count, total, total);
    mis_vector_add_multiple(points->count, log_scale, 1, total, log_scale);
    return count * points->count;
}

static size_t evaluate_in(const mis_power_sum *sum, size_t region, const mis_points *points,
                          double *log_sum)
{
    const mis_treecode *tree = sum->tree;
    const size_t cell =
        region > 0 && region <= tree->leaf_count ? tree->leaf_count + region - 1 : 0;
    const mis_cell_values *far = &sum->far[cell];
    double total[MIS_BATCH];
    for (size_t n = 0; n < points->count; n++) {
        log_sum[n] = far->filled ? far->log_scale : -INFINITY;
        total[n] = 0;
        if (far->filled) {
            const double *edges = tree->edges + region - 1;
            double basis[MIS_TREECODE_ORDER];
            mis_treecode_basis(tree, (points->x[n] - edges[0]) / (edges[1] - edges[0]), basis);
            for (size_t i = 0; i < MIS_TREECODE_ORDER; i++) {
                total[n] += basis[i] * far->at[i];
            }
        }
    }
    size_t evaluations = add_directly(sum, &sum->near[region], points, log_sum, total);
    for (size_t n = 0; n < points->count; n++) {
        if (sum->log_neglected[cell] > log_sum[n] + UNFELT) {
            const mis_points point = mis_points_range(points, n, 1);
            log_sum[n] = -INFINITY;
            evaluations += add_directly(sum, NULL, &point, &log_sum[n], &(double){0});
        }
    }
    return evaluations;
}

size_t mis_power_sum_evaluate(const mis_power_sum *sum, const mis_points *points, double *log_sum)
{
    size_t evaluations = 0;
    for (size_t first = 0, end = 0; first < points->count; first = end) {
        const size_t region = mis_treecode_region(sum->tree, points->x[first]);
        for (end = first + 1; end < points->count && end - first < MIS_BATCH &&
                              mis_treecode_region(sum->tree, points->x[end]) == region;
             end++) {
        }
        const mis_points run = mis_points_range(points, first, end - first);
        evaluations += evaluate_in(sum, region, &run, log_sum + first);
    }
    return evaluations;
}
