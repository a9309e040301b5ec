/* The search for a certificate. It decides nothing: what it finds goes to the checker as text. */
#ifndef MIS_STUDY_PROVE_SEARCH_H
#define MIS_STUDY_PROVE_SEARCH_H

#include "proof/proof.h"

typedef struct {
    const char *claim; /* linear in the variances, and on one line */
    size_t proposal_count;
    size_t subset_count; /* of pDM's random partition; 0 if there is none */
} mis_prove_goal;

/* The strings lie in the arena. */
typedef struct {
    const char *certificate; /* one that the checker has accepted, or null */
    mis_proof_report report; /* the checker's, for that certificate */
    const char *reason;      /* why there is none */
} mis_prove_attempt;

/* By the known theorems alone, at any N. */
mis_status mis_prove_by_theorems(mis_arena *arena, const mis_prove_goal *goal,
                                 mis_prove_attempt *attempt, mis_error *error);

/* By sums of squares. */
mis_status mis_prove_by_squares(mis_arena *arena, const mis_prove_goal *goal,
                                mis_prove_attempt *attempt, mis_error *error);

/* Appends a certificate's last line, with the checksum of what the buffer holds. */
void mis_prove_seal(mis_buffer *certificate);

#endif
