/* How a scheme with a formula allots a block's draws to the techniques: the law of their counts. */
#ifndef MIS_ORACLE_PATTERNS_ALLOCATION_H
#define MIS_ORACLE_PATTERNS_ALLOCATION_H

#include "oracle/patterns/pool.h"
#include "problem/problem.h"
#include "problem/schemes/weighting.h"

typedef struct {
    mis_selection selection;
    size_t draws;
    mis_weighting weighting;
    bool by_counts; /* a term depends on the drawn counts, and they vary */
    bool rational;  /* the shares are fractions, and not the doubles nearest to something else */

    /* In this pool, and in any pick from it, a member's `group` is a technique's number. It has
     * those whose share is not zero, each with its samples as the case gives them. */
    mis_pool kept;
    const mis_chance *shares; /* by place in `kept` */
    mis_pool support;         /* the groups of those */

    /* For each technique. */
    const size_t *group_of;
    const size_t *place_of;
    const double *log_expected;

    /* Under `each` and `systematic`: the counts change at so many values of U, less one. */
    size_t interval_count;
    const mis_chance *intervals;
    const size_t *wholes; /* by place: the whole part of draws times the summed shares */
    const size_t *ranks;  /* and how many of the intervals lie below its fractional part */
} mis_allocation;

/* `group_of` is for each of the N proposals, which are in so many groups. */
mis_status mis_allocation_create(mis_arena *arena, const mis_problem *problem,
                                 const mis_scheme_descriptor *scheme, const size_t *group_of,
                                 size_t group_count, mis_allocation *allocation, mis_error *error);

/* These run through every vector of counts, as a pick from `kept`, and are false when there is none
 * left. The pick must have room for all the kept techniques. */
bool mis_allocation_first(const mis_allocation *allocation, mis_pick *counts);
bool mis_allocation_next(const mis_allocation *allocation, mis_pick *counts);

/* Upper bounds on the number of those vectors, and on their members in all. */
void mis_allocation_measure(const mis_allocation *allocation, double *vectors, double *members);

#endif
