/* What one panel adds to each integral, and how far that can be trusted. */
#ifndef MIS_QUAD_ESTIMATOR_H
#define MIS_QUAD_ESTIMATOR_H

#include "quad/mesh.h"

enum {
    MIS_LADDER_RUNGS = 4
};

/* One integrand on one panel, by the rule that is twice as fine as the panel's. */
typedef struct {
    double log_unit;
    double half[2]; /* in units; the second is 0 unless the finer rule is two halves */
    double log_mass;
    double log_error;
    double log_hidden; /* a bound on a peak that lies between the nodes */
    double log_beyond; /* on an open panel, what lies past its end */
    bool rising;       /* likewise, whether the integrand grows toward that end */
    uint8_t strikes;   /* how often halving has spread the error instead of shrinking it */
} mis_panel_estimate;

/* The finer rule of one rung, with two probes beside each edge. */
typedef struct {
    uint32_t order;
    size_t count;
    size_t split; /* the first point of the second half, or `count` */
    double at[MIS_MESH_BATCH];
    double weight[MIS_MESH_BATCH];
    double log_weight[MIS_MESH_BATCH]; /* a probe is given that of its neighbour */
    double to_edge[MIS_RULE_ORDERS];   /* extrapolates the nearest nodes to the outermost probe */
    size_t edge_order;
} mis_stencil;

/* A panel climbs a ladder of orders, and is halved at the top. */
typedef struct {
    mis_rules rules;
    mis_stencil ladder[MIS_LADDER_RUNGS];
    mis_integrands *integrands;
    double *log_abs; /* room for MIS_MESH_BATCH values of each integrand, as have the next two */
    double *scaled;
    int8_t *sign;
} mis_panel_estimator;

void mis_panel_estimator_set_ladder(mis_panel_estimator *estimator, bool brief);

/* Sets log_unit and half[0] by the panel's own rule. */
mis_status mis_panel_estimator_start(mis_panel_estimator *estimator, const mis_panel *panel,
                                     mis_panel_estimate *estimates, mis_error *error);

/* Takes estimates whose log_unit and half[0] hold the outcome of the panel's own rule, and replaces
 * them. The panel's order must be on the ladder. */
mis_status mis_panel_estimator_read(mis_panel_estimator *estimator, const mis_panel *panel,
                                    mis_panel_estimate *estimates, mis_error *error);

#endif
