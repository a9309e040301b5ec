#include "study/run/adapt_replicate.h"

#include "adaptive/denominator.h"
#include "adaptive/merge.h"
#include "study/run/kept_draws.h"

#include <math.h>

/* An estimate within this logarithm of 1 is kept as it is; others are multiples of themselves. */
static const double plain_range = 138;

static mis_number unit_for(mis_number x)
{
    return mis_number_from_log(x.sign != 0 && fabs(x.log_abs) > plain_range ? x.log_abs : 0);
}

static void take_estimates(const mis_adapt_plan *plan, size_t mark, const mis_weighted_sums *sums,
                           mis_adapt_sums *total)
{
    for (size_t k = 0; k < plan->fact_count; k++) {
        const mis_run_facts *facts = &plan->facts[k];
        mis_number x;
        if (mis_weighted_sums_estimate(sums, facts->estimator, facts->g, facts->normaliser, &x)) {
            const mis_number unit = unit_for(x);
            const mis_spread one = {
                .count = 1, .log_unit = unit.log_abs, .origin = mis_number_ratio(x, unit)};
            mis_spread_merge(&total->accumulator->spreads[k * plan->mark_count + mark], &one);
        }
    }
}

static void take_weights(const mis_samples *samples, mis_adapt_sums *total)
{
    double log_weights[MIS_BATCH];
    size_t count = 0;
    for (size_t n = 0; n < samples->points.count; n++) {
        log_weights[count++] = mis_samples_log_weight(samples, n);
        if (count == MIS_BATCH || n + 1 == samples->points.count) {
            mis_pareto_add(&total->accumulator->tail, count, log_weights);
            count = 0;
        }
    }
}

/* Each term is the estimate that its sample would give alone, against the replicate's mean weight
 * if that is what the estimator divides by. */
static mis_status find_terms(const mis_run_facts *facts, const mis_weighted_sums *sums,
                             const mis_samples *samples, mis_number unit, mis_weighted_sums *one,
                             double *terms, mis_error *error)
{
    const bool self = facts->estimator == MIS_ESTIMATOR_SELF;
    const mis_number divisor =
        self ? mis_number_scale(sums->weight, 1 / (double)sums->count) : facts->normaliser;
    for (size_t n = 0; n < samples->points.count; n++) {
        const mis_samples sample = mis_samples_range(samples, n, 1);
        mis_weighted_sums_reset(one);
        MIS_TRY(mis_weighted_sums_add(one, &sample, error));
        mis_number term;
        const bool defined = mis_weighted_sums_estimate(
            one, self ? MIS_ESTIMATOR_I : facts->estimator, facts->g, divisor, &term);
        terms[n] = defined ? mis_number_ratio(term, unit) : NAN;
    }
    return MIS_OK;
}

static mis_status write_kept_draws(const mis_adapt_plan *plan, const mis_weighted_sums *sums,
                                   const mis_samples *samples, mis_buffer *record, mis_error *error)
{
    const mis_run_facts *facts = plan->facts;
    mis_number x;
    const bool defined =
        mis_weighted_sums_estimate(sums, facts->estimator, facts->g, facts->normaliser, &x);
    const mis_number unit = unit_for(x);
    const double estimate = defined ? mis_number_ratio(x, unit) : NAN;
    const mis_run_keep keep = plan->options.sink->keep;

    mis_arena arena = {0};
    mis_weighted_sums one = mis_weighted_sums_create(&arena, sums->problem, sums->functions);
    double *terms = MIS_NEW(&arena, double, keep >= MIS_KEEP_TERMS ? sums->count : 0);
    mis_status status = arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    if (status == MIS_OK && keep >= MIS_KEEP_TERMS) {
        status = find_terms(facts, sums, samples, unit, &one, terms, error);
    }
    if (status == MIS_OK) {
        const mis_draws draws = {.replicate_count = 1,
                                 .term_count = sums->count,
                                 .unit = unit,
                                 .estimates = &estimate,
                                 .terms = terms,
                                 .proposal = samples->proposal,
                                 .points = samples->points};
        mis_kept_draws_write(&draws, keep, record);
    }
    mis_arena_clear(&arena);
    return status;
}

static mis_status check_truth(const mis_adapt_plan *plan, const mis_problem *drawn,
                              mis_adapt_sums *total, mis_error *error)
{
    const mis_problem *problem = plan->problem;
    const mis_estimator estimator = plan->facts->estimator;
    bool moved = problem->target != NULL && drawn->target->key != problem->target->key;
    if (moved && estimator == MIS_ESTIMATOR_I) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "`redraw` changes the target, and so its Z: use `--estimator self`");
    }
    for (size_t g = 0; estimator != MIS_ESTIMATOR_Z && g < problem->g_count; g++) {
        moved = moved || drawn->g[g].function->key != problem->g[g].function->key;
    }
    total->totals.truth_varies += moved ? 1 : 0;
    return MIS_OK;
}

static mis_status finish(const mis_adapt_plan *plan, const mis_weighted_sums *sums,
                         const mis_samples *samples, const mis_adaptation_counts *counts,
                         mis_adapt_sums *total, mis_buffer *record, mis_error *error)
{
    MIS_TRY(check_truth(plan, sums->problem, total, error));
    mis_adapt_totals *totals = &total->totals;
    mis_adaptation_counts_add(&totals->counts, counts);
    totals->weight = mis_number_add(totals->weight, sums->weight);
    totals->square = mis_number_add(totals->square, sums->square);
    return plan->options.sink != NULL ? write_kept_draws(plan, sums, samples, record, error)
                                      : MIS_OK;
}

static mis_status adapt(const mis_adapt_plan *plan, mis_adaptation *run, mis_adapt_sums *total,
                        mis_buffer *record, mis_error *error)
{
    const bool pooled = run->settings.denominator->pooled;
    for (size_t mark = 0; mark < plan->mark_count; mark++) {
        while (run->iteration < plan->marks[mark]) {
            MIS_TRY(mis_adaptation_step(run, error));
            if (!pooled) {
                take_weights(&run->latest, total);
            }
        }
        MIS_TRY(mis_adaptation_total(run, error));
        take_estimates(plan, mark, &run->sums, total);
    }
    if (pooled) {
        take_weights(&run->all, total);
    }
    return finish(plan, &run->sums, &run->all, &run->counts, total, record, error);
}

static mis_status settle(const mis_adapt_plan *plan, mis_merger *merger, mis_adapt_sums *total,
                         mis_buffer *record, mis_error *error)
{
    MIS_TRY(mis_merger_settle(merger, plan->options.tolerance, error));
    total->totals.stopped[merger->steps]++;
    take_estimates(plan, 0, &merger->sums, total);
    take_weights(&merger->samples, total);
    return finish(plan, &merger->sums, &merger->samples, &merger->counts, total, record, error);
}

mis_status mis_adapt_replicate(const mis_adapt_plan *plan, uint64_t replicate,
                               mis_adapt_sums *total, mis_buffer *record, mis_error *error)
{
    const mis_adapt_options *options = &plan->options;
    const mis_replicate which = {
        .seed = options->seed,
        .number = replicate,
        .functions = plan->facts->estimator == MIS_ESTIMATOR_Z ? MIS_OF_NOTHING : MIS_OF_G,
        .keep_all = options->sink != NULL && options->sink->keep >= MIS_KEEP_TERMS};
    if (options->settings == NULL) {
        mis_merger merger;
        mis_status status = mis_merger_start(plan->problem, &which, &merger, error);
        if (status == MIS_OK) {
            status = settle(plan, &merger, total, record, error);
        }
        mis_merger_clear(&merger);
        return status;
    }
    mis_adaptation *run = NULL;
    MIS_TRY(mis_adaptation_create(plan->problem, options->settings, &which, &run, error));
    const mis_status status = adapt(plan, run, total, record, error);
    mis_adaptation_free(run);
    return status;
}
