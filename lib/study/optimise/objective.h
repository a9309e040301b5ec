/* The objective at a choice. A problem and its oracle are kept for as long as only the shares and
 * the partition change, and so is the variance of each subset. */
#ifndef MIS_STUDY_OPTIMISE_OBJECTIVE_H
#define MIS_STUDY_OPTIMISE_OBJECTIVE_H

#include "oracle/oracle.h"
#include "study/optimise/space.h"

/* Work is counted in problems that are bound and solved. These are the shares of that for a
 * scheme on tables that exist, and for a partition whose subsets are known. */
#define MIS_WORK_OF_SCHEME 0.2
#define MIS_WORK_OF_SUM    0.003

typedef struct {
    uint64_t key; /* 0 for a free slot */
    mis_value part;
} mis_subset_entry;

/* Set the first two members, and clear it whatever the outcome. */
typedef struct {
    const mis_choice_space *space;
    size_t g;

    double work;
    uint64_t evaluations;
    uint64_t invalid; /* of those, at which the case is bad input */
    uint64_t undecided;
    uint64_t unbounded; /* infinite on the side that is sought */
    bool strained;      /* an oracle was, at the last choice */
    bool heuristic;     /* some value rested on evidence */
    mis_error fault;    /* the first reason why a choice had no finite value */
    mis_value value;    /* at the last choice; its strings last until the next */

    /* The rest is private. */
    uint64_t key; /* of the parameters and the samples */
    uint64_t uses;
    mis_arena arena;
    mis_arena scratch;
    mis_problem *bound;
    mis_problem *problem; /* that, with the samples chosen; null if the case is bad input there */
    mis_oracle *oracle;
    const mis_claim *claim;
    mis_value *values; /* of its quantities */
    bool has_values;
    mis_constant *shares;
    size_t subset_count;
    size_t subset_slots;
    mis_subset_entry *subsets;
} mis_objective;

void mis_objective_clear(mis_objective *objective);

/* Sets the choice's score. A choice at which the case is bad input has none, and is no failure. */
mis_status mis_objective_score(mis_objective *objective, mis_choice *choice, mis_error *error);

/* The value as `exact` would give it, from a new oracle. A null choice is the case as given, and
 * then bad input is a failure. `biased` gets the name of a biased scheme of the formula, or null.
 */
mis_status mis_objective_confirm(mis_objective *objective, const mis_choice *choice,
                                 const char **biased, mis_error *error);

/* What these proposals add to pDM as subset p, for the parameters and the samples of the last
 * score. They are in increasing order. */
mis_status mis_objective_subset(mis_objective *objective, size_t p, const size_t *members,
                                mis_value *part, mis_error *error);

/* Whether a quantity changes with the shares or the partition that are chosen. */
bool mis_quantity_takes_shares(const mis_choice_space *space, mis_quantity quantity);
bool mis_quantity_takes_partition(const mis_choice_space *space, mis_quantity quantity);

#endif
