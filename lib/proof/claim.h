/* A claim that is linear in the variances, read from its text. */
#ifndef MIS_PROOF_CLAIM_H
#define MIS_PROOF_CLAIM_H

#include "base/arena.h"

typedef enum {
    MIS_PROOF_CONSTANT,
    MIS_PROOF_R1,
    MIS_PROOF_R2,
    MIS_PROOF_R3,
    MIS_PROOF_N1,
    MIS_PROOF_N2,
    MIS_PROOF_N3,
    MIS_PROOF_N2_PRINTED,
    MIS_PROOF_PDM,
    MIS_PROOF_OPTIMAL,
    MIS_PROOF_POWER,
    MIS_PROOF_TERMS
} mis_proof_term;

/* The larger side less the smaller. Coefficient k lies within radius[k] of value[k], and the radius
 * is 0 unless the claim has an irrational number. */
typedef struct {
    mpq_ptr value;
    mpq_ptr radius;
    bool varies; /* its text names a scheme */
    bool equality;
} mis_proof_claim;

/* A strict claim is refused unless it follows from the same claim with >= or <=. */
mis_status mis_proof_claim_read(mis_arena *arena, const char *text, size_t proposal_count,
                                mis_proof_claim *claim, mis_error *error);

#endif
