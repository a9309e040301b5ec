/* One replicate of an adaptive method: move the proposals, draw, weigh, and again. */
#ifndef MIS_ADAPTIVE_ADAPTATION_H
#define MIS_ADAPTIVE_ADAPTATION_H

#include "adaptive/population.h"
#include "adaptive/weighted_sums.h"

typedef struct {
    uint64_t seed;
    uint64_t number;
    mis_functions functions;
    bool keep_all; /* keep every sample, even if the method has no use for the old ones */
} mis_replicate;

/* What a run did, and what it had to survive. */
typedef struct {
    uint64_t target_evaluations;
    uint64_t proposal_evaluations; /* a proposal at a point counts once, however often it is used */
    uint64_t empty_iterations;     /* whose weights were all zero */
    uint64_t collapses;            /* fits whose weighted covariance was singular */
} mis_adaptation_counts;

void mis_adaptation_counts_add(mis_adaptation_counts *total, const mis_adaptation_counts *more);

typedef struct mis_pooled_groups mis_pooled_groups;

/* Movers and denominators work on these fields; other callers only read them. */
typedef struct {
    const mis_problem *problem; /* drawn afresh, if the case says `redraw` */
    mis_adaptive_settings settings;
    size_t iteration; /* how many are done */
    mis_population population;
    mis_generation generation; /* of the latest iteration */
    mis_samples latest;        /* J K samples */
    mis_samples all; /* every iteration's in turn if they are kept, and otherwise the latest */
    mis_weighted_sums sums; /* of all the samples, after mis_adaptation_total */
    mis_adaptation_counts counts;

    mis_partition partition;   /* of each iteration's proposals, for that denominator */
    mis_pooled_groups *groups; /* for denominators that span iterations */
    uint64_t latest_pairs;     /* evaluations of the latest proposals at the latest samples */
    double *memory;            /* d + 1 numbers a proposal, that the mover carries between moves */
    mis_random moves;
    mis_random draws;
    bool keeps_all;

    mis_arena arena;   /* for the whole run */
    mis_arena scratch; /* until the next draw */
    mis_problem *redrawn;
} mis_adaptation;

/* The problem must outlive the run. The result is null on failure. */
mis_status mis_adaptation_create(const mis_problem *problem, const mis_adaptive_settings *settings,
                                 const mis_replicate *replicate, mis_adaptation **result,
                                 mis_error *error);
void mis_adaptation_free(mis_adaptation *run);

/* One more of the settings' iterations. */
mis_status mis_adaptation_step(mis_adaptation *run, mis_error *error);

/* Brings the sums up to date. A denominator that spans iterations changes the old weights at each
 * step, so for those this goes over every sample again. */
mis_status mis_adaptation_total(mis_adaptation *run, mis_error *error);

/* The problem that a replicate sees: `redrawn` gets a fresh one if the case says `redraw`. */
mis_status mis_replicate_problem(const mis_problem *problem, const mis_replicate *replicate,
                                 mis_problem **redrawn, const mis_problem **result,
                                 mis_error *error);

#endif
