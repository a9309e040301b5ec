#include "quad/cross_check.h"

#include <mislab/gsl.h>

#include <gsl/gsl_integration.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

static const double TOLERANCE = 1e-7;
enum {
    BISECTIONS = 200
};

/* This mirrors GSL's own global. It is set once, and never cleared. */
static atomic_bool handler_off;

void mis_gsl_declare_handler_off(void)
{
    atomic_store(&handler_off, true);
}

/* The panels laid end to end: panel k runs from k to k + 1. */
typedef struct {
    const mis_panel **panels;
    size_t count;
    mis_scalar_integrand *integrand;
    double log_unit;
} chain;

static double along_chain(double s, void *context)
{
    const chain *line = context;
    const double index = fmin(floor(s), (double)line->count - 1);
    const mis_panel *panel = line->panels[(size_t)index];
    const double length = panel->to - panel->from;
    const mis_node node = mis_panel_point(panel, panel->from + length * (s - index));
    const mis_number f = line->integrand->evaluate(line->integrand, &node);
    const double value = f.sign * length * exp(f.log_abs + node.log_weight - line->log_unit);
    return isfinite(value) ? value : 0;
}

static mis_cross_check by_kronrod(const gsl_function *function, size_t count)
{
    mis_cross_check check = {.method = "GSL's Kronrod rule"};
    for (size_t k = 0; k < count; k++) {
        double value = 0;
        double error = 0;
        double unused[2];
        gsl_integration_qk31(function, (double)k, (double)k + 1, &value, &error, unused,
                             unused + 1);
        check.value += value;
        check.error += error;
    }
    return check;
}

/* False if QAGP gives up, or there is no memory for it. */
static bool by_qagp(const gsl_function *function, size_t count, mis_cross_check *check)
{
    const size_t limit = count + BISECTIONS;
    gsl_integration_workspace *workspace = gsl_integration_workspace_alloc(limit);
    double *edges = calloc(count + 1, sizeof *edges);
    bool done = workspace != NULL && edges != NULL;
    if (done) {
        for (size_t k = 0; k <= count; k++) {
            edges[k] = (double)k;
        }
        check->method = "GSL's QAGP";
        done = gsl_integration_qagp(function, edges, count + 1, TOLERANCE, 0, limit, workspace,
                                    &check->value, &check->error) == 0;
    }
    free(edges);
    gsl_integration_workspace_free(workspace);
    return done;
}

mis_status mis_mesh_cross_check(const mis_mesh *mesh, mis_scalar_integrand *integrand,
                                double log_unit, double log_share, mis_cross_check *check,
                                mis_error *error)
{
    chain line = {.integrand = integrand, .log_unit = log_unit};
    line.panels = calloc(mis_mesh_panel_count(mesh) + 1, sizeof(const mis_panel *));
    if (line.panels == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < mis_mesh_panel_count(mesh); i++) {
        if (mis_mesh_panel_share(mesh, i) > log_share) {
            line.panels[line.count++] = mis_mesh_panel(mesh, i);
        }
    }
    const gsl_function function = {along_chain, &line};
    if (line.count == 0 || !atomic_load(&handler_off) || !by_qagp(&function, line.count, check)) {
        *check = by_kronrod(&function, line.count);
    }
    free(line.panels);
    return MIS_OK;
}
