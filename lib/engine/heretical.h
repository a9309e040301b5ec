/* The partition rule of heretical MIS (Elvira et al. 2016, Algorithm 1). The subsets are chosen
 * after the samples are seen, so the estimator that weighs by them is biased. */
#ifndef MIS_ENGINE_HERETICAL_H
#define MIS_ENGINE_HERETICAL_H

#include "problem/problem.h"

/* A workspace, for one thread at a time. */
typedef struct mis_heretical_search mis_heretical_search;

/* It takes the proposals, the sizes of the subsets and the fraction from the problem, which must
 * outlive it. MIS_INVALID if the problem has no partition. */
mis_status mis_heretical_search_create(mis_arena *arena, const mis_problem *problem,
                                       mis_heretical_search **result, mis_error *error);

/* Partitions one block. Point n comes from proposal n, and log_weights[n] is its weight under N1.
 * `members` gets N proposal numbers, subset after subset. The result is the number of proposal
 * evaluations that the search asks for, which come on top of those of pDM. */
uint64_t mis_heretical_search_partition(mis_heretical_search *self, const mis_points *points,
                                        const double *log_weights, mis_random *random,
                                        size_t *members);

#endif
