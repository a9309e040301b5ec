/* R2, N2, N2_printed and random partitions in polynomial time.
 *
 * They need the mean of 1/S over exponentially many sums S of proposals. Under the integral in
 * 1/S = integral of exp(-t S) dt a sum becomes a product, whose mean is easy. */
#ifndef MIS_ORACLE_LAPLACE_TRANSFORM_POLYNOMIAL_H
#define MIS_ORACLE_LAPLACE_TRANSFORM_POLYNOMIAL_H

#include "oracle/numeric/ratio_table.h"
#include "oracle/numeric/refine.h"

/* Only R2's form allows for gaps. A random partition must not use R2 in a subset. */
bool mis_polynomial_applies(const mis_design *design, bool unbiased);

/* The operations that a variance usually takes. Far-apart proposals take more. */
double mis_polynomial_work(const mis_design *design, size_t node_count);

/* Of one block's estimate: its variance, and for R2 and N2 without gaps an upper bound on its
 * fourth central moment. */
mis_functional_reader mis_polynomial_read_variance;
mis_functional_reader mis_polynomial_read_fourth_bound;

#endif
