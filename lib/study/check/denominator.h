/* What a scheme divides each sample by: its term is u/phi. */
#ifndef MIS_STUDY_CHECK_DENOMINATOR_H
#define MIS_STUDY_CHECK_DENOMINATOR_H

#include "study/check/rule.h"

typedef struct mis_weigher mis_weigher;

/* The result lives in the arena. */
mis_status mis_weigher_create(mis_arena *arena, const mis_problem *problem, mis_scheme scheme,
                              mis_weigher **result, mis_error *error);

/* Whether the samples alone fix the denominator of a sample from this proposal. */
bool mis_weigher_is_fixed(const mis_weigher *denominator, size_t proposal);

/* For at most MIS_BATCH points. Point n stands for sample which[n] of a list of whole blocks, whose
 * samples were drawn from `proposals`. */
void mis_weigher_denominators(mis_weigher *denominator, const size_t *proposals,
                              const size_t *which, const mis_points *points, double *log_phi);

/* Likewise the density of the sample's own proposal. */
void mis_weigher_own(mis_weigher *denominator, const size_t *proposals, const size_t *which,
                     const mis_points *points, double *log_q);

#endif
