/* The integral of u over an integrand set, by quadrature, once it is known to converge. */
#ifndef MIS_ORACLE_SURVEY_MEASURE_H
#define MIS_ORACLE_SURVEY_MEASURE_H

#include "cubature/integrand_set.h"

/* `name` is what the integral is called in a reason, such as "Z". The set's proposals at most
 * tell where to look. It fails if the target is negative, or u is undefined. */
mis_status mis_integrand_set_measure(mis_arena *arena, const mis_integrand_set *set,
                                     const char *name, mis_value *value, mis_error *error);

/* integrate.c. The same from a closed form or in fewer axes where it can be, and slice by slice
 * where whole axes stand beside continuous ones. The `guides` are proposals from which sampled
 * points may start. */
mis_status mis_integrand_set_integrate(mis_arena *arena, const mis_integrand_set *set,
                                       const mis_groups *guides, const char *name, mis_value *value,
                                       mis_error *error);

/* The largest error of an integral or a variance that is still reported as a number. */
double mis_worst_error(size_t dimension);

/* A finite value whose relative error is that of rounding its logarithm, plus `relative`. */
mis_value mis_value_near(mis_number number, double relative);

mis_value mis_value_undecided(const char *reason);

/* With their errors. The product is undecided unless both are finite. */
mis_value mis_value_multiply(mis_value a, mis_value b);

#endif
