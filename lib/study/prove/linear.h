/* A claim as a linear combination of variances, and as a combination of theorems. The search reads
 * claims with mislab's own parser, and the checker with another. */
#ifndef MIS_STUDY_PROVE_LINEAR_H
#define MIS_STUDY_PROVE_LINEAR_H

#include "base/arena.h"

typedef enum {
    MIS_PROVE_R1,
    MIS_PROVE_N1,
    MIS_PROVE_R2,
    MIS_PROVE_N2,
    MIS_PROVE_N2_PRINTED,
    MIS_PROVE_R3,
    MIS_PROVE_N3,
    MIS_PROVE_PDM,
    MIS_PROVE_OPTIMAL,
    MIS_PROVE_POWER,
    MIS_PROVE_CONSTANT,
    MIS_PROVE_TERMS
} mis_prove_term;

/* The larger side less the smaller. An irrational coefficient is rounded down. */
typedef struct {
    mpq_ptr coefficients;
    bool equality;
} mis_prove_linear;

/* linear.c. `reason` is null if the claim is linear, and otherwise says why it is not. */
mis_status mis_prove_linear_test(mis_arena *arena, const char *text, const char **reason,
                                 mis_error *error);

/* For a claim that the checker can read. */
mis_status mis_prove_linear_read(mis_arena *arena, const char *text, size_t proposal_count,
                                 mis_prove_linear *linear, mis_error *error);

/* combination.c. Seeks multiples of the theorems which leave no negative coefficient, and appends
 * a certificate's lines for them. Published theorems are preferred. */
mis_status mis_prove_combine(mis_arena *arena, const mis_prove_linear *claim, size_t proposal_count,
                             mis_buffer *lines, bool *found, mis_error *error);

/* Replaces a variance on the smaller side by its upper bound in a theorem, and cites that. */
void mis_prove_bound(mis_prove_linear *claim, mis_prove_term term, mis_prove_term bound,
                     const char *theorem, mis_buffer *lines);

void mis_prove_append_fraction(mis_buffer *lines, mpq_srcptr x);

#endif
