/* Select, draw and weigh: blocks of N samples under a scheme, with no target in sight. */
#ifndef MIS_ENGINE_BLOCK_H
#define MIS_ENGINE_BLOCK_H

#include "engine/proposal_set.h"
#include "problem/problem.h"

/* Sample n of block b is entry b * N + n. The caller provides the arrays. */
typedef struct {
    mis_points points;
    size_t *proposal;
    double *log_denominator;
    uint64_t proposal_evaluations; /* as the scheme counts them, over all the blocks */
} mis_blocks;

/* Draws blocks by a scheme's recipe. With a partition, a
 * block's samples stand subset after subset, and each subset follows its own scheme. */
typedef struct mis_block_sampler mis_block_sampler;

/* For up to `capacity` blocks at a time. The partition may be null; a random one is dealt afresh
 * for each block. */
mis_status mis_block_sampler_create(mis_arena *arena, const mis_proposal_set *set,
                                    const mis_scheme_descriptor *scheme,
                                    const mis_partition *partition, size_t capacity,
                                    mis_block_sampler **result, mis_error *error);

void mis_block_sampler_draw(mis_block_sampler *sampler, size_t block_count, mis_random *random,
                            mis_blocks *blocks);

/* The evaluations of proposals in the first blocks of the last draw. */
uint64_t mis_block_sampler_evaluations(const mis_block_sampler *sampler, size_t block_count);

#endif
