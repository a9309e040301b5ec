/* Convergence and coverage in two and three dimensions, from enclosures on boxes. The findings are
 * worded as in ends.h. */
#ifndef MIS_ORACLE_SURVEY_CONVERGENCE_ENCLOSED_H
#define MIS_ORACLE_SURVEY_CONVERGENCE_ENCLOSED_H

#include "oracle/survey/scene.h"

/* decay.c. It is unknown for a scene that has no enclosures. */
mis_finding mis_boxes_converge(mis_arena *arena, const mis_scene *scene, uint32_t power,
                               mis_mixture_of mixture);

/* cover.c. Likewise. */
mis_finding mis_boxes_cover_u(mis_arena *arena, const mis_scene *scene, mis_mixture_of mixture);

#endif
