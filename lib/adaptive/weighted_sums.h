/* Sums over weighted samples, from which all three estimators follow. */
#ifndef MIS_ADAPTIVE_WEIGHTED_SUMS_H
#define MIS_ADAPTIVE_WEIGHTED_SUMS_H

#include "adaptive/samples.h"

/* The functions f whose means are wanted, beside Z. */
typedef enum {
    MIS_OF_G = 0, /* the case's */
    MIS_OF_AXES,  /* the coordinates */
    MIS_OF_NOTHING
} mis_functions;

typedef struct {
    const mis_problem *problem;
    mis_functions functions;
    size_t function_count;
    uint64_t count;
    mis_number weight;    /* sum w */
    mis_number square;    /* sum w^2 */
    mis_number *weighted; /* sum w f, for each function */
    mis_number *absolute; /* sum w |f|, for each of the case's g */
} mis_weighted_sums;

/* On failure the arena says so. */
mis_weighted_sums mis_weighted_sums_create(mis_arena *arena, const mis_problem *problem,
                                           mis_functions functions);
void mis_weighted_sums_reset(mis_weighted_sums *sums);

/* A g that is undefined or infinite at a sample with weight is MIS_INVALID. */
mis_status mis_weighted_sums_add(mis_weighted_sums *sums, const mis_samples *samples,
                                 mis_error *error);

/* False if there is no estimate: a self-normalised one whose weights are all zero. */
bool mis_weighted_sums_estimate(const mis_weighted_sums *sums, mis_estimator estimator,
                                size_t function, mis_number normaliser, mis_number *estimate);

/* (sum w)^2 / sum w^2, or 0. */
double mis_weighted_sums_effective_size(const mis_weighted_sums *sums);

#endif
