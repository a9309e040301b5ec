/* The descriptors that the registry in family.c lists. */
#ifndef MIS_DENSITY_FAMILIES_H
#define MIS_DENSITY_FAMILIES_H

#include "density/family.h"

extern const mis_family mis_family_normal;
extern const mis_family mis_family_student_t;
extern const mis_family mis_family_cauchy;
extern const mis_family mis_family_laplace;
extern const mis_family mis_family_logistic;
extern const mis_family mis_family_gen_normal;
extern const mis_family mis_family_uniform;
extern const mis_family mis_family_exponential;
extern const mis_family mis_family_gamma;
extern const mis_family mis_family_beta;
extern const mis_family mis_family_lognormal;
extern const mis_family mis_family_pareto;
extern const mis_family mis_family_piecewise;
extern const mis_family mis_family_multi_normal;
extern const mis_family mis_family_multi_student_t;
extern const mis_family mis_family_bernoulli;
extern const mis_family mis_family_binomial;
extern const mis_family mis_family_poisson;
extern const mis_family mis_family_categorical;

/* A categorical law as a step function, and null for any other density. */
const mis_density *mis_categorical_steps(const mis_density *density);

#endif
