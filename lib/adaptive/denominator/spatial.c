/* Denominators made of one iteration's proposals. Given the past, an iteration is then a static
 * scheme, so Z-hat is unbiased however the proposals move. */
#include "adaptive/denominator.h"

#include "density/choice.h"
#include "engine/block.h"

#include <string.h>

mis_status mis_denominator_draw(mis_adaptation *run, mis_scheme scheme,
                                const mis_partition *partition, mis_error *error)
{
    const size_t block_count = run->settings.samples;
    mis_block_sampler *sampler = NULL;
    MIS_TRY(mis_block_sampler_create(&run->scratch, run->generation.set,
                                     mis_scheme_describe(scheme), partition, block_count, &sampler,
                                     error));
    mis_blocks blocks = {.points = run->latest.points,
                         .proposal = run->latest.proposal,
                         .log_denominator = run->latest.log_denominator};
    mis_block_sampler_draw(sampler, block_count, &run->draws, &blocks);
    run->latest_pairs = blocks.proposal_evaluations;
    run->counts.proposal_evaluations += blocks.proposal_evaluations;
    return MIS_OK;
}

/* Elvira et al. (2019), Eq. 7.4. */
static mis_status draw_own(mis_adaptation *run, mis_error *error)
{
    return mis_denominator_draw(run, MIS_N1, NULL, error);
}

/* R3 with unequal shares: plain importance sampling from the mixture. */
static mis_status draw_mixture(mis_adaptation *run, mis_error *error)
{
    const size_t count = run->population.count;
    mis_samples *latest = &run->latest;
    mis_sorter *sorter =
        mis_sorter_create(&run->scratch, run->generation.set, latest->points.count);
    double *levels = MIS_NEW(&run->scratch, double, count);
    if (run->scratch.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    memcpy(levels, run->population.shares, count * sizeof(double));
    mis_choice_accumulate(count, levels);
    for (size_t n = 0; n < latest->points.count; n++) {
        latest->proposal[n] = mis_choice_find(count, levels, mis_random_uniform(&run->draws));
    }
    mis_proposal_set_sample(run->generation.set, sorter, latest->proposal, &run->draws,
                            &latest->points);
    mis_density_evaluate(run->generation.mixture, &latest->points, latest->log_denominator, NULL);
    run->latest_pairs = latest->points.count * count;
    run->counts.proposal_evaluations += run->latest_pairs;
    return MIS_OK;
}

/* Eq. 7.7. */
static mis_status draw_spatial(mis_adaptation *run, mis_error *error)
{
    return run->generation.mixture != NULL
               ? draw_mixture(run, error)
               : mis_denominator_draw(run, run->settings.scheme, NULL, error);
}

static mis_status start_partition(mis_adaptation *run, mis_error *error)
{
    const size_t subset_count = run->settings.subsets;
    run->partition = subset_count > 0
                         ? mis_partition_random(&run->arena, run->population.count, subset_count)
                         : run->problem->partition;
    return run->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* Eq. 7.2 in each iteration. A random partition is drawn afresh for every block. */
static mis_status draw_partition(mis_adaptation *run, mis_error *error)
{
    return mis_denominator_draw(run, MIS_PDM, &run->partition, error);
}

const mis_adaptive_denominator mis_denominator_own = {.name = "own", .draw = draw_own};

const mis_adaptive_denominator mis_denominator_spatial = {.name = "spatial", .draw = draw_spatial};

const mis_adaptive_denominator mis_denominator_partition = {
    .name = "partition", .has_subsets = true, .start = start_partition, .draw = draw_partition};
