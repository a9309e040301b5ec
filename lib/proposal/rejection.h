/* Sampling a formula of two or three variables by rejection, under hats on its cubature's boxes. */
#ifndef MIS_PROPOSAL_REJECTION_H
#define MIS_PROPOSAL_REJECTION_H

#include "cubature/boxes/cubature.h"
#include "density/sampler.h"

/* The cubature must be adapted to the integral of its set's target alone. The sampler refers to
 * that function, and not to the cubature. It is null if no hat fits the function, or if doubles
 * cannot hold a share of the samples that matters. */
mis_status mis_rejection_create(mis_arena *arena, const mis_cubature *cubature,
                                const mis_function_sampler **sampler, mis_error *error);

#endif
