/* Cholesky's factorisation A = L L^T of a small matrix, n by n and stored by rows. GSL's own raises
 * its error handler on a matrix that is not positive definite, and accepts a pivot that is only
 * rounding noise. Only lower triangles are read or written. */
#ifndef MIS_BASE_MATRIX_H
#define MIS_BASE_MATRIX_H

#include <stddef.h>

/* Overwrites A with L, and stops at the first pivot that is not a normal number above
 * margin * sizes[k], or above margin * |A_kk| if `sizes` is null. It returns that k, with the pivot
 * on the diagonal, or n. */
size_t mis_matrix_factor(size_t n, double *matrix, const double *sizes, double margin);

/* Copies a lower triangle. */
void mis_matrix_copy(size_t n, const double *matrix, double *copy);

/* x becomes the solution of L x = x, or of L^T x = x, for the leading `count` rows of L. */
void mis_matrix_solve(size_t n, size_t count, const double *factor, double *x);
void mis_matrix_solve_transposed(size_t n, size_t count, const double *factor, double *x);

#endif
