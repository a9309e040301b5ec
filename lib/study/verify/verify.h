/* The main job: the engine against the oracle, the theorems, and each case's own claims. */
#ifndef MIS_STUDY_VERIFY_VERIFY_H
#define MIS_STUDY_VERIFY_VERIFY_H

#include "adaptive/frozen.h"
#include "engine/engine.h"
#include "judge/trial.h"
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

/* The part of a case's false-alarm rate that goes to its samplers. */
#define MIS_SAMPLER_SHARE 0.25

/* A trial, with what the engine needs for it. Its replicates are drawn in pieces. */
typedef struct {
    mis_trial trial;
    size_t stage; /* 0 for the case itself, and k for its k-th frozen iteration */
    size_t iteration;
    size_t g;
    mis_number normaliser;
    uint64_t replicates;
    uint64_t piece_size; /* a multiple of the batch size */
    uint64_t piece_count;
    size_t coefficient_count;
    const mis_number *coefficients;
    const char *g_text;
    const char *refusal; /* why the scheme cannot be run, or null */
} mis_planned_trial;

typedef struct {
    uint64_t key; /* of the problem that was planned for */
    mis_planned_trial *trials;
    size_t trial_count;
    uint64_t piece_count;
    bool samples; /* whether the engine can run at all */
    mis_checks claims;
} mis_planned_case;

/* Set the first four members, and clear the arena whatever the outcome. */
typedef struct {
    const mis_study *study;             /* its own cases come first, and then any of --random */
    double alpha;                       /* the false-alarm rate of the whole run */
    uint64_t key;                       /* of its jobs, for a checkpoint */
    const mis_replicate_source *source; /* null for the engine */

    mis_arena arena;
    double case_alpha; /* each case's share; with the seed, this replays it */
    size_t case_count;
    mis_planned_case *plans;
    mis_verified_case *cases;
} mis_verification;

/* A case that is bad input carries its error, and does not stop the others. */
mis_status mis_verify(mis_verification *run, mis_error *error);

/* A case as one task has it. Start from {0}. */
typedef struct {
    mis_open_case base;
    mis_frozen frozen;
} mis_staged_case;

mis_status mis_staged_case_bind(const mis_verification *run, size_t index, mis_staged_case *open,
                                mis_error *error);

/* The problem of a stage. The adaptation is run when it is first needed. */
mis_status mis_staged_case_stage(const mis_verification *run, mis_staged_case *open, size_t stage,
                                 const mis_problem **problem, mis_error *error);
void mis_staged_case_clear(mis_staged_case *open);

/* Makes a task's record: the fault of its case, or null and then the body. A fault of the machine,
 * and not of the case, is returned. */
mis_status mis_verify_write_record(mis_status status, const mis_error *fault, mis_buffer *body,
                                   mis_buffer *record, mis_error *error);

/* Reads the head of such a record. False if the case has an error, from here or from before. */
bool mis_verify_read_record(mis_verification *run, size_t index, mis_reader *record);

/* The two jobs of mis_verify. */
mis_status mis_verify_plan(mis_verification *run, mis_error *error);
mis_status mis_verify_sample(mis_verification *run, mis_error *error);

#endif
