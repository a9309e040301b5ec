#include "engine/scheme_sampler.h"

#include "base/context.h"
#include "base/vector.h"
#include "engine/heretical_weigher.h"
#include "engine/integrand.h"
#include "engine/techniques.h"

struct mis_scheme_sampler {
    const mis_problem *problem;
    const mis_scheme_descriptor *scheme;
    mis_weighting weighting; /* of a heuristic */
    const mis_integrand *g;
    const double *coefficients;
    const mis_proposal_set *set;
    mis_block_sampler *block_sampler;
    mis_heretical_weigher *weigher; /* null but for a heretical partition */
    mis_numerator numerator;
    double *log_numerator;
};

mis_status mis_scheme_sampler_create(mis_arena *arena, const mis_problem *problem,
                                     const mis_engine_options *options, const double *coefficients,
                                     size_t capacity, mis_scheme_sampler **result, mis_error *error)
{
    mis_scheme_sampler *sampler = MIS_NEW(arena, mis_scheme_sampler, 1);
    if (sampler == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *sampler = (mis_scheme_sampler){
        .problem = problem,
        .g = problem->g + options->g,
        .coefficients = coefficients,
        .numerator = mis_numerator_make(arena, problem, options->g),
        .log_numerator = mis_vector_allocate(arena, problem->proposal_count * capacity)};
    MIS_TRY(mis_proposal_set_create(arena, problem->proposal_count, problem->proposals,
                                    &sampler->set, error));
    MIS_TRY(mis_problem_scheme(problem, options->scheme, &sampler->scheme, error));
    const mis_scheme_descriptor *scheme = sampler->scheme;
    const mis_block_sampler_options drawing = {
        scheme, scheme->partition == MIS_PARTITION_OF_CASE ? &problem->partition : NULL, capacity};
    MIS_TRY(
        mis_block_sampler_create(arena, sampler->set, &drawing, &sampler->block_sampler, error));
    if (scheme->weighting == MIS_WEIGH_HEURISTIC) {
        MIS_TRY(mis_weighting_bind(arena, scheme->formula, problem->power_exponent,
                                   &sampler->weighting, error));
    }
    if (scheme->partition == MIS_PARTITION_HERETICAL) {
        MIS_TRY(mis_heretical_weigher_create(arena, problem, sampler->set, capacity,
                                             &sampler->weigher, error));
    }
    *result = sampler;
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_scheme_sampler_draw(mis_scheme_sampler *sampler, size_t blocks_before,
                                   size_t block_count, mis_random *random, mis_blocks *blocks,
                                   mis_batch_terms *batch, mis_error *error)
{
    const size_t first = blocks_before * sampler->problem->proposal_count;
    double *log_weights = batch->log_weights + first;
    int8_t *sign = batch->sign + first;

    mis_block_sampler_draw(sampler->block_sampler, block_count, random, blocks);
    MIS_TRY(mis_numerator_evaluate(&sampler->numerator, &blocks->points, sampler->log_numerator,
                                   sign, error));
    if (sampler->scheme->weighting == MIS_WEIGH_HEURISTIC) {
        mis_techniques_weigh(sampler->problem, sampler->set, &sampler->weighting, blocks);
    } else if (sampler->scheme->control_variates) {
        mis_techniques_control(sampler->problem, sampler->set, sampler->coefficients, blocks,
                               batch->control + first);
    } else if (sampler->weigher != NULL) {
        MIS_TRY(mis_numerator_weigh(sampler->log_numerator, blocks, log_weights, error));
        mis_heretical_weigher_weigh(sampler->weigher, log_weights, random, blocks);
    }
    MIS_TRY(mis_cancel_check(error));
    MIS_TRY(mis_numerator_weigh(sampler->log_numerator, blocks, log_weights, error));
    if (batch->log_g == NULL) {
        return MIS_OK;
    }
    return mis_integrand_evaluate(sampler->g, &blocks->points, log_weights, batch->log_g + first,
                                  sign, error);
}

uint64_t mis_scheme_sampler_evaluations(const mis_scheme_sampler *sampler, size_t block_count)
{
    if (sampler->weigher != NULL) {
        return mis_heretical_weigher_evaluations(sampler->weigher, block_count);
    }
    if (sampler->scheme->weighting == MIS_WEIGH_HEURISTIC) {
        return (uint64_t)block_count * sampler->problem->proposal_count *
               sampler->problem->technique_count;
    }
    return mis_block_sampler_evaluations(sampler->block_sampler, block_count);
}
