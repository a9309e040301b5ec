/* The main job: the engine against the oracle, the theorems, and each case's own claims. */
#ifndef MIS_STUDY_VERIFY_H
#define MIS_STUDY_VERIFY_H

#include <mislab/case.h>

#include "base/job.h"
#include "judge/verdict.h"
#include "study/effort.h"
#include "study/roster.h"

enum {
    MIS_TRACE_POINTS = 24,
    MIS_MOST_CASES = 1000000
};

typedef struct mis_source mis_source;

typedef struct {
    const char *const *paths; /* case files */
    size_t path_count;
    const mis_piped_case *piped; /* null, or one for each path */
    size_t random_count;         /* generated cases, which follow the files */
    const mis_problem *problem;  /* null, or one that is bound already, in place of both */

    const mis_setting *settings; /* each goes to the cases that have it, and some case must */
    size_t setting_count;
    const mis_scheme *schemes; /* none: the six, and those that a case calls for */
    size_t scheme_count;
    bool estimator_given; /* if not: I, and the mean of Z under one scheme */
    mis_estimator estimator;

    uint64_t replicates; /* 0 to plan them */
    mis_effort effort;
    uint64_t seed;
    double alpha;             /* the false-alarm rate of the whole run; 0 for the default */
    const mis_source *source; /* null for the engine; see verify/source.h */
} mis_verify_options;

/* The mean square about the exact mean, after so many replicates. */
typedef struct {
    uint64_t replicates;
    mis_number variance;
} mis_trace_point;

/* One g, estimator and scheme of a case. */
typedef struct {
    const char *g; /* null for the estimator of Z */
    size_t g_index;
    size_t iteration; /* of an adaptive case, frozen, from 1; otherwise 0 */
    mis_estimator estimator;
    mis_scheme scheme;
    mis_value exact;     /* the variance */
    mis_value simulated; /* its `error` is one standard error, as the sample gives it */
    uint64_t replicates;
    mis_verdict verdict; /* of the check of the variance */
    bool spread_decided; /* that check or the bounded one was decided */
    size_t trace_count;
    mis_trace_point trace[MIS_TRACE_POINTS];
} mis_trial_result;

typedef struct {
    const char *name;  /* the path, if the case could not be read */
    const char *path;  /* null for a generated case */
    const char *text;  /* of a generated case, and otherwise null */
    const char *error; /* why the case could not be verified, or null */
    double alpha;      /* its share of the false-alarm rate; with the seed, this replays it */
    bool failed;       /* some check failed */
    bool undecided;    /* it has no error, and no check of spread was decided */
    mis_checks checks;
    mis_trial_result *trials;
    size_t trial_count;
} mis_verified_case;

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

/* Reads or generates a run's case, and binds it. The caller frees both, even on failure. */
mis_status mis_verify_open(const mis_verify_options *options, size_t index, mis_case **source,
                           mis_problem **problem, mis_error *error);

#endif
