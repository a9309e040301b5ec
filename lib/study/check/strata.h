/* Replicates from a long table, whose rows may be in any order, even that of their values. The
 * terms of each technique are independent and alike, so dealing them out in a random order gives
 * replicates with the scheme's own law. */
#ifndef MIS_STUDY_CHECK_STRATA_H
#define MIS_STUDY_CHECK_STRATA_H

#include "problem/problem.h"

typedef struct mis_strata mis_strata;

/* A stratum is a technique, or else a proposal. Null without memory. */
mis_strata *mis_strata_create(const mis_problem *problem, bool by_technique);
void mis_strata_free(mis_strata *strata);

/* The terms in a replicate: the fewest that have the techniques in their right proportions. */
size_t mis_strata_length(const mis_strata *strata);

mis_status mis_strata_add(mis_strata *strata, size_t proposal, double term, mis_error *error);

/* After the last term: the next replicate's terms, or null once there is none. */
mis_status mis_strata_next(mis_strata *strata, const double **terms, mis_error *error);

/* Null, or how the numbers of rows are out of proportion by more than an unfinished replicate. */
const char *mis_strata_imbalance(mis_arena *arena, const mis_strata *strata);

#endif
