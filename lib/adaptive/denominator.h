/* What a sample's weight is divided by (Elvira et al. 2019, Table 7). Any denominator goes with
 * any mover. */
#ifndef MIS_ADAPTIVE_DENOMINATOR_H
#define MIS_ADAPTIVE_DENOMINATOR_H

#include "adaptive/adaptation.h"

struct mis_adaptive_denominator {
    const char *name;
    bool pooled;      /* it spans iterations, so old weights change as the run goes on */
    bool has_subsets; /* it reads the setting `subsets` */

    /* Optional: what must be ready before the first draw. */
    mis_status (*start)(mis_adaptation *run, mis_error *error);

    /* Fills the latest samples, but for the target, from the generation, and counts its
     * evaluations. */
    mis_status (*draw)(mis_adaptation *run, mis_error *error);
};

extern const mis_adaptive_denominator mis_denominator_own;
extern const mis_adaptive_denominator mis_denominator_spatial;
extern const mis_adaptive_denominator mis_denominator_partition;
extern const mis_adaptive_denominator mis_denominator_temporal;
extern const mis_adaptive_denominator mis_denominator_full;
extern const mis_adaptive_denominator mis_denominator_grouped;

/* The static scheme that one iteration is, taken alone. */
mis_scheme mis_denominator_scheme(const mis_adaptive_settings *settings);

/* About how many proposals stand in the denominator of a sample, when there are `count` at a time.
 */
double mis_denominator_size(const mis_adaptive_settings *settings, size_t count);

/* Whether Z-hat can be biased: the denominator holds proposals that were fitted to the sample. */
bool mis_denominator_is_biased(const mis_adaptive_settings *settings);

/* Draws the latest samples in K blocks under one of the six schemes, or under pDM with a partition.
 */
mis_status mis_denominator_draw(mis_adaptation *run, mis_scheme scheme,
                                const mis_partition *partition, mis_error *error);

#endif
