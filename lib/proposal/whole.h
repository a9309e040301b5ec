/* Formulas with axes of whole numbers, as proposals. */
#ifndef MIS_PROPOSAL_WHOLE_H
#define MIS_PROPOSAL_WHOLE_H

#include "density/numerical.h"

/* The sum of a function whose axes are all whole, and a sampler. It fails if the function is
 * negative, or its sum is zero or cannot be had. */
mis_status mis_whole_scale(mis_arena *arena, const mis_density *function, const bool *whole,
                           mis_scaling *scaling, mis_error *error);

typedef mis_status mis_continuous_normaliser(mis_arena *arena, const mis_density *function,
                                             const mis_density **density, double *log_mass,
                                             mis_error *error);

/* mixed.c. The same for one that has continuous axes too. Each slice is normalised by the given
 * means, and is sampled in proportion to its mass. */
mis_status mis_mixed_scale(mis_arena *arena, const mis_density *function, const bool *whole,
                           mis_continuous_normaliser *normalise, mis_scaling *scaling,
                           mis_error *error);

#endif
