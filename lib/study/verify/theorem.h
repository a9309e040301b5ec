/* The proved claims about the schemes, and verdicts on claims. */
#ifndef MIS_STUDY_VERIFY_THEOREM_H
#define MIS_STUDY_VERIFY_THEOREM_H

#include "judge/verdict.h"
#include "problem/problem.h"

enum {
    MIS_THEOREM_PRINTED_N = 6 /* above it, N2_printed is not solved for the theorems' sake */
};

/* What the theorems are held against. */
typedef struct {
    size_t proposal_count;
    mis_truth gapless;
    const char *gap_reason;
    const mis_value *variances[MIS_MAX_SCHEMES]; /* null for a scheme that is left out */
} mis_theorem_facts;

/* Appends a check, like `model` in its g and estimator, for each theorem whose schemes are all in
 * the facts. */
mis_status mis_theorems_judge(const mis_theorem_facts *facts, const mis_check *model,
                              mis_checks *checks, mis_error *error);

/* Gives a check the text, sides and verdict of a claim. It borrows their strings. */
void mis_check_take_outcome(mis_check *check, const mis_claim *claim,
                            const mis_claim_outcome *outcome);

#endif
