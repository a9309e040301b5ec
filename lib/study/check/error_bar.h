/* The check `error-bar`: a program's own standard errors, taken to be the usual ones from its
 * terms.
 */
#ifndef MIS_STUDY_CHECK_ERROR_BAR_H
#define MIS_STUDY_CHECK_ERROR_BAR_H

#include "judge/trial.h"

/* The public kinds are frozen, and a checker has no other use for this one. */
#define MIS_CHECK_ERROR_BAR MIS_CHECK_EXPECT

enum {
    MIS_DIVISORS = 2 /* n - 1, and n */
};

typedef struct {
    const char *obstacle; /* null, or why the check does not apply */
    mis_law laws[MIS_DIVISORS];
    mis_tally tallies[MIS_DIVISORS];
} mis_error_bar;

/* The trial's replicates are the case's. */
mis_status mis_error_bar_plan(mis_oracle *oracle, const mis_problem *problem,
                              const mis_trial *trial, mis_error_bar *bar, mis_error *error);

/* In the trial's unit, as is the absolute rounding below. */
void mis_error_bar_add(mis_error_bar *bar, double std_error);

void mis_error_bar_judge(mis_arena *arena, const mis_error_bar *bar, double alpha,
                         mis_rounding rounding, mis_check *check);

#endif
