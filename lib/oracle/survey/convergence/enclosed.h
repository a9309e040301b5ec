/* Coverage in two and three dimensions, from enclosures on boxes. The findings are
 * worded as in ends.h. */
#ifndef MIS_ORACLE_SURVEY_CONVERGENCE_ENCLOSED_H
#define MIS_ORACLE_SURVEY_CONVERGENCE_ENCLOSED_H

#include "cubature/integrand_set.h"

/* cover.c. It is unknown for an integrand set that has no enclosures. */
mis_finding mis_boxes_cover_u(mis_arena *arena, const mis_integrand_set *set,
                              mis_mixture_of mixture);

#endif
