/* What a mesh must know of a scheme's formula: where it switches, and what it makes of u. */
#ifndef MIS_ORACLE_WEIGHTS_GUIDE_H
#define MIS_ORACLE_WEIGHTS_GUIDE_H

#include "cubature/guide.h"
#include "oracle/weights/divisors.h"

typedef struct {
    mis_guide base;
    const mis_allocation *allocation;
    size_t weighing_count;
    mis_weighing *weighings; /* all that the design has; their `drawn` is null */
    mis_divisors *divisors;
} mis_scheme_guide;

/* Null if there are too many weighings to go through at every node. */
mis_status mis_scheme_guide_create(mis_arena *arena, const mis_design *design,
                                   mis_scheme_guide **guide, mis_error *error);

#endif
