/* The sum of c_k q_k^e over the proposals that are positive at a point, in a time that does not
 * grow with their number, but in the two tails. */
#ifndef MIS_CUBATURE_TREECODE_SUM_H
#define MIS_CUBATURE_TREECODE_SUM_H

#include "cubature/treecode/tree.h"

typedef struct mis_power_sum mis_power_sum;

/* `log_factors` holds log c_k, and must outlive the sum. The result is null if the powers are too
 * steep for the tree to save work. */
mis_status mis_power_sum_create(mis_arena *arena, const mis_treecode *tree, double exponent,
                                const double *log_factors, const mis_power_sum **result,
                                mis_error *error);

/* The logarithm of the sum. It returns how many densities it evaluated. */
size_t mis_power_sum_evaluate(const mis_power_sum *sum, const mis_points *points, double *log_sum);

#endif
