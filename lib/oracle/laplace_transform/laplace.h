/* The integrals that the polynomial forms are made of. They work in a ratio table's unit, on the
 * ratios r_k = q_k/psi, which the ratio table must hold. */
#ifndef MIS_ORACLE_LAPLACE_TRANSFORM_LAPLACE_H
#define MIS_ORACLE_LAPLACE_TRANSFORM_LAPLACE_H

#include "base/context.h"
#include "oracle/numeric/ratio_table.h"

/* Node j of a rule for the integral of exp(-t S) dt, good for every S up to exp(log_top). */
typedef struct {
    double log_t;
    double weight; /* over t */
} mis_laplace_node;

mis_laplace_node mis_laplace_rule(double step, double log_top, size_t j);

/* The rule's relative error, which does not depend on S. */
double mis_laplace_error(double step);

/* The logarithms of the least and the greatest of the positive r_k at a node. */
mis_interval mis_laplace_range(const mis_ratio_table *ratios, size_t node);

/* Operations that may still be spent. A routine that runs out leaves it negative, and no result. */
typedef struct {
    double left;
    double loosening; /* the factor by which a tolerance may give way to save work */
} mis_budget;

/* Cancellation spends all of it. */
static inline bool mis_budget_lasts(mis_budget *budget)
{
    budget->left = mis_cancel_requested() ? -1 : budget->left;
    return budget->left >= 0;
}

/* Sums S of the r_k, with a weight for each number of summands. */
typedef struct {
    bool replace;          /* N independent indices, with weight 1, and not subsets */
    size_t largest;        /* the most summands that have any weight; 0 if none have */
    const double *weights; /* by the size of the subset, from 0 */
} mis_subset_sums;

/* The weights of all the sizes together. */
double mis_subset_sums_weight(const mis_subset_sums *sums);

/* The integral of psi |f|^(power + 1) M, where M is the weighted sum of the means of 1/S^power
 * over S > 0. The power is 1 or 3, and the step is the rule's. */
mis_status mis_inverse_moment(const mis_ratio_table *ratios, const mis_subset_sums *sums,
                              uint32_t power, double step, mis_budget *budget, mis_number *result,
                              mis_error *error);

/* Operations for each value of t. */
double mis_inverse_work(const mis_pool *all, const mis_subset_sums *sums);

typedef struct {
    double value;
    double error;
} mis_squared_means;

/* The weighted sum of the means of: the sum over the summands j of (integral of u q_j/S)^2. It is
 * at most `ceiling`, and is sought to within `tolerance`. */
mis_status mis_gram_squared_means(const mis_ratio_table *ratios, const mis_subset_sums *sums,
                                  double tolerance, double ceiling, mis_budget *budget,
                                  mis_squared_means *result, mis_error *error);

/* Operations for each pair of values of t. */
double mis_gram_work(const mis_pool *all, const mis_subset_sums *sums);

/* For R2 with gaps: the variance of the mass of u that the N proposals drawn leave uncovered. */
mis_status mis_uncovered_variance(const mis_ratio_table *ratios, mis_budget *budget,
                                  double *variance, mis_error *error);

#endif
