/* Some whole blocks of samples, as they were handed in and as points of the problem. */
#ifndef MIS_STUDY_CHECK_BATCH_H
#define MIS_STUDY_CHECK_BATCH_H

#include "judge/sampler.h"
#include "study/check/denominator.h"

typedef struct {
    const mis_problem *problem;
    size_t width; /* the coordinates of a sample, as its user writes them */
    size_t capacity;
    size_t count;
    uint64_t before; /* the samples of earlier batches */

    size_t *proposal;
    size_t *line;        /* in a file, or 0 */
    double *coordinates; /* sample after sample */
    double *value;       /* its term or its weight, in the checker's unit */

    /* What mis_batch_place finds. */
    mis_rounding rounding; /* of the coordinates */
    mis_points points;
    bool *failed; /* it is no point of the problem, or one that its proposal gives as a failure */
    bool *doubtful;
    double *radii;
} mis_sample_batch;

/* Running out of memory shows in the arena. */
mis_sample_batch mis_batch_make(mis_arena *arena, const mis_problem *problem, size_t block_length);

void mis_batch_place(mis_sample_batch *batch, mis_weigher *denominator, mis_rounding rounding);

/* The true point lies near a cross: the point that was handed in, which is arm 0, and that point
 * moved both ways along each coordinate. An arm is as long as this many rounding errors, so that
 * one of them crosses any plane that rounding may have crossed. */
size_t mis_batch_arm_count(const mis_sample_batch *batch);
double mis_batch_arm_scale(const mis_sample_batch *batch);

/* Puts an arm of sample n into place k of some points. False if it is no point of the problem. */
bool mis_batch_arm(const mis_sample_batch *batch, size_t n, size_t arm, const mis_points *points,
                   size_t k);

/* Whether a draw from a proposal counts as failed where that proposal's density is zero. */
bool mis_batch_may_fail(const mis_sample_batch *batch, size_t proposal);

void mis_batch_feed_samplers(mis_sample_batch *batch, mis_samplers *samplers);

#endif
