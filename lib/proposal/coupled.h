/* Formulas of two and three variables, integrated on boxes. */
#ifndef MIS_PROPOSAL_COUPLED_H
#define MIS_PROPOSAL_COUPLED_H

#include "density/numerical.h"

/* The function's integral, and a sampler if one can be had. `found` is false for a function that
 * has no enclosures, and if its integral does not settle. It fails if the function is negative or
 * undefined. */
mis_status mis_coupled_scale(mis_arena *arena, const mis_density *function, mis_scaling *scaling,
                             bool *found, mis_error *error);

/* The integral of a density of two or three variables over a box, whose ends may be infinite, to a
 * relative tolerance. MIS_UNSUPPORTED if it cannot be had. */
mis_status mis_coupled_mass_within(const mis_density *density, const mis_interval *box,
                                   double tolerance, double *mass, mis_error *error);

#endif
