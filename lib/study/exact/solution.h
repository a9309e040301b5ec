/* All that the oracle says of some schemes for one g of a problem, and the rows that tell it. */
#ifndef MIS_STUDY_EXACT_SOLUTION_H
#define MIS_STUDY_EXACT_SOLUTION_H

#include "oracle/self_normalised/self_normalised.h"
#include "study/study.h"

/* The field `basis` follows these, after any that a sweep adds. */
#define MIS_SOLUTION_COLUMNS                                                                       \
    "case g scheme estimator N I status variance log10_variance rel_error bias kurtosis rational " \
    "rational_bias proposal_evaluations reason"

/* These follow `basis`. */
#define MIS_EFFICIENCY_COLUMNS "mse cost"

/* The last fields of a row of the self-normalised estimator. */
#define MIS_SELF_COLUMNS                                                                           \
    "true_bias true_variance limit true_rel_error true_bias_error true_status rational_true_bias " \
    "rational_true_variance rational_limit true_basis true_reason"

#define MIS_FIRST_ORDER_REASON "approximate: first order in the number of samples"

/* Set the first five members, and free the oracle even after a failure. */
typedef struct {
    const mis_problem *problem;
    size_t g;
    mis_estimator estimator;
    mis_scheme_list
        schemes;        /* none: the six, N2_printed where it is cheap, and pDM if it applies */
    bool skip_kurtosis; /* and the true moments of the self-normalised estimator */

    mis_oracle *oracle; /* which owns the values' strings */
    mis_value integral;
    mis_exact exact[MIS_MAX_SCHEMES]; /* in the order of the schemes */
    mis_value kurtosis[MIS_MAX_SCHEMES];
    mis_value mse[MIS_MAX_SCHEMES]; /* it is skipped with the kurtosis */
    mis_value cost[MIS_MAX_SCHEMES];
    mis_self_normalised self[MIS_MAX_SCHEMES];
} mis_solution;

mis_status mis_solution_find(mis_solution *solution, mis_error *error);

/* The cells of MIS_SOLUTION_COLUMNS for the k-th scheme. */
void mis_solution_cells(const mis_solution *solution, size_t k, mis_rows *rows);

/* Likewise of MIS_EFFICIENCY_COLUMNS. */
void mis_solution_efficiency_cells(const mis_solution *solution, size_t k, mis_rows *rows);

/* The first gives " " and MIS_SELF_COLUMNS, and the second their cells. Both give nothing for
 * another estimator. */
const char *mis_solution_self_columns(mis_estimator estimator);
void mis_solution_self_cells(const mis_solution *solution, size_t k, mis_rows *rows);

#endif
