/* One scheme's variance over another's, where either may be zero, infinite or unknown. */
#ifndef MIS_STUDY_SWEEP_RATIO_H
#define MIS_STUDY_SWEEP_RATIO_H

#include <mislab/scheme.h>

#include "base/arena.h"
#include "base/number.h"

typedef struct {
    mis_scheme above;
    mis_scheme below;
} mis_comparison;

/* Reads text such as "R2/R3". */
mis_status mis_comparison_parse(const char *text, mis_comparison *comparison, mis_error *error);

const char *mis_comparison_name(mis_arena *arena, mis_comparison comparison);

typedef enum {
    MIS_RATIO_UNDECIDED = 0,
    MIS_RATIO_FINITE, /* zero included */
    MIS_RATIO_INFINITE,
    MIS_RATIO_BOTH_INFINITE,
    MIS_RATIO_BOTH_ZERO
} mis_ratio_status;

typedef struct {
    mis_ratio_status status;
    mis_number number;
    int32_t order;      /* the sign of above - below; 0 if they agree within their errors */
    const char *reason; /* why it is not an ordinary number; it may belong to one of the values */
    mis_basis basis;    /* the weaker of the two */
} mis_ratio;

mis_ratio mis_ratio_of(const mis_value *above, const mis_value *below);

/* Whether a variance is zero, exactly or within its error. */
bool mis_variance_vanishes(const mis_value *variance);

#endif
