/* A task's record holds a summary of each of its batches, and the fold merges them one by one. So
 * the results do not depend on the size of the tasks, which a sink changes. */
#include "study/run/run.h"

#include "base/hash.h"
#include "oracle/oracle.h"
#include "study/run/cost.h"
#include "study/run/parcel.h"
#include "study/run/pareto.h"
#include "study/run/summary.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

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
    uint64_t aim_moved;
} batch_totals;

typedef struct {
    mis_job job;
    const mis_problem *problem;
    mis_engine_options engine;
    mis_run_sink *sink;
    uint64_t replicates;
    uint64_t batch_size;
    uint64_t task_size;            /* in replicates, and a whole number of batches */
    uint64_t marks[MIS_RUN_TRACE]; /* the trace's counts of replicates; the last is the whole run */

    /* The rest is the fold's. */
    mis_spread spread;
    mis_weight_sums weights;
    mis_pareto tail;
    double target_evaluations;
    double proposal_evaluations;
    bool aim_moved;
    mis_run_result *result;
} run_job;

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static double sample_count(const mis_problem *problem, uint64_t replicates)
{
    return (double)replicates * (double)problem->proposal_count * (double)problem->blocks;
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
        to = least(next_mark(self, from), end);
        const mis_spread spread = mis_spread_of(draws, from - first, to - first);
        mis_buffer_append(record, &spread, sizeof spread);
    }
    const size_t count = draws->replicate_count * draws->term_count;
    const batch_totals totals = {mis_weight_sums_of(count, draws->log_weights),
                                 draws->target_evaluations, draws->proposal_evaluations,
                                 draws->aim_moved};
    mis_buffer_append(record, &totals, sizeof totals);
    mis_pareto_add(tail, count, draws->log_weights);
    if (self->sink != NULL) {
        mis_parcel_write(draws, self->sink->keep, record);
    }
}

static mis_status record_task(const run_job *self, mis_engine *engine, uint64_t task,
                              mis_buffer *record, mis_error *error)
{
    mis_pareto tail;
    mis_pareto_start(&tail, sample_count(self->problem, self->replicates));
    const uint64_t end = least((task + 1) * self->task_size, self->replicates);
    for (uint64_t first = task * self->task_size; first < end; first += self->batch_size) {
        mis_draws draws;
        MIS_TRY(mis_engine_draw(engine, first / self->batch_size,
                                least(self->batch_size, end - first), &draws, error));
        record_batch(self, first, &draws, &tail, record);
    }
    mis_pareto_trim(&tail);
    mis_buffer_append(record, &tail.count, sizeof tail.count);
    mis_buffer_append(record, tail.logs, tail.count * sizeof(double));
    return MIS_OK;
}

static mis_status run_task(const mis_job *job, uint64_t task, mis_buffer *record, mis_error *error)
{
    const run_job *self = (const run_job *)job;
    mis_engine *engine = NULL;
    MIS_TRY(mis_engine_create(self->problem, &self->engine, &engine, error));
    const mis_status status = record_task(self, engine, task, record, error);
    mis_engine_free(engine);
    return status;
}

static mis_status fold_batch(run_job *self, uint64_t first, uint64_t end, mis_reader *record,
                             mis_error *error)
{
    for (uint64_t from = first, mark = 0; from < end; from = mark) {
        mis_spread spread;
        mis_reader_take(record, &spread, sizeof spread);
        mis_spread_merge(&self->spread, &spread);
        mark = next_mark(self, from);
        if (mark <= end && self->spread.count >= 2) {
            self->result->trace[self->result->trace_count++] = (mis_run_point){
                mark, mis_spread_mean(&self->spread), mis_spread_variance(&self->spread)};
        }
    }
    batch_totals totals;
    mis_reader_take(record, &totals, sizeof totals);
    mis_weight_sums_merge(&self->weights, &totals.weights);
    self->target_evaluations += (double)totals.target_evaluations;
    self->proposal_evaluations += (double)totals.proposal_evaluations;
    self->aim_moved |= totals.aim_moved != 0;
    if (self->sink == NULL) {
        return MIS_OK;
    }
    return mis_parcel_deliver(self->problem, first, end - first, record, self->sink, error);
}

static mis_status fold_task(mis_job *job, uint64_t task, mis_reader *record, mis_error *error)
{
    run_job *self = (run_job *)job;
    const uint64_t end = least((task + 1) * self->task_size, self->replicates);
    for (uint64_t first = task * self->task_size; first < end; first += self->batch_size) {
        MIS_TRY(fold_batch(self, first, least(first + self->batch_size, end), record, error));
    }
    size_t count = 0;
    double logs[MIS_PARETO_TAIL + 1];
    mis_reader_take(record, &count, sizeof count);
    count = least(count, MIS_COUNT(logs));
    mis_reader_take(record, logs, count * sizeof(double));
    mis_pareto_add(&self->tail, count, logs);
    return MIS_OK;
}

static uint64_t hash_number(uint64_t key, mis_number x)
{
    return mis_hash_double(mis_hash_double(key, x.sign), mis_number_log(x));
}

static uint64_t key_of(const run_job *self)
{
    const mis_engine_options *engine = &self->engine;
    const uint64_t fields[] = {
        self->problem->key, engine->scheme,
        engine->estimator,  engine->g,
        engine->seed,       self->replicates,
        self->task_size,    self->sink != NULL ? 1 + (uint64_t)self->sink->keep : 0};
    uint64_t key = hash_number(mis_hash_text(0, "run"), engine->normaliser);
    for (size_t k = 0; k < MIS_COUNT(fields); k++) {
        key = mis_hash_integer(key, fields[k]);
    }
    for (size_t k = 0; engine->coefficients != NULL && k < self->problem->proposal_count; k++) {
        key = hash_number(key, engine->coefficients[k]);
    }
    return key;
}

static void plan(run_job *self)
{
    const mis_problem *problem = self->problem;
    const double cost = mis_run_cost(problem, self->engine.scheme);
    const double share = (double)self->replicates / tasks_wanted;
    double fitting = fmin(fmax(share, smallest_task / cost), largest_task / cost);
    if (self->sink != NULL) {
        fitting = fmin(fitting, task_bytes / mis_parcel_size(problem, self->sink->keep));
    }
    self->batch_size = mis_engine_batch_size(problem);
    self->task_size = self->batch_size * (uint64_t)fmax(1, fitting / (double)self->batch_size);
    for (size_t k = 0; k < MIS_RUN_TRACE; k++) {
        const double mark = round(pow((double)self->replicates, (double)(k + 1) / MIS_RUN_TRACE));
        self->marks[k] = k + 1 < MIS_RUN_TRACE ? (uint64_t)mark : self->replicates;
    }
    self->job = (mis_job){.label = "sampling",
                          .key = key_of(self),
                          .task_count = (self->replicates - 1) / self->task_size + 1,
                          .run = run_task,
                          .fold = fold_task};
    mis_pareto_start(&self->tail, sample_count(problem, self->replicates));
}

void mis_run_note(mis_run_result *result, const char *text)
{
    const size_t used = strlen(result->note);
    snprintf(result->note + used, sizeof result->note - used, "%s%s", used > 0 ? "; " : "", text);
}

static void write_notes(const run_job *self, mis_run_result *result)
{
    if (self->engine.scheme == MIS_HDM) {
        mis_run_note(result, "hDM is biased, because its partition depends on the samples");
    } else if (self->engine.scheme == MIS_N2_FIXED) {
        mis_run_note(result, "N2_fixed is biased, because it does not shuffle the proposals");
    }
    if (self->weights.sum == 0) {
        mis_run_note(result,
                     "every weight is zero, so the samples say nothing of the integral's size");
    } else if (result->undefined > 0) {
        char text[120];
        snprintf(text, sizeof text,
                 "%" PRIu64 " replicates have no weight and so no estimate, and are left out",
                 result->undefined);
        mis_run_note(result, text);
    }
    if (result->pareto_k > 0.7) {
        mis_run_note(result, "Pareto k is above 0.7, so the mean and the variance are unreliable");
        if (self->engine.estimator == MIS_ESTIMATOR_I && self->problem->target != NULL) {
            mis_run_note(result, "that is, unless g is small wherever the weights are large");
        }
    }
    if (self->aim_moved) {
        mis_run_note(result, "`redraw` changes the true value, so there is no mse");
    }
}

static void conclude(run_job *self, const mis_run_facts *facts, mis_run_result *result)
{
    const mis_spread *spread = &self->spread;
    const mis_weight_sums *weights = &self->weights;
    const double replicates = (double)self->replicates;
    result->replicates = self->replicates;
    result->undefined = self->replicates - spread->count;
    result->has_mean = spread->count > 0;
    result->has_variance = spread->count > 1;
    result->has_mse = result->has_mean && facts->has_truth && !self->aim_moved;
    result->mean = mis_spread_mean(spread);
    if (result->has_variance) {
        result->variance = mis_spread_variance(spread);
    }
    if (result->has_mse) {
        result->mse = mis_spread_mse(spread, facts->truth);
    }
    result->ess =
        weights->sum > 0 ? weights->sum * weights->sum / weights->squares / replicates : 0;
    result->pareto_k = mis_pareto_shape(&self->tail);
    result->target_evaluations = self->target_evaluations / replicates;
    result->proposal_evaluations = self->proposal_evaluations / replicates;
    write_notes(self, result);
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
        .problem = problem,
        .engine = {.scheme = options->scheme,
                   .estimator = facts->estimator,
                   .g = facts->g,
                   .seed = options->seed,
                   .normaliser = facts->has_normaliser ? facts->normaliser : (mis_number){0},
                   .keep_samples =
                       options->sink != NULL && options->sink->keep == MIS_KEEP_SAMPLES},
        .sink = options->sink,
        .replicates = options->replicates,
        .result = result};
    MIS_TRY(mis_engine_check(problem, &self.engine, error));
    if (self.replicates == 0) {
        self.replicates = mis_run_default_replicates(problem, options->scheme, options->effort);
    }
    if (sample_count(problem, self.replicates) > MIS_RUN_SAMPLES) {
        return MIS_FAIL(error, MIS_LIMIT, "a run of %g samples is past the limit of %g",
                        sample_count(problem, self.replicates), MIS_RUN_SAMPLES);
    }
    *result = (mis_run_result){0};
    mis_oracle *oracle = NULL;
    mis_status status =
        options->scheme == MIS_OPTIMAL ? find_coefficients(&self, &oracle, error) : MIS_OK;
    if (status == MIS_OK) {
        plan(&self);
        status = mis_job_execute(&self.job, executor, error);
    }
    if (status == MIS_OK) {
        conclude(&self, facts, result);
    }
    mis_oracle_free(oracle);
    return status;
}
