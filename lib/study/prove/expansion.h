/* A claim as a sum over mixtures, in doubles, and the symmetry of its features. The notation is
 * that of docs/proofs.md. */
#ifndef MIS_STUDY_PROVE_EXPANSION_H
#define MIS_STUDY_PROVE_EXPANSION_H

#include "study/prove/linear.h"

enum {
    MIS_PROVE_MAX_N = 5,
    MIS_PROVE_MAX_PERMUTATIONS = 120,
    MIS_PROVE_MAX_MIXTURES = 151, /* at N = 5: 126 lists of counts, and 25 more subsets */
    MIS_PROVE_MAX_FEATURES = 416  /* 1, and 345 and 70 for those */
};

typedef struct {
    int32_t counts[MIS_PROVE_MAX_N];
    double total;
    double spread; /* the coefficient of E[f^2 (w - 1)^2/w] */
    double mean;   /* that of -sum alpha_k E[f phi_k]^2 */
    bool listed;   /* it has features */
} mis_prove_mixture;

typedef struct {
    size_t to[MIS_PROVE_MAX_N];             /* proposal k becomes to[k] */
    uint16_t image[MIS_PROVE_MAX_FEATURES]; /* and feature i becomes image[i] */
} mis_prove_permutation;

typedef struct {
    size_t proposal_count;
    double sigma;
    size_t mixture_count;
    mis_prove_mixture mixtures[MIS_PROVE_MAX_MIXTURES];
    size_t feature_count; /* feature 0 is the constant */
    size_t mixture_of[MIS_PROVE_MAX_FEATURES];
    size_t proposal_of[MIS_PROVE_MAX_FEATURES];
    double lambda[MIS_PROVE_MAX_FEATURES]; /* the claim subtracts the sum of lambda z^2 */
    size_t permutation_count;
    mis_prove_permutation permutations[MIS_PROVE_MAX_PERMUTATIONS];
} mis_prove_expansion;

/* expansion.c. The coefficients are by mis_prove_term. A mixture whose means only help the claim
 * gets features only with `all`. */
void mis_prove_expand(const double *coefficients, size_t proposal_count, size_t subset_count,
                      bool all, mis_prove_expansion *expansion);

/* The claim at one point. */
typedef struct {
    double p[MIS_PROVE_MAX_N];
    double features[MIS_PROVE_MAX_FEATURES]; /* with 0 for the constant */
    double value;                            /* G, before any squares */
    double scale;                            /* what a margin of G is measured against */
} mis_prove_values;

/* At the point with these ratios q_(k+1)/q_k. */
void mis_prove_evaluate(const mis_prove_expansion *expansion, const double *ratios,
                        mis_prove_values *values);

/* shape.c. A symmetric quadratic form splits into one small block for each irreducible
 * representation of the permutations, which is named by the rows of a Young diagram. */
typedef struct {
    size_t size;   /* of the block */
    double *basis; /* so many orthonormal combinations of the features */

    /* Each of those is fixed by the permutations within rows. These give its other images. */
    size_t image_count;
    const mis_prove_permutation *images[MIS_PROVE_MAX_PERMUTATIONS];
    uint16_t least[MIS_PROVE_MAX_FEATURES]; /* the first feature that has the same coefficients */
} mis_prove_shape;

/* The rows hold the first proposals, and end at a 0. Any later proposal is never moved. */
mis_status mis_prove_shape_init(mis_arena *arena, const mis_prove_expansion *expansion,
                                const size_t *rows, bool constant, mis_prove_shape *shape,
                                mis_error *error);

/* The product of z with each image of each vector of the basis, image by image. */
void mis_prove_shape_project(const mis_prove_expansion *expansion, const mis_prove_shape *shape,
                             const double *z, double *products);

#endif
