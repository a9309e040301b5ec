/* The walk over the counts of a scheme that has a formula. */
#ifndef MIS_ORACLE_PATTERNS_WALK_ALLOCATION_H
#define MIS_ORACLE_PATTERNS_WALK_ALLOCATION_H

#include "oracle/patterns/walk.h"

/* Adds the law of a block's sum to law 0. `laws` are the algebra's, or stand-ins if it has none. */
void mis_walk_allocation(mis_arena *arena, const mis_allocation *allocation, mis_algebra *algebra,
                         const mis_law_operations *laws);

mis_walk_size mis_walk_measure_allocation(const mis_allocation *allocation);

#endif
