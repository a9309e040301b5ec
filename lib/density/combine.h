/* Densities made from other densities, which must outlive them. */
#ifndef MIS_DENSITY_COMBINE_H
#define MIS_DENSITY_COMBINE_H

#include "density/family.h"

/* The sum of weights[k] * parts[k], for weights that are not negative. It is not rescaled. */
mis_status mis_density_sum(mis_arena *arena, size_t count, const mis_constant *weights,
                           const mis_density *const *parts, const mis_density **density,
                           mis_error *error);

/* The same from the finite logarithms of weights, which are divided by their total. */
mis_status mis_density_mixture(mis_arena *arena, size_t count, const double *log_weights,
                               const mis_density *const *parts, const mis_density **density,
                               double *log_total, mis_error *error);

/* Independent parts over consecutive axes. */
mis_status mis_density_product(mis_arena *arena, size_t count, const mis_density *const *parts,
                               const mis_density **density, mis_error *error);

#endif
