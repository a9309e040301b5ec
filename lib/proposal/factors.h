/* A formula in many variables that is a product of formulas in few, as a constant on a box is. */
#ifndef MIS_PROPOSAL_FACTORS_H
#define MIS_PROPOSAL_FACTORS_H

#include "density/density.h"

/* The same function as a product, each of whose parts has some neighbouring axes. Null if it does
 * not separate, or if a part may be negative. */
mis_status mis_factors_find(mis_arena *arena, const mis_density *function,
                            const mis_density **product, mis_error *error);

#endif
