/* The checker of certificates. It believes nothing that a certificate says, and uses no part of
 * mislab but arenas, errors and cancellation. docs/proofs.md gives the argument, and the files
 * follow it:
 *
 *     claim.c        the claim's text, as a linear combination of variances
 *     certificate.c  the file, and the theorems that it cites from theorems.c
 *     mixtures.c     what is left of the claim, as a sum over mixtures of the proposals
 *     matrix.c       the condition on a matrix, in integers
 *     boxes.c        the condition at each point, in the Taylor models of taylor.h
 */
#ifndef MIS_PROOF_PROOF_H
#define MIS_PROOF_PROOF_H

#include "base/arena.h"

enum {
    MIS_PROOF_MAX_BYTES = 1 << 22,
    MIS_PROOF_MAX_PROPOSALS = 1000000,
    MIS_PROOF_MAX_N = 5,     /* for a certificate that does more than cite theorems */
    MIS_PROOF_UNIT_BITS = 30 /* the numbers of a square are in units of 2^-30 */
};

/* As far as the certificate could be read. The strings lie in the arena. */
typedef struct {
    const char *claim;
    size_t proposal_count;
    size_t subset_count; /* of the random partition that pDM means; 0 for any partition */
    mis_texts sources;   /* of the theorems that it cites */
    size_t square_count;
    uint64_t box_count; /* 0 if the theorems alone prove the claim */

    /* If the condition at each point could not be shown: the ratios q_(k+1)/q_k near which. */
    bool has_point;
    double point[MIS_PROOF_MAX_N - 1];
} mis_proof_report;

/* MIS_OK only if the text proves its claim. A rejection is MIS_INVALID, or MIS_LIMIT for a
 * certificate that takes too long to check, and the error says why. */
mis_status mis_proof_check(mis_arena *arena, const char *text, mis_proof_report *report,
                           mis_error *error);

#endif
