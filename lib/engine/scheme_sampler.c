#include "engine/scheme_sampler.h"

#include "base/context.h"
#include "base/vector.h"
#include "engine/formula_sampler.h"
#include "engine/heretical.h"
#include "engine/integrand.h"
#include "engine/techniques.h"
#include "problem/domain.h"

#include <math.h>

struct mis_scheme_sampler {
    const mis_problem *problem;
    const mis_scheme_descriptor *scheme;
    size_t draws;
    const mis_integrand *g;
    const double *coefficients;
    const mis_proposal_set *set;
    mis_block_sampler *block_sampler;     /* null for a scheme with a formula */
    mis_formula_sampler *formula_sampler; /* and this for any other */
    mis_numerator numerator;
    double *log_numerator;
    bool *failed; /* null if no draw can fail */

    /* Null but for a heretical partition. */
    mis_heretical_search *search;
    mis_sorter *sorter;
    size_t *members; /* these three have an entry for each sample */
    size_t *first;
    size_t *end;
    uint64_t *evaluations; /* for each block */
};

mis_status mis_scheme_sampler_create(mis_arena *arena, const mis_problem *problem,
                                     const mis_engine_options *options, const double *coefficients,
                                     size_t capacity, mis_scheme_sampler **result, mis_error *error)
{
    mis_scheme_sampler *sampler = MIS_NEW(arena, mis_scheme_sampler, 1);
    if (sampler == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const size_t draws = mis_problem_draws(problem, options->scheme);
    *sampler = (mis_scheme_sampler){.problem = problem,
                                    .draws = draws,
                                    .g = problem->g + options->g,
                                    .coefficients = coefficients,
                                    .numerator = mis_numerator_make(arena, problem, options->g),
                                    .log_numerator = mis_vector_allocate(arena, draws * capacity)};
    if (problem->failing_draws) {
        sampler->failed = MIS_NEW(arena, bool, draws *capacity);
    }
    MIS_TRY(mis_proposal_set_create(arena, problem->proposal_count, problem->proposals,
                                    &sampler->set, error));
    MIS_TRY(mis_problem_scheme(problem, options->scheme, &sampler->scheme, error));
    const mis_scheme_descriptor *scheme = sampler->scheme;
    const mis_partition *partition =
        scheme->partition == MIS_PARTITION_OF_CASE ? &problem->partition : NULL;
    MIS_TRY(scheme->formula != NULL
                ? mis_formula_sampler_create(arena, problem, sampler->set, scheme, capacity,
                                             &sampler->formula_sampler, error)
                : mis_block_sampler_create(arena, sampler->set, scheme, partition, capacity,
                                           &sampler->block_sampler, error));
    if (scheme->partition == MIS_PARTITION_HERETICAL) {
        const size_t samples = capacity * problem->proposal_count;
        MIS_TRY(mis_heretical_search_create(arena, problem, &sampler->search, error));
        sampler->sorter = mis_sorter_create(arena, sampler->set, samples);
        sampler->members = mis_vector_allocate(arena, samples);
        sampler->first = mis_vector_allocate(arena, samples);
        sampler->end = mis_vector_allocate(arena, samples);
        sampler->evaluations = MIS_NEW(arena, uint64_t, capacity);
    }
    *result = sampler;
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* Points each sample of the block at its subset, and returns what weighing by them costs. */
static uint64_t find_spans(mis_scheme_sampler *sampler, size_t block_start)
{
    uint64_t evaluations = 0;
    size_t first = block_start;
    for (size_t p = 0; p < sampler->problem->partition.subset_count; p++) {
        const size_t size = sampler->problem->partition.sizes[p];
        for (size_t t = first; t < first + size; t++) {
            sampler->first[block_start + sampler->members[t]] = first;
            sampler->end[block_start + sampler->members[t]] = first + size;
        }
        first += size;
        evaluations += (uint64_t)size * size;
    }
    return evaluations;
}

/* hDM is pDM over a partition that is chosen from a block's samples and their weights under N1. */
static void weigh_heretically(mis_scheme_sampler *sampler, const double *log_weights,
                              mis_random *random, mis_blocks *blocks)
{
    const size_t size = sampler->set->count;
    for (size_t start = 0; start < blocks->points.count; start += size) {
        const mis_points block = mis_points_range(&blocks->points, start, size);
        const uint64_t search = mis_heretical_search_partition(
            sampler->search, &block, log_weights + start, random, sampler->members + start);
        sampler->evaluations[start / size] = search + find_spans(sampler, start);
    }
    const mis_members spans = {
        .members = sampler->members, .first = sampler->first, .end = sampler->end};
    mis_proposal_set_weigh_spans(sampler->set, sampler->sorter, &spans, &blocks->points,
                                 blocks->log_denominator);
}

/* Every draw is first given a point, and then fails with the probability that its proposal lacks.
 * Its numerator is zero, and once it has been weighed its point is taken away. */
static void fail_draws(mis_scheme_sampler *sampler, const mis_blocks *blocks, mis_random *random)
{
    for (size_t n = 0; n < blocks->points.count; n++) {
        const double mass = mis_problem_mass(sampler->problem, blocks->proposal[n]);
        sampler->failed[n] = mass < 1 && mis_random_uniform(random) > mass;
        sampler->log_numerator[n] = sampler->failed[n] ? -INFINITY : sampler->log_numerator[n];
    }
}

static void erase_failed(const mis_scheme_sampler *sampler, const mis_points *points)
{
    for (size_t n = 0; sampler->failed != NULL && n < points->count; n++) {
        for (size_t axis = 0; sampler->failed[n] && axis < points->dimension; axis++) {
            points->x[axis * points->stride + n] = NAN;
        }
    }
}

mis_status mis_scheme_sampler_draw(mis_scheme_sampler *sampler, size_t blocks_before,
                                   size_t block_count, mis_random *random, mis_blocks *blocks,
                                   mis_batch_terms *batch, mis_error *error)
{
    const size_t first = blocks_before * sampler->draws;
    double *log_weights = batch->log_weights + first;
    int8_t *sign = batch->sign + first;

    if (sampler->formula_sampler != NULL) {
        mis_formula_sampler_draw(sampler->formula_sampler, block_count, random, blocks);
    } else {
        mis_block_sampler_draw(sampler->block_sampler, block_count, random, blocks);
    }
    MIS_TRY(mis_numerator_evaluate(&sampler->numerator, &blocks->points, sampler->log_numerator,
                                   sign, error));
    if (sampler->failed != NULL) {
        fail_draws(sampler, blocks, random);
    }
    if (sampler->formula_sampler != NULL) {
        MIS_TRY(mis_formula_sampler_weigh(sampler->formula_sampler, sampler->log_numerator, blocks,
                                          error));
    } else if (sampler->scheme->control_variates) {
        mis_techniques_control(sampler->problem, sampler->set, sampler->coefficients, blocks,
                               batch->control + first);
    } else if (sampler->search != NULL) {
        MIS_TRY(mis_numerator_weigh(sampler->log_numerator, blocks, log_weights, error));
        weigh_heretically(sampler, log_weights, random, blocks);
    }
    MIS_TRY(mis_cancel_check(error));
    MIS_TRY(mis_numerator_weigh(sampler->log_numerator, blocks, log_weights, error));
    if (batch->log_g != NULL) {
        MIS_TRY(mis_integrand_evaluate(sampler->g, &blocks->points, log_weights,
                                       batch->log_g + first, sign, error));
    }
    erase_failed(sampler, &blocks->points);
    return MIS_OK;
}

uint64_t mis_scheme_sampler_evaluations(const mis_scheme_sampler *sampler, size_t block_count)
{
    if (sampler->search != NULL) {
        uint64_t total = 0;
        for (size_t b = 0; b < block_count; b++) {
            total += sampler->evaluations[b];
        }
        return total;
    }
    if (sampler->formula_sampler != NULL) {
        return mis_formula_sampler_evaluations(sampler->formula_sampler, block_count);
    }
    return mis_block_sampler_evaluations(sampler->block_sampler, block_count);
}
