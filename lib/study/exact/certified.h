/* The rows of `exact --certify`. */
#ifndef MIS_STUDY_EXACT_CERTIFIED_H
#define MIS_STUDY_EXACT_CERTIFIED_H

#include "study/certify.h"
#include "study/exact/solution.h"

#define MIS_CERTIFIED_COLUMNS "lower upper"

typedef struct {
    mis_certified certified;
    mis_value estimate; /* the variance as the other oracle gave it */
} mis_certified_row;

/* Replaces the k-th variance by what is proved of it, if anything is, and I if that is in doubt. */
mis_status mis_solution_certify(mis_solution *solution, size_t k, mis_certifier *certifier,
                                mis_certified_row *row, mis_error *error);

/* Ends the last row with the enclosure, and amends its basis and its reason. Where there is no
 * enclosure, the result's exit code is that for undecided. */
void mis_certified_row_finish(const mis_certified_row *row, mis_result *result);

#endif
