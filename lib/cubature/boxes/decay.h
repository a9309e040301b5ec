/* Convergence in two and three dimensions, from enclosures on boxes. */
#ifndef MIS_CUBATURE_BOXES_DECAY_H
#define MIS_CUBATURE_BOXES_DECAY_H

#include "cubature/integrand_set.h"

/* Whether |u|^power / m^(power - 1) is integrable. A reason says where it is not, such as "along
 * the direction (1, 0)". It is unknown for an integrand set that has no enclosures. */
mis_finding mis_boxes_converge(mis_arena *arena, const mis_integrand_set *set, uint32_t power,
                               mis_mixture_of mixture, bool briefly);

#endif
