/* The rows of `exact --certify`. */
#ifndef MIS_STUDY_EXACT_CERTIFIED_H
#define MIS_STUDY_EXACT_CERTIFIED_H

#include "study/certify.h"
#include "study/exact/solution.h"

#define MIS_CERTIFIED_COLUMNS "lower upper"

/* Adds the whole row of the k-th scheme, with its enclosure. Where none is found it is the usual
 * row with the reason, and the result's exit code is for undecided. */
mis_status mis_solution_add_certified(mis_solution *solution, size_t k, mis_certifier *certifier,
                                      mis_result *result, mis_error *error);

#endif
