/* All that the oracle says of some schemes for one g of a problem, and the rows that tell it. */
#ifndef MIS_STUDY_EXACT_SOLUTION_H
#define MIS_STUDY_EXACT_SOLUTION_H

#include <mislab/oracle.h>

#include "study/study.h"

/* The field `basis` follows these, after any that a sweep adds. */
#define MIS_SOLUTION_COLUMNS                                                                       \
    "case g scheme estimator N I status variance log10_variance rel_error bias kurtosis rational " \
    "rational_bias proposal_evaluations reason"

#define MIS_FIRST_ORDER_REASON "approximate: first order in the number of samples"

/* Set the first five members, and free the oracle even after a failure. */
typedef struct {
    const mis_problem *problem;
    size_t g;
    mis_estimator estimator;
    mis_scheme_list
        schemes; /* none: the six, N2_printed where it is cheap, and pDM if it applies */
    bool skip_kurtosis;

    mis_oracle *oracle; /* which owns the values' strings */
    mis_value integral;
    mis_exact exact[MIS_MAX_SCHEMES]; /* in the order of the schemes */
    mis_value kurtosis[MIS_MAX_SCHEMES];
} mis_solution;

mis_status mis_solution_find(mis_solution *solution, mis_error *error);

/* The cells of MIS_SOLUTION_COLUMNS for the k-th scheme. */
void mis_solution_cells(const mis_solution *solution, size_t k, mis_rows *rows);

#endif
