/* Proposals that integrate to less than 1. The rest of their draws fail. */
#ifndef MIS_PROPOSAL_FAILING_H
#define MIS_PROPOSAL_FAILING_H

#include "density/density.h"

/* The function as it is written, given the density that it was scaled to and the logarithm of its
 * integral. The result samples as that density does. It fails if the integral is above 1.
 * `continuous` says that a step function's integral is its mass. */
mis_status mis_proposal_unscaled(mis_arena *arena, const mis_density *function,
                                 const mis_density *scaled, double log_mass, bool continuous,
                                 const mis_density **proposal, mis_error *error);

/* 1 for any other proposal. */
double mis_proposal_mass(const mis_density *proposal);

/* The density of the draws that do not fail. */
const mis_density *mis_proposal_scaled(const mis_density *proposal);

#endif
