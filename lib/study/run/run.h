/* The engine alone: many replicates of one scheme, summed up. */
#ifndef MIS_STUDY_RUN_H
#define MIS_STUDY_RUN_H

#include "base/job.h"
#include "engine/engine.h"
#include "study/effort.h"
#include "study/trial.h"

enum {
    MIS_RUN_TRACE = 96,
    MIS_RUN_NOTE = 512
};

typedef enum {
    MIS_KEEP_ESTIMATES,
    MIS_KEEP_TERMS,  /* and the estimates */
    MIS_KEEP_SAMPLES /* their proposals and points, and both of the above */
} mis_run_keep;

/* Takes every batch in order, from the job's fold and so in every process of a cluster. Values are
 * multiples of draws->unit; what is not kept is null, and so are the weights. A kind of sink embeds
 * this as its first member. */
typedef struct mis_run_sink mis_run_sink;
struct mis_run_sink {
    mis_run_keep keep;
    mis_status (*take)(mis_run_sink *sink, uint64_t first_replicate, const mis_draws *draws,
                       mis_error *error);
};

/* What the runs of one g and estimator need to know of the problem. */
typedef struct {
    size_t g;
    mis_estimator estimator;
    bool has_normaliser;
    bool from_oracle; /* Z is neither given nor a closed form */
    mis_number normaliser;
    char evidence[MIS_RUN_NOTE]; /* that Z rests on, if it is heuristic; otherwise "" */
    bool has_truth; /* a caller that knows what the estimator aims at may set these two */
    mis_number truth;
    char truth_reason[MIS_RUN_NOTE]; /* why the truth is missing */
} mis_run_facts;

/* Z comes from the case, from a closed form or from the oracle, and the truth from the oracle if
 * that is cheap. It fails, and says what to do, if the estimator needs a Z that cannot be had. */
mis_status mis_run_prepare(const mis_problem *problem, size_t g, mis_estimator estimator,
                           mis_run_facts *facts, mis_error *error);

typedef struct {
    mis_scheme scheme;
    uint64_t seed;
    uint64_t replicates; /* 0 leaves it to the effort */
    mis_effort effort;
    mis_run_sink *sink; /* may be null; it changes no result */
} mis_run_options;

typedef struct {
    uint64_t replicates;
    uint64_t undefined; /* self-normalised replicates with no weight, which the moments leave out */
    bool has_mean;
    bool has_variance;
    bool has_mse;
    mis_number mean;
    mis_number variance; /* of one replicate's estimate, with the divisor R - 1 */
    mis_number mse;
    double ess;      /* (sum w)^2 / sum w^2 over the whole run, divided by the replicates */
    double pareto_k; /* NaN if the largest weights are too few, or all alike */
    double target_evaluations; /* in a replicate, on average */
    double proposal_evaluations;
    size_t trace_count;
    mis_trace_point trace[MIS_RUN_TRACE]; /* evenly spaced in the log of the replicates */
    char note[MIS_RUN_NOTE];              /* what a reader of the numbers must know, or "" */
} mis_run_result;

/* A round number, from a budget of operations. */
uint64_t mis_run_default_replicates(const mis_problem *problem, mis_scheme scheme,
                                    mis_effort effort);

mis_status mis_run(const mis_problem *problem, const mis_run_facts *facts,
                   const mis_run_options *options, mis_executor *executor, mis_run_result *result,
                   mis_error *error);

/* Appends to the result's note. */
void mis_run_note(mis_run_result *result, const char *format, ...) MIS_PRINTF(2, 3);

/* Notes a bias, and a true variance that is infinite or far above the simulated one, if the problem
 * is small and in one dimension. */
mis_status mis_run_caution(const mis_problem *problem, const mis_run_facts *facts,
                           mis_scheme scheme, mis_run_result *result, mis_error *error);

#endif
