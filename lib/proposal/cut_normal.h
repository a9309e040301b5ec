/* A normal density times a function of a few linear forms, in any dimension.
 *
 * With x = mean + L^-T w, where L L^T is the precision, w is standard normal. If the other factors
 * depend only on y = E w, for k orthonormal rows E, then y has the density phi(y) h(y), and the
 * rest of w is still standard normal and independent of y. For a half-space k is 1, and this is the
 * sampler of Owen, Maximov and Chertkov (2019). */
#ifndef MIS_PROPOSAL_CUT_NORMAL_H
#define MIS_PROPOSAL_CUT_NORMAL_H

#include "density/numerical.h"

typedef struct mis_cut_normal mis_cut_normal;

/* Null unless the function is a formula of that kind, with k at most 3 and below its dimension. */
mis_status mis_cut_normal_find(mis_arena *arena, const mis_density *function,
                               mis_cut_normal **result, mis_error *error);

/* The function integrated over all but y. It has one variable at least. */
const mis_density *mis_cut_normal_marginal(const mis_cut_normal *self);

/* Completes it, given the marginal as a normalised density and the logarithm of its integral. */
mis_scaling mis_cut_normal_scale(mis_cut_normal *self, const mis_density *marginal,
                                 double log_mass);

#endif
