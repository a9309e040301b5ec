/* The main job: the engine against the oracle, the theorems, and each case's own claims. */
#ifndef MIS_STUDY_VERIFY_VERIFY_H
#define MIS_STUDY_VERIFY_VERIFY_H

#include <mislab/case.h>

#include "base/job.h"
#include "engine/engine.h"
#include "judge/verdict.h"
#include "study/cases.h"
#include "study/effort.h"
#include "study/verdicts.h"

enum {
    MIS_MOST_CASES = 1000000
};

/* Where a verification gets its replicates. The engine is one source; tests supply others, with
 * faults planted in them. The functions keep the contracts of the engine's own. */
typedef struct mis_replicate_source mis_replicate_source;
struct mis_replicate_source {
    mis_status (*create)(const mis_replicate_source *source, const mis_problem *problem,
                         const mis_engine_options *options, mis_engine **engine, mis_error *error);
    mis_status (*draw)(mis_engine *engine, uint64_t batch, size_t count, mis_draws *draws,
                       mis_error *error);
    void (*free)(mis_engine *engine);
};

typedef struct {
    mis_case_list cases;
    size_t random_count;       /* generated cases, which follow those */
    const mis_scheme *schemes; /* none: the six, and those that a case calls for */
    size_t scheme_count;
    bool estimator_given; /* if not: I, and the mean of Z under one scheme */
    mis_estimator estimator;

    uint64_t replicates; /* 0 to plan them */
    mis_effort effort;
    uint64_t seed;
    uint64_t key; /* of its jobs, for a checkpoint */
    double alpha; /* the false-alarm rate of the whole run; 0 for the default */
    const mis_replicate_source *source; /* null for the engine */
} mis_verify_options;

typedef struct {
    mis_arena arena;
    double alpha;
    mis_verified_case *cases;
    size_t case_count;
} mis_verification;

/* A case that is bad input carries its error, and does not stop the others. */
mis_status mis_verify(const mis_verify_options *options, mis_executor *executor,
                      mis_verification **result, mis_error *error);
void mis_verification_free(mis_verification *verification);

#endif
