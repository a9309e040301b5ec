/* A batch is always drawn whole, so that a replicate does not depend on how many are asked for. It
 * is drawn in passes of whole blocks, so that the work stays in the cache. */
#include "engine/engine.h"

#include "base/hash.h"
#include "base/vector.h"
#include "engine/recipe.h"
#include "engine/scheme_sampler.h"

#include <math.h>
#include <stdlib.h>

enum {
    PASS_SAMPLES = 2048,
    ROUND_BATCH = 8 /* a multiple of this many replicates fills every vector */
};

struct mis_engine {
    mis_arena arena;
    const mis_problem *problem;
    mis_engine_options options;
    const mis_scheme_descriptor *scheme;
    double *coefficients; /* as multiples of batch.control_unit */
    size_t pass_blocks;
    mis_scheme_sampler *sampler; /* with `redraw`, each replicate has one of its own instead */
    mis_blocks room;             /* for a pass, or with keep_samples for the batch */
    mis_batch_terms batch;
};

size_t mis_engine_batch_size(const mis_problem *problem)
{
    size_t largest = problem->proposal_count;
    for (size_t k = 0; k < problem->own_scheme_count; k++) {
        largest = problem->own_schemes[k].draws > largest ? problem->own_schemes[k].draws : largest;
    }
    const size_t fitting = PASS_SAMPLES / largest / problem->blocks;
    if (problem->redraw || fitting == 0) {
        return 1;
    }
    return fitting < ROUND_BATCH ? fitting : fitting - fitting % ROUND_BATCH;
}

static bool needs_normaliser(const mis_engine *engine)
{
    const mis_engine_options *options = &engine->options;
    return engine->problem->target != NULL &&
           (options->estimator == MIS_ESTIMATOR_I ||
            (options->estimator == MIS_ESTIMATOR_SELF && engine->scheme->control_variates));
}

mis_status mis_engine_check(const mis_problem *problem, const mis_engine_options *options,
                            mis_error *error)
{
    const mis_scheme_descriptor *scheme = NULL;
    MIS_TRY(mis_problem_scheme(problem, options->scheme, &scheme, error));
    if (options->g >= problem->g_count) {
        return MIS_FAIL(error, MIS_INVALID, "the case has no g number %zu", options->g + 1);
    }
    if (scheme->given_indices) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "%s is a formula with no estimator behind it: use N2 to simulate",
                        scheme->name);
    }
    for (size_t p = 0;
         scheme->partition == MIS_PARTITION_HERETICAL && p < problem->partition.subset_count; p++) {
        const mis_recipe inside = mis_recipe_of(mis_scheme_describe(problem->partition.schemes[p]));
        if (inside.selection != MIS_SELECT_EACH || inside.denominator != MIS_AGAINST_ALL) {
            return MIS_FAIL(
                error, MIS_UNSUPPORTED,
                "%s forms its subsets after sampling, so `partition_schemes` must be N3",
                scheme->name);
        }
    }
    if (scheme->control_variates && problem->redraw) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "%s's coefficients belong to one problem, so it cannot go with `redraw`",
                        scheme->name);
    }
    if (options->estimator != MIS_ESTIMATOR_I && problem->target == NULL) {
        return MIS_FAIL(error, MIS_INVALID,
                        "the estimator %s needs a `target`, and the case gives an `integrand`",
                        mis_estimator_name(options->estimator));
    }
    const double draws = (double)mis_scheme_draws(problem, scheme);
    const double terms = draws * (double)problem->blocks;
    if (terms > MIS_ENGINE_TERMS) {
        return MIS_FAIL(error, MIS_LIMIT,
                        "a replicate has %.0f samples, and the limit is %d: take fewer blocks and "
                        "more replicates",
                        terms, MIS_ENGINE_TERMS);
    }
    const double held = options->keep_samples ? terms : draws;
    if (held * (double)problem->dimension > MIS_ENGINE_COORDINATES) {
        return MIS_FAIL(error, MIS_LIMIT,
                        "%.0f samples in %zu dimensions are past the limit of %d coordinates held "
                        "at once",
                        held, problem->dimension, MIS_ENGINE_COORDINATES);
    }
    return MIS_OK;
}

static mis_status check_numbers(const mis_engine *engine, mis_error *error)
{
    const mis_engine_options *options = &engine->options;
    if (needs_normaliser(engine) &&
        !(options->normaliser.sign > 0 && isfinite(options->normaliser.log_abs))) {
        return MIS_FAIL(error, MIS_INVALID, "the normalising constant must be positive and finite");
    }
    if (options->unit.sign < 0 || (options->unit.sign > 0 && !isfinite(options->unit.log_abs))) {
        return MIS_FAIL(error, MIS_INVALID, "the unit of the terms must be positive and finite");
    }
    if (engine->scheme->control_variates && options->coefficients == NULL) {
        return MIS_FAIL(error, MIS_INVALID, "%s needs its coefficients", engine->scheme->name);
    }
    return MIS_OK;
}

static void take_coefficients(mis_engine *engine, const mis_number *coefficients)
{
    const size_t count = engine->problem->proposal_count;
    double largest = -INFINITY;
    for (size_t k = 0; k < count; k++) {
        largest = fmax(largest, mis_number_log(coefficients[k]));
    }
    engine->batch.control_unit = mis_number_from_log(largest);
    for (size_t k = 0; k < count && largest > -INFINITY; k++) {
        engine->coefficients[k] = mis_number_ratio(coefficients[k], engine->batch.control_unit);
    }
}

static bool has_anchors(const mis_problem *problem)
{
    for (size_t k = 0; k < problem->proposal_count; k++) {
        if (problem->proposals[k]->anchors) {
            return true;
        }
    }
    return false;
}

static void allocate(mis_engine *engine)
{
    mis_arena *arena = &engine->arena;
    const mis_problem *problem = engine->problem;
    const mis_engine_options *options = &engine->options;
    const size_t size = mis_scheme_draws(problem, engine->scheme);
    const size_t replicates = mis_engine_batch_size(problem);
    const size_t total = replicates * problem->blocks * size;
    const size_t fitting = size < PASS_SAMPLES ? PASS_SAMPLES / size : 1;
    engine->pass_blocks = fitting < total / size ? fitting : total / size;

    /* Axes whose distance is a power of two would compete for the same lines of the cache. */
    const size_t held = options->keep_samples ? total : engine->pass_blocks * size;
    const size_t stride = ((held + 7) / 8 | 1) * 8;
    const size_t coordinates = stride * problem->dimension;
    const bool anchors = problem->redraw || has_anchors(problem);
    engine->room = (mis_blocks){
        .points = {.dimension = problem->dimension,
                   .stride = stride,
                   .x = mis_vector_allocate(arena, coordinates),
                   .anchored = anchors ? MIS_NEW(arena, mis_anchored, coordinates) : NULL},
        .proposal = mis_vector_allocate(arena, held),
        .log_denominator = mis_vector_allocate(arena, engine->pass_blocks * size)};

    const bool has_g = problem->target != NULL && options->estimator != MIS_ESTIMATOR_Z;
    const bool controlled = engine->scheme->control_variates;
    engine->coefficients = controlled ? mis_vector_allocate(arena, size) : NULL;
    engine->batch =
        (mis_batch_terms){.replicate_count = replicates,
                          .term_count = problem->blocks * size,
                          .log_weights = mis_vector_allocate(arena, total),
                          .log_g = has_g ? mis_vector_allocate(arena, total) : NULL,
                          .sign = MIS_NEW(arena, int8_t, total),
                          .control = controlled ? mis_vector_allocate(arena, total) : NULL,
                          .terms = mis_vector_allocate(arena, total),
                          .estimates = mis_vector_allocate(arena, replicates),
                          .scratch = mis_vector_allocate(arena, 2 * replicates)};
}

static mis_status set_up(mis_engine *engine, mis_error *error)
{
    MIS_TRY(mis_problem_scheme(engine->problem, engine->options.scheme, &engine->scheme, error));
    MIS_TRY(check_numbers(engine, error));
    allocate(engine);
    if (engine->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    if (engine->coefficients != NULL) {
        take_coefficients(engine, engine->options.coefficients);
    }
    if (!needs_normaliser(engine)) {
        engine->options.normaliser = mis_number_from_double(1);
    }
    if (engine->problem->redraw) {
        return MIS_OK;
    }
    return mis_scheme_sampler_create(&engine->arena, engine->problem, &engine->options,
                                     engine->coefficients, engine->pass_blocks, &engine->sampler,
                                     error);
}

mis_status mis_engine_create(const mis_problem *problem, const mis_engine_options *options,
                             mis_engine **result, mis_error *error)
{
    MIS_TRY(mis_engine_check(problem, options, error));
    mis_engine *engine = calloc(1, sizeof *engine);
    if (engine == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    engine->problem = problem;
    engine->options = *options;
    const mis_status status = set_up(engine, error);
    if (status != MIS_OK) {
        mis_engine_free(engine);
        return status;
    }
    *result = engine;
    return MIS_OK;
}

void mis_engine_free(mis_engine *engine)
{
    if (engine != NULL) {
        mis_arena_clear(&engine->arena);
        free(engine);
    }
}

/* `draws` arrives with its counts, and with the points that are to be drawn into. */
static mis_status draw_on(mis_engine *engine, mis_scheme_sampler *sampler, mis_number normaliser,
                          uint64_t batch, mis_draws *draws, mis_error *error)
{
    const mis_problem *problem = engine->problem;
    const mis_engine_options *options = &engine->options;
    const size_t size = mis_scheme_draws(problem, engine->scheme);
    const size_t block_count = engine->batch.replicate_count * problem->blocks;
    const size_t wanted = draws->replicate_count * problem->blocks;
    mis_random random;
    mis_random_init(&random, options->seed, problem->key, engine->scheme->name, batch);

    for (size_t done = 0; done < block_count; done += engine->pass_blocks) {
        const size_t left = block_count - done;
        const size_t count = left < engine->pass_blocks ? left : engine->pass_blocks;
        const size_t first = options->keep_samples ? done * size : 0;
        mis_blocks blocks = engine->room;
        blocks.points = mis_points_range(&draws->points, first, count * size);
        blocks.proposal += first;
        MIS_TRY(
            mis_scheme_sampler_draw(sampler, done, count, &random, &blocks, &engine->batch, error));
        draws->proposal_evaluations +=
            mis_scheme_sampler_evaluations(sampler, wanted - done < count ? wanted - done : count);
    }
    draws->unit =
        mis_batch_terms_finish(&engine->batch, options->estimator, normaliser, options->unit);
    return MIS_OK;
}

/* The normaliser that was handed in serves only while the target stays the same. */
static mis_status find_normaliser(const mis_engine *engine, const mis_problem *redrawn,
                                  mis_number *normaliser, mis_error *error)
{
    *normaliser = engine->options.normaliser;
    if (!needs_normaliser(engine)) {
        return MIS_OK;
    }
    if (redrawn->z_given) {
        *normaliser = redrawn->z;
    } else if (redrawn->target->normalised) {
        *normaliser = mis_number_from_double(1);
    } else if (redrawn->target->key != engine->problem->target->key) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "`redraw` changes the target, and with it perhaps Z: give `Z` in the case, "
                        "or use the estimator self or Z");
    }
    return MIS_OK;
}

static mis_status draw_redrawn(mis_engine *engine, mis_arena *arena, const mis_problem *redrawn,
                               uint64_t batch, mis_draws *draws, mis_error *error)
{
    const mis_problem *problem = engine->problem;
    if (redrawn->proposal_count != problem->proposal_count || redrawn->blocks != problem->blocks ||
        redrawn->dimension != problem->dimension ||
        mis_problem_draws(redrawn, engine->options.scheme) !=
            mis_scheme_draws(problem, engine->scheme)) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "`redraw` must not change the number of proposals, draws, blocks or "
                        "dimensions");
    }
    mis_number normaliser;
    MIS_TRY(find_normaliser(engine, redrawn, &normaliser, error));
    mis_scheme_sampler *sampler = NULL;
    MIS_TRY(mis_scheme_sampler_create(arena, redrawn, &engine->options, NULL, engine->pass_blocks,
                                      &sampler, error));
    const size_t g = engine->options.g;
    draws->truth_varies =
        (problem->target != NULL && redrawn->target->key != problem->target->key) ||
        (engine->options.estimator != MIS_ESTIMATOR_Z &&
         redrawn->g[g].function->key != problem->g[g].function->key);
    if (!has_anchors(redrawn)) {
        draws->points.anchored = NULL;
    }
    return draw_on(engine, sampler, normaliser, batch, draws, error);
}

mis_status mis_engine_draw(mis_engine *engine, uint64_t batch, size_t count, mis_draws *draws,
                           mis_error *error)
{
    const mis_problem *problem = engine->problem;
    if (count == 0 || count > engine->batch.replicate_count) {
        return MIS_FAIL(error, MIS_INVALID, "a batch has 1 to %zu replicates, not %zu",
                        engine->batch.replicate_count, count);
    }
    *draws = (mis_draws){.replicate_count = count,
                         .term_count = engine->batch.term_count,
                         .estimates = engine->batch.estimates,
                         .terms = engine->batch.terms,
                         .log_weights = engine->batch.log_weights,
                         .proposal = engine->options.keep_samples ? engine->room.proposal : NULL,
                         .points = engine->room.points,
                         .target_evaluations = count * engine->batch.term_count};
    draws->points.count = engine->options.keep_samples ? count * draws->term_count : 0;
    if (!problem->redraw) {
        return draw_on(engine, engine->sampler, engine->options.normaliser, batch, draws, error);
    }
    /* Every scheme meets the same problems. */
    const uint64_t key =
        mis_hash_integer(mis_hash_integer(problem->key, engine->options.seed), batch);
    mis_problem *redrawn = NULL;
    MIS_TRY(mis_problem_redraw(problem, key, &redrawn, error));
    mis_arena arena = {0};
    const mis_status status = draw_redrawn(engine, &arena, redrawn, batch, draws, error);
    mis_arena_clear(&arena);
    mis_problem_free(redrawn);
    return status;
}
