/* Control variates, which evaluate each technique once at each point. */
#ifndef MIS_ENGINE_TECHNIQUES_H
#define MIS_ENGINE_TECHNIQUES_H

#include "engine/block.h"

/* The control variate of `optimal` at each point, for blocks weighed against all the proposals:
 * the sum of b_k (1 - q_k/psi), whose mean is zero. There is one b for each proposal. */
void mis_techniques_control(const mis_problem *problem, const mis_proposal_set *set,
                            const double *coefficients, const mis_blocks *blocks, double *control);

#endif
