/* Integrals that need no mesh over all the axes: closed forms, and factors that separate. */
#ifndef MIS_ORACLE_SURVEY_CLOSED_H
#define MIS_ORACLE_SURVEY_CLOSED_H

#include "cubature/integrand_set.h"

/* The integral of u, and that of u^2/q for one group. Each is finite or undecided. */
mis_status mis_closed_integral(const mis_integrand_set *set, mis_value *value, mis_error *error);
mis_status mis_closed_second_moment(const mis_integrand_set *set, size_t group, mis_value *value,
                                    mis_error *error);

/* Whether g has one value all over the target's support. */
bool mis_closed_constant(const mis_density *g, const mis_density *target, mis_number *constant);

#endif
