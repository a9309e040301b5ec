/* Holds an integral of a nest against GSL's own routines. */
#include "oracle/survey/mesh/nest_state.h"

#include "quad/cross_check.h"

#include <math.h>

/* GSL evaluates point by point, so it is not asked beyond this many panels times groups.
 */
static const size_t MAX_CHECK_WORK = 100000;

typedef struct {
    mis_scalar_integrand base;
    const mis_nest *nest;
    mis_watcher watcher;
} lone_watch;

static mis_number evaluate_alone(mis_scalar_integrand *self, const mis_node *node)
{
    lone_watch *lone = (lone_watch *)self;
    mis_nest_batch room;
    const mis_points point = mis_nest_points(lone->nest, node, 1, &room);
    double log_abs = -INFINITY;
    int8_t sign = 1;
    const mis_status status = mis_watcher_evaluate(&lone->watcher, &point, &log_abs, &sign, NULL);
    return (mis_number){log_abs, status == MIS_OK ? sign : 0};
}

mis_status mis_nest_confirm(const mis_nest *nest, size_t watch, mis_error *error)
{
    const mis_integral ours = mis_nest_integral(nest, watch);
    const size_t calls =
        mis_mesh_panel_count(nest->axes[0].mesh) * nest->watcher.scene->groups.count;
    if (nest->dimension > 1 || ours.log_mass == -INFINITY || calls > MAX_CHECK_WORK) {
        return MIS_OK;
    }
    const mis_watch *chosen = &nest->watcher.watches[watch];
    mis_arena arena = {0};
    lone_watch lone = {.base = {evaluate_alone}, .nest = nest};
    mis_cross_check theirs = {0};
    mis_status status =
        mis_watcher_open(&arena, nest->watcher.scene, chosen, 1, &lone.watcher, error);
    if (status == MIS_OK) {
        status = mis_mesh_cross_check(nest->axes[0].mesh, &lone.base, ours.log_mass,
                                      MIS_NEST_NEGLIGIBLE, &theirs, error);
    }
    const double gap =
        fabs(mis_number_ratio(ours.value, mis_number_from_log(ours.log_mass)) - theirs.value);
    if (status == MIS_OK &&
        gap > 1e-8 + 10 * (theirs.error + exp(ours.log_error - ours.log_mass))) {
        status = MIS_FAIL(error, MIS_UNSUPPORTED, "%s differs by %.1e on the integral of %s",
                          theirs.method, gap, mis_watch_name(&arena, nest->watcher.scene, chosen));
    }
    mis_arena_clear(&arena);
    return status;
}
