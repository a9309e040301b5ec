/* All the runs of one part, as a job. */
#ifndef MIS_STUDY_REPRODUCE_SIMULATE_H
#define MIS_STUDY_REPRODUCE_SIMULATE_H

#include "base/job.h"
#include "study/reproduce/band.h"
#include "study/reproduce/setup.h"

enum {
    MIS_FEW_RUNS = 30,         /* fewer than this say little of their own spread */
    MIS_MOST_RESAMPLED = 20000 /* runs, ours or the paper's */
};

/* What the runs gave for one entry of a part. */
typedef struct {
    mis_sample_moments moments;
    double *values; /* all moments.count of them, for a median or for resampling; or null */
} mis_observations;

typedef struct {
    const char *label;
    const mis_part *part;
    const mis_setup *setups; /* one for each value, or just one if the part merges */
    uint64_t runs;
    uint64_t seed;
} mis_part_request;

/* The result is indexed by mis_part_entry, and lives in the arena. */
mis_status mis_part_simulate(mis_arena *arena, const mis_part_request *request,
                             mis_executor *executor, mis_observations **observations,
                             mis_error *error);

#endif
