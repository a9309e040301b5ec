/* The engine at one point of a sweep. */
#ifndef MIS_STUDY_SWEEP_SIMULATE_H
#define MIS_STUDY_SWEEP_SIMULATE_H

#include "study/sweep/sweep.h"

/* The record holds one call of mis_solutions_write, and nothing else. This appends a value for each
 * of its solutions: the sample variance, or undecided with the reason why there is none. */
mis_status mis_sweep_simulate(const mis_problem *problem, const mis_sweep_options *options,
                              mis_buffer *record, mis_error *error);

#endif
