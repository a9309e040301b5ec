/* For given proposals, a scheme's variance is a quadratic form in the integrand's coefficients,
 * and its bias is a linear one. Every proposal of a table is positive, so there are no gaps. */
#ifndef MIS_STUDY_PROBE_FORM_H
#define MIS_STUDY_PROBE_FORM_H

#include "study/probe/family.h"
#include "study/probe/scheme.h"

/* A variance is a difference, so its rounding error follows the uncentred second moment, and not
 * the variance itself. That error is taken to be within MIS_PROBE_NOISE * sum second_moments_i
 * u_i^2. */
#define MIS_PROBE_NOISE 1e-12

typedef struct {
    double matrix[MIS_PROBE_MAX_CELLS * MIS_PROBE_MAX_CELLS]; /* by rows of cell_count */
    double second_moments[MIS_PROBE_MAX_CELLS];
    double bias[MIS_PROBE_MAX_CELLS];
} mis_probe_form;

/* What the forms are made from. */
typedef struct {
    const mis_probe_space *space;
    const mis_probe_point *point;
    const mis_probe_table *table;
    const double *log_factorial; /* of 0 ... N */
} mis_probe_source;

/* Whether it may be. */
bool mis_probe_form_is_biased(const mis_probe_scheme *scheme);

/* Whether the form depends on the order of the proposals. */
bool mis_probe_form_is_ordered(const mis_probe_space *space, const mis_probe_scheme *scheme);

/* About how many terms the form has, for the point's pattern of repeats. */
double mis_probe_form_terms(const mis_probe_space *space, const mis_probe_point *point,
                            const mis_probe_scheme *scheme);

void mis_probe_form_build(const mis_probe_source *source, const mis_probe_scheme *scheme,
                          mis_probe_form *form);

#endif
