/* One replicate of an adaptive run, and what it leaves behind. */
#ifndef MIS_STUDY_RUN_ADAPT_REPLICATE_H
#define MIS_STUDY_RUN_ADAPT_REPLICATE_H

#include "adaptive/adaptation.h"
#include "study/run/accumulator.h"
#include "study/run/adapt.h"

typedef struct {
    const mis_problem *problem;
    size_t fact_count;
    const mis_run_facts *facts;
    mis_adapt_options options; /* with the replicates settled */
    size_t mark_count;         /* 1 or more: the last mark is the end of a replicate */
    size_t marks[MIS_ADAPT_MARKS];
    mis_problem unrolled; /* the problem with all of a replicate's blocks, for the sink */
} mis_adapt_plan;

/* What replicates add up to, beside their accumulator. */
typedef struct {
    mis_adaptation_counts counts;
    mis_number weight; /* the sum of all weights */
    mis_number square;
    uint64_t truth_varies; /* replicates in which `redraw` changed the target or a g */
    uint64_t stopped[MIS_ADAPT_LEVELS];
} mis_adapt_totals;

typedef struct {
    mis_adapt_totals totals;
    mis_accumulator *accumulator; /* its spreads are indexed by fact * mark_count + mark */
} mis_adapt_sums;

/* If there is a sink, the replicate's part of it goes to the record. */
mis_status mis_adapt_replicate(const mis_adapt_plan *plan, uint64_t replicate,
                               mis_adapt_sums *total, mis_buffer *record, mis_error *error);

#endif
