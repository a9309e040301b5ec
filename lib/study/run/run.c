/* A task's record holds a summary of each of its batches, and the fold merges them one by one. So
 * the results do not depend on the size of the tasks, which a sink changes. */
#include "study/run/run.h"

#include "base/context.h"
#include "base/hash.h"
#include "base/number.h"
#include "oracle/oracle.h"
#include "problem/case.h"
#include "study/run/accumulator.h"
#include "study/run/cost.h"
#include "study/run/driver.h"
#include "study/run/kept_draws.h"

#include <math.h>

/* A short run is cut finer, so that threads finish together. */
static const double smallest_task = 1e7; /* in operations */
static const double largest_task = 6e7;
static const double tasks_wanted = 64;
static const double task_bytes = 1 << 20;

/* What a batch adds, beside the spread of its estimates. */
typedef struct {
    mis_weight_sums weights;
    uint64_t target_evaluations;
    uint64_t proposal_evaluations;
    uint64_t truth_varies;
} batch_totals;

_Static_assert(sizeof(batch_totals) == 48, "checkpoints store it");

/* What records are read into. */
typedef struct {
    mis_accumulator *accumulator;
    mis_weight_sums weights;
    mis_run_sink *sink;
    mis_run_result *result; /* for its trace; may be null */
} run_sums;

typedef struct {
    mis_driver driver;
    const mis_problem *problem;
    mis_engine_options engine;
    const mis_run_sink *sink;
    uint64_t batch_size;
    size_t draws;                  /* in a block */
    uint64_t marks[MIS_RUN_TRACE]; /* the trace's counts of replicates; the last is the whole run */
    run_sums total;
} run_job;

static double sample_count(const run_job *self, uint64_t replicates)
{
    return (double)replicates * (double)self->draws * (double)self->problem->blocks;
}

static uint64_t next_mark(const run_job *self, uint64_t done)
{
    size_t k = MIS_RUN_TRACE - 1;
    while (k > 0 && self->marks[k - 1] > done) {
        k--;
    }
    return self->marks[k];
}

static void record_batch(const run_job *self, uint64_t first, const mis_draws *draws,
                         mis_pareto *tail, mis_buffer *record)
{
    const uint64_t end = first + draws->replicate_count;
    for (uint64_t from = first, to = 0; from < end; from = to) {
        to = mis_min(next_mark(self, from), end);
        const mis_spread spread = mis_spread_of(draws, from - first, to - first);
        mis_buffer_append(record, &spread, sizeof spread);
    }
    const size_t count = draws->replicate_count * draws->term_count;
    const batch_totals totals = {mis_weight_sums_of(count, draws->log_weights),
                                 draws->target_evaluations, draws->proposal_evaluations,
                                 draws->truth_varies};
    mis_buffer_append(record, &totals, sizeof totals);
    mis_pareto_add(tail, count, draws->log_weights);
    if (self->sink != NULL) {
        mis_kept_draws_write(draws, self->sink->keep, record);
    }
}

static mis_status simulate(const mis_driver *driver, mis_replicate_range range, mis_buffer *record,
                           mis_error *error)
{
    const run_job *self = (const run_job *)driver;
    mis_engine *engine = NULL;
    MIS_TRY(mis_engine_create(self->problem, &self->engine, &engine, error));
    mis_pareto tail;
    mis_pareto_start(&tail, sample_count(self, driver->replicates));
    mis_status status = MIS_OK;
    for (uint64_t first = range.first; status == MIS_OK && first < range.end;
         first += self->batch_size) {
        mis_draws draws;
        status = mis_engine_draw(engine, first / self->batch_size,
                                 mis_min(self->batch_size, range.end - first), &draws, error);
        if (status == MIS_OK) {
            record_batch(self, first, &draws, &tail, record);
        }
    }
    mis_pareto_write(&tail, record);
    mis_engine_free(engine);
    return status;
}

static void read_batch(const run_job *self, uint64_t first, uint64_t end, mis_reader *record,
                       run_sums *sums)
{
    mis_accumulator *accumulator = sums->accumulator;
    mis_spread *spread = accumulator->spreads;
    for (uint64_t from = first, mark = 0; from < end; from = mark) {
        mis_spread_read(spread, record);
        mark = next_mark(self, from);
        if (sums->result != NULL && mark <= end && spread->count >= 2) {
            sums->result->trace[sums->result->trace_count++] =
                (mis_trace_point){mark, mis_spread_variance(spread)};
        }
    }
    batch_totals totals;
    mis_reader_take(record, &totals, sizeof totals);
    mis_weight_sums_merge(&sums->weights, &totals.weights);
    accumulator->target_evaluations += (double)totals.target_evaluations;
    accumulator->proposal_evaluations += (double)totals.proposal_evaluations;
    accumulator->truth_varies |= totals.truth_varies != 0;
}

static mis_status read_record(const run_job *self, mis_replicate_range range, mis_reader *record,
                              run_sums *sums, mis_error *error)
{
    for (uint64_t first = range.first; first < range.end; first += self->batch_size) {
        const uint64_t end = mis_min(first + self->batch_size, range.end);
        read_batch(self, first, end, record, sums);
        if (self->sink != NULL) {
            MIS_TRY(mis_kept_draws_deliver(self->problem, self->draws, first, end - first, record,
                                           sums->sink, error));
        }
    }
    mis_pareto_read(&sums->accumulator->tail, record);
    return MIS_OK;
}

static mis_status accumulate(mis_driver *driver, mis_replicate_range range, mis_reader *record,
                             mis_error *error)
{
    run_job *self = (run_job *)driver;
    return read_record(self, range, record, &self->total, error);
}

static mis_status fingerprint(const mis_driver *driver, mis_replicate_range range,
                              mis_reader *record, mis_buffer *numbers, mis_error *error)
{
    const run_job *self = (const run_job *)driver;
    mis_spread spread = {0};
    mis_accumulator accumulator = {.spread_count = 1, .spreads = &spread};
    mis_pareto_start(&accumulator.tail, sample_count(self, driver->replicates));
    mis_run_sink drain = {.keep = self->sink != NULL ? self->sink->keep : MIS_KEEP_ESTIMATES};
    run_sums sums = {.accumulator = &accumulator, .sink = &drain};
    MIS_TRY(read_record(self, range, record, &sums, error));
    mis_accumulator_fingerprint(&accumulator, numbers);
    return MIS_OK;
}

static const mis_driver_operations operations = {1, simulate, accumulate, fingerprint};

/* A problem's key leaves out the schemes that its case defines, and the parameters that they use.
 */
static uint64_t with_own_schemes(uint64_t key, const mis_problem *problem)
{
    if (problem->own_scheme_count == 0 && problem->cutoff_fraction == NULL) {
        return key;
    }
    key = mis_hash_integer(
        key, mis_hash_integer(mis_case_key(problem->source), problem->scope.rand_key));
    for (size_t k = 0; k < problem->scope.parameter_count; k++) {
        key = mis_constant_hash(key, problem->scope.parameters[k].value);
    }
    return key;
}

/* Format 1's key had the run's own Z and task size. */
static uint64_t key_of(const run_job *self, mis_number z, uint64_t task_size)
{
    const mis_engine_options *engine = &self->engine;
    const uint64_t fields[] = {
        self->problem->key, engine->scheme,
        engine->estimator,  engine->g,
        engine->seed,       self->driver.replicates,
        task_size,          self->sink != NULL ? 1 + (uint64_t)self->sink->keep : 0};
    uint64_t key =
        mis_hash_double(mis_hash_double(mis_hash_text(0, "run"), z.sign), mis_number_log(z));
    for (size_t k = 0; k < MIS_COUNT(fields); k++) {
        key = mis_hash_integer(key, fields[k]);
    }
    return with_own_schemes(key, self->problem);
}

/* In replicates, and a whole number of batches. */
static uint64_t choose_task_size(const run_job *self)
{
    const double cost = mis_run_cost(self->problem, self->engine.scheme);
    const double share = (double)self->driver.replicates / tasks_wanted;
    double fitting = fmin(fmax(share, smallest_task / cost), largest_task / cost);
    if (self->sink != NULL) {
        fitting = fmin(fitting, task_bytes / mis_kept_draws_size(self->problem, self->draws,
                                                                 self->sink->keep));
    }
    return self->batch_size * (uint64_t)fmax(1, fitting / (double)self->batch_size);
}

static mis_status drive(run_job *self, const mis_run_facts *facts, mis_executor *executor,
                        mis_error *error)
{
    mis_driver *driver = &self->driver;
    const mis_engine_options *engine = &self->engine;
    for (size_t k = 0; k < MIS_RUN_TRACE; k++) {
        const double mark = round(pow((double)driver->replicates, (double)(k + 1) / MIS_RUN_TRACE));
        self->marks[k] = k + 1 < MIS_RUN_TRACE ? (uint64_t)mark : driver->replicates;
    }
    const uint64_t task_size = choose_task_size(self);
    driver->job.key = key_of(self, (mis_number){0}, 0);
    if (!facts->from_oracle && engine->coefficients == NULL) {
        driver->storage.format_1_key = key_of(self, engine->normaliser, task_size);
    }
    if (engine->estimator == MIS_ESTIMATOR_I || engine->coefficients != NULL) {
        mis_number_write(engine->normaliser, &driver->storage.values);
    }
    for (size_t k = 0; engine->coefficients != NULL && k < self->problem->proposal_count; k++) {
        mis_number_write(engine->coefficients[k], &driver->storage.values);
    }
    return mis_driver_run(driver, (mis_task_size){task_size, 1}, executor, error);
}

static void conclude(const run_job *self, const mis_run_facts *facts, mis_run_result *result)
{
    if (self->engine.scheme == MIS_HDM) {
        mis_run_note(result, "hDM is biased, because its partition depends on the samples");
    } else if (self->engine.scheme == MIS_N2_FIXED) {
        mis_run_note(result, "N2_fixed is biased, because it does not shuffle the proposals");
    }
    const mis_weight_sums *weights = &self->total.weights;
    mis_accumulator *accumulator = self->total.accumulator;
    mis_accumulator_conclude(accumulator, accumulator->spreads, facts, self->driver.replicates,
                             weights->sum > 0 ? weights->sum * weights->sum / weights->squares : 0,
                             result);
    if (result->pareto_k > MIS_PARETO_UNRELIABLE && facts->estimator == MIS_ESTIMATOR_I &&
        self->problem->target != NULL) {
        mis_run_note(result,
                     "they can still be sound if g is small wherever the weights are large");
    }
}

/* The coefficients belong to the oracle, which the caller frees. */
static mis_status find_coefficients(run_job *self, mis_oracle **oracle, mis_error *error)
{
    mis_engine_options *engine = &self->engine;
    const char *reason = NULL;
    MIS_TRY(mis_oracle_create(self->problem, engine->g, engine->estimator, oracle, error));
    MIS_TRY(mis_oracle_coefficients(*oracle, &engine->coefficients, &reason, error));
    if (engine->coefficients == NULL) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "optimal needs coefficients from the oracle, which has none: %s", reason);
    }
    if (engine->normaliser.sign == 0) { /* the coefficients are in units of Z */
        mis_value z;
        MIS_TRY(mis_oracle_normaliser(*oracle, &z, error));
        engine->normaliser = z.status == MIS_FINITE ? z.number : (mis_number){0};
    }
    return MIS_OK;
}

mis_status mis_run(const mis_problem *problem, const mis_run_facts *facts,
                   const mis_run_options *options, mis_executor *executor, mis_run_result *result,
                   mis_error *error)
{
    run_job self = {
        .driver = {.job.label = "sampling", .operations = &operations, .problem_count = 1},
        .problem = problem,
        .engine = {.scheme = options->scheme,
                   .estimator = facts->estimator,
                   .g = facts->g,
                   .seed = options->seed,
                   .normaliser = facts->has_normaliser ? facts->normaliser : (mis_number){0},
                   .keep_samples =
                       options->sink != NULL && options->sink->keep == MIS_KEEP_SAMPLES},
        .sink = options->sink,
        .total = {.sink = options->sink, .result = result}};
    MIS_TRY(mis_engine_check(problem, &self.engine, error));
    self.draws = mis_problem_draws(problem, options->scheme);
    self.batch_size = mis_engine_batch_size(problem);
    self.driver.replicates =
        options->replicates > 0
            ? options->replicates
            : mis_run_default_replicates(problem, options->scheme, options->effort);
    const double samples = sample_count(&self, self.driver.replicates);
    MIS_TRY(mis_driver_check_size(samples, error));
    *result = (mis_run_result){0};
    mis_arena arena = {0};
    mis_oracle *oracle = NULL;
    self.total.accumulator = mis_accumulator_create(&arena, 1, samples);
    mis_status status = self.total.accumulator == NULL ? MIS_FAIL_MEMORY(error) : MIS_OK;
    if (status == MIS_OK && options->scheme == MIS_OPTIMAL) {
        const mis_call call = mis_call_begin();
        status = mis_call_end(call, find_coefficients(&self, &oracle, error), error);
    }
    status = status == MIS_OK ? drive(&self, facts, executor, error) : status;
    if (status == MIS_OK) {
        conclude(&self, facts, result);
    }
    mis_oracle_free(oracle);
    mis_arena_clear(&arena);
    return status;
}
