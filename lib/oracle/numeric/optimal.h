/* The best control variates: the least N3 of u - sum b_k q_k.
 *
 * That N3 is the least, over numbers a_k, of sum_k of the integral of q_k (u/psi - b.r - a_k)^2
 * over N^2, where r_k = q_k/psi. At each x the mean of the a_k under the weights r_k is one more
 * combination of the r_k, which b can absorb, and their spread is least when they are all 0. So
 *
 *     optimal = min_b  integral of (u - sum b_k q_k)^2/psi  / N,
 *
 * which is a problem of least squares, and is singular only if the q_k are linearly dependent. */
#ifndef MIS_ORACLE_NUMERIC_OPTIMAL_H
#define MIS_ORACLE_NUMERIC_OPTIMAL_H

#include "oracle/numeric/refine.h"

mis_functional_reader mis_optimal_read_variance;

/* One for each proposal, in the arena. If they are out of reach it sets the reason instead.
 * Cautious ones give up some variance so as not to be huge. */
mis_status mis_optimal_coefficients(const mis_table *table, const mis_design *design, bool cautious,
                                    mis_arena *arena, const mis_number **coefficients,
                                    const char **reason, mis_error *error);

#endif
