#include "study/run/driver.h"

#include <math.h>
#include <stddef.h>

static const double most_samples = 1e18;

/* Tasks take the problems in turn, so that the time left can be told from the time gone even where
 * one problem costs far more than another. The plan is a mis_task_size. */
static mis_replicate_range range_of(const mis_driver *driver, uint64_t task)
{
    const uint64_t *plan = driver->storage.plan;
    const uint64_t turn = task / driver->problem_count;
    const uint64_t end = (turn + 1) * plan[0] / plan[1];
    return (mis_replicate_range){.problem = task % driver->problem_count,
                                 .first = turn * plan[0] / plan[1],
                                 .end = end < driver->replicates ? end : driver->replicates};
}

static mis_status run(const mis_job *job, uint64_t task, mis_buffer *record, mis_error *error)
{
    const mis_driver *driver = (const mis_driver *)job;
    return driver->operations->simulate(driver, range_of(driver, task), record, error);
}

static mis_status fold(mis_job *job, uint64_t task, mis_reader *record, mis_error *error)
{
    mis_driver *driver = (mis_driver *)job;
    return driver->operations->accumulate(driver, range_of(driver, task), record, error);
}

static mis_status fingerprint(const mis_job_storage *storage, uint64_t task, mis_reader *record,
                              mis_buffer *numbers, mis_error *error)
{
    const mis_driver *driver =
        (const mis_driver *)((const char *)storage - offsetof(mis_driver, storage));
    return driver->operations->fingerprint(driver, range_of(driver, task), record, numbers, error);
}

mis_status mis_driver_run(mis_driver *driver, mis_task_size size, mis_executor *executor,
                          mis_error *error)
{
    mis_job_storage *storage = &driver->storage;
    storage->version = driver->operations->version;
    storage->plan[0] = size.replicates;
    storage->plan[1] = size.tasks;
    storage->fingerprint = fingerprint;
    storage->trial_count = driver->problem_count;
    const uint64_t turns = (driver->replicates * size.tasks - 1) / size.replicates + 1;
    driver->job.task_count = turns * driver->problem_count;
    driver->job.run = run;
    driver->job.fold = fold;
    driver->job.storage = storage;
    const mis_status status = storage->values.failed
                                  ? MIS_FAIL_MEMORY(error)
                                  : mis_job_execute(&driver->job, executor, error);
    mis_buffer_clear(&storage->values);
    return status;
}

mis_status mis_driver_check_size(double samples, mis_error *error)
{
    return samples <= most_samples
               ? MIS_OK
               : MIS_FAIL(error, MIS_LIMIT, "a run of %g samples is past the limit of %g", samples,
                          most_samples);
}

uint64_t mis_driver_replicates(mis_run_budget budget, double cost)
{
    const double limit = fmax(budget.fewest, fmin(budget.operations / cost, budget.most));
    uint64_t decade = 1;
    while (10 * (double)decade <= limit) {
        decade *= 10;
    }
    return decade * (5 * (double)decade <= limit ? 5 : 2 * (double)decade <= limit ? 2 : 1);
}
