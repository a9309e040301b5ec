/* Holds an integral of an iterated mesh against GSL's own routines. */
#include "oracle/survey/mesh/iterated_state.h"

#include "quad/cross_check.h"

#include <math.h>

/* GSL evaluates point by point, so it is not asked beyond this many panels times groups.
 */
static const size_t MAX_CHECK_WORK = 100000;

typedef struct {
    mis_scalar_integrand base;
    const mis_iterated_mesh *iterated;
    mis_monitor monitor;
} lone_integrand;

static mis_number evaluate_alone(mis_scalar_integrand *self, const mis_node *node)
{
    lone_integrand *lone = (lone_integrand *)self;
    mis_iterated_batch room;
    const mis_points point = mis_iterated_mesh_points(lone->iterated, node, 1, &room);
    double log_abs = -INFINITY;
    int8_t sign = 1;
    const mis_status status = mis_monitor_evaluate(&lone->monitor, &point, &log_abs, &sign, NULL);
    return (mis_number){log_abs, status == MIS_OK ? sign : 0};
}

mis_status mis_iterated_mesh_confirm(const mis_iterated_mesh *iterated, size_t integrand,
                                     mis_error *error)
{
    const mis_integral ours = mis_iterated_mesh_integral(iterated, integrand);
    const size_t calls =
        mis_mesh_panel_count(iterated->axes[0].mesh) * iterated->monitor.set->groups.count;
    if (iterated->dimension > 1 || ours.log_mass == -INFINITY || calls > MAX_CHECK_WORK) {
        return MIS_OK;
    }
    const mis_monitored_integrand *chosen = &iterated->monitor.integrands[integrand];
    mis_arena arena = {0};
    lone_integrand lone = {.base = {evaluate_alone}, .iterated = iterated};
    mis_cross_check theirs = {0};
    mis_status status =
        mis_monitor_open(&arena, iterated->monitor.set, chosen, 1, &lone.monitor, error);
    if (status == MIS_OK) {
        status = mis_mesh_cross_check(iterated->axes[0].mesh, &lone.base, ours.log_mass,
                                      MIS_ITERATED_NEGLIGIBLE, &theirs, error);
    }
    const double gap =
        fabs(mis_number_ratio(ours.value, mis_number_from_log(ours.log_mass)) - theirs.value);
    if (status == MIS_OK &&
        gap > 1e-8 + 10 * (theirs.error + exp(ours.log_error - ours.log_mass))) {
        status =
            MIS_FAIL(error, MIS_UNSUPPORTED, "%s differs by %.1e on the integral of %s",
                     theirs.method, gap, mis_monitored_name(&arena, iterated->monitor.set, chosen));
    }
    mis_arena_clear(&arena);
    return status;
}
