/* Where on a line an integral has its mass, by bounds. A function such as cos(x) > 0.999 cannot
 * list all its jumps, but can list those in such a window. */
#ifndef MIS_DENSITY_WINDOW_H
#define MIS_DENSITY_WINDOW_H

#include "density/density.h"
#include "quad/mesh.h"

/* An upper bound on log |f| over a stretch, less the logarithm of the integral of |f|. */
typedef struct mis_envelope mis_envelope;
struct mis_envelope {
    double (*log_bound)(const mis_envelope *self, mis_interval stretch);
};

/* The options for a first mesh, which only learns the size of each integral. */
mis_mesh_options mis_window_pilot(mis_mesh_options options);

/* The hull of the panels whose share is above exp(log_share). It is empty if lower > upper. */
mis_interval mis_window_seen(const mis_mesh *mesh, double log_share);

/* The hull of the stretches that may hold more than exp(log_share) of the integral. Where there is
 * no bound, it goes by the window that a mesh has seen, and sets `sampled` if that leaves any out.
 * If it is `lenient`, it does so too where a bound is vast, or lies too far out to have digits. */
mis_interval mis_window_bound(const mis_envelope *envelope, mis_interval seen, double log_share,
                              bool lenient, bool *sampled);

#endif
