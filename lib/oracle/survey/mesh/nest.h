/* Iterated quadrature: at each node of one axis, a mesh of its own along the next. Each line finds
 * its own peaks and jumps, so the nodes follow ridges and boundaries that are oblique or curved. */
#ifndef MIS_ORACLE_SURVEY_NEST_H
#define MIS_ORACLE_SURVEY_NEST_H

#include "oracle/survey/mesh/watch.h"

typedef struct mis_nest mis_nest;

/* Points with weights. The arrays are in an arena. */
typedef struct {
    mis_points points;
    double *log_weight;
} mis_cloud;

/* The scene and the watches must outlive the nest. */
mis_status mis_nest_create(const mis_scene *scene, const mis_watch *watches, size_t count,
                           mis_nest **result, mis_error *error);
void mis_nest_free(mis_nest *nest);

/* MIS_LIMIT if the work passes its budget, and MIS_UNSUPPORTED if landmarks may be missing. */
mis_status mis_nest_adapt(mis_nest *nest, double tolerance, mis_error *error);

/* Leaves the next adaptation a share of the usual budget, and a shorter reach in log distance. */
void mis_nest_ration(mis_nest *nest, double share, double reach);

/* Only looks the functions over for faults, as is safe for a divergent integral. */
mis_status mis_nest_glance(mis_nest *nest, mis_error *error);

/* Finds each integral to a few per cent, or its logarithm to that if it is far from 1. */
mis_status mis_nest_sketch(mis_nest *nest, mis_error *error);

mis_integral mis_nest_integral(const mis_nest *nest, size_t watch);

/* On a line, a bound on what the rounding in formulas adds to an integral, as a share of its mass.
 */
double mis_nest_rounding(const mis_nest *nest, size_t watch);

/* For a ratio, the share that lies on the wrong side of a rounded jump, or where u is too small for
 * its logarithm. Unlike rounding, it does not shrink with the variance. */
double mis_nest_left_out(const mis_nest *nest, size_t watch);

/* Null, or why mass may have been missed. */
const char *mis_nest_evidence(const mis_nest *nest);

/* As mis_mesh_nodes, on every axis. MIS_LIMIT if there are too many. */
mis_status mis_nest_cloud(mis_nest *nest, double density, double log_share, mis_arena *arena,
                          mis_cloud *cloud, mis_error *error);

/* In one dimension, MIS_UNSUPPORTED if GSL's own routines contradict a watch's integral. */
mis_status mis_nest_confirm(const mis_nest *nest, size_t watch, mis_error *error);

#endif
