/* The three kinds of run: a static scheme, an adaptive method, and nested partitions. */
#include "study/reproduce/setup.h"

#include "adaptive/merge.h"
#include "base/hash.h"
#include "engine/engine.h"

#include <math.h>

typedef struct {
    const mis_part *part;
    const mis_setup *setup;
    uint64_t seed;
    size_t value;
    mis_observer *observer;
} context;

static double squared_error(const mis_setup *setup, const mis_weighted_sums *sums,
                            mis_estimator estimator)
{
    double total = 0;
    for (size_t k = 0; k < sums->function_count; k++) {
        mis_number estimate;
        if (!mis_weighted_sums_estimate(sums, estimator, k, setup->normaliser, &estimate)) {
            return NAN;
        }
        const double miss = mis_number_to_double(estimate) - setup->truths[k];
        total += miss * miss;
    }
    return total / (double)sums->function_count;
}

static void observe(const context *work, size_t value, size_t scheme, const mis_weighted_sums *sums,
                    double evaluations)
{
    const double z = mis_number_to_double(sums->weight) / (double)sums->count;
    const double miss = z - mis_number_to_double(work->setup->normaliser);
    const double seen[MIS_OBSERVABLE_COUNT] = {
        [MIS_OBSERVABLE_SQUARED_ERROR_I] = squared_error(work->setup, sums, MIS_ESTIMATOR_I),
        [MIS_OBSERVABLE_SQUARED_ERROR_SELF] = squared_error(work->setup, sums, MIS_ESTIMATOR_SELF),
        [MIS_OBSERVABLE_SQUARED_ERROR_Z] = miss * miss,
        [MIS_OBSERVABLE_ERROR_Z] = miss,
        [MIS_OBSERVABLE_Z] = z,
        [MIS_OBSERVABLE_EFFECTIVE_SIZE] = mis_weighted_sums_effective_size(sums),
        [MIS_OBSERVABLE_EVALUATIONS] = evaluations,
    };
    work->observer->see(work->observer, value, scheme, seen);
}

static mis_status run_merges(const context *work, const mis_replicate *replicate, mis_error *error)
{
    mis_merger merger;
    mis_status status = mis_merger_start(work->setup->problem, replicate, &merger, error);
    for (size_t value = 0; status == MIS_OK && value < work->part->value_count;) {
        if ((double)merger.subset_count > work->part->numbers[value]) {
            status = mis_merger_step(&merger, error);
        } else {
            observe(work, value++, 0, &merger.sums, (double)merger.counts.proposal_evaluations);
        }
    }
    mis_merger_clear(&merger);
    return status;
}

static mis_status run_adaptive(const context *work, const mis_replicate *replicate, size_t scheme,
                               mis_error *error)
{
    const mis_problem *problem = work->setup->problem;
    mis_adaptive_settings settings = work->setup->settings;
    MIS_TRY(mis_adaptive_use_scheme(problem, work->part->schemes.items[scheme], &settings, error));
    mis_adaptation *run = NULL;
    MIS_TRY(mis_adaptation_create(problem, &settings, replicate, &run, error));
    mis_status status = MIS_OK;
    while (status == MIS_OK && run->iteration < settings.iterations) {
        status = mis_adaptation_step(run, error);
    }
    if (status == MIS_OK) {
        status = mis_adaptation_total(run, error);
    }
    if (status == MIS_OK) {
        observe(work, work->value, scheme, &run->sums, (double)run->counts.proposal_evaluations);
    }
    mis_adaptation_free(run);
    return status;
}

/* The engine gives the weights whole, so they stand in for the target, over denominators of 1. */
static mis_status observe_draws(const context *work, size_t scheme, const mis_draws *draws,
                                mis_samples *samples, mis_weighted_sums *sums, mis_error *error)
{
    const double evaluations = (double)draws->proposal_evaluations / (double)draws->replicate_count;
    for (size_t r = 0; r < draws->replicate_count; r++) {
        const size_t first = r * draws->term_count;
        samples->points = mis_points_range(&draws->points, first, draws->term_count);
        for (size_t n = 0; n < draws->term_count; n++) {
            samples->log_target[n] = draws->log_weights[first + n];
        }
        mis_weighted_sums_reset(sums);
        MIS_TRY(mis_weighted_sums_add(sums, samples, error));
        observe(work, work->value, scheme, sums, evaluations);
    }
    return MIS_OK;
}

/* The engine counts evaluations by the batch. Where that count is random, its spread between runs
 * shows only in batches of one. */
static size_t batch_size(const mis_part *part, const mis_problem *problem, mis_scheme scheme)
{
    const bool fixed = scheme != MIS_R2 && (size_t)scheme < MIS_BASIC_SCHEME_COUNT;
    for (size_t m = 0; m < part->measure_count && !fixed; m++) {
        if (part->measures[m]->observable == MIS_OBSERVABLE_EVALUATIONS) {
            return 1;
        }
    }
    return mis_engine_batch_size(problem);
}

static mis_status run_engine(const context *work, const mis_problem *problem, uint64_t first,
                             uint64_t count, size_t scheme, mis_error *error)
{
    const mis_engine_options options = {.scheme = work->part->schemes.items[scheme],
                                        .estimator = MIS_ESTIMATOR_Z,
                                        .seed = mis_hash_integer(work->seed, first),
                                        .unit = work->setup->normaliser,
                                        .keep_samples = true};
    mis_engine *engine = NULL;
    MIS_TRY(mis_engine_create(problem, &options, &engine, error));
    mis_arena arena = {0};
    mis_samples samples =
        mis_samples_create(&arena, problem->blocks * problem->proposal_count, 0, false);
    mis_weighted_sums sums = mis_weighted_sums_create(&arena, problem, work->setup->functions);
    mis_status status = arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    const size_t most = batch_size(work->part, problem, options.scheme);
    for (uint64_t batch = 0; status == MIS_OK && batch * most < count; batch++) {
        const uint64_t left = count - batch * most;
        mis_draws draws;
        status = mis_engine_draw(engine, batch, left < most ? left : most, &draws, error);
        if (status == MIS_OK) {
            status = observe_draws(work, scheme, &draws, &samples, &sums, error);
        }
    }
    mis_arena_clear(&arena);
    mis_engine_free(engine);
    return status;
}

static mis_status run_schemes(const context *work, const mis_problem *problem, uint64_t first,
                              uint64_t count, mis_error *error)
{
    for (size_t scheme = 0; scheme < work->part->schemes.count; scheme++) {
        MIS_TRY(run_engine(work, problem, first, count, scheme, error));
    }
    return MIS_OK;
}

/* All the schemes meet the same proposals, which are drawn once. */
static mis_status run_redrawn(const context *work, const mis_replicate *replicate, mis_error *error)
{
    mis_problem *redrawn = NULL;
    const mis_problem *problem = NULL;
    mis_status status =
        mis_replicate_problem(work->setup->problem, replicate, &redrawn, &problem, error);
    if (status == MIS_OK) {
        redrawn->redraw = false;
        status = run_schemes(work, problem, replicate->number, 1, error);
    }
    mis_problem_free(redrawn);
    return status;
}

mis_status mis_setup_run(const mis_part *part, const mis_setup *setup, uint64_t seed,
                         mis_replicate_range range, mis_observer *observer, mis_error *error)
{
    const context work = {part, setup, seed, range.problem, observer};
    const mis_problem *problem = setup->problem;
    const bool adaptive = problem->adaptive_count > 0;
    if (!part->merges && !adaptive && !problem->redraw) {
        return run_schemes(&work, problem, range.first, range.end - range.first, error);
    }
    for (uint64_t r = range.first; r < range.end; r++) {
        const mis_replicate replicate = {.seed = seed, .number = r, .functions = setup->functions};
        if (part->merges) {
            MIS_TRY(run_merges(&work, &replicate, error));
        } else if (!adaptive) {
            MIS_TRY(run_redrawn(&work, &replicate, error));
        }
        for (size_t scheme = 0; adaptive && scheme < part->schemes.count; scheme++) {
            MIS_TRY(run_adaptive(&work, &replicate, scheme, error));
        }
    }
    return MIS_OK;
}
