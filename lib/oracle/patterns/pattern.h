/* The law of a block's indices and denominators. Whatever the selection and the weighting of a
 * scheme in Elvira, Martino, Luengo and Bugallo (2019), it amounts to one of six such patterns. */
#ifndef MIS_ORACLE_PATTERNS_PATTERN_H
#define MIS_ORACLE_PATTERNS_PATTERN_H

#include "problem/scheme.h"

/* The proposals whose mean a term is divided by. */
typedef enum {
    MIS_OVER_OWN,    /* R1 and N1 */
    MIS_OVER_DRAWN,  /* R2: those of the block, which were drawn with replacement */
    MIS_OVER_UNUSED, /* N2: its own and the later ones, which were drawn without */
    MIS_OVER_ALL     /* R3 and N3 */
} mis_divisor;

typedef struct {
    bool replace; /* the indices are independent; otherwise each proposal is used once */
    mis_divisor divisor;
} mis_pattern;

/* For a scheme with a formula, that of the balance heuristic. */
mis_pattern mis_pattern_of(const mis_scheme_descriptor *scheme);

/* Whether the scheme divides by the unused proposals without shuffling them, and so is biased. */
bool mis_pattern_is_ordered(const mis_scheme_descriptor *scheme);

#endif
