/* The simulated variance of one scheme, as `run` and `verify` give it to their figures. */
#ifndef MIS_STUDY_TRIAL_H
#define MIS_STUDY_TRIAL_H

#include <mislab/verdict.h>

#include "study/study.h"

enum {
    MIS_TRACE_POINTS = 24
};

/* The simulated variance, after so many replicates. */
typedef struct {
    uint64_t replicates;
    mis_number variance;
} mis_trace_point;

/* One g, estimator and scheme of a case. */
typedef struct {
    const char *g;    /* null for the estimator of Z */
    size_t iteration; /* of an adaptive case, frozen, from 1; otherwise 0 */
    mis_estimator estimator;
    mis_scheme scheme;
    mis_value exact;     /* the variance */
    bool is_true;        /* and not to first order, if the estimator is self-normalised */
    mis_value simulated; /* its `error` is one standard error, as the sample gives it */
    mis_verdict verdict; /* of the check of the variance */
    bool spread_decided; /* that check or the bounded one was decided */
    size_t trace_count;
    mis_trace_point trace[MIS_TRACE_POINTS];
} mis_trial_result;

/* Adds a row to the table "trials", and its points to "traces", where `trace` is the first. */
void mis_trial_result_add(mis_study *study, const char *case_name, const mis_trial_result *trial);

#endif
