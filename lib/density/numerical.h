/* A function divided by its integral, which quadrature finds. */
#ifndef MIS_DENSITY_NUMERICAL_H
#define MIS_DENSITY_NUMERICAL_H

#include "density/density.h"

/* In one dimension the density is sampled by numerical inversion. The function must outlive it. */
mis_status mis_numerical_create(mis_arena *arena, const mis_density *function,
                                const mis_density **density, double *log_mass, mis_error *error);

/* Such a density, divided by what it was later found to integrate to. Null without memory. */
const mis_density *mis_numerical_divide(mis_arena *arena, const mis_density *density,
                                        double log_mass);

/* The function that such a density is a multiple of. Any other density is its own source. */
const mis_density *mis_numerical_source(const mis_density *density);

/* The logarithm of that multiple. */
double mis_numerical_log_factor(const mis_density *density);

#endif
