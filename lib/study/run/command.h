/* The state of the command `run`, which its two kinds of case share. */
#ifndef MIS_STUDY_RUN_COMMAND_H
#define MIS_STUDY_RUN_COMMAND_H

#include "study/run/data_files.h"

typedef struct {
    mis_study *study;
    const mis_problem *problem;
    size_t first_g; /* the one that --g names, or all, or one for the estimator of Z */
    size_t g_count;
    mis_data_files data;
} mis_runner;

/* Opens the data files, for so many schemes and so many blocks in a replicate. */
mis_status mis_runner_open(mis_runner *runner, size_t scheme_count, size_t blocks, size_t draws,
                           mis_error *error);

/* The columns of every run. A plain run adds `cost`, and an adaptive one adds its own. */
#define MIS_RUN_COLUMNS                                                                            \
    "case g scheme estimator replicates mean variance mse bias ess pareto_k target_evaluations "   \
    "proposal_evaluations reason"

/* The cells of those columns. `scheme` is its name, or that of a denominator. */
void mis_runner_add_row(const mis_runner *runner, const mis_run_facts *facts, const char *scheme,
                        const mis_run_result *result);

/* For a case with an `adaptive` mapping, and for --settle. The tables "errors", "paths" and
 * "subsets" hold what their figures show. */
mis_status mis_runner_adapt(mis_runner *runner, mis_error *error);

#endif
