/* Iterated quadrature: at each node of one axis, a mesh of its own along the next. Each line finds
 * its own peaks and jumps, so the nodes follow ridges and boundaries that are oblique or curved. */
#ifndef MIS_ORACLE_SURVEY_MESH_ITERATED_H
#define MIS_ORACLE_SURVEY_MESH_ITERATED_H

#include "cubature/monitor.h"

typedef struct mis_iterated_mesh mis_iterated_mesh;

/* Points with weights. The arrays are in an arena. */
typedef struct {
    mis_points points;
    double *log_weight;
} mis_iterated_nodes;

/* The set and the integrands must outlive the iterated mesh. */
mis_status mis_iterated_mesh_create(const mis_integrand_set *set,
                                    const mis_monitored_integrand *integrands, size_t count,
                                    mis_iterated_mesh **result, mis_error *error);
void mis_iterated_mesh_free(mis_iterated_mesh *iterated);

/* MIS_LIMIT if the work passes its budget, and MIS_UNSUPPORTED if landmarks may be missing. */
mis_status mis_iterated_mesh_adapt(mis_iterated_mesh *iterated, double tolerance, mis_error *error);

/* Leaves the next adaptation a share of the usual budget, and a shorter reach in log distance. */
void mis_iterated_mesh_ration(mis_iterated_mesh *iterated, double share, double reach);

/* Only looks the functions over for faults, as is safe for a divergent integral. */
mis_status mis_iterated_mesh_glance(mis_iterated_mesh *iterated, mis_error *error);

/* Finds each integral to a few per cent, or its logarithm to that if it is far from 1. */
mis_status mis_iterated_mesh_sketch(mis_iterated_mesh *iterated, mis_error *error);

mis_integral mis_iterated_mesh_integral(const mis_iterated_mesh *iterated, size_t integrand);

/* On a line, a bound on what the rounding in formulas adds to an integral, as a share of its mass.
 */
double mis_iterated_mesh_rounding(const mis_iterated_mesh *iterated, size_t integrand);

/* For a ratio, the share that lies on the wrong side of a rounded jump, or where u is too small for
 * its logarithm. Unlike rounding, it does not shrink with the variance. */
double mis_iterated_mesh_left_out(const mis_iterated_mesh *iterated, size_t integrand);

/* Null, or why mass may have been missed. */
const char *mis_iterated_mesh_evidence(const mis_iterated_mesh *iterated);

/* As mis_mesh_nodes, on every axis. MIS_LIMIT if there are too many. */
mis_status mis_iterated_mesh_nodes(mis_iterated_mesh *iterated, double density, double log_share,
                                   mis_arena *arena, mis_iterated_nodes *quadrature,
                                   mis_error *error);

/* In one dimension, MIS_UNSUPPORTED if GSL's own routines contradict an integrand's integral. */
mis_status mis_iterated_mesh_confirm(const mis_iterated_mesh *iterated, size_t integrand,
                                     mis_error *error);

#endif
