/* The inside of a mesh, shared by the code that adapts it and the code that reads it. */
#ifndef MIS_QUAD_WORKSPACE_H
#define MIS_QUAD_WORKSPACE_H

#include "base/buffer.h"
#include "quad/estimator.h"

/* Cells keep their place as the mesh grows, and are chained from left to right. */
typedef struct {
    mis_panel panel;
    size_t previous; /* SIZE_MAX at an end, as is `next` */
    size_t next;
    double travelled; /* on an open panel, the length in t from the start of its tail to its end */
} mis_mesh_cell;

/* For one integrand, all as logarithms. */
typedef struct {
    double largest;   /* the greatest mass of one panel */
    double scale;     /* what errors are measured by */
    double worst;     /* the greatest error that refinement can lower */
    double allowed;   /* the tolerance, on that scale */
    double threshold; /* errors above it are refined in this round */
    double before;    /* the relative error of the panel that is being halved */
} mis_error_budget;

struct mis_mesh {
    mis_panel_estimator estimator;
    mis_mesh_options options;
    size_t width; /* the number of integrands */
    size_t width_capacity;
    mis_error_budget *budgets;

    size_t count;
    size_t capacity;
    size_t estimate_capacity;
    size_t first;
    mis_mesh_cell *cells;
    mis_panel_estimate *estimates; /* `width` for each cell */
    size_t *sorted;                /* the cells from left to right, once the mesh is adapted */

    mis_buffer marks;
    mis_buffer scratch; /* the first panels, and later the nodes */
};

/* Room for `count` cells of `width` estimates. False without memory. */
bool mis_mesh_reserve(mis_mesh *mesh, size_t count, size_t width);

#endif
