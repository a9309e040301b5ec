/* Fitting one proposal's location and scale matrix to weighted points. */
#ifndef MIS_ADAPTIVE_MOVER_FIT_H
#define MIS_ADAPTIVE_MOVER_FIT_H

#include "adaptive/mover.h"

/* The weights sum to 1. `pulls` is null, or holds the factor by which each point counts in the step
 * of EM for a Student t. The points are overwritten. A singular covariance is counted in the
 * counts, and survived. */
mis_status mis_fit_proposal(mis_adaptation *run, size_t j, const double *weights,
                            const double *pulls, mis_points *points, mis_error *error);

/* The share n / (n + damping * unknowns) of a step that weights of effective size n have earned. */
double mis_fit_trust(const mis_adaptation *run, size_t count, const double *weights,
                     double unknowns);

#endif
