#include "study/run/adapt.h"

#include "adaptive/denominator.h"
#include "adaptive/mover.h"
#include "base/hash.h"
#include "base/number.h"
#include "study/run/adapt_replicate.h"
#include "study/run/cost.h"
#include "study/run/driver.h"
#include "study/run/kept_draws.h"

#include <inttypes.h>
#include <math.h>

/* In the operations of mis_run_cost. */
static const double task_cost = 3e7;
static const double iteration_cost = 4000;
static const double proposal_cost = 100; /* of moving and packing one */
static const double sample_cost = 60;
static const double visit_cost = 100; /* of going back to an earlier iteration's proposals */

static const mis_run_budget budgets[] = {[MIS_EFFORT_QUICK] = {2e8, 5, 1e3},
                                         [MIS_EFFORT_DEFAULT] = {2e9, 10, 1e4},
                                         [MIS_EFFORT_THOROUGH] = {4e10, 100, 1e6}};

_Static_assert(sizeof(mis_adapt_totals) == 584, "checkpoints store it");

typedef struct {
    mis_driver driver;
    mis_adapt_plan plan;
    mis_adapt_sums total;
} adapt_job;

static double replicate_cost(const mis_adapt_plan *plan)
{
    const mis_adaptive_settings *settings = plan->options.settings;
    if (settings == NULL) {
        return mis_run_cost(plan->problem, MIS_N3) + MIS_ADAPT_MARKS * iteration_cost;
    }
    const double count = (double)plan->problem->proposal_count;
    const double d = (double)plan->problem->dimension;
    const double iterations = (double)settings->iterations;
    const double samples = count * (double)settings->samples;
    const double pairs = samples * mis_denominator_size(settings, plan->problem->proposal_count);
    const double visits = settings->denominator->pooled ? count * iterations / 2 : 0;
    const double fitted = settings->mover->remembers ? iterations / 2 : count;
    const double fits = settings->mover->fits ? samples * fitted * (10 + d * d / 4) : 0;
    const double pair_cost = 1 + (settings->mover->fits ? d * d / 8 : d / 4);
    return iterations *
           (iteration_cost + count * proposal_cost * (1 + d / 10) + fits +
            samples * sample_cost * (1 + d / 4) + pairs * pair_cost + visits * visit_cost);
}

/* Evenly spaced in the logarithm of the iteration. */
static void place_marks(size_t iterations, bool trace, mis_adapt_plan *plan)
{
    for (size_t k = 0; trace && k + 1 < MIS_ADAPT_MARKS; k++) {
        const size_t mark = (size_t)pow((double)iterations, (double)k / (MIS_ADAPT_MARKS - 1));
        if (mark < iterations && (k == 0 || mark > plan->marks[plan->mark_count - 1])) {
            plan->marks[plan->mark_count++] = mark;
        }
    }
    plan->marks[plan->mark_count++] = iterations;
}

static double sample_count(const mis_adapt_plan *plan)
{
    return (double)plan->unrolled.blocks * (double)plan->unrolled.proposal_count *
           (double)plan->options.replicates;
}

/* On failure the arena says so. */
static mis_adapt_sums create_sums(mis_arena *arena, const mis_adapt_plan *plan)
{
    return (mis_adapt_sums){.accumulator = mis_accumulator_create(
                                arena, plan->fact_count * plan->mark_count, sample_count(plan))};
}

static mis_status simulate(const mis_driver *driver, mis_replicate_range range, mis_buffer *record,
                           mis_error *error)
{
    const mis_adapt_plan *plan = &((const adapt_job *)driver)->plan;
    mis_arena arena = {0};
    mis_adapt_sums sums = create_sums(&arena, plan);
    mis_status status = arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    for (uint64_t r = range.first; status == MIS_OK && r < range.end; r++) {
        status = mis_adapt_replicate(plan, r, &sums, record, error);
    }
    if (status == MIS_OK) {
        mis_buffer_append(record, &sums.totals, sizeof sums.totals);
        mis_accumulator_write(sums.accumulator, record);
    }
    mis_arena_clear(&arena);
    return status;
}

static mis_status read_record(const mis_adapt_plan *plan, mis_replicate_range range,
                              mis_reader *record, mis_run_sink *sink, mis_adapt_sums *sums,
                              mis_error *error)
{
    for (uint64_t r = range.first; plan->options.sink != NULL && r < range.end; r++) {
        MIS_TRY(mis_kept_draws_deliver(&plan->unrolled, plan->unrolled.proposal_count, r, 1, record,
                                       sink, error));
    }
    mis_adapt_totals more;
    mis_reader_take(record, &more, sizeof more);
    mis_adapt_totals *totals = &sums->totals;
    mis_adaptation_counts_add(&totals->counts, &more.counts);
    totals->weight = mis_number_add(totals->weight, more.weight);
    totals->square = mis_number_add(totals->square, more.square);
    for (size_t level = 0; level < MIS_ADAPT_LEVELS; level++) {
        totals->stopped[level] += more.stopped[level];
    }
    sums->accumulator->target_evaluations += (double)more.counts.target_evaluations;
    sums->accumulator->proposal_evaluations += (double)more.counts.proposal_evaluations;
    sums->accumulator->truth_varies |= more.truth_varies > 0;
    mis_accumulator_read(sums->accumulator, record);
    return MIS_OK;
}

static mis_status accumulate(mis_driver *driver, mis_replicate_range range, mis_reader *record,
                             mis_error *error)
{
    adapt_job *self = (adapt_job *)driver;
    return read_record(&self->plan, range, record, self->plan.options.sink, &self->total, error);
}

static mis_status fingerprint(const mis_driver *driver, mis_replicate_range range,
                              mis_reader *record, mis_buffer *numbers, mis_error *error)
{
    const mis_adapt_plan *plan = &((const adapt_job *)driver)->plan;
    const mis_run_sink *sink = plan->options.sink;
    mis_run_sink drain = {.keep = sink != NULL ? sink->keep : MIS_KEEP_ESTIMATES};
    mis_arena arena = {0};
    mis_adapt_sums sums = create_sums(&arena, plan);
    const mis_status status = arena.failed ? MIS_FAIL_MEMORY(error)
                                           : read_record(plan, range, record, &drain, &sums, error);
    if (status == MIS_OK) {
        mis_accumulator_fingerprint(sums.accumulator, numbers);
    }
    mis_arena_clear(&arena);
    return status;
}

static const mis_driver_operations operations = {1, simulate, accumulate, fingerprint};

static uint64_t key_of(const mis_adapt_plan *plan, bool format_1)
{
    const mis_adapt_options *options = &plan->options;
    const uint64_t fields[] = {plan->problem->key,
                               options->settings != NULL ? mis_adaptive_key(options->settings) : 0,
                               options->seed,
                               options->replicates,
                               options->sink != NULL ? 1 + (uint64_t)options->sink->keep : 0,
                               plan->mark_count,
                               plan->facts->estimator};
    uint64_t key = mis_hash_double(mis_hash_text(0, "adapt"), options->tolerance);
    for (size_t k = 0; k < MIS_COUNT(fields); k++) {
        key = mis_hash_integer(key, fields[k]);
    }
    for (size_t k = 0; k < plan->fact_count; k++) {
        key = mis_hash_integer(key, plan->facts[k].g);
        key = format_1 ? mis_hash_double(key, mis_number_log(plan->facts[k].normaliser)) : key;
    }
    return key;
}

/* A proposal that has moved may no longer reach where the target has mass. */
static bool may_leave_gaps(const mis_problem *problem)
{
    for (size_t j = 0; j < problem->proposal_count; j++) {
        for (size_t axis = 0; axis < problem->dimension; axis++) {
            const mis_interval support = mis_density_support(problem->proposals[j], axis);
            if (isfinite(support.lower) || isfinite(support.upper)) {
                return true;
            }
        }
    }
    return false;
}

static void write_notes(const mis_adapt_plan *plan, const mis_adaptation_counts *counts,
                        mis_run_result *result)
{
    const mis_adaptive_settings *settings = plan->options.settings;
    if (!(result->pareto_k > MIS_PARETO_UNRELIABLE) && result->ess > 0 && result->ess < 1 &&
        plan->unrolled.blocks > 1) {
        mis_run_note(result, "a replicate is worth less than one sample (ess), so the mean and the "
                             "variance are unreliable");
    }
    if (settings == NULL) {
        mis_run_note(result, "P is chosen from the samples, which biases the estimate");
        return;
    }
    if (mis_denominator_is_biased(settings)) {
        mis_run_note(result, "%s weights are biased when the proposals follow the samples",
                     settings->denominator->name);
    }
    if (may_leave_gaps(plan->problem)) {
        mis_run_note(result, "a bounded proposal can miss mass, which biases the estimate");
    }
    if (counts->empty_iterations > 0) {
        mis_run_note(result, "all weights were zero in %" PRIu64 " iterations",
                     counts->empty_iterations);
    }
    if (counts->collapses > 0) {
        mis_run_note(result, "the covariance collapsed in %" PRIu64 " fits, and %s",
                     counts->collapses,
                     settings->damping > 0 ? "damping held it up" : "the last one was kept");
    }
}

static void conclude(const adapt_job *self, size_t fact, mis_adapt_estimate *estimate)
{
    const mis_adapt_plan *plan = &self->plan;
    const mis_adapt_totals *totals = &self->total.totals;
    const mis_run_facts *facts = &plan->facts[fact];
    const mis_spread *spreads = self->total.accumulator->spreads + fact * plan->mark_count;
    const mis_number squared_sum = mis_number_multiply(totals->weight, totals->weight);
    mis_accumulator_conclude(
        self->total.accumulator, &spreads[plan->mark_count - 1], facts, plan->options.replicates,
        squared_sum.sign != 0 ? mis_number_ratio(squared_sum, totals->square) : 0, &estimate->run);
    for (size_t mark = 0; mark < plan->mark_count; mark++) {
        if (estimate->run.has_mse && spreads[mark].count > 0) {
            estimate->errors[mark] = mis_spread_mse(&spreads[mark], facts->truth);
        } else if (spreads[mark].count > 1) {
            estimate->errors[mark] = mis_spread_variance(&spreads[mark]);
        }
    }
    write_notes(plan, &totals->counts, &estimate->run);
}

static mis_status complete_plan(mis_adapt_plan *plan, mis_error *error)
{
    mis_adapt_options *options = &plan->options;
    const mis_adaptive_settings *settings = options->settings;
    if (settings == NULL && options->sink != NULL && options->sink->keep >= MIS_KEEP_TERMS) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "a run that chooses P can write only its estimates");
    }
    place_marks(settings != NULL ? settings->iterations : 1, options->trace, plan);
    plan->unrolled = *plan->problem;
    if (settings != NULL) {
        plan->unrolled.blocks = settings->iterations * settings->samples;
    }
    if (options->replicates == 0) {
        options->replicates = mis_driver_replicates(budgets[options->effort], replicate_cost(plan));
    }
    return mis_driver_check_size(sample_count(plan), error);
}

mis_status mis_adapt(mis_arena *arena, const mis_problem *problem, size_t count,
                     const mis_run_facts *facts, const mis_adapt_options *options,
                     mis_executor *executor, mis_adapt_result *result, mis_error *error)
{
    adapt_job self = {
        .plan = {.problem = problem, .fact_count = count, .facts = facts, .options = *options}};
    const mis_adapt_plan *plan = &self.plan;
    MIS_TRY(complete_plan(&self.plan, error));
    self.total = create_sums(arena, plan);
    *result = (mis_adapt_result){.estimates = MIS_NEW(arena, mis_adapt_estimate, count),
                                 .mark_count = plan->mark_count};
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    self.driver = (mis_driver){.job = {.label = options->settings != NULL ? "adapting" : "merging",
                                       .key = key_of(plan, false)},
                               .storage.format_1_key = facts->from_oracle ? 0 : key_of(plan, true),
                               .operations = &operations,
                               .replicates = plan->options.replicates,
                               .problem_count = 1};
    for (size_t k = 0; k < count && facts->estimator == MIS_ESTIMATOR_I; k++) {
        mis_number_write(facts[k].normaliser, &self.driver.storage.values);
    }
    const mis_task_size size = {(uint64_t)ceil(task_cost / replicate_cost(plan)), 1};
    MIS_TRY(mis_driver_run(&self.driver, size, executor, error));
    for (size_t k = 0; k < count; k++) {
        conclude(&self, k, &result->estimates[k]);
    }
    for (size_t mark = 0; mark < plan->mark_count; mark++) {
        result->marks[mark] = plan->marks[mark];
    }
    for (size_t level = 0; level < MIS_ADAPT_LEVELS; level++) {
        result->stopped[level] = self.total.totals.stopped[level];
    }
    return MIS_OK;
}
