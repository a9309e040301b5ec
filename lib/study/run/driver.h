/* The one loop over replicates, which static schemes, adaptive methods and experiments share. It
 * cuts the replicates into tasks, and makes their records fit to outlive the build. */
#ifndef MIS_STUDY_RUN_DRIVER_H
#define MIS_STUDY_RUN_DRIVER_H

#include "base/job.h"
#include "study/effort.h"

/* Replicates first ... end - 1 of one of the driver's problems. */
typedef struct {
    size_t problem;
    uint64_t first;
    uint64_t end;
} mis_replicate_range;

typedef struct mis_driver mis_driver;

/* Checkpoints store the records, so a change to their layout or meaning needs a new version. */
typedef struct {
    uint32_t version;
    mis_status (*simulate)(const mis_driver *driver, mis_replicate_range range, mis_buffer *record,
                           mis_error *error);
    mis_status (*accumulate)(mis_driver *driver, mis_replicate_range range, mis_reader *record,
                             mis_error *error);

    /* As in mis_job_storage. */
    mis_status (*fingerprint)(const mis_driver *driver, mis_replicate_range range,
                              mis_reader *record, mis_buffer *numbers, mis_error *error);
} mis_driver_operations;

/* A kind of run embeds this as its first member, and sets the job's label and key, and the
 * storage's values and format_1_key. */
struct mis_driver {
    mis_job job;
    mis_job_storage storage;
    const mis_driver_operations *operations;
    uint64_t replicates; /* of each problem */
    size_t problem_count;
};

/* Every `tasks` tasks of a problem cover `replicates` replicates, as evenly as may be. */
typedef struct {
    uint64_t replicates;
    uint64_t tasks;
} mis_task_size;

/* It releases the storage's values. */
mis_status mis_driver_run(mis_driver *driver, mis_task_size size, mis_executor *executor,
                          mis_error *error);

/* MIS_LIMIT if the samples of a run could not be counted in 64 bits. */
mis_status mis_driver_check_size(double samples, mis_error *error);

/* What an effort may spend on a run. */
typedef struct {
    double operations;
    double fewest; /* replicates */
    double most;
} mis_run_budget;

/* The largest of 1, 2, 5, 10, ... replicates that the budget affords at this cost for each. */
uint64_t mis_driver_replicates(mis_run_budget budget, double cost);

#endif
