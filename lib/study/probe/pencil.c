#include "study/probe/search.h"

#include <gsl/gsl_eigen.h>
#include <math.h>
#include <string.h>

enum {
    MAX_SIZE = MIS_PROBE_MAX_CELLS
};

typedef struct {
    size_t size;
    const mis_probe_form *above;
    const mis_probe_form *below;
    bool nonnegative;
    double best; /* the largest quotient so far ... */
    double *u;   /* ... and where it is */
} pencil;

/* The cells in which u may be other than zero. */
typedef struct {
    size_t size;
    size_t cells[MAX_SIZE];
} face;

/* Eigenvectors are columns, and the matrix is destroyed. GSL's generalised solver would raise on
 * a singular form. This one raises only on mismatched sizes, and with a workspace on the stack it
 * allocates nothing; but it never ends on a NaN. */
static bool diagonalise(size_t size, double *matrix, double *values, double *vectors)
{
    for (size_t i = 0; i < size * size; i++) {
        if (!(fabs(matrix[i]) < 1e150)) {
            return false;
        }
    }
    double d[MAX_SIZE];
    double sd[MAX_SIZE];
    double gc[MAX_SIZE];
    double gs[MAX_SIZE];
    gsl_eigen_symmv_workspace workspace = {.size = size, .d = d, .sd = sd, .gc = gc, .gs = gs};
    gsl_matrix_view matrix_view = gsl_matrix_view_array(matrix, size, size);
    gsl_vector_view values_view = gsl_vector_view_array(values, size);
    gsl_matrix_view vectors_view = gsl_matrix_view_array(vectors, size, size);
    gsl_eigen_symmv(&matrix_view.matrix, &values_view.vector, &vectors_view.matrix, &workspace);
    return true;
}

/* Columns W with W'(B + noise)W = 1. B is first scaled so that its noise is the same in every
 * direction. */
static bool whiten(const pencil *problem, const face *part, double *columns)
{
    const size_t size = part->size;
    double scale[MAX_SIZE];
    double matrix[MAX_SIZE * MAX_SIZE];
    double values[MAX_SIZE];
    for (size_t i = 0; i < size; i++) {
        scale[i] = 1 / sqrt(problem->below->second_moments[part->cells[i]]);
    }
    for (size_t i = 0; i < size; i++) {
        const double *row = &problem->below->matrix[part->cells[i] * problem->size];
        for (size_t j = 0; j < size; j++) {
            matrix[i * size + j] = scale[i] * row[part->cells[j]] * scale[j];
        }
    }
    if (!diagonalise(size, matrix, values, columns)) {
        return false;
    }
    for (size_t j = 0; j < size; j++) {
        const double length = sqrt(fmax(values[j], 0) + MIS_PROBE_NOISE);
        for (size_t i = 0; i < size; i++) {
            columns[i * size + j] *= scale[i] / length;
        }
    }
    return true;
}

/* W'(A - noise)W. */
static void project(const pencil *problem, const face *part, const double *columns, double *matrix)
{
    const size_t size = part->size;
    for (size_t j = 0; j < size; j++) {
        double image[MAX_SIZE];
        for (size_t i = 0; i < size; i++) {
            const size_t cell = part->cells[i];
            image[i] =
                -MIS_PROBE_NOISE * problem->above->second_moments[cell] * columns[i * size + j];
            for (size_t k = 0; k < size; k++) {
                image[i] += problem->above->matrix[cell * problem->size + part->cells[k]] *
                            columns[k * size + j];
            }
        }
        for (size_t i = 0; i < size; i++) {
            matrix[i * size + j] = 0;
            for (size_t k = 0; k < size; k++) {
                matrix[i * size + j] += columns[k * size + i] * image[k];
            }
        }
    }
}

static bool top_eigenvector(const pencil *problem, const face *part, double *value, double *vector)
{
    const size_t size = part->size;
    double columns[MAX_SIZE * MAX_SIZE];
    double matrix[MAX_SIZE * MAX_SIZE];
    double vectors[MAX_SIZE * MAX_SIZE];
    double values[MAX_SIZE];
    if (!whiten(problem, part, columns)) {
        return false;
    }
    project(problem, part, columns, matrix);
    if (!diagonalise(size, matrix, values, vectors)) {
        return false;
    }
    size_t top = 0;
    for (size_t j = 1; j < size; j++) {
        top = values[j] > values[top] ? j : top;
    }
    *value = values[top];
    for (size_t i = 0; i < size; i++) {
        vector[i] = 0;
        for (size_t k = 0; k < size; k++) {
            vector[i] += columns[i * size + k] * vectors[k * size + top];
        }
    }
    return true;
}

/* A face's top eigenvalue bounds those of the faces inside it. */
static void search_face(pencil *problem, const face *part)
{
    double value = 0;
    double vector[MAX_SIZE];
    if (part->size == 0 || !top_eigenvector(problem, part, &value, vector) ||
        value <= problem->best) {
        return;
    }
    face signs[2] = {{0}, {0}};
    for (size_t i = 0; i < part->size; i++) {
        face *side = &signs[vector[i] < 0 ? 1 : 0];
        side->cells[side->size++] = part->cells[i];
    }
    if (problem->nonnegative && signs[0].size > 0 && signs[1].size > 0) {
        search_face(problem, &signs[0]);
        search_face(problem, &signs[1]);
        return;
    }
    problem->best = value;
    memset(problem->u, 0, problem->size * sizeof *problem->u);
    for (size_t i = 0; i < part->size; i++) {
        problem->u[part->cells[i]] = problem->nonnegative ? fabs(vector[i]) : vector[i];
    }
}

bool mis_probe_pencil_solve(size_t size, const mis_probe_form *above, const mis_probe_form *below,
                            bool nonnegative, double *u)
{
    pencil problem = {size, above, below, nonnegative, -INFINITY, NULL};
    problem.u = u;
    face whole = {.size = size};
    for (size_t i = 0; i < size; i++) {
        whole.cells[i] = i;
    }
    search_face(&problem, &whole);
    return problem.best > -INFINITY;
}
