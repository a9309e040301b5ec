/* The inside of an iterated mesh, shared by the code that adapts it and the code that reads it. */
#ifndef MIS_ORACLE_SURVEY_MESH_ITERATED_STATE_H
#define MIS_ORACLE_SURVEY_MESH_ITERATED_STATE_H

#include "oracle/survey/mesh/iterated.h"
#include "oracle/survey/mesh/marks.h"

/* What is under exp(this) of every integral is left out of windows and second opinions. */
enum {
    MIS_ITERATED_NEGLIGIBLE = -32
};

typedef struct {
    mis_integrands base;
    mis_iterated_mesh *iterated;
    mis_mesh *mesh;
    mis_marker marker;
    mis_node node; /* the current one, with the weights of the axes before it multiplied in */
    double *log_scales;
} mis_iterated_axis;

struct mis_iterated_mesh {
    mis_arena arena;
    mis_monitor monitor;
    size_t dimension;
    mis_iterated_axis axes[MIS_TABLE_AXES];
    double tolerance;
    double reach;
    bool pilot;
    bool glancing;
    bool sketching;
    double work;
    double *log_totals;
    double *log_stuck; /* of the inner meshes, weighted */
    const char *evidence;
    mis_interval window;    /* on a line whose landmarks are endless, where they were listed */
    const double *rounding; /* null, or for each integrand: see mis_iterated_mesh_rounding */
    const double *left_out; /* likewise */
};

typedef struct {
    double x[MIS_TABLE_AXES * MIS_MESH_BATCH];
    mis_anchored anchored[MIS_TABLE_AXES * MIS_MESH_BATCH];
} mis_iterated_batch;

/* points.c. The second counts the work at so many points, and is MIS_LIMIT past the budget. */
double mis_iterated_mesh_budget(const mis_iterated_mesh *iterated);
mis_status mis_iterated_mesh_spend(mis_iterated_mesh *iterated, size_t count, mis_error *error);

bool mis_iterated_mesh_needs_anchor(const mis_iterated_mesh *iterated, const mis_node *node);

/* The nodes of the last axis as points, on the line that the other axes are fixed at. */
mis_points mis_iterated_mesh_points(const mis_iterated_mesh *iterated, const mis_node *nodes,
                                    size_t count, mis_iterated_batch *room);

/* window.c: on a line, the window seen by the mesh, moved to where bounds allow mass. If it
 * is `lenient`, vast bounds are set aside, which makes the integrals heuristic. */
mis_interval mis_iterated_mesh_window(mis_iterated_mesh *iterated, mis_interval seen, bool lenient);

/* switches.c: adapts an axis's mesh to the range, with marks where a guide jumps or bends. The
 * range must be the marker's latest. */
mis_status mis_iterated_mesh_follow(mis_iterated_mesh *iterated, size_t axis,
                                    const mis_stretch *range, const mis_mesh_options *options,
                                    mis_error *error);

/* rounding.c: sets iterated mesh->rounding, on a line that has been adapted. */
mis_status mis_iterated_mesh_audit_rounding(mis_iterated_mesh *iterated, mis_error *error);

/* Fixes an axis at a node, and adapts the next. An error there counts by the node's weight. */
mis_status mis_iterated_mesh_descend(mis_iterated_mesh *iterated, size_t axis, const mis_node *node,
                                     mis_error *error);

#endif
