/* A function divided by its integral, which quadrature finds. */
#ifndef MIS_DENSITY_NUMERICAL_H
#define MIS_DENSITY_NUMERICAL_H

#include "density/density.h"
#include "density/sampler.h"

/* In one dimension the density is sampled by numerical inversion. The function must outlive it. */
mis_status mis_numerical_create(mis_arena *arena, const mis_density *function,
                                const mis_density **density, double *log_mass, mis_error *error);

/* What other means have found of a function. */
typedef struct {
    double log_mass;
    double relative_error;
    const mis_function_sampler *sampler; /* or null */
} mis_scaling;

/* The same density from that. */
mis_status mis_numerical_from_scaling(mis_arena *arena, const mis_density *function,
                                      const mis_scaling *scaling, const mis_density **density,
                                      mis_error *error);

/* The relative error of the scaling of such a density, or of those in a sum or a product. */
double mis_numerical_error(const mis_density *density);

/* The function that such a density is a multiple of. Any other density is its own source. */
const mis_density *mis_numerical_source(const mis_density *density);

/* The logarithm of that multiple. */
double mis_numerical_log_factor(const mis_density *density);

#endif
