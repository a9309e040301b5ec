/* What the families on whole numbers share: a table of the masses that matter, which serves for
 * sampling by inversion and saves evaluating them again.
 *
 * Between whole numbers a family has the value of its formula, and not zero, because sums over long
 * stretches are taken by Gauss's rule. The problem knows which axes are whole. */
#ifndef MIS_DENSITY_FAMILIES_WHOLE_H
#define MIS_DENSITY_FAMILIES_WHOLE_H

#include "density/families/families.h"

typedef struct mis_whole_law mis_whole_law;
struct mis_whole_law {
    double (*log_mass)(const mis_whole_law *law, double k); /* called only within the support */
    mis_interval support;
    double mean;
    double variance;
    double trials;
    double complement; /* trials less the mean, without cancellation */
};

/* For a log-concave law, of a family that has a definition. */
mis_status mis_whole_create(mis_arena *arena, const mis_family *family,
                            const mis_argument *arguments, const mis_whole_law *law,
                            const mis_density **density, mis_error *error);

/* log(rate^k exp(-rate) / k!), for k and the rate not negative. */
double mis_whole_log_poisson(double k, double rate);

#endif
