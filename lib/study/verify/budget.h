/* How many replicates each check gets. Work is counted in operations, of which a core does roughly
 * a thousand million a second. */
#ifndef MIS_STUDY_VERIFY_BUDGET_H
#define MIS_STUDY_VERIFY_BUDGET_H

#include "judge/sampler.h"
#include "judge/trial.h"
#include "study/effort.h"

/* The work of a replicate with so many evaluations of proposals; NaN stands for N^2 a block. */
double mis_budget_cost(const mis_problem *problem, double proposal_evaluations);

/* No trial of the problem gets more replicates than this. */
double mis_budget_most_replicates(mis_effort effort, const mis_problem *problem);

uint64_t mis_budget_trial(mis_effort effort, const mis_problem *problem, const mis_trial *trial);

/* Replicates of N1, for the sampler checks. */
uint64_t mis_budget_samplers(mis_effort effort, const mis_problem *problem,
                             const mis_samplers *samplers);

#endif
