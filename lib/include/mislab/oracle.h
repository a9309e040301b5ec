/* The oracle: exact means and variances of the schemes, without sampling. */
#ifndef MISLAB_ORACLE_H
#define MISLAB_ORACLE_H

#include <mislab/case.h>
#include <mislab/number.h>
#include <mislab/scheme.h>

#include <stdbool.h>

/* It works when asked, and keeps what it found, so one oracle serves one thread at a time. What it
 * cannot establish is an undecided value with a reason, and not a failed call. Once a call has
 * run out of memory, so do all later ones. */
typedef struct mis_oracle mis_oracle;

/* The law of one replicate's estimate, after division by the blocks. Strings belong to the oracle.
 */
typedef struct {
    mis_value variance;
    mis_value bias;
    double proposal_evaluations; /* expected, in one replicate; NaN if there is no such number */
    bool approximate;            /* first order only, as for the self-normalised estimator */
} mis_exact;

/* `g` counts from 0 in the case's list. The problem must outlive the oracle. */
MIS_API mis_status mis_oracle_create(const mis_problem *problem, size_t g, mis_estimator estimator,
                                     mis_oracle **result, mis_error *error);
MIS_API void mis_oracle_free(mis_oracle *oracle);

/* What the estimator aims at: I, or Z for the estimator of Z. */
MIS_API mis_status mis_oracle_integral(mis_oracle *oracle, mis_value *value, mis_error *error);
MIS_API mis_status mis_oracle_normaliser(mis_oracle *oracle, mis_value *value, mis_error *error);

/* MIS_INVALID if the scheme needs what the case lacks, such as a partition. */
MIS_API mis_status mis_oracle_solve(mis_oracle *oracle, mis_scheme scheme, mis_exact *exact,
                                    mis_error *error);

/* The kurtosis of one replicate's estimate, which is 3 for a normal. */
MIS_API mis_status mis_oracle_kurtosis(mis_oracle *oracle, mis_scheme scheme, mis_value *value,
                                       mis_error *error);

#endif
