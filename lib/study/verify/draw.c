#include "study/verify/draw.h"

#include "study/verify/budget.h"

#include <math.h>

/* The points of a trace rise geometrically from this many replicates to all of them. */
static const double first_mark = 10;

static uint64_t mark_at(size_t index, uint64_t replicates)
{
    const double all = (double)replicates;
    const double part = (double)(MIS_TRACE_POINTS - 1 - index) / (MIS_TRACE_POINTS - 1);
    return (uint64_t)round(all * pow(fmin(first_mark / all, 1), part));
}

/* The first point of the trace after `done` replicates. */
static uint64_t next_mark(uint64_t done, uint64_t replicates)
{
    for (size_t index = 0; index + 1 < MIS_TRACE_POINTS; index++) {
        if (mark_at(index, replicates) > done) {
            return mark_at(index, replicates);
        }
    }
    return replicates;
}

static mis_status create_engine(const mis_replicate_source *source, const mis_problem *problem,
                                const mis_engine_options *options, mis_engine **engine,
                                mis_error *error)
{
    (void)source;
    return mis_engine_create(problem, options, engine, error);
}

static const mis_replicate_source *source_of(const mis_verification *run)
{
    static const mis_replicate_source engine = {create_engine, mis_engine_draw, mis_engine_free};
    return run->source != NULL ? run->source : &engine;
}

static mis_status fill_piece(const mis_replicate_source *source, mis_engine *engine,
                             uint64_t batch_size, const mis_planned_trial *planned, uint64_t done,
                             mis_piece *piece, mis_error *error)
{
    const uint64_t end = mis_min(done + planned->piece_size, planned->replicates);
    uint64_t mark = next_mark(done, planned->replicates);
    while (done < end) {
        mis_draws draws;
        const size_t count = mis_min(batch_size, end - done);
        MIS_TRY(source->draw(engine, done / batch_size, count, &draws, error));
        for (size_t first = 0; first < count;) {
            const size_t part = mis_min(count - first, mark - done);
            const double *terms =
                planned->trial.design.with_terms ? draws.terms + first * draws.term_count : NULL;
            mis_trial_add(&planned->trial, part, draws.estimates + first, terms, &piece->tally);
            first += part;
            done += part;
            if (done == mark) {
                piece->marks[piece->mark_count++] = piece->tally.statistics[MIS_STATISTIC_PLAIN];
                mark = next_mark(done, planned->replicates);
            }
        }
    }
    return MIS_OK;
}

mis_status mis_verify_draw_piece(const mis_verification *run, const mis_problem *problem,
                                 const mis_planned_trial *planned, uint64_t index, mis_piece *piece,
                                 mis_error *error)
{
    *piece = (mis_piece){0};
    if (planned->replicates == 0) {
        return MIS_OK;
    }
    const mis_engine_options design = {.scheme = planned->trial.design.scheme,
                                       .estimator = planned->trial.design.estimator,
                                       .g = planned->g,
                                       .seed = run->study->seed,
                                       .normaliser = planned->normaliser,
                                       .unit = planned->trial.design.unit,
                                       .coefficients = planned->coefficients};
    const mis_replicate_source *source = source_of(run);
    mis_engine *engine = NULL;
    MIS_TRY(source->create(source, problem, &design, &engine, error));
    const mis_status status = fill_piece(source, engine, mis_engine_batch_size(problem), planned,
                                         index * planned->piece_size, piece, error);
    source->free(engine);
    return status;
}

/* N1 takes each proposal once a block, with the fewest evaluations. Its terms are not used. */
static mis_status fill_samplers(const mis_verification *run, const mis_problem *problem,
                                mis_samplers *samplers, mis_error *error)
{
    uint64_t replicates = mis_budget_samplers(run->study->effort, problem, samplers);
    replicates =
        run->study->replicates > 0 ? mis_min(replicates, run->study->replicates) : replicates;
    const mis_engine_options design = {.scheme = MIS_N1,
                                       .seed = run->study->seed,
                                       .normaliser = mis_number_from_double(1),
                                       .unit = mis_number_from_double(1),
                                       .keep_samples = true};
    const uint64_t batch_size = mis_engine_batch_size(problem);
    const mis_replicate_source *source = source_of(run);
    mis_engine *engine = NULL;
    mis_status status = source->create(source, problem, &design, &engine, error);
    for (uint64_t done = 0; done < replicates && status == MIS_OK; done += batch_size) {
        mis_draws draws;
        status = source->draw(engine, done / batch_size, mis_min(batch_size, replicates - done),
                              &draws, error);
        if (status == MIS_OK) {
            mis_samplers_add(samplers, &draws.points, draws.proposal, NULL);
        }
    }
    source->free(engine);
    return status;
}

mis_status mis_verify_samplers(const mis_verification *run, const mis_problem *problem,
                               mis_checks *checks, mis_error *error)
{
    mis_samplers *samplers = NULL;
    const mis_sampler_design design = {.alpha = MIS_SAMPLER_SHARE * run->case_alpha,
                                       .detect = MIS_DECIDING_ERROR};
    MIS_TRY(mis_samplers_plan(checks->arena, problem, &design, &samplers, error));
    MIS_TRY(fill_samplers(run, problem, samplers, error));
    mis_samplers_judge(samplers, NULL, checks);
    return checks->arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}
