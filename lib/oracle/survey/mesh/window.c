/* The stretch of a line on which the watched integrands may have mass. */
#include "density/window.h"
#include "oracle/survey/mesh/nest_state.h"

#include <math.h>

typedef struct {
    mis_envelope base;
    const mis_watcher *watcher;
    const double *log_masses; /* of the watches */
    const bool *incomplete;   /* for each group, whether its own landmarks need a window */
    mis_interval *q;          /* scratch, for each group */
} envelope;

static double log_u_bound(const mis_scene *scene, mis_interval stretch)
{
    const double target =
        scene->target != NULL ? mis_density_bounds(scene->target, &stretch).upper : 0;
    const double g = scene->g != NULL ? mis_density_bounds(scene->g, &stretch).upper : 0;
    const double centred = mis_log_add(g, mis_number_log(scene->centre));
    return fmin(target, centred) < MIS_LEAST_LOG ? -INFINITY : target + centred - scene->log_z;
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

static double watch_bound(const envelope *self, const mis_watch *watch, double log_u,
                          mis_interval psi)
{
    if (watch->kind == MIS_WATCH_U || watch->kind == MIS_WATCH_SHARE) {
        return log_u;
    }
    double bound =
        watch->kind == MIS_WATCH_PSI_RATIO ? ratio_bound(log_u, watch->power, psi) : -INFINITY;
    for (size_t m = 0; m < watch->mixture_count; m++) {
        mis_interval log_m = {-INFINITY, -INFINITY};
        for (size_t k = 0; k < watch->mixtures[m].count; k++) {
            log_m = larger(log_m, self->q[watch->mixtures[m].groups[k]]);
        }
        bound = fmax(bound, ratio_bound(log_u, watch->power, log_m));
    }
    return bound;
}

static double log_bound(const mis_envelope *base, mis_interval stretch)
{
    const envelope *self = (const envelope *)base;
    const mis_watcher *watcher = self->watcher;
    const mis_groups *groups = &watcher->scene->groups;
    const double log_u = log_u_bound(watcher->scene, stretch);
    double bound = -INFINITY;
    mis_interval psi = {-INFINITY, -INFINITY};
    for (size_t k = 0; k < groups->count; k++) {
        if (watcher->needed[k]) {
            const mis_interval q = mis_density_bounds(groups->densities[k], &stretch);
            self->q[k] = q;
            psi = larger(psi, (mis_interval){q.lower + watcher->log_shares[k], q.upper});
            bound = self->incomplete[k] ? fmax(bound, q.upper) : bound;
        }
    }
    for (size_t c = 0; c < watcher->count; c++) {
        if (self->log_masses[c] > -INFINITY) {
            bound = fmax(bound,
                         watch_bound(self, &watcher->watches[c], log_u, psi) - self->log_masses[c]);
        }
    }
    return bound;
}

mis_interval mis_nest_window(mis_nest *nest, mis_interval seen)
{
    const mis_watcher *watcher = &nest->watcher;
    const mis_groups *groups = &watcher->scene->groups;
    double *log_masses = MIS_NEW(&nest->arena, double, watcher->count);
    bool *incomplete = MIS_NEW(&nest->arena, bool, groups->count);
    mis_interval *q = MIS_NEW(&nest->arena, mis_interval, groups->count);
    if (nest->arena.failed) {
        return seen;
    }
    for (size_t c = 0; c < watcher->count; c++) {
        log_masses[c] = mis_mesh_integral(nest->axes[0].mesh, c).log_mass;
    }
    for (size_t k = 0; k < groups->count; k++) {
        mis_arena scratch = {0};
        mis_landmarks list = {.arena = &scratch};
        mis_density_landmarks(groups->densities[k], 0, &list);
        incomplete[k] = list.incomplete != NULL;
        mis_arena_clear(&scratch);
    }
    const envelope bounds = {{log_bound}, watcher, log_masses, incomplete, q};
    bool sampled = false;
    const mis_interval window = mis_window_bound(&bounds.base, seen, MIS_NEST_NEGLIGIBLE, &sampled);
    if (sampled) {
        nest->evidence = "the mass far out was sought only by sampling";
    } else {
        nest->watcher.window = window;
    }
    return window;
}
