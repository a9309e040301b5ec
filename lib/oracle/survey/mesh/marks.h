/* Where a mesh along one axis must look, once the axes before it are fixed. */
#ifndef MIS_ORACLE_SURVEY_MARKS_H
#define MIS_ORACLE_SURVEY_MARKS_H

#include "base/buffer.h"
#include "cubature/integrand_set.h"
#include "quad/mesh.h"

/* Start as {.axis = ...}, and add the functions. */
typedef struct {
    size_t axis;
    mis_interval range;
    const char *incomplete; /* null, or why the marks may lack something */
    mis_buffer marks;       /* mis_mark: the fixed ones, and after them those of the current line */
    size_t fixed_size;
    mis_arena arena;
    mis_buffer movers; /* the functions whose landmarks depend on the line, or on the window */
} mis_marker;

/* `divides` says that the function is a denominator, so that its zeros may be poles. */
void mis_marker_add(mis_marker *marker, const mis_density *function, bool divides);

/* Adds the target and g, and the groups that are needed, and sets the range. */
void mis_marker_add_set(mis_marker *marker, const mis_integrand_set *set, const bool *needed);

/* The marks on the line whose first coordinates are x. Endless lists of landmarks are cut to the
 * window. The range lasts until the next call, which also resets `incomplete`. */
mis_status mis_marker_range(mis_marker *marker, const double *x, mis_interval window,
                            mis_stretch *range, mis_error *error);

void mis_marker_clear(mis_marker *marker);

#endif
