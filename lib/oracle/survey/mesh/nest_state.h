/* The inside of a nest, shared by the code that adapts it and the code that reads it. */
#ifndef MIS_ORACLE_SURVEY_NEST_STATE_H
#define MIS_ORACLE_SURVEY_NEST_STATE_H

#include "oracle/survey/mesh/marks.h"
#include "oracle/survey/mesh/nest.h"

/* What is under exp(this) of every integral is left out of windows and second opinions. */
enum {
    MIS_NEST_NEGLIGIBLE = -32
};

typedef struct {
    mis_integrands base;
    mis_nest *nest;
    mis_mesh *mesh;
    mis_marker marker;
    mis_node node; /* the current one, with the weights of the axes before it multiplied in */
    double *log_scales;
} mis_nest_axis;

struct mis_nest {
    mis_arena arena;
    mis_watcher watcher;
    size_t dimension;
    mis_nest_axis axes[MIS_SCENE_AXES];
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
    const double *rounding; /* null, or for each watch: see mis_nest_rounding */
    const double *left_out; /* likewise */
};

typedef struct {
    double x[MIS_SCENE_AXES * MIS_MESH_BATCH];
    mis_anchored anchored[MIS_SCENE_AXES * MIS_MESH_BATCH];
} mis_nest_batch;

bool mis_nest_needs_anchor(const mis_nest *nest, const mis_node *node);

/* The nodes of the last axis as points, on the line that the other axes are fixed at. */
mis_points mis_nest_points(const mis_nest *nest, const mis_node *nodes, size_t count,
                           mis_nest_batch *room);

/* window.c: on a line, the window seen by the mesh, moved to where bounds allow mass. */
mis_interval mis_nest_window(mis_nest *nest, mis_interval seen);

/* rounding.c: sets nest->rounding, on a line that has been adapted. */
mis_status mis_nest_audit_rounding(mis_nest *nest, mis_error *error);

/* Fixes an axis at a node, and adapts the next. An error there counts by the node's weight. */
mis_status mis_nest_descend(mis_nest *nest, size_t axis, const mis_node *node, mis_error *error);

#endif
