/* What interval arithmetic shows of a scheme's formula, whatever the densities are. */
#ifndef MIS_ORACLE_WEIGHTS_BOUNDS_H
#define MIS_ORACLE_WEIGHTS_BOUNDS_H

#include "oracle/patterns/allocation.h"

/* A member that is false or 0 claims nothing. C stands for some positive constant. */
typedef struct {
    bool proper;   /* a weight is finite and not negative; a denominator is positive */
    bool positive; /* some weight is positive wherever some density is; a denominator is */

    /* Of a heuristic. */
    bool vanishes; /* a technique has no weight where its density is zero */
    bool even;     /* every w is at least C */
    double order;  /* w <= C (n q/top)^order */

    /* Of a denominator, for the variables q, mixture and drawn_mixture: it is at least C times the
     * variable, or at most. */
    bool above[MIS_FIRST_PART];
    bool below[MIS_FIRST_PART];
} mis_weight_bounds;

mis_weight_bounds mis_weight_bounds_find(const mis_allocation *allocation);

/* Bounds on a formula's part, but for isolated zeros and poles. */
mis_span mis_part_span(const mis_density *part);

/* The span of a variable that is positive and finite, and of which nothing more is known. */
mis_span mis_span_positive(void);

#endif
