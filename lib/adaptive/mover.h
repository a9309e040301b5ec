/* How the proposals move between iterations. Any mover goes with any denominator. */
#ifndef MIS_ADAPTIVE_MOVER_H
#define MIS_ADAPTIVE_MOVER_H

#include "adaptive/adaptation.h"

struct mis_mover {
    const char *name;
    bool leads;     /* it never looks at the samples, and moves before the first draw too */
    bool fits;      /* it changes covariances as well as locations */
    bool remembers; /* it reads the samples of every iteration so far */

    /* Changes the population. A proposal that has no weight to learn from stays where it is. */
    mis_status (*move)(mis_adaptation *run, mis_error *error);
};

extern const mis_mover mis_mover_resample;
extern const mis_mover mis_mover_local_resample;
extern const mis_mover mis_mover_metropolis;
extern const mis_mover mis_mover_local_mean;
extern const mis_mover mis_mover_moments;
extern const mis_mover mis_mover_mixture;

#endif
