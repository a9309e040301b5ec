/* A proposal set's operations on points with proposals of their own, for densities of any kind. The
 * points are sorted by proposal, so that each density still gets them in a batch. */
#ifndef MIS_ENGINE_SORTER_H
#define MIS_ENGINE_SORTER_H

#include "engine/proposal_set.h"

void mis_sorter_sample(mis_sorter *sorter, const mis_proposal_set *set, const size_t *proposal,
                       mis_random *random, mis_points *points);

/* A proposal number of set->count stands for a density of zero. */
void mis_sorter_evaluate(mis_sorter *sorter, const mis_proposal_set *set, const size_t *proposal,
                         const mis_points *points, double *log_density);

void mis_sorter_weigh(mis_sorter *sorter, const mis_proposal_set *set, const mis_members *spans,
                      const mis_points *points, double *log_mean);

#endif
