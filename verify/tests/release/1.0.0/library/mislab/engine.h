/* The engine: many replicates of a scheme, summed up. */
#ifndef MISLAB_ENGINE_H
#define MISLAB_ENGINE_H

#include <mislab/case.h>
#include <mislab/number.h>
#include <mislab/scheme.h>

/* Start from {0}. */
typedef struct {
    mis_scheme scheme;
    mis_estimator estimator;
    size_t g; /* from 0, in the case's list */
    uint64_t seed;
    uint64_t replicates; /* at least 2; 0 for as many as `mislab run` takes */
    uint32_t threads;    /* 0 or 1 for the calling thread alone; results do not depend on it */
    double *estimates;   /* null, or room for `replicates` estimates */
} mis_simulation_options;

typedef struct {
    uint64_t replicates;
    uint64_t undefined; /* self-normalised replicates with no weight, which the moments leave out */
    mis_number mean;
    mis_number variance;       /* of one replicate's estimate */
    double ess;                /* the effective sample size, per replicate */
    double pareto_k;           /* NaN if the largest weights are too few, or all alike */
    double target_evaluations; /* per replicate */
    double proposal_evaluations;
} mis_simulation;

MIS_API mis_status mis_simulate(const mis_problem *problem, const mis_simulation_options *options,
                                mis_simulation *result, mis_error *error);

#endif
