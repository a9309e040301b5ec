#include "oracle/survey/structure/subspace.h"

#include "oracle/survey/structure/gaussian.h"
#include "oracle/survey/structure/polynomial.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_eigen.h>
#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <string.h>

/* What is left of a vector outside the directions is rounding if it is under this share. */
static const double ROUNDING = 1e-11;

bool mis_subspace_open(mis_arena *arena, const mis_ellipse *reference, size_t dimension,
                       bool radial, size_t room, mis_subspace *space)
{
    const size_t d = dimension;
    *space = (mis_subspace){arena,
                            d,
                            reference->mean,
                            MIS_NEW(arena, double, d *d),
                            radial,
                            room,
                            .directions = MIS_NEW(arena, double, (room + 2) * d)};
    if (arena->failed) {
        return false;
    }
    for (size_t i = 0; i < d; i++) {
        memcpy(space->factor + i * d, reference->scale + i * d, (i + 1) * sizeof(double));
    }
    return mis_matrix_factor(d, space->factor, space->directions, 0) == d;
}

static double dot(size_t count, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

/* Gram-Schmidt, twice over, into the place after the last direction. Returns the length left. */
static double orthogonalise(mis_subspace *space, const double *vector)
{
    const size_t d = space->dimension;
    double *rest = space->directions + space->count * d;
    memmove(rest, vector, d * sizeof *rest);
    for (size_t k = 0; k < 2 * space->count; k++) {
        const double *direction = space->directions + k % space->count * d;
        const double along = dot(d, direction, rest);
        for (size_t i = 0; i < d; i++) {
            rest[i] -= along * direction[i];
        }
    }
    const double length = sqrt(dot(d, rest, rest));
    for (size_t i = 0; i < d && length > 0; i++) {
        rest[i] /= length;
    }
    return length;
}

static void take_vector(mis_subspace *space, const double *vector, double size)
{
    if (!space->overflowed && !(orthogonalise(space, vector) <= ROUNDING * size)) {
        space->overflowed = space->count == space->room;
        space->count += !space->overflowed;
    }
}

void mis_subspace_complete(mis_subspace *space)
{
    double *spare = space->directions + space->count * space->dimension;
    for (size_t axis = 0; axis < space->dimension; axis++) {
        memset(spare, 0, space->dimension * sizeof *spare);
        spare[axis] = 1;
        if (orthogonalise(space, spare) > 0.3) {
            return;
        }
    }
}

/* The eigenvalue that all but a few directions share, if there is one: that of the closest pair. */
static double common_eigenvalue(const mis_subspace *space, const double *matrix)
{
    const size_t d = space->dimension;
    double *room = MIS_NEW(space->arena, double, d *(d + 3));
    if (room == NULL || !isfinite(dot(d * d, matrix, matrix))) {
        return NAN;
    }
    double *values = room + d * d;
    memcpy(room, matrix, d * d * sizeof *room);
    gsl_matrix_view copy = gsl_matrix_view_array(room, d, d);
    gsl_vector_view found = gsl_vector_view_array(values, d);
    gsl_eigen_symm(&copy.matrix, &found.vector,
                   &(gsl_eigen_symm_workspace){d, values + d, values + 2 * d});
    gsl_sort(values, 1, d);
    size_t best = d / 2;
    for (size_t k = 1; k < d && d <= 2 * space->room; k++) {
        best = values[k] - values[k - 1] < values[best] - values[best - 1] ? k : best;
    }
    return values[best];
}

/* The matrix must be `common` times the identity outside the directions. */
static void take_matrix(mis_subspace *space, const double *matrix, double common)
{
    const size_t d = space->dimension;
    double row[MIS_GAUSSIAN_AXES];
    double largest = 0;
    for (size_t i = 0; i < d * d; i++) {
        largest = fmax(largest, fabs(matrix[i]));
    }
    for (size_t i = 0; i < d; i++) {
        memcpy(row, matrix + i * d, d * sizeof *row);
        row[i] -= common;
        take_vector(space, row,
                    common != 0 && fabs(common) > ROUNDING * largest ? fabs(common) : largest);
    }
}

/* L^-1 M L^-T for a covariance, or L^T M L for a precision. */
static void whiten(const mis_subspace *space, double *matrix, bool covariance)
{
    const size_t d = space->dimension;
    const gsl_matrix_const_view l = gsl_matrix_const_view_array(space->factor, d, d);
    gsl_matrix_view m = gsl_matrix_view_array(matrix, d, d);
    if (covariance) {
        gsl_blas_dtrsm(CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, 1, &l.matrix, &m.matrix);
        gsl_blas_dtrsm(CblasRight, CblasLower, CblasTrans, CblasNonUnit, 1, &l.matrix, &m.matrix);
    } else {
        gsl_blas_dtrmm(CblasLeft, CblasLower, CblasTrans, CblasNonUnit, 1, &l.matrix, &m.matrix);
        gsl_blas_dtrmm(CblasRight, CblasLower, CblasNoTrans, CblasNonUnit, 1, &l.matrix, &m.matrix);
    }
}

double mis_subspace_take_ellipse(mis_subspace *space, const mis_ellipse *ellipse,
                                 mis_ellipse *white)
{
    const size_t d = space->dimension;
    *white = (mis_ellipse){ellipse->log_mass, ellipse->degrees, MIS_NEW(space->arena, double, d),
                           MIS_NEW(space->arena, double, d *d)};
    space->overflowed |= space->arena->failed || (!space->radial && isfinite(ellipse->degrees));
    if (space->overflowed) {
        return NAN;
    }
    for (size_t i = 0; i < d; i++) {
        white->mean[i] = ellipse->mean[i] - space->origin[i];
    }
    mis_matrix_solve(d, d, space->factor, white->mean);
    memcpy(white->scale, ellipse->scale, d * d * sizeof(double));
    whiten(space, white->scale, true);
    const double common = space->radial ? common_eigenvalue(space, white->scale) : 1;
    take_vector(space, white->mean, sqrt(common));
    take_matrix(space, white->scale, common);
    return common;
}

static void take_gradient(mis_subspace *space, const double *gradient)
{
    const size_t d = space->dimension;
    double white[MIS_GAUSSIAN_AXES] = {0};
    for (size_t i = 0; i < d; i++) {
        for (size_t j = 0; j <= i; j++) {
            white[j] += space->factor[i * d + j] * gradient[i];
        }
    }
    take_vector(space, white, sqrt(dot(d, white, white)));
}

/* A quadratic may be radial, as x1^2 + ... + xd^2 is about a round target at the origin. */
static void take_quadratic(mis_subspace *space, const mis_expression *node)
{
    mis_builder builder = {.arena = space->arena};
    mis_factor factor = {.power = 1};
    const mis_block block = {0, space->dimension, 1, &factor};
    mis_quadratic form;
    if (mis_symbolic_create(space->arena, mis_build_unary(&builder, MIS_OP_EXP, node),
                            space->dimension, false, &factor.function, NULL) != MIS_OK ||
        !mis_factor_is_gaussian(&factor) ||
        !mis_quadratic_of(space->arena, &block, space->origin, false, &form)) {
        space->overflowed = true;
        return;
    }
    whiten(space, form.precision, false);
    take_gradient(space, form.linear);
    take_matrix(space, form.precision, common_eigenvalue(space, form.precision));
}

void mis_subspace_take_tree(mis_subspace *space, const mis_expression *node)
{
    if (node == NULL || space->overflowed) {
        return;
    }
    const double degree = mis_expression_written_degree(node);
    if (degree <= 1) {
        double gradient[MIS_GAUSSIAN_AXES] = {0};
        mis_tree_gradient(node, 1, gradient);
        take_gradient(space, gradient);
    } else if (degree == 2 && space->radial) {
        take_quadratic(space, node);
    } else {
        mis_subspace_take_tree(space, node->a);
        mis_subspace_take_tree(space, node->b);
    }
}
