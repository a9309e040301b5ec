/* One scheme set up on one problem, which draws and weighs some blocks at a time. */
#ifndef MIS_ENGINE_SCHEME_SAMPLER_H
#define MIS_ENGINE_SCHEME_SAMPLER_H

#include "engine/block.h"
#include "engine/terms.h"

typedef struct mis_scheme_sampler mis_scheme_sampler;

/* For up to `capacity` blocks at a time. `coefficients` are `optimal`'s, and are not copied. */
mis_status mis_scheme_sampler_create(mis_arena *arena, const mis_problem *problem,
                                     const mis_engine_options *options, const double *coefficients,
                                     size_t capacity, mis_scheme_sampler **result,
                                     mis_error *error);

/* Draws the batch's next blocks into `blocks`, and fills in their logarithms in the batch. */
mis_status mis_scheme_sampler_draw(mis_scheme_sampler *sampler, size_t blocks_before,
                                   size_t block_count, mis_random *random, mis_blocks *blocks,
                                   mis_batch_terms *batch, mis_error *error);

/* The evaluations of proposals in the first blocks of the last draw. */
uint64_t mis_scheme_sampler_evaluations(const mis_scheme_sampler *sampler, size_t block_count);

#endif
