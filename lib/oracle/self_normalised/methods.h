/* The ways to the moments of the self-normalised estimate. The oracle is that estimator's, its I is
 * finite, and the design's estimate is a weighted mean of g. */
#ifndef MIS_ORACLE_SELF_NORMALISED_METHODS_H
#define MIS_ORACLE_SELF_NORMALISED_METHODS_H

#include "oracle/state.h"

/* Of the estimate, given that some weight is positive. */
typedef struct {
    mis_value bias;
    mis_value variance;
    mis_value fourth; /* about the mean */
    double empty;     /* the probability that no weight is, or NaN */
} mis_ratio_values;

#define MIS_NO_WEIGHT_REASON "no sample can have a positive weight, so the estimate is 0/0"

/* finiteness.c. Whether the estimate has a finite absolute moment of this order: 1, 2 or 4. */
mis_status mis_ratio_is_finite(mis_oracle *oracle, const mis_scheme_record *record, uint32_t order,
                               mis_finding *finite, mis_error *error);

/* tables.c. The moments up to the order, which are known to be finite. `offset` is the estimate's
 * limit less I, and null if the limit is I. */
mis_status mis_ratio_by_tables(mis_oracle *oracle, const mis_design *design, uint32_t order,
                               const mis_value *offset, mis_ratio_values *values, mis_error *error);

/* fractions.c. The bias and the variance, unless the sums of the weights are too many. */
mis_status mis_ratio_by_fractions(mis_oracle *oracle, const mis_design *design,
                                  mis_ratio_values *values, bool *found, mis_error *error);

#endif
