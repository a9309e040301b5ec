/* A way to draw from a function divided by its integral. */
#ifndef MIS_DENSITY_SAMPLER_H
#define MIS_DENSITY_SAMPLER_H

#include "base/random.h"
#include "density/points.h"

/* A kind of sampler embeds this as its first member. It is immutable. */
typedef struct mis_function_sampler mis_function_sampler;
struct mis_function_sampler {
    /* At most MIS_BATCH points, which have no anchors. */
    void (*sample)(const mis_function_sampler *sampler, mis_random *random, mis_points *points);
};

#endif
