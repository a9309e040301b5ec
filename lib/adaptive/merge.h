/* Nested random partitions on one set of samples, from P = N down to P = 1, and the rule for
 * choosing among them (Elvira et al. 2015, section III-A). */
#ifndef MIS_ADAPTIVE_MERGE_H
#define MIS_ADAPTIVE_MERGE_H

#include "adaptive/adaptation.h"

/* Each step merges the subsets in pairs, and an odd one out waits. It evaluates only the pairs of a
 * proposal and a sample that have not met yet, so the counts are those of pDM at that partition. */
typedef struct {
    size_t subset_count;
    size_t steps;
    mis_samples samples;    /* the `blocks` samples of each proposal together, in shuffled order */
    mis_weighted_sums sums; /* of the samples, weighed by the present subsets */
    mis_adaptation_counts counts;

    const mis_problem *problem;
    const mis_proposal_set *set;
    size_t *order; /* a subset is `width` neighbours in this */
    size_t width;
    double *log_means;
    mis_number *before; /* the sums at the step before: the weights' comes last */
    mis_arena arena;
    mis_problem *redrawn;
} mis_merger;

/* Draws the samples, and weighs them as N1 does. Clear the merger whatever the outcome. */
mis_status mis_merger_start(const mis_problem *problem, const mis_replicate *replicate,
                            mis_merger *merger, mis_error *error);
void mis_merger_clear(mis_merger *merger);

/* Halves the number of subsets, rounding up. */
mis_status mis_merger_step(mis_merger *merger, mis_error *error);

/* Steps until one subset is left, or a step changes sum w by no more than tolerance * sum w, and
 * each sum w g by no more than tolerance * sum w |g|. Unlike the estimate, that scale is not near
 * zero when the integral is. The choice looks at the samples, so the estimate is slightly biased.
 */
mis_status mis_merger_settle(mis_merger *merger, double tolerance, mis_error *error);

#endif
