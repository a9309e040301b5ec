#include "engine/stage.h"

#include "base/context.h"
#include "base/vector.h"
#include "engine/integrand.h"
#include "engine/regroup.h"
#include "engine/techniques.h"

struct mis_stage {
    const mis_problem *problem;
    const mis_scheme_descriptor *scheme;
    mis_weighting weighting; /* of a heuristic */
    const mis_integrand *g;
    const double *coefficients;
    const mis_bank *bank;
    mis_drawer *drawer;
    mis_regrouper *regrouper; /* null but for a heretical partition */
    mis_numerator numerator;
    double *log_numerator;
};

mis_status mis_stage_create(mis_arena *arena, const mis_problem *problem,
                            const mis_engine_options *options, const double *coefficients,
                            size_t capacity, mis_stage **result, mis_error *error)
{
    mis_stage *stage = MIS_NEW(arena, mis_stage, 1);
    if (stage == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *stage = (mis_stage){.problem = problem,
                         .g = problem->g + options->g,
                         .coefficients = coefficients,
                         .numerator = mis_numerator_make(arena, problem, options->g),
                         .log_numerator =
                             mis_vector_allocate(arena, problem->proposal_count * capacity)};
    MIS_TRY(
        mis_bank_create(arena, problem->proposal_count, problem->proposals, &stage->bank, error));
    MIS_TRY(mis_problem_scheme(problem, options->scheme, &stage->scheme, error));
    const mis_scheme_descriptor *scheme = stage->scheme;
    const mis_drawer_options drawing = {
        scheme, scheme->partition == MIS_PARTITION_OF_CASE ? &problem->partition : NULL, capacity};
    MIS_TRY(mis_drawer_create(arena, stage->bank, &drawing, &stage->drawer, error));
    if (scheme->weighting == MIS_WEIGH_HEURISTIC) {
        MIS_TRY(mis_weighting_bind(arena, scheme->formula, problem->power_exponent,
                                   &stage->weighting, error));
    }
    if (scheme->partition == MIS_PARTITION_HERETICAL) {
        MIS_TRY(
            mis_regrouper_create(arena, problem, stage->bank, capacity, &stage->regrouper, error));
    }
    *result = stage;
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_stage_draw(mis_stage *stage, size_t blocks_before, size_t block_count,
                          mis_random *random, mis_blocks *blocks, mis_terms *batch,
                          mis_error *error)
{
    const size_t first = blocks_before * stage->problem->proposal_count;
    double *log_weights = batch->log_weights + first;
    int8_t *sign = batch->sign + first;

    mis_drawer_draw(stage->drawer, block_count, random, blocks);
    MIS_TRY(mis_numerator_evaluate(&stage->numerator, &blocks->points, stage->log_numerator, sign,
                                   error));
    if (stage->scheme->weighting == MIS_WEIGH_HEURISTIC) {
        mis_techniques_weigh(stage->problem, stage->bank, &stage->weighting, blocks);
    } else if (stage->scheme->control_variates) {
        mis_techniques_control(stage->problem, stage->bank, stage->coefficients, blocks,
                               batch->control + first);
    } else if (stage->regrouper != NULL) {
        MIS_TRY(mis_numerator_weigh(stage->log_numerator, blocks, log_weights, error));
        mis_regrouper_weigh(stage->regrouper, log_weights, random, blocks);
    }
    MIS_TRY(mis_cancel_check(error));
    MIS_TRY(mis_numerator_weigh(stage->log_numerator, blocks, log_weights, error));
    if (batch->log_g == NULL) {
        return MIS_OK;
    }
    return mis_integrand_evaluate(stage->g, &blocks->points, log_weights, batch->log_g + first,
                                  sign, error);
}

uint64_t mis_stage_evaluations(const mis_stage *stage, size_t block_count)
{
    if (stage->regrouper != NULL) {
        return mis_regrouper_evaluations(stage->regrouper, block_count);
    }
    if (stage->scheme->weighting == MIS_WEIGH_HEURISTIC) {
        return (uint64_t)block_count * stage->problem->proposal_count *
               stage->problem->technique_count;
    }
    return mis_drawer_evaluations(stage->drawer, block_count);
}
