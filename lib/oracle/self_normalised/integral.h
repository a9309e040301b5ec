/* The moments of A/B, as integrals of the transform over t. */
#ifndef MIS_ORACLE_SELF_NORMALISED_INTEGRAL_H
#define MIS_ORACLE_SELF_NORMALISED_INTEGRAL_H

#include "oracle/self_normalised/transform.h"

typedef struct {
    double empty;                               /* P(B = 0) */
    double filled;                              /* P(B > 0); if it is 0, so is the rest */
    double powers[MIS_RATIO_MOST_ORDER + 1];    /* E[(A/B)^k | B > 0], from k = 1 */
    double truncated[MIS_RATIO_MOST_ORDER + 1]; /* bounds what the range of t left out of each */
    double work;
} mis_ratio_moments;

/* The arguments are those of mis_ratio_transform_create. The range of t ends early if the work
 * passes the limit. */
mis_status mis_ratio_moments_find(mis_ratio_table *weights, const double *deviations,
                                  uint32_t order, double most_work, mis_ratio_moments *moments,
                                  mis_error *error);

#endif
