/* What the theorems leave of a claim, with the squares that are to prove it.
 *
 * Write psi for the mean of the proposals, p_k = q_k/psi, f = u/psi, and E for the mean under psi.
 * A mixture has shares alpha, and w = sum alpha_k p_k. Its features are phi_k = p_k/w - 1, for each
 * k with a share. N times a linear combination of the variances is then
 *
 *     sigma Var f + sum over mixtures of (spread E[f^2 (w - 1)^2/w] - mean sum alpha_k E[f
 * phi_k]^2),
 *
 * where sigma is the sum of its coefficients. Feature 0 is the constant 1. */
#ifndef MIS_PROOF_INEQUALITY_H
#define MIS_PROOF_INEQUALITY_H

#include "proof/claim.h"
#include "proof/proof.h"

enum {
    MIS_PROOF_MAX_MIXTURES = 400,
    MIS_PROOF_MAX_FEATURES = 424,
    MIS_PROOF_MAX_SQUARES = 4000
};

typedef struct {
    int32_t counts[MIS_PROOF_MAX_N]; /* with no common factor; alpha is counts/total */
    int32_t total;
    size_t first; /* its features are from `first` to before `end`; none unless it is listed */
    size_t end;
    mpq_ptr spread;
    mpq_ptr mean;
} mis_proof_mixture;

/* The quadratic form  copies (v . features)^2. */
typedef struct {
    const mis_proof_mixture *weight; /* omega, for Cauchy and Schwarz; null for a plain square */
    uint32_t copies;
    int64_t *v; /* in units of 2^-MIS_PROOF_UNIT_BITS */
} mis_proof_square;

typedef struct {
    mis_arena *arena;
    size_t proposal_count;
    mpq_ptr sigma;
    size_t mixture_count;
    mis_proof_mixture mixtures[MIS_PROOF_MAX_MIXTURES];
    size_t feature_count;
    size_t mixture_of[MIS_PROOF_MAX_FEATURES];
    size_t proposal_of[MIS_PROOF_MAX_FEATURES];
    size_t square_count;
    mis_proof_square squares[MIS_PROOF_MAX_SQUARES];
} mis_proof_inequality;

/* mixtures.c. These three are called in this order. */

/* Gives a mixture its features. */
mis_status mis_proof_add_features(mis_proof_inequality *inequality, const int32_t *counts,
                                  mis_error *error);

/* Sets sigma and each mixture's coefficients, from those of the variances. */
mis_status mis_proof_add_claim(mis_proof_inequality *inequality, mpq_srcptr coefficients,
                               size_t subset_count, mis_error *error);

/* Adds a square's image under each permutation of the proposals, so that the sum is symmetric. The
 * weight's counts are all zero for a plain square. */
mis_status mis_proof_add_square(mis_proof_inequality *inequality, const int32_t *weight,
                                const int64_t *v, mis_error *error);

/* matrix.c and boxes.c: the two conditions. */
mis_status mis_proof_check_matrix(const mis_proof_inequality *inequality, mis_error *error);
mis_status mis_proof_check_boxes(const mis_proof_inequality *inequality, mis_proof_report *report,
                                 mis_error *error);

#endif
