#include "cubature/treecode/tree.h"

#include "base/vector.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

enum {
    ORDER = MIS_TREECODE_ORDER,
    MOST_POWERS = 5,
    LEAF_LANDMARKS = 4,  /* a leaf holds from this many to twice as many */
    FEWEST_PANELS = 200, /* below this many panels or proposals, N^2 steps are quick enough */
    MOST_PANELS = 250000
};

/* A panel spans about this many widths of a peak. */
static const double PANEL_WIDTHS = 8;

/* A cell is no longer than this many times a peak's width and distance, so its points see the peak.
 */
static const double CELL_WIDTHS = 4;

/* A power varies by exp(this) at most over a cell, or rounding would swamp its least values. */
static const double WIDEST_RANGE = 4;

/* The distinct places of all the landmarks, in order, and roughly how many panels they need. */
static size_t find_places(mis_arena *scratch, const mis_treecode *tree, double **places,
                          double *panels)
{
    size_t total = 0;
    for (size_t k = 0; k < tree->count; k++) {
        total += tree->landmarks[k].count;
    }
    double *at = *places = MIS_NEW(scratch, double, total);
    double *spans = MIS_NEW(scratch, double, total);
    if (scratch->failed || total == 0) {
        return 0;
    }
    for (size_t k = 0, n = 0; k < tree->count; k++) {
        for (size_t j = 0; j < tree->landmarks[k].count; j++, n++) {
            const mis_landmark *landmark = &tree->landmarks[k].items[j];
            at[n] = landmark->at;
            spans[n] = landmark->kind == MIS_LANDMARK_PEAK ? PANEL_WIDTHS * landmark->width : 0;
        }
    }
    gsl_sort2(at, 1, spans, 1, total);
    size_t count = 1;
    for (size_t n = 1; n < total; n++) {
        if (at[n] != at[count - 1]) {
            spans[count] = spans[n];
            at[count++] = at[n];
        }
        spans[count - 1] = fmin(spans[count - 1], spans[n]);
    }
    for (size_t n = 1; n < count; n++) {
        *panels += fmin((at[n] - at[n - 1]) / spans[n], 1);
    }
    return count;
}

/* Chebyshev's points of the first kind are (1 - cos a_i)/2, with a_i = (i + 1/2) pi/n. Their
 * barycentric weights are (-1)^i sin a_i, and coefficient j is (2/n) sum_i f_i cos(j a_i). */
static void set_points(mis_treecode *tree)
{
    for (size_t i = 0; i < ORDER; i++) {
        const double angle = ((double)i + 0.5) * M_PI / ORDER;
        tree->points[i] = (1 - cos(angle)) / 2;
        tree->barycentric[i] = i % 2 == 0 ? sin(angle) : -sin(angle);
        for (size_t j = 0; j < MIS_COUNT(tree->last_terms); j++) {
            tree->last_terms[j][i] = 2 * cos((double)(ORDER - 1 - j) * angle) / ORDER;
        }
    }
}

static bool lay_out(mis_arena *arena, mis_arena *scratch, mis_treecode *tree)
{
    double *places = NULL;
    double panels = 0;
    const size_t count = find_places(scratch, tree, &places, &panels);
    if (panels < FEWEST_PANELS || panels > MOST_PANELS) {
        return false;
    }
    size_t leaves = 1;
    while (2 * leaves * LEAF_LANDMARKS <= count) {
        leaves *= 2;
    }
    tree->leaf_count = leaves;
    tree->edges = MIS_NEW(arena, double, leaves + 1);
    for (size_t j = 0; tree->edges != NULL && j <= leaves; j++) {
        const size_t next = j * count / leaves;
        tree->edges[j] =
            places[j > 0 ? next - 1 : 0] / 2 + places[j < leaves ? next : count - 1] / 2;
    }
    set_points(tree);
    return tree->edges != NULL;
}

const mis_treecode *mis_treecode_create(mis_arena *arena, size_t count,
                                        const mis_density *const *densities)
{
    if (count < FEWEST_PANELS) {
        return NULL;
    }
    mis_arena scratch = {0};
    mis_landmarks *lists = MIS_NEW(&scratch, mis_landmarks, count);
    for (size_t k = 0; lists != NULL && k < count; k++) {
        lists[k].arena = &scratch;
        mis_density_landmarks(densities[k], 0, &lists[k]);
    }
    mis_treecode model = {.count = count, .densities = densities, .landmarks = lists};
    const bool useful = lists != NULL && !scratch.failed && lay_out(arena, &scratch, &model);
    arena->failed |= scratch.failed;
    mis_arena_clear(&scratch);

    mis_treecode *tree = useful ? MIS_NEW(arena, mis_treecode, 1) : NULL;
    lists = useful ? MIS_NEW(arena, mis_landmarks, count) : NULL;
    if (tree == NULL || lists == NULL) {
        return NULL;
    }
    for (size_t k = 0; k < count; k++) {
        lists[k].arena = arena;
        mis_density_landmarks(densities[k], 0, &lists[k]);
    }
    *tree = model;
    tree->landmarks = lists;
    return arena->failed ? NULL : tree;
}

size_t mis_treecode_region(const mis_treecode *tree, double x)
{
    size_t lower = 0;
    size_t upper = tree->leaf_count + 1;
    while (lower < upper) {
        const size_t middle = (lower + upper) / 2;
        if (x < tree->edges[middle]) {
            upper = middle;
        } else {
            lower = middle + 1;
        }
    }
    return lower;
}

static mis_interval cell_interval(const mis_treecode *tree, size_t cell)
{
    size_t leaves = 1;
    for (; cell < tree->leaf_count; cell *= 2) {
        leaves *= 2;
    }
    const double *edges = tree->edges + (cell - tree->leaf_count);
    return (mis_interval){edges[0], edges[leaves]};
}

void mis_treecode_least(const mis_treecode *tree, double *by_cell)
{
    for (size_t cell = tree->leaf_count; cell-- > 1;) {
        by_cell[cell] = fmin(by_cell[2 * cell], by_cell[2 * cell + 1]);
    }
}

void mis_treecode_basis(const mis_treecode *tree, double place, double *basis)
{
    double sum = 0;
    for (size_t i = 0; i < ORDER; i++) {
        /* The tiny term decides only at a point itself, whose polynomial is then 1. */
        basis[i] = tree->barycentric[i] / ((place - tree->points[i]) + 1e-200);
        sum += basis[i];
    }
    const double inverse = 1 / sum;
    for (size_t i = 0; i < ORDER; i++) {
        basis[i] *= inverse;
    }
}

void mis_cell_values_add(mis_cell_values *sum, double log_scale, const double *values)
{
    const double top = sum->filled ? fmax(sum->log_scale, log_scale) : log_scale;
    const double kept = !sum->filled ? 0 : sum->log_scale < top ? exp(sum->log_scale - top) : 1;
    const double added = log_scale < top ? exp(log_scale - top) : 1;
    for (size_t i = 0; i < ORDER; i++) {
        sum->at[i] = kept * sum->at[i] + added * values[i];
    }
    sum->log_scale = top;
    sum->filled = true;
}

static void transfer(const mis_treecode *tree, size_t half, bool down, mis_cell_values *values)
{
    const mis_cell_values *from = &values[down ? half / 2 : half];
    if (!from->filled) {
        return;
    }
    const mis_interval outer = cell_interval(tree, half / 2);
    const mis_interval inner = cell_interval(tree, half);
    double result[ORDER] = {0};
    for (size_t i = 0; i < ORDER; i++) {
        const double offset =
            (inner.lower - outer.lower) + (inner.upper - inner.lower) * tree->points[i];
        double basis[ORDER];
        mis_treecode_basis(tree, offset / (outer.upper - outer.lower), basis);
        for (size_t j = 0; j < ORDER; j++) {
            result[down ? i : j] += basis[j] * from->at[down ? j : i];
        }
    }
    mis_cell_values_add(&values[down ? half : half / 2], from->log_scale, result);
}

void mis_treecode_push_down(const mis_treecode *tree, mis_cell_values *values)
{
    for (size_t cell = 2; cell < 2 * tree->leaf_count; cell++) {
        transfer(tree, cell, true, values);
    }
}

void mis_treecode_pull_up(const mis_treecode *tree, mis_cell_values *weights)
{
    for (size_t cell = 2 * tree->leaf_count; cell-- > 2;) {
        transfer(tree, cell, false, weights);
    }
}

typedef struct {
    bool monotone; /* or it falls and then rises, so that it is greatest at an end */
    bool smooth;   /* and no peak is so narrow that the points could miss it */
} cell_shape;

static cell_shape shape_in(const mis_landmarks *landmarks, mis_interval cell)
{
    cell_shape shape = {landmarks->incomplete == NULL, landmarks->incomplete == NULL};
    for (size_t j = 0; j < landmarks->count; j++) {
        const mis_landmark *landmark = &landmarks->items[j];
        const double distance = fmax(fmax(cell.lower - landmark->at, landmark->at - cell.upper), 0);
        shape.monotone &= distance > 0;
        shape.smooth &= distance > 0 || landmark->kind == MIS_LANDMARK_PEAK;
        shape.smooth &= (landmark->kind == MIS_LANDMARK_BREAK && landmark->width == 0) ||
                        cell.upper - cell.lower <= CELL_WIDTHS * (landmark->width + distance);
    }
    return shape;
}

/* Whether the interpolant of q^exponent has converged, given the range of log q. */
static bool fit(const mis_treecode *tree, const double *log_q, mis_interval range, double exponent,
                mis_cell_values *power)
{
    const double log_range = fabs(exponent) * (range.upper - range.lower);
    const double peak = exponent > 0 ? range.upper : range.lower;
    *power = (mis_cell_values){.filled = true, .log_scale = exponent * peak};
    for (size_t i = 0; i < ORDER; i++) {
        power->at[i] = exponent * (log_q[i] - peak);
    }
    mis_vector_exp(ORDER, power->at, power->at);
    double tail = 0;
    for (size_t j = 0; j < MIS_COUNT(tree->last_terms); j++) {
        double coefficient = 0;
        for (size_t i = 0; i < ORDER; i++) {
            coefficient += tree->last_terms[j][i] * power->at[i];
        }
        tail += fabs(coefficient);
    }
    return tail <= MIS_TREECODE_TOLERANCE * exp(-log_range);
}

/* Whether the proposal could be dealt with on the whole cell. */
static bool settle(const mis_treecode *tree, size_t proposal, size_t cell,
                   mis_treecode_visitor *visitor)
{
    const mis_interval ends = cell_interval(tree, cell);
    const cell_shape shape = shape_in(&tree->landmarks[proposal], ends);
    if (!shape.monotone && !shape.smooth) {
        return false;
    }
    double x[ORDER + 2] = {[ORDER] = ends.lower, ends.upper};
    double log_q[ORDER + 2];
    for (size_t i = 0; i < ORDER; i++) {
        x[i] = ends.lower + (ends.upper - ends.lower) * tree->points[i];
    }
    const mis_points points = {ORDER + 2, 1, ORDER + 2, x, NULL};
    mis_density_evaluate(tree->densities[proposal], &points, log_q, NULL);
    mis_interval range = {INFINITY, mis_vector_largest(ORDER + 2, log_q)};
    for (size_t i = 0; i < ORDER + 2; i++) {
        range.lower = log_q[i] < range.lower ? log_q[i] : range.lower;
    }
    const double log_floor = visitor->log_floors != NULL ? visitor->log_floors[cell] : -INFINITY;
    if (shape.monotone && range.upper <= log_floor + MIS_TREECODE_NEGLIGIBLE) {
        if (visitor->neglect != NULL) {
            visitor->neglect(visitor, cell, range.upper);
        }
        return true;
    }
    const double steepest =
        fmax(fabs(visitor->exponent), fabs(visitor->exponent + visitor->steps * visitor->step));
    bool converged = shape.smooth && ends.lower < ends.upper &&
                     steepest * (range.upper - range.lower) <= WIDEST_RANGE;
    mis_cell_values powers[MOST_POWERS];
    for (uint32_t j = 0; converged && j <= visitor->steps; j++) {
        converged = fit(tree, log_q, range, visitor->exponent + j * visitor->step, &powers[j]);
    }
    if (converged) {
        visitor->interpolate(visitor, cell, powers);
    }
    return converged;
}

static void visit_cell(const mis_treecode *tree, size_t proposal, size_t cell,
                       mis_treecode_visitor *visitor)
{
    visitor->cells_visited++;
    if (settle(tree, proposal, cell, visitor)) {
        return;
    }
    if (cell >= tree->leaf_count) {
        visitor->evaluate(visitor, cell - tree->leaf_count + 1);
    } else {
        visit_cell(tree, proposal, 2 * cell, visitor);
        visit_cell(tree, proposal, 2 * cell + 1, visitor);
    }
}

void mis_treecode_visit(const mis_treecode *tree, size_t proposal, mis_treecode_visitor *visitor)
{
    const mis_interval support = mis_density_support(tree->densities[proposal], 0);
    if (support.lower <= tree->edges[0]) {
        visitor->evaluate(visitor, 0);
    }
    visit_cell(tree, proposal, 1, visitor);
    if (support.upper >= tree->edges[tree->leaf_count]) {
        visitor->evaluate(visitor, tree->leaf_count + 1);
    }
}
