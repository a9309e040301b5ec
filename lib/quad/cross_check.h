/* An integral done again, from GSL's own routines and on other nodes. */
#ifndef MIS_QUAD_CROSS_CHECK_H
#define MIS_QUAD_CROSS_CHECK_H

#include "quad/mesh.h"

typedef struct mis_scalar_integrand mis_scalar_integrand;
struct mis_scalar_integrand {
    mis_number (*evaluate)(mis_scalar_integrand *self, const mis_node *node);
};

/* In units of exp(log_unit). */
typedef struct {
    double value;
    double error;
    const char *method;
} mis_cross_check;

/* Integrates over the mesh's panels whose share is above exp(log_share), with their edges as
 * breakpoints: by QAGP if GSL's error handler is known to be off, and else by Kronrod's rule. */
mis_status mis_mesh_cross_check(const mis_mesh *mesh, mis_scalar_integrand *integrand,
                                double log_unit, double log_share, mis_cross_check *check,
                                mis_error *error);

#endif
