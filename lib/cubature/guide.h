/* Further integrands for a mesh, whose form only their owner knows. Each is a function of x, of u
 * and of the densities, and is smooth but where one of some margins changes its sign. */
#ifndef MIS_CUBATURE_GUIDE_H
#define MIS_CUBATURE_GUIDE_H

#include "base/error.h"
#include "density/density.h"

enum {
    MIS_GUIDE_POWERS = 5 /* one more than the highest */
};

/* At up to MIS_MESH_BATCH points. */
typedef struct {
    const mis_points *points;
    const double *log_u; /* null where only margins are asked for */
    const double *log_q; /* by group */
    size_t stride;
} mis_guide_rows;

/* The owner embeds this as its first member. It is a workspace, for one thread at a time. */
typedef struct mis_guide mis_guide;
struct mis_guide {
    const char *name;
    bool needs_place; /* it depends on more than ratios, so no stand-in for the problem will do */
    bool sampled;     /* its tables are to be sampled, even in few dimensions */
    size_t function_count;
    const mis_density *const *functions; /* of x, whose landmarks are its own */
    size_t cost;                         /* operations for one point */

    /* There is an integrand for each power of u whose flag is set, and its integral converges. */
    bool converges[MIS_GUIDE_POWERS];
    mis_status (*evaluate)(mis_guide *self, const mis_guide_rows *rows, uint32_t power,
                           double *log_value, mis_error *error);

    /* Margin j at point n goes to margins[j * count + n]. */
    size_t switch_count;
    double tie; /* one that is no larger than this has no sign to be trusted */
    void (*margins)(mis_guide *self, const mis_guide_rows *rows, double *margins);
};

#endif
