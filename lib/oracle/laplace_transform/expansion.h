/* A variance as second moments less squared means, which is how the polynomial forms take it:
 *
 *   mean of the integral of u^2/S  -  mean of sum_j (integral of u q_j/S)^2  -  a multiple of I^2.
 */
#ifndef MIS_ORACLE_LAPLACE_TRANSFORM_EXPANSION_H
#define MIS_ORACLE_LAPLACE_TRANSFORM_EXPANSION_H

#include "oracle/laplace_transform/laplace.h"

typedef struct {
    mis_subset_sums second_moments;
    mis_subset_sums squared_means;
    double squared_integral;
} mis_expansion;

/* The design must be one to which the polynomial forms apply. Test arena->failed. */
mis_expansion mis_expand(const mis_design *design, mis_arena *arena);

#endif
