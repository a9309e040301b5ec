/* Convergence and coverage in two dimensions and more. The findings are worded as in ends.h. */
#ifndef MIS_ORACLE_SURVEY_SPACE_H
#define MIS_ORACLE_SURVEY_SPACE_H

#include "cubature/integrand_set.h"

typedef struct mis_space mis_space;

/* It lives in the arena, and keeps it for its reasons. Null without memory. */
mis_space *mis_space_create(mis_arena *arena, const mis_integrand_set *set);

mis_finding mis_space_converges(mis_space *space, uint32_t power, mis_mixture_of mixture);

/* gaps.c */
mis_finding mis_space_covers(mis_arena *arena, const mis_integrand_set *set,
                             mis_mixture_of mixture);

/* Whether a function of one variable is other than zero almost all along an interval. */
bool mis_space_lives_along(mis_arena *scratch, const mis_density *function, mis_interval side);

#endif
