/* The primal-dual interior-point method of Helmberg, Rendl, Vanderbei and Wolkowicz (1996), with
 * Mehrotra's predictor and corrector. With the dual's slack S = C - sum y_i A_i, a step solves
 *
 *     <A_i, X + dX> = b_i,   S + dS = C - sum (y_i + dy_i) A_i,   dX S + X dS = T - X S,
 *
 * for a target T, and makes dX symmetric. The start need not be feasible. */
#include "study/prove/semidefinite.h"

#include "base/context.h"
#include "base/matrix.h"

#include <math.h>
#include <string.h>

enum {
    MOST_ITERATIONS = 60,
    BATCH = 8 /* columns of the Schur complement, which stay in the cache together */
};

static const double gap_goal = 2e-9;
static const double residual_goal = 1e-9;
static const double step_fraction = 0.93; /* of the way to the cone's boundary */

typedef struct {
    const mis_semidefinite *program;
    double *x, *s, *inverse; /* of S */
    double *dual_residual, *target, *dx, *ds, *left, *product, *batch;
    double *y, *dy, *schur;
} solver;

double mis_semidefinite_dot(size_t count, const double *a, const double *b)
{
    double sums[8] = {0};
    size_t k = 0;
    for (; k + 8 <= count; k += 8) {
#pragma GCC unroll 8
        for (size_t lane = 0; lane < 8; lane++) {
            sums[lane] += a[k + lane] * b[k + lane];
        }
    }
    for (; k < count; k++) {
        sums[0] += a[k] * b[k];
    }
    return sums[0] + sums[1] + sums[2] + sums[3] + sums[4] + sums[5] + sums[6] + sums[7];
}

static void add_multiple(size_t count, double k, const double *a, double *sum)
{
    for (size_t i = 0; i < count; i++) {
        sum[i] += k * a[i];
    }
}

/* A B, for a symmetric B. */
static void multiply(const mis_semidefinite *p, const double *a, const double *b, double *product)
{
    for (size_t block = 0, at = 0; block < p->block_count; block++) {
        const size_t n = p->sizes[block];
        const bool zero = mis_semidefinite_dot(n * n, a + at, a + at) == 0 ||
                          mis_semidefinite_dot(n * n, b + at, b + at) == 0;
        for (size_t k = 0; k < n * n; k++) {
            product[at + k] =
                zero ? 0 : mis_semidefinite_dot(n, a + at + k / n * n, b + at + k % n * n);
        }
        at += n * n;
    }
}

/* Each block becomes its Cholesky factor. False unless all are positive definite. */
static bool factor(const mis_semidefinite *p, double *a)
{
    for (size_t block = 0; block < p->block_count; block++) {
        const size_t n = p->sizes[block];
        if (mis_matrix_factor(n, a, NULL, 0) < n) {
            return false;
        }
        a += n * n;
    }
    return true;
}

static bool invert_slack(solver *w)
{
    const mis_semidefinite *p = w->program;
    memcpy(w->left, w->s, p->width * sizeof *w->s);
    memset(w->inverse, 0, p->width * sizeof *w->s);
    if (!factor(p, w->left)) {
        return false;
    }
    for (size_t block = 0, at = 0; block < p->block_count; block++) {
        const size_t n = p->sizes[block];
        for (size_t i = 0; i < n; i++) {
            double *row = w->inverse + at + i * n;
            row[i] = 1;
            mis_matrix_solve(n, n, w->left + at, row);
            mis_matrix_solve_transposed(n, n, w->left + at, row);
        }
        at += n * n;
    }
    return true;
}

/* The Schur complement has the entries <A_i, X A_j S^-1>. Near the solution it is singular to
 * rounding, so its diagonal is raised a little. */
static bool factor_schur(solver *w)
{
    const mis_semidefinite *p = w->program;
    const size_t m = p->row_count;
    for (size_t first = 0; first < m && !mis_cancel_requested(); first += BATCH) {
        const size_t end = first + BATCH < m ? first + BATCH : m;
        for (size_t j = first; j < end; j++) {
            multiply(p, w->x, p->rows + j * p->width, w->left);
            multiply(p, w->left, w->inverse, w->batch + (j - first) * p->width);
        }
        for (size_t i = first; i < m; i++) {
            for (size_t j = first; j < end && j <= i; j++) {
                w->schur[i * m + j] = (i == j ? 1 + 1e-13 : 1) *
                                      mis_semidefinite_dot(p->width, p->rows + i * p->width,
                                                           w->batch + (j - first) * p->width);
            }
        }
    }
    return !mis_cancel_requested() && mis_matrix_factor(m, w->schur, NULL, 0) == m;
}

/* X + dX = (T - X dS) S^-1, made symmetric. */
static void find_dx(solver *w)
{
    const mis_semidefinite *p = w->program;
    multiply(p, w->x, w->ds, w->left);
    for (size_t k = 0; k < p->width; k++) {
        w->left[k] = w->target[k] - w->left[k];
    }
    multiply(p, w->left, w->inverse, w->product);
    for (size_t block = 0, at = 0; block < p->block_count; block++) {
        const size_t n = p->sizes[block];
        for (size_t k = 0; k < n * n; k++) {
            w->dx[at + k] =
                (w->product[at + k] + w->product[at + k % n * n + k / n]) / 2 - w->x[at + k];
        }
        at += n * n;
    }
}

static void find_direction(solver *w)
{
    const mis_semidefinite *p = w->program;
    memcpy(w->ds, w->dual_residual, p->width * sizeof *w->ds);
    find_dx(w);
    for (size_t i = 0; i < p->row_count; i++) {
        w->dy[i] = p->right[i] - mis_semidefinite_dot(p->width, p->rows + i * p->width, w->product);
    }
    mis_matrix_solve(p->row_count, p->row_count, w->schur, w->dy);
    mis_matrix_solve_transposed(p->row_count, p->row_count, w->schur, w->dy);
    for (size_t i = 0; i < p->row_count; i++) {
        add_multiple(p->width, -w->dy[i], p->rows + i * p->width, w->ds);
    }
    find_dx(w);
}

static double step_length(solver *w, const double *from, const double *direction)
{
    const mis_semidefinite *p = w->program;
    double step = 1;
    for (size_t trial = 0; trial < 80; trial++) {
        memcpy(w->left, from, p->width * sizeof *from);
        add_multiple(p->width, step / step_fraction, direction, w->left);
        if (factor(p, w->left)) {
            return step;
        }
        step *= 0.85;
    }
    return 0;
}

static void add_identity(const mis_semidefinite *p, double k, double *a)
{
    for (size_t block = 0; block < p->block_count; block++) {
        const size_t n = p->sizes[block];
        for (size_t i = 0; i < n; i++) {
            a[i * n + i] += k;
        }
        a += n * n;
    }
}

/* False when there is no more progress to be made. `order` is the sum of the blocks' sizes. */
static bool iterate(solver *w, double order)
{
    const mis_semidefinite *p = w->program;
    const size_t width = p->width;
    const double gap = mis_semidefinite_dot(width, w->x, w->s);
    double residual = 0;
    memcpy(w->dual_residual, p->cost, width * sizeof *p->cost);
    add_multiple(width, -1, w->s, w->dual_residual);
    for (size_t i = 0; i < p->row_count; i++) {
        const double *row = p->rows + i * width;
        add_multiple(width, -w->y[i], row, w->dual_residual);
        residual = fmax(residual, fabs(p->right[i] - mis_semidefinite_dot(width, row, w->x)));
    }
    if ((gap < gap_goal && (residual < residual_goal || gap < gap_goal / 100)) ||
        !invert_slack(w) || !factor_schur(w)) {
        return false;
    }
    memset(w->target, 0, width * sizeof *w->target);
    find_direction(w);
    double primal = step_length(w, w->x, w->dx);
    double dual = step_length(w, w->s, w->ds);
    const double predicted = gap + primal * mis_semidefinite_dot(width, w->dx, w->s) +
                             dual * mis_semidefinite_dot(width, w->x, w->ds) +
                             primal * dual * mis_semidefinite_dot(width, w->dx, w->ds);
    multiply(p, w->dx, w->ds, w->product);
    add_multiple(width, -1, w->product, w->target);
    add_identity(p, fmin(1, pow(predicted / gap, 2)) * gap / order, w->target);
    find_direction(w);
    primal = step_length(w, w->x, w->dx);
    dual = step_length(w, w->s, w->ds);
    if (primal == 0 || dual == 0) {
        return false;
    }
    add_multiple(width, primal, w->dx, w->x);
    add_multiple(width, dual, w->ds, w->s);
    add_multiple(p->row_count, dual, w->dy, w->y);
    return true;
}

mis_status mis_semidefinite_solve(const mis_semidefinite *program, double *x, double *work,
                                  mis_error *error)
{
    const size_t m = program->row_count;
    mis_arena arena = {0};
    solver w = {.program = program,
                .x = x,
                .batch = MIS_NEW(&arena, double, BATCH * program->width),
                .y = MIS_NEW(&arena, double, m),
                .dy = MIS_NEW(&arena, double, m),
                .schur = MIS_NEW(&arena, double, m *m)};
    double **matrices[] = {&w.s,  &w.inverse, &w.dual_residual, &w.target,
                           &w.dx, &w.ds,      &w.left,          &w.product};
    for (size_t k = 0; k < MIS_COUNT(matrices); k++) {
        *matrices[k] = MIS_NEW(&arena, double, program->width);
    }
    double order = 0;
    double cubes = 0;
    for (size_t block = 0; block < program->block_count; block++) {
        order += (double)program->sizes[block];
        cubes += pow((double)program->sizes[block], 3);
    }
    const bool failed = arena.failed;
    if (!failed) {
        memset(x, 0, program->width * sizeof *x);
        add_identity(program, 1, x);
        add_identity(program, 1, w.s);
        for (size_t k = 0; k < MOST_ITERATIONS && iterate(&w, order); k++) {
            *work += (double)m * ((double)m * (double)(program->width + m) / 2 + 4 * cubes);
        }
    }
    mis_arena_clear(&arena);
    return failed ? MIS_FAIL_MEMORY(error) : mis_cancel_check(error);
}
