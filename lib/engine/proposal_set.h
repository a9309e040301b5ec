/* Weighing: any points against any subset of the proposals. */
#ifndef MIS_ENGINE_PROPOSAL_SET_H
#define MIS_ENGINE_PROPOSAL_SET_H

#include "base/mixture.h"
#include "density/density.h"

/* Immutable. It packs normal and Student t proposals for the vector kernels. */
typedef struct {
    size_t count;
    size_t dimension;
    const mis_density *const *proposals;
    bool anchors;              /* some proposal's samples may need them */
    const mis_mixture *packed; /* null if the proposals have no form in common */
    bool draws_packed;         /* the kernels draw the samples too */
} mis_proposal_set;

/* The list of proposals is copied; the densities must outlive the set. */
mis_status mis_proposal_set_create(mis_arena *arena, size_t count,
                                   const mis_density *const *proposals,
                                   const mis_proposal_set **set, mis_error *error);

/* Fails unless proposal k can be sampled. */
mis_status mis_proposal_set_check(const mis_proposal_set *set, size_t k, mis_error *error);

/* The log of the mean of the members' densities at each point. Members may repeat, and null
 * stands for proposals 0 ... count - 1. */
void mis_proposal_set_weigh(const mis_proposal_set *set, const size_t *members, size_t count,
                            const mis_points *points, double *log_mean);

/* Scratch space for the operations below, in which each point has proposals of its own. */
typedef struct mis_sorter mis_sorter;

/* For up to `capacity` points at a time. Null if the arena fails. */
mis_sorter *mis_sorter_create(mis_arena *arena, const mis_proposal_set *set, size_t capacity);

/* Draws point n from proposal[n]. Without room for anchors, the points are only rounded. */
void mis_proposal_set_sample(const mis_proposal_set *set, mis_sorter *sorter,
                             const size_t *proposal, mis_random *random, mis_points *points);

/* The log density of proposal[n] at point n. */
void mis_proposal_set_weigh_own(const mis_proposal_set *set, mis_sorter *sorter,
                                const size_t *proposal, const mis_points *points,
                                double *log_density);

/* As mis_proposal_set_weigh, against each point's own span of the members. */
void mis_proposal_set_weigh_spans(const mis_proposal_set *set, mis_sorter *sorter,
                                  const mis_members *spans, const mis_points *points,
                                  double *log_mean);

#endif
