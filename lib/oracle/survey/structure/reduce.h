/* An integrand set in fewer dimensions on which every scheme has the same law. */
#ifndef MIS_ORACLE_SURVEY_REDUCE_H
#define MIS_ORACLE_SURVEY_REDUCE_H

#include "cubature/integrand_set.h"

/* Leaves `reduced` alone if there is none. */
mis_status mis_integrand_set_reduce(mis_arena *arena, const mis_integrand_set *set,
                                    mis_integrand_set *reduced, mis_error *error);

/* The two ways to one. Each changes the set if it applies, and otherwise leaves it alone. */
void mis_integrand_set_drop_shared(mis_arena *arena, mis_integrand_set *set);
void mis_integrand_set_project(mis_arena *arena, mis_integrand_set *set);

#endif
