/* Denominators made of one iteration's proposals. Given the past, an iteration is then a static
 * scheme, so Z-hat is unbiased however the proposals move. */
#include "adaptive/denominator.h"

#include "density/choice.h"
#include "engine/block.h"

#include <string.h>

static mis_status draw_blocks(mis_adaptation *run, mis_scheme scheme,
                              const mis_partition *partition, mis_error *error)
{
    const size_t block_count = run->settings.samples;
    const mis_block_sampler_options options = {
        .scheme = mis_scheme_describe(scheme), .partition = partition, .capacity = block_count};
    mis_block_sampler *sampler = NULL;
    MIS_TRY(
        mis_block_sampler_create(&run->scratch, run->generation.set, &options, &sampler, error));
    mis_blocks blocks = {.points = run->latest.points,
                         .proposal = run->latest.proposal,
                         .log_denominator = run->latest.log_denominator};
    mis_block_sampler_draw(sampler, block_count, &run->draws, &blocks);
    run->latest_pairs = blocks.proposal_evaluations;
    run->counts.proposal_evaluations += blocks.proposal_evaluations;
    return MIS_OK;
}

mis_status mis_denominator_draw(mis_adaptation *run, mis_scheme scheme, mis_error *error)
{
    return draw_blocks(run, scheme, NULL, error);
}

/* Elvira et al. (2019), Eq. 7.4. */
static mis_status draw_own(mis_adaptation *run, mis_error *error)
{
    return mis_denominator_draw(run, MIS_N1, error);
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
    return run->generation.mixture != NULL ? draw_mixture(run, error)
                                           : mis_denominator_draw(run, run->settings.scheme, error);
}

static mis_status start_partition(mis_adaptation *run, mis_error *error)
{
    const size_t subset_count = run->settings.subsets;
    if (subset_count == 0) {
        run->partition = run->problem->partition;
        return MIS_OK;
    }
    const size_t count = run->population.count;
    size_t *sizes = MIS_NEW(&run->arena, size_t, subset_count);
    size_t *members = MIS_NEW(&run->arena, size_t, count);
    mis_scheme *schemes = MIS_NEW(&run->arena, mis_scheme, subset_count);
    if (run->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t p = 0; p < subset_count; p++) {
        sizes[p] = count / subset_count + (p < count % subset_count ? 1 : 0);
        schemes[p] = MIS_N3;
    }
    for (size_t j = 0; j < count; j++) {
        members[j] = j;
    }
    run->partition = (mis_partition){subset_count, true, sizes, members, schemes};
    return MIS_OK;
}

/* Eq. 7.2 in each iteration. A random partition is drawn afresh for every block. */
static mis_status draw_partition(mis_adaptation *run, mis_error *error)
{
    return draw_blocks(run, MIS_PDM, &run->partition, error);
}

const mis_adaptive_denominator mis_denominator_own = {.name = "own", .draw = draw_own};

const mis_adaptive_denominator mis_denominator_spatial = {.name = "spatial", .draw = draw_spatial};

const mis_adaptive_denominator mis_denominator_partition = {
    .name = "partition", .has_subsets = true, .start = start_partition, .draw = draw_partition};
