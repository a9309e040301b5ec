/* The Monte Carlo engine: batches of replicates of one scheme. */
#ifndef MIS_ENGINE_ENGINE_H
#define MIS_ENGINE_ENGINE_H

#include "problem/problem.h"

enum {
    MIS_ENGINE_TERMS = 20000000, /* the most in one replicate, whose terms are held together */
    MIS_ENGINE_COORDINATES =
        30000000 /* the most in one block, or one replicate with keep_samples */
};

typedef struct {
    mis_scheme scheme;
    mis_estimator estimator;
    size_t g;
    uint64_t seed;
    mis_number normaliser;          /* Z; read by the estimator of I, and by `optimal` */
    mis_number unit;                /* of terms and estimates; zero lets each batch choose */
    const mis_number *coefficients; /* for `optimal`: one a proposal, in the estimator's units */
    bool keep_samples;
} mis_engine_options;

/* A workspace, for one thread at a time. */
typedef struct mis_engine mis_engine;

/* Valid until the engine's next draw. Term n of replicate r is entry r * term_count + n.
 * An estimate is the mean of its terms, so a self-normalised term is w g over the replicate's mean
 * w. If all its weights are zero, its terms and estimate are NaN. */
typedef struct {
    size_t replicate_count;
    size_t term_count; /* blocks times the draws in a block */
    mis_number unit;   /* the one asked for; or else 1, unless the terms are beyond 1e+-60 */
    const double *estimates;
    const double *terms;
    const double *log_weights; /* target/phi, or |u|/phi without a target */
    const size_t *proposal;    /* from 0; with keep_samples */
    mis_points points;         /* with keep_samples */
    uint64_t target_evaluations;
    uint64_t proposal_evaluations;
    bool truth_varies; /* `redraw` changed what the estimator aims at, or may have */
} mis_draws;

/* Whether the scheme and the estimator apply to the problem. It reads none of the numbers. */
mis_status mis_engine_check(const mis_problem *problem, const mis_engine_options *options,
                            mis_error *error);

mis_status mis_engine_create(const mis_problem *problem, const mis_engine_options *options,
                             mis_engine **result, mis_error *error);
void mis_engine_free(mis_engine *engine);

/* Replicates in a batch. It depends on the problem alone. */
size_t mis_engine_batch_size(const mis_problem *problem);

/* The first `count` replicates of a batch. They depend on the seed, the problem, the scheme and
 * the batch's number, and not on `count` or on earlier draws. A target that is negative or
 * undefined at a sample is MIS_INVALID. */
mis_status mis_engine_draw(mis_engine *engine, uint64_t batch, size_t count, mis_draws *draws,
                           mis_error *error);

#endif
