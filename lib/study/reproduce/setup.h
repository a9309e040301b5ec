/* One value of a part, bound and ready to run, and the runs themselves. */
#ifndef MIS_STUDY_REPRODUCE_SETUP_H
#define MIS_STUDY_REPRODUCE_SETUP_H

#include "adaptive/settings.h"
#include "adaptive/weighted_sums.h"
#include "study/reproduce/experiment.h"
#include "study/run/driver.h"

typedef struct {
    mis_problem *problem;
    mis_adaptive_settings settings; /* if the problem is adaptive */
    mis_functions functions;
    mis_number normaliser;
    bool from_oracle; /* as in mis_run_facts */
    double *truths;   /* for each axis or g */
} mis_setup;

/* The truths live in the arena. Free the problem whatever the outcome. */
mis_status mis_setup_create(mis_arena *arena, const mis_part *part, size_t value, mis_effort effort,
                            mis_setup *setup, mis_error *error);

/* A rough count of the operations in one run of all the part's schemes. */
double mis_setup_cost(const mis_part *part, const mis_setup *setup);

/* Takes what each run shows, by mis_observable. NaN stands for an estimate that does not exist. */
typedef struct mis_observer mis_observer;
struct mis_observer {
    void (*see)(mis_observer *observer, size_t value, size_t scheme, const double *seen);
};

/* The range's problem is the number of the part's value; a part that merges does all its values in
 * each run. */
mis_status mis_setup_run(const mis_part *part, const mis_setup *setup, uint64_t seed,
                         mis_replicate_range range, mis_observer *observer, mis_error *error);

#endif
