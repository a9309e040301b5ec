/* The self-normalised estimate itself, at the case's size, and not its expansion to first order.
 * Like the engine's summaries, every moment is given that some weight is positive. Any oracle of a
 * problem with a target may be asked, whatever its estimator. */
#ifndef MIS_ORACLE_SELF_NORMALISED_SELF_NORMALISED_H
#define MIS_ORACLE_SELF_NORMALISED_SELF_NORMALISED_H

#include "oracle/oracle.h"

typedef struct {
    mis_value bias;
    mis_value variance;
    mis_value limit; /* of the estimate, for endless blocks; it is I unless there is a gap */
    double empty;    /* the probability that all the weights are zero, or NaN */
} mis_self_normalised;

mis_status mis_oracle_self_normalised(mis_oracle *oracle, mis_scheme scheme,
                                      mis_self_normalised *values, mis_error *error);

/* The same, with the fourth moment, which takes more work. */
mis_status mis_oracle_self_moments(mis_oracle *oracle, mis_scheme scheme, mis_moments *moments,
                                   mis_error *error);

#endif
