/* Convergence of sums over whole numbers. The findings are worded as in ends.h. */
#ifndef MIS_ORACLE_SURVEY_CONVERGENCE_WHOLE_H
#define MIS_ORACLE_SURVEY_CONVERGENCE_WHOLE_H

#include "cubature/integrand_set.h"

/* Where every axis is whole and no rule decides, the answer is a yes that rests on
 * evidence: the sum itself must then settle, or it is given up. */
mis_finding mis_whole_converges(mis_arena *arena, const mis_integrand_set *set, uint32_t power,
                                mis_mixture_of mixture);

/* The same question of the integral, with every axis taken as continuous. It has two or more. */
mis_finding mis_whole_relaxation_converges(mis_arena *arena, const mis_integrand_set *set,
                                           uint32_t power, mis_mixture_of mixture);

#endif
