/* Whether a moment of a scheme's terms converges on a line, from the formula as it is written. */
#ifndef MIS_ORACLE_WEIGHTS_TAILS_H
#define MIS_ORACLE_WEIGHTS_TAILS_H

#include "oracle/weights/bounds.h"
#include "oracle/weights/guide.h"

/* `survey` is the guide's own. A finding that is unknown has no reason if the ends could not be
 * listed, as in several dimensions. */
mis_status mis_tails_converge(mis_arena *arena, mis_survey *survey, const mis_scheme_guide *guide,
                              const mis_weight_bounds *bounds, uint32_t power, mis_finding *finding,
                              mis_error *error);

#endif
