/* Many replicates of a method that changes as it runs: an adaptive one, or pDM with its number of
 * subsets chosen on the way. */
#ifndef MIS_STUDY_RUN_ADAPT_H
#define MIS_STUDY_RUN_ADAPT_H

#include "adaptive/settings.h"
#include "study/run/run.h"

enum {
    MIS_ADAPT_MARKS = 40, /* the most iterations at which the error is recorded */
    MIS_ADAPT_LEVELS = 64 /* more than any number of subsets can be halved */
};

typedef struct {
    const mis_adaptive_settings *settings; /* null to merge subsets until the estimate settles */
    double tolerance;                      /* of that rule */
    uint64_t seed;
    uint64_t replicates; /* 0 leaves it to the effort */
    mis_effort effort;
    bool trace;         /* record the error by iteration; it changes no other result */
    mis_run_sink *sink; /* may be null. It gets the first g, with an iteration as K blocks */
} mis_adapt_options;

typedef struct {
    mis_run_result run;

    /* The estimates after each marked iteration: their MSE if the run has one, or their variance.
     */
    mis_number errors[MIS_ADAPT_MARKS];
} mis_adapt_estimate;

typedef struct {
    mis_adapt_estimate *estimates; /* one for each of the facts */
    size_t mark_count;
    size_t marks[MIS_ADAPT_MARKS];      /* iterations, from 1 */
    uint64_t stopped[MIS_ADAPT_LEVELS]; /* replicates that settled after so many merges */
} mis_adapt_result;

/* Every g is estimated from the same samples. The facts share one estimator. */
mis_status mis_adapt(mis_arena *arena, const mis_problem *problem, size_t count,
                     const mis_run_facts *facts, const mis_adapt_options *options,
                     mis_executor *executor, mis_adapt_result *result, mis_error *error);

#endif
