/* A small dense semidefinite program: minimise <C, X>, where <A_i, X> = b_i for each row i, over
 * block-diagonal X that are positive semidefinite. */
#ifndef MIS_STUDY_PROVE_SEMIDEFINITE_H
#define MIS_STUDY_PROVE_SEMIDEFINITE_H

#include "base/arena.h"

/* A matrix is its blocks in turn, each whole, symmetric and by rows: `width` numbers in all. */
typedef struct {
    size_t block_count;
    const size_t *sizes;
    size_t width;
    size_t row_count;
    const double *rows; /* the A_i, which must be independent */
    const double *right;
    const double *cost;
} mis_semidefinite;

/* Leaves the last iterate in x. It is positive definite, but the caller must judge how good it is.
 * The multiplications that were made are added to `work`. */
mis_status mis_semidefinite_solve(const mis_semidefinite *program, double *x, double *work,
                                  mis_error *error);

/* The sum of a_k b_k. */
double mis_semidefinite_dot(size_t count, const double *a, const double *b);

#endif
