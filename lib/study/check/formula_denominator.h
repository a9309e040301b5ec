/* What a scheme with a formula divides each sample by, as the oracle has it. */
#ifndef MIS_STUDY_CHECK_FORMULA_DENOMINATOR_H
#define MIS_STUDY_CHECK_FORMULA_DENOMINATOR_H

#include "problem/problem.h"

typedef struct mis_formula_denominator mis_formula_denominator;

/* The result lives in the arena. */
mis_status mis_formula_denominator_create(mis_arena *arena, const mis_problem *problem,
                                          const mis_scheme_descriptor *scheme,
                                          mis_formula_denominator **result, mis_error *error);

/* For at most MIS_BATCH points. Point n stands for sample which[n] of a list of whole blocks, whose
 * samples were drawn from `proposals`. log phi is +infinity where the term is zero, as it is for a
 * technique that has no share, and NaN where the formula has no proper value. */
void mis_formula_denominator_evaluate(mis_formula_denominator *self, const size_t *proposals,
                                      const size_t *which, const mis_points *points,
                                      double *log_phi);

#endif
