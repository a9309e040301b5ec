#include "study/reproduce/simulate.h"

#include "base/hash.h"
#include "base/number.h"
#include "study/run/driver.h"

#include <math.h>

/* Operations in a task: some tens of milliseconds. */
static const double task_cost = 5e7;

enum {
    MOST_KEPT = 1 << 26 /* values of single runs, in one part */
};

_Static_assert(sizeof(mis_sample_moments) == 32, "checkpoints store it");

/* The driver's problems are the request's setups. */
typedef struct {
    mis_driver driver;
    const mis_part_request *request;
    mis_observations *observations;
} part_job;

typedef struct {
    mis_observer observer;
    const mis_part *part;
    mis_observations *observations;
} collector;

static bool keeps_values(const mis_part_request *request, size_t entry)
{
    const mis_part *part = request->part;
    const mis_measure *measure = part->measures[mis_part_locate(part, entry).measure];
    const bool resampled = measure->kind == MIS_SUMMARY_MEAN &&
                           part->published[entry].text != NULL &&
                           measure->observable != MIS_OBSERVABLE_EVALUATIONS &&
                           request->runs >= MIS_FEW_RUNS && request->runs <= MIS_MOST_RESAMPLED &&
                           part->paper_runs > 0 && part->paper_runs <= MIS_MOST_RESAMPLED;
    return resampled || measure->kind == MIS_SUMMARY_MEDIAN;
}

static mis_observations *create_observations(mis_arena *arena, const mis_part_request *request,
                                             uint64_t runs)
{
    const size_t count = mis_part_entry_count(request->part);
    mis_observations *observations = MIS_NEW(arena, mis_observations, count);
    for (size_t k = 0; observations != NULL && k < count; k++) {
        observations[k].values = keeps_values(request, k) ? MIS_NEW(arena, double, runs) : NULL;
    }
    return observations;
}

static void see(mis_observer *observer, size_t value, size_t scheme, const double *seen)
{
    const collector *self = (const collector *)observer;
    for (size_t m = 0; m < self->part->measure_count; m++) {
        mis_observations *observed =
            &self->observations[mis_part_entry(self->part, m, value, scheme)];
        const double x = seen[self->part->measures[m]->observable];
        if (isnan(x)) {
            continue;
        }
        if (observed->values != NULL) {
            observed->values[observed->moments.count] = x;
        }
        mis_sample_moments_add(&observed->moments, x);
    }
}

static mis_status simulate(const mis_driver *driver, mis_replicate_range range, mis_buffer *record,
                           mis_error *error)
{
    const mis_part_request *request = ((const part_job *)driver)->request;
    mis_arena arena = {0};
    collector sink = {
        {see}, request->part, create_observations(&arena, request, range.end - range.first)};
    const mis_status status = arena.failed
                                  ? MIS_FAIL_MEMORY(error)
                                  : mis_setup_run(request->part, &request->setups[range.problem],
                                                  request->seed, range, &sink.observer, error);
    for (size_t k = 0; status == MIS_OK && k < mis_part_entry_count(request->part); k++) {
        const mis_observations *observed = &sink.observations[k];
        mis_buffer_append(record, &observed->moments, sizeof observed->moments);
        if (observed->values != NULL) {
            mis_buffer_append(record, observed->values, observed->moments.count * sizeof(double));
        }
    }
    mis_arena_clear(&arena);
    return status;
}

static mis_status accumulate(mis_driver *driver, mis_replicate_range range, mis_reader *record,
                             mis_error *error)
{
    (void)range;
    const part_job *self = (const part_job *)driver;
    for (size_t k = 0; k < mis_part_entry_count(self->request->part); k++) {
        mis_observations *observed = &self->observations[k];
        mis_sample_moments moments;
        mis_reader_take(record, &moments, sizeof moments);
        if (moments.count > self->request->runs - observed->moments.count) {
            return MIS_FAIL(error, MIS_IO, "a record of \"%s\" holds too many runs",
                            driver->job.label);
        }
        if (observed->values != NULL) {
            mis_reader_take(record, observed->values + observed->moments.count,
                            moments.count * sizeof(double));
        }
        mis_sample_moments_merge(&observed->moments, &moments);
    }
    return MIS_OK;
}

/* The largest value of each entry that the task saw. The errors among them show any change in the
 * true values, and show it against the errors' own size, which suits a true value of 0. */
static mis_status fingerprint(const mis_driver *driver, mis_replicate_range range,
                              mis_reader *record, mis_buffer *numbers, mis_error *error)
{
    (void)range;
    (void)error;
    const mis_part_request *request = ((const part_job *)driver)->request;
    for (size_t k = 0; k < mis_part_entry_count(request->part); k++) {
        mis_sample_moments moments;
        mis_reader_take(record, &moments, sizeof moments);
        for (uint64_t n = 0; keeps_values(request, k) && n < moments.count && !record->failed;
             n++) {
            double value = 0;
            mis_reader_take(record, &value, sizeof value);
        }
        if (moments.count > 0) {
            mis_number_write(mis_number_from_double(moments.largest), numbers);
        }
    }
    return MIS_OK;
}

static const mis_driver_operations operations = {1, simulate, accumulate, fingerprint};

static uint64_t key_of(const mis_part_request *request, size_t setup_count, bool format_1)
{
    const mis_part *part = request->part;
    uint64_t key = mis_hash_integer(mis_hash_text(request->seed, "experiment"), request->runs);
    for (size_t k = 0; k < setup_count; k++) {
        const mis_setup *setup = &request->setups[k];
        key = mis_hash_integer(key, setup->problem->key);
        key = format_1 ? mis_hash_double(key, mis_number_log(setup->normaliser)) : key;
        if (setup->problem->adaptive_count > 0) {
            key = mis_hash_integer(key, mis_adaptive_key(&setup->settings));
        }
    }
    for (size_t k = 0; k < part->value_count; k++) {
        key = mis_hash_double(key, part->numbers[k]);
    }
    for (size_t k = 0; k < part->mean_count; k++) {
        key = mis_hash_double(key, part->mean[k]);
    }
    for (size_t k = 0; k < part->schemes.count; k++) {
        key = mis_hash_integer(key, part->schemes.items[k]);
    }
    for (size_t k = 0; k < part->measure_count; k++) {
        key = mis_hash_text(key, part->measures[k]->name);
    }
    for (size_t k = 0; k < mis_part_entry_count(part); k++) {
        key = mis_hash_integer(key, keeps_values(request, k));
    }
    return mis_hash_integer(key, part->merges);
}

static mis_status check_size(const mis_part_request *request, mis_error *error)
{
    double kept = 0;
    for (size_t k = 0; k < mis_part_entry_count(request->part); k++) {
        kept += keeps_values(request, k) ? (double)request->runs : 0;
    }
    if (kept > MOST_KEPT) {
        return MIS_FAIL(error, MIS_LIMIT, "%s: it would keep %.3g values; the limit is %d",
                        request->label, kept, MOST_KEPT);
    }
    return MIS_OK;
}

mis_status mis_part_simulate(mis_arena *arena, const mis_part_request *request,
                             mis_executor *executor, mis_observations **observations,
                             mis_error *error)
{
    MIS_TRY(check_size(request, error));
    const mis_part *part = request->part;
    const size_t setup_count = part->merges ? 1 : part->value_count;
    *observations = create_observations(arena, request, request->runs);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    part_job self = {
        .driver = {.job = {.label = request->label, .key = key_of(request, setup_count, false)},
                   .storage.format_1_key = key_of(request, setup_count, true),
                   .operations = &operations,
                   .replicates = request->runs,
                   .problem_count = setup_count},
        .request = request,
        .observations = *observations};
    mis_job_storage *storage = &self.driver.storage;
    double cost = 0;
    for (const mis_setup *setup = request->setups; setup < request->setups + setup_count; setup++) {
        cost = fmax(cost, mis_setup_cost(part, setup));
        storage->format_1_key = setup->from_oracle ? 0 : storage->format_1_key;
        mis_number_write(setup->normaliser, &storage->values);
    }
    const double runs = (double)request->runs;
    const mis_task_size size = {request->runs, (uint64_t)fmin(runs, ceil(runs * cost / task_cost))};
    return mis_driver_run(&self.driver, size, executor, error);
}
