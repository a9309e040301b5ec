/* Select, draw and weigh, for a scheme that has a formula: a heuristic or a denominator. */
#ifndef MIS_ENGINE_FORMULA_SAMPLER_H
#define MIS_ENGINE_FORMULA_SAMPLER_H

#include "engine/block.h"

typedef struct mis_formula_sampler mis_formula_sampler;

/* For up to `capacity` blocks at a time. */
mis_status mis_formula_sampler_create(mis_arena *arena, const mis_problem *problem,
                                      const mis_proposal_set *set,
                                      const mis_scheme_descriptor *scheme, size_t capacity,
                                      mis_formula_sampler **result, mis_error *error);

/* Leaves each sample's own proposal as its denominator. */
void mis_formula_sampler_draw(mis_formula_sampler *sampler, size_t block_count, mis_random *random,
                              mis_blocks *blocks);

/* Turns those denominators into the scheme's. The formula is refused if it has no proper value at a
 * sample whose numerator is not zero. */
mis_status mis_formula_sampler_weigh(mis_formula_sampler *sampler, const double *log_numerator,
                                     mis_blocks *blocks, mis_error *error);

/* The evaluations of techniques in the first blocks of the last draw. */
uint64_t mis_formula_sampler_evaluations(const mis_formula_sampler *sampler, size_t block_count);

#endif
