/* Convergence and coverage in one dimension, from landmarks and asymptotes. Quadrature cannot tell
 * an infinite integral from a large one, nor a zero from an underflow. */
#ifndef MIS_ORACLE_SURVEY_ENDS_H
#define MIS_ORACLE_SURVEY_ENDS_H

#include "cubature/integrand_set.h"

/* Where u may fail to be bounded, with its behaviour there, and where it may start or stop. */
typedef struct mis_ends mis_ends;

/* Null without memory. The set must outlive the result. */
const mis_ends *mis_ends_find(mis_arena *arena, const mis_integrand_set *set);

/* Whether |u|^power / m^(power - 1) is integrable over m > 0. With power 1 the mixture is empty.
 * The reason is just the place, such as "towards x = inf". */
mis_finding mis_ends_converge(mis_arena *arena, const mis_ends *ends, uint32_t power,
                              mis_mixture_of mixture);

/* The same of the two infinite ends alone. */
mis_finding mis_ends_converge_at_infinity(mis_arena *arena, const mis_integrand_set *set,
                                          uint32_t power, mis_mixture_of mixture);

/* The behaviour of u at any end or point. */
mis_asymptote mis_ends_u_at(const mis_integrand_set *set, mis_approach end);

/* Whether m is positive almost wherever u is not zero. The reason is again just the place. */
mis_finding mis_ends_cover(mis_arena *arena, const mis_ends *ends, mis_mixture_of mixture);

/* Whether a function is other than zero on a cell without jumps, poles or zeros. Null is 1. */
mis_truth mis_ends_lives_on(const mis_density *function, mis_interval cell);

/* Whether u is positive or negative where it is not integrable; 0 if it is both, or unknown. */
int32_t mis_ends_sign(const mis_ends *ends);

/* Whether these functions have more landmarks than they can list. */
bool mis_ends_incomplete(const mis_ends *ends, mis_mixture_of mixture);

#endif
