#include "density/window.h"

#include "base/context.h"

#include <float.h>
#include <math.h>

static const double pilot_tolerance = 1e-3;

/* A lenient search takes a bound for none if it is this high, or lies this far out. */
static const double vast_log_share = 100;
static const double remote = 1e150;

enum {
    PILOT_PANELS = 400,
    SAMPLED_STEPS = 16,
    HALVINGS = 6,    /* of a stretch that seems to matter, for bounds are loose on a long one */
    FIRST_SHARE = 64 /* the first stretch is this much shorter than the window seen, or than 1 */
};

typedef struct {
    const mis_envelope *envelope;
    mis_interval seen;
    double log_share;
    bool lenient;
    bool sampled;
} scan;

mis_mesh_options mis_window_pilot(mis_mesh_options options)
{
    options.tolerance = pilot_tolerance;
    options.max_panels = PILOT_PANELS;
    return options;
}

mis_interval mis_window_seen(const mis_mesh *mesh, double log_share)
{
    mis_interval hull = {INFINITY, -INFINITY};
    for (size_t k = 0; k < mis_mesh_panel_count(mesh); k++) {
        const mis_panel *panel = mis_mesh_panel(mesh, k);
        if (mis_mesh_panel_share(mesh, k) > log_share) {
            hull.lower = fmin(hull.lower, mis_panel_point(panel, panel->from).x);
            hull.upper = fmax(hull.upper, mis_panel_point(panel, panel->to).x);
        }
    }
    return hull;
}

/* By single points. What a mesh has seen may be only the tail of a proposal. */
static bool seems_empty(const scan *s, mis_interval stretch, double length)
{
    for (size_t k = 0; k <= SAMPLED_STEPS; k++) {
        const double x =
            stretch.lower + (stretch.upper - stretch.lower) * (double)k / SAMPLED_STEPS;
        const double log_value = s->envelope->log_bound(s->envelope, (mis_interval){x, x});
        if (!(log_value + log(length) <= s->log_share)) {
            return false;
        }
    }
    return true;
}

/* How far from `near` towards `far` there may be mass, or NaN if there is none. A part is held to
 * the share of its whole stretch, of the given length. */
static double last_mass(scan *s, double near, double far, double length, size_t halvings)
{
    const mis_interval stretch = {nextafter(fmin(near, far), INFINITY),
                                  nextafter(fmax(near, far), -INFINITY)};
    const double log_bound = s->envelope->log_bound(s->envelope, stretch);
    if (log_bound + log(length) <= s->log_share) {
        return NAN;
    }
    const bool useless =
        s->lenient ? !(log_bound < vast_log_share) || fabs(near) > remote : !(log_bound < INFINITY);
    const bool unseen = stretch.lower >= s->seen.upper || stretch.upper <= s->seen.lower;
    if (useless && (unseen || (s->lenient && seems_empty(s, stretch, length)))) {
        s->sampled = true;
        return NAN;
    }
    if (halvings == 0) {
        return far;
    }
    const double middle = near / 2 + far / 2;
    const double outer = last_mass(s, middle, far, length, halvings - 1);
    return isnan(outer) ? last_mass(s, near, middle, length, halvings - 1) : outer;
}

/* In stretches that double, until all the rest is empty or doubles end. */
static double find_end(scan *s, double start, double step)
{
    double end = start;
    double from = start;
    while (isfinite(from + step) && !mis_cancel_requested()) {
        const mis_interval rest = {step > 0 ? from : -INFINITY, step > 0 ? INFINITY : from};
        if (s->envelope->log_bound(s->envelope, rest) + log(DBL_MAX) <= s->log_share) {
            break;
        }
        const double last = last_mass(s, from, from + step, fabs(step), HALVINGS);
        end = isnan(last) ? end : last;
        from += step;
        step *= 2;
    }
    return end;
}

mis_interval mis_window_bound(const mis_envelope *envelope, mis_interval seen, double log_share,
                              bool lenient, bool *sampled)
{
    scan s = {envelope, seen, log_share, lenient, false};
    const double start = fmin(fmax(0, seen.lower), seen.upper);
    const double step = fmin(seen.upper - seen.lower, 1) / FIRST_SHARE;
    const mis_interval window = {find_end(&s, start, -step), find_end(&s, start, step)};
    *sampled = s.sampled;
    return window;
}
