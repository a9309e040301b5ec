/* What is known of a scheme's estimates where the oracle has no table, as in many dimensions. */
#ifndef MIS_STUDY_CHECK_KNOWN_H
#define MIS_STUDY_CHECK_KNOWN_H

#include "judge/trial.h"

typedef struct {
    double variance;  /* of a replicate is at most this, in the trial's unit; it may be infinite */
    bool nonnegative; /* no estimate is negative */
    double largest;   /* no estimate is larger in size; it may be infinite */
} mis_known_law;

mis_status mis_known_law_find(mis_oracle *oracle, const mis_problem *problem, size_t g,
                              const mis_trial *trial, mis_known_law *known, mis_error *error);

#endif
