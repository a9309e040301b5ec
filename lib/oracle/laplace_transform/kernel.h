/* The squared means are a quadratic form w' K w in the masses w of u at the nodes, where
 *
 *     K(x, y) = E sum_j h_j(x) h_j(y),   h_j = r_j/S = integral of r_j exp(-t S) dt.
 *
 * So K is a double sum over t and t'. Put b_k = z_k(x, t) z_k(y, t'), with z = exp(-t r), and
 * a_k = r_k(x) r_k(y) b_k. The summand is the mean of sum_j a_j (the product of the other b's):
 *
 *   - over N independent indices, N (mean a) (mean b)^(N-1);
 *   - over subsets of size s, the derivative at 0 of the mean product of s of the b_k + eps a_k. */
#ifndef MIS_ORACLE_LAPLACE_TRANSFORM_KERNEL_H
#define MIS_ORACLE_LAPLACE_TRANSFORM_KERNEL_H

#include "oracle/laplace_transform/laplace.h"

typedef struct {
    const mis_ratio_table *ratios;
    const mis_subset_sums *sums;
    double step; /* of the rule in t */
    mis_budget *budget;

    size_t count;   /* of the nodes that matter */
    double *masses; /* w */
    double dropped; /* bounds what the rest would add to the root of the form */

    /* The rest is private. A row is a node and a value of t. */
    size_t groups;
    size_t *nodes;     /* their places in the ratio table */
    size_t *first_row; /* for each, and one more */
    double *a;         /* weight r z, by row and then by group */
    double *b;         /* z */
    double *pivot_a;
    double *pivot_b;
    double *row_sums;
    double *size_weights; /* over the number of subsets of the size */
    double *products;
} mis_gram_kernel;

/* Fills in a kernel whose first four members are set, dropping no more than `slack`. Afterwards,
 * test the arena and the budget. */
void mis_gram_kernel_prepare(mis_gram_kernel *kernel, double slack, mis_arena *arena);

/* column[y] = K(x, y), for the nodes y from `first` up to `end`. */
void mis_gram_kernel_column(const mis_gram_kernel *kernel, size_t x, size_t first, size_t end,
                            double *column);

#endif
