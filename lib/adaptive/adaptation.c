#include "adaptive/adaptation.h"

#include "adaptive/denominator.h"
#include "adaptive/mover.h"
#include "base/context.h"
#include "base/hash.h"

#include <math.h>
#include <stdlib.h>

enum {
    NUMBERS_BESIDE_A_SAMPLE = 4,   /* its proposal, target, denominator, and sum of densities */
    NUMBERS_BESIDE_A_PROPOSAL = 32 /* its density's header, and its place in a set and a group */
};

void mis_adaptation_counts_add(mis_adaptation_counts *total, const mis_adaptation_counts *more)
{
    total->target_evaluations += more->target_evaluations;
    total->proposal_evaluations += more->proposal_evaluations;
    total->empty_iterations += more->empty_iterations;
    total->collapses += more->collapses;
}

mis_status mis_replicate_problem(const mis_problem *problem, const mis_replicate *replicate,
                                 mis_problem **redrawn, const mis_problem **result,
                                 mis_error *error)
{
    *result = problem;
    if (problem->redraw) {
        const uint64_t key = mis_hash_integer(problem->key, replicate->seed);
        MIS_TRY(
            mis_problem_redraw(problem, mis_hash_integer(key, replicate->number), redrawn, error));
        *result = *redrawn;
    }
    for (size_t j = 0; j < problem->proposal_count; j++) {
        if (!(*result)->proposals[j]->can_sample) {
            return MIS_FAIL(error, MIS_UNSUPPORTED, "proposal %zu cannot be sampled", j + 1);
        }
    }
    if (problem->target == NULL && problem->g_count > 1) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "the weights can follow only one integrand");
    }
    return MIS_OK;
}

static mis_status check_size(const mis_problem *problem, const mis_adaptive_settings *settings,
                             bool keeps_all, mis_error *error)
{
    if (problem->dimension > MIS_ADAPTIVE_MOST_DIMENSIONS) {
        return MIS_FAIL(error, MIS_LIMIT, "an adaptive case can have %d dimensions, and not %zu",
                        MIS_ADAPTIVE_MOST_DIMENSIONS, problem->dimension);
    }
    const double d = (double)problem->dimension;
    const double iterations = (double)settings->iterations;
    const double samples = (double)settings->samples * (keeps_all ? iterations : 1);
    const double generations = settings->denominator->pooled ? iterations : 1;
    const double shape = settings->mover->fits ? 4 * d * d : 3 * d;
    const double numbers =
        (double)problem->proposal_count * (samples * (d + NUMBERS_BESIDE_A_SAMPLE) +
                                           generations * (shape + NUMBERS_BESIDE_A_PROPOSAL));
    if (numbers > MIS_ADAPTIVE_MOST_NUMBERS) {
        return MIS_FAIL(error, MIS_LIMIT,
                        "one adaptive replicate would keep %.3g numbers, and the limit is %.3g: "
                        "take fewer iterations, samples or proposals",
                        numbers, (double)MIS_ADAPTIVE_MOST_NUMBERS);
    }
    return MIS_OK;
}

static mis_status start(const mis_problem *problem, const mis_replicate *replicate,
                        mis_adaptation *run, mis_error *error)
{
    const mis_adaptive_settings *settings = &run->settings;
    run->keeps_all =
        replicate->keep_all || settings->denominator->pooled || settings->mover->remembers;
    MIS_TRY(check_size(problem, settings, run->keeps_all, error));
    MIS_TRY(mis_replicate_problem(problem, replicate, &run->redrawn, &run->problem, error));

    const uint64_t content = mis_hash_integer(problem->key, mis_adaptive_key(settings));
    mis_random_init(&run->moves, replicate->seed, content, "adaptive moves", replicate->number);
    mis_random_init(&run->draws, replicate->seed, content, "adaptive draws", replicate->number);

    const size_t count = problem->proposal_count;
    const size_t kept = count * settings->samples * (run->keeps_all ? settings->iterations : 1);
    run->all = mis_samples_create(&run->arena, kept, problem->dimension, false);
    run->all.points.count = 0;
    run->sums = mis_weighted_sums_create(&run->arena, run->problem, replicate->functions);
    run->memory = MIS_NEW(&run->arena, double, (problem->dimension + 1) * count);
    if (run->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    MIS_TRY(mis_population_create(&run->arena, run->problem, settings, &run->population, error));
    return settings->denominator->start != NULL ? settings->denominator->start(run, error) : MIS_OK;
}

mis_status mis_adaptation_create(const mis_problem *problem, const mis_adaptive_settings *settings,
                                 const mis_replicate *replicate, mis_adaptation **result,
                                 mis_error *error)
{
    *result = NULL;
    mis_adaptation *run = calloc(1, sizeof *run);
    if (run == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    run->settings = *settings;
    const mis_status status = start(problem, replicate, run, error);
    if (status == MIS_OK) {
        *result = run;
    } else {
        mis_adaptation_free(run);
    }
    return status;
}

void mis_adaptation_free(mis_adaptation *run)
{
    if (run != NULL) {
        mis_arena_clear(&run->scratch);
        mis_arena_clear(&run->arena);
        mis_problem_free(run->redrawn);
        free(run);
    }
}

static bool has_weight(const mis_samples *samples)
{
    for (size_t n = 0; n < samples->points.count; n++) {
        if (mis_samples_log_weight(samples, n) > -INFINITY) {
            return true;
        }
    }
    return false;
}

mis_status mis_adaptation_step(mis_adaptation *run, mis_error *error)
{
    const mis_adaptive_settings *settings = &run->settings;
    if (run->iteration == settings->iterations) {
        return MIS_FAIL(error, MIS_INVALID, "all %zu iterations are done", run->iteration);
    }
    if (run->iteration > 0 || settings->mover->leads) {
        MIS_TRY(settings->mover->move(run, error));
    }
    mis_arena_clear(&run->scratch);
    const bool pooled = settings->denominator->pooled;
    MIS_TRY(mis_population_realise(pooled ? &run->arena : &run->scratch, &run->population,
                                   &run->generation, error));

    const size_t count = run->population.count * settings->samples;
    const size_t first = run->keeps_all ? run->all.points.count : 0;
    run->all.points.count = first + count;
    run->latest = mis_samples_range(&run->all, first, count);
    MIS_TRY(settings->denominator->draw(run, error));
    MIS_TRY(mis_cancel_check(error));
    MIS_TRY(mis_target_evaluate(run->problem, &run->latest.points, run->latest.log_target, error));
    run->counts.target_evaluations += count;
    run->counts.empty_iterations += has_weight(&run->latest) ? 0 : 1;
    run->iteration++;
    return pooled ? MIS_OK : mis_weighted_sums_add(&run->sums, &run->latest, error);
}

mis_status mis_adaptation_total(mis_adaptation *run, mis_error *error)
{
    if (!run->settings.denominator->pooled) {
        return MIS_OK;
    }
    mis_weighted_sums_reset(&run->sums);
    return mis_weighted_sums_add(&run->sums, &run->all, error);
}
