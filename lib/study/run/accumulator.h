/* What the replicates of a run add up to, and the result that follows from it. A task fills an
 * accumulator of its own, and the fold merges the tasks' in order. */
#ifndef MIS_STUDY_RUN_ACCUMULATOR_H
#define MIS_STUDY_RUN_ACCUMULATOR_H

#include "study/run/pareto.h"
#include "study/run/run.h"
#include "study/run/summary.h"

typedef struct {
    size_t spread_count;
    mis_spread *spreads; /* one for each estimate that a replicate gives */
    mis_pareto tail;     /* the largest weights */
    double target_evaluations;
    double proposal_evaluations;
    bool truth_varies; /* `redraw` changed the target or a g */
} mis_accumulator;

/* `samples` counts those of the whole run. Null on failure. */
mis_accumulator *mis_accumulator_create(mis_arena *arena, size_t spread_count, double samples);

/* The spreads, and then the tail. Reading merges them into the accumulator. */
void mis_accumulator_write(mis_accumulator *accumulator, mis_buffer *record);
void mis_accumulator_read(mis_accumulator *accumulator, mis_reader *record);

/* The root mean square of each estimate, which scales with 1/Z, and the largest weight. */
void mis_accumulator_fingerprint(const mis_accumulator *accumulator, mis_buffer *numbers);

/* The result for one of the estimates, but for its trace, with the notes that hold for any method.
 * The effective sample size is (sum w)^2 / sum w^2 over the whole run. */
void mis_accumulator_conclude(mis_accumulator *accumulator, const mis_spread *spread,
                              const mis_run_facts *facts, uint64_t replicates,
                              double effective_size, mis_run_result *result);

#endif
