/* The stretch of a line on which the monitored integrands may have mass. */
#include "density/window.h"
#include "oracle/survey/mesh/iterated_state.h"

#include <math.h>

typedef struct {
    mis_envelope base;
    const mis_monitor *monitor;
    const double *log_masses; /* of the integrands */
    const bool *incomplete;   /* for each group, whether its own landmarks need a window */
    mis_interval *q;          /* scratch, for each group */
} envelope;

static double log_u_bound(const mis_integrand_set *set, mis_interval stretch)
{
    const double target = set->target != NULL ? mis_density_bounds(set->target, &stretch).upper : 0;
    const double g = set->g != NULL ? mis_density_bounds(set->g, &stretch).upper : 0;
    const double centred = mis_log_add(g, mis_number_log(set->centre));
    return fmin(target, centred) < MIS_LEAST_LOG ? -INFINITY : target + centred - set->log_z;
}

/* Of |u|^power / m^(power - 1), which counts as zero where the mixture m is. */
static double ratio_bound(double log_u, double power, mis_interval log_m)
{
    return log_u == -INFINITY || log_m.upper == -INFINITY
               ? -INFINITY
               : power * log_u - (power - 1) * log_m.lower;
}

static mis_interval larger(mis_interval a, mis_interval b)
{
    return (mis_interval){fmax(a.lower, b.lower), fmax(a.upper, b.upper)};
}

static double integrand_bound(const envelope *self, const mis_monitored_integrand *integrand,
                              double log_u, mis_interval psi)
{
    if (integrand->kind == MIS_INTEGRAND_U || integrand->kind == MIS_INTEGRAND_SHARE) {
        return log_u;
    }
    double bound = integrand->kind == MIS_INTEGRAND_PSI_RATIO
                       ? ratio_bound(log_u, integrand->power, psi)
                       : -INFINITY;
    for (size_t m = 0; m < integrand->mixture_count; m++) {
        mis_interval log_m = {-INFINITY, -INFINITY};
        for (size_t k = 0; k < integrand->mixtures[m].count; k++) {
            log_m = larger(log_m, self->q[integrand->mixtures[m].groups[k]]);
        }
        bound = fmax(bound, ratio_bound(log_u, integrand->power, log_m));
    }
    return bound;
}

static double log_bound(const mis_envelope *base, mis_interval stretch)
{
    const envelope *self = (const envelope *)base;
    const mis_monitor *monitor = self->monitor;
    const mis_groups *groups = &monitor->set->groups;
    const double log_u = log_u_bound(monitor->set, stretch);
    double bound = -INFINITY;
    mis_interval psi = {-INFINITY, -INFINITY};
    for (size_t k = 0; k < groups->count; k++) {
        if (monitor->needed[k]) {
            const mis_interval q = mis_density_bounds(groups->densities[k], &stretch);
            self->q[k] = q;
            psi = larger(psi, (mis_interval){q.lower + monitor->log_shares[k], q.upper});
            bound = self->incomplete[k] ? fmax(bound, q.upper) : bound;
        }
    }
    for (size_t c = 0; c < monitor->count; c++) {
        if (self->log_masses[c] > -INFINITY) {
            bound = fmax(bound, integrand_bound(self, &monitor->integrands[c], log_u, psi) -
                                    self->log_masses[c]);
        }
    }
    return bound;
}

mis_interval mis_iterated_mesh_window(mis_iterated_mesh *iterated, mis_interval seen, bool lenient)
{
    const mis_monitor *monitor = &iterated->monitor;
    const mis_groups *groups = &monitor->set->groups;
    double *log_masses = MIS_NEW(&iterated->arena, double, monitor->count);
    bool *incomplete = MIS_NEW(&iterated->arena, bool, groups->count);
    mis_interval *q = MIS_NEW(&iterated->arena, mis_interval, groups->count);
    if (iterated->arena.failed) {
        return seen;
    }
    for (size_t c = 0; c < monitor->count; c++) {
        log_masses[c] = mis_mesh_integral(iterated->axes[0].mesh, c).log_mass;
    }
    for (size_t k = 0; k < groups->count; k++) {
        mis_arena scratch = {0};
        mis_landmarks list = {.arena = &scratch};
        mis_density_landmarks(groups->densities[k], 0, &list);
        incomplete[k] = list.incomplete != NULL;
        mis_arena_clear(&scratch);
    }
    const envelope bounds = {{log_bound}, monitor, log_masses, incomplete, q};
    bool sampled = false;
    const mis_interval window =
        mis_window_bound(&bounds.base, seen, MIS_ITERATED_NEGLIGIBLE, lenient, &sampled);
    if (sampled) {
        iterated->evidence = "the mass far out was sought only by sampling";
    } else {
        iterated->monitor.window = window;
    }
    return window;
}
