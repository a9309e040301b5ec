/* The integral of a function that is to become a density. */
#ifndef MIS_DENSITY_INTEGRAL_H
#define MIS_DENSITY_INTEGRAL_H

#include "density/density.h"
#include "quad/mesh.h"

enum {
    MIS_INTEGRAL_AXES = 3 /* the most that nested quadrature is tried for */
};

/* `mesh` is left adapted to the first axis. It fails if the function is negative or undefined, or
 * if its integral is zero, infinite or out of reach. */
mis_status mis_integral_find(const mis_density *function, mis_mesh *mesh, double *log_mass,
                             mis_error *error);

/* The relative error that it aims at. */
double mis_integral_tolerance(size_t dimension);

/* log |f| and its sign at up to MIS_MESH_BATCH nodes on the last axis. `fixed` holds a node for
 * each axis before that. */
void mis_integral_evaluate(const mis_density *function, const mis_node *fixed,
                           const mis_node *nodes, size_t count, double *log_abs, int8_t *sign);

#endif
