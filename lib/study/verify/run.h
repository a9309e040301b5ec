/* The inside of a verification: its cases, and what the first job plans for the second. */
#ifndef MIS_STUDY_VERIFY_RUN_H
#define MIS_STUDY_VERIFY_RUN_H

#include "adaptive/frozen.h"
#include "judge/trial.h"
#include "study/verify/verify.h"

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

typedef struct {
    mis_verify_options options;
    double case_alpha;
    mis_arena arena; /* of the plans */
    mis_planned_case *plans;
    mis_verification *result;
} mis_verify_run;

/* A case as one task has it. Start from {0}. */
typedef struct {
    mis_open_case base;
    mis_frozen frozen;
} mis_staged_case;

/* Notes each case's path or text. */
mis_status mis_verify_load(mis_verify_run *run, mis_error *error);

mis_status mis_staged_case_bind(const mis_verify_run *run, size_t index, mis_staged_case *open,
                                mis_error *error);

/* The problem of a stage. The adaptation is run when it is first needed. */
mis_status mis_staged_case_stage(const mis_verify_run *run, mis_staged_case *open, size_t stage,
                                 const mis_problem **problem, mis_error *error);
void mis_staged_case_clear(mis_staged_case *open);

/* Makes a task's record: the fault of its case, or null and then the body. A fault of the machine,
 * and not of the case, is returned. */
mis_status mis_verify_write_record(mis_status status, const mis_error *fault, mis_buffer *body,
                                   mis_buffer *record, mis_error *error);

/* Reads the head of such a record. False if the case has an error, from here or from before. */
bool mis_verify_read_record(mis_verify_run *run, size_t index, mis_reader *record);

/* The two jobs. */
mis_status mis_verify_plan(mis_verify_run *run, mis_executor *executor, mis_error *error);
mis_status mis_verify_sample(mis_verify_run *run, mis_executor *executor, mis_error *error);

#endif
