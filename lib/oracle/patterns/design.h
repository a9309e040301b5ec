/* What a scheme's descriptor means for one problem, in the oracle's own terms. */
#ifndef MIS_ORACLE_PATTERNS_DESIGN_H
#define MIS_ORACLE_PATTERNS_DESIGN_H

#include "oracle/patterns/allocation.h"
#include "oracle/patterns/pattern.h"
#include "oracle/survey.h"

typedef enum {
    MIS_DESIGN_NONE = 0, /* a heretical partition, away from its exact limits */
    MIS_DESIGN_PARTS,    /* a pattern in each of some given subsets */
    MIS_DESIGN_DEALT,    /* the same, in subsets that are dealt at random */
    MIS_DESIGN_IN_ORDER, /* over the unused proposals, which are not shuffled */
    MIS_DESIGN_FORMULA   /* a heuristic or a denominator, unless it restates a pattern */
} mis_design_kind;

typedef struct {
    mis_pattern pattern;
    mis_pool pool; /* when dealt, only its total is known */
} mis_subset;

typedef struct mis_weight_analysis mis_weight_analysis;

typedef struct {
    mis_design_kind kind;
    const char *name;
    const mis_problem *problem;
    const size_t *group_of;
    mis_pool all;
    size_t draws; /* in a block */
    size_t part_count;
    const mis_subset *parts;
    bool conditional; /* N2_printed: the variance given the indices, and not that of their mean */
    bool controlled;  /* optimal: N3 with the proposals as control variates */
    const mis_allocation *allocation; /* null unless the scheme has a formula */
    mis_weight_analysis *analysis;    /* of that formula, which the oracle adds: see finiteness.h */
    double proposal_evaluations;      /* expected, in one block; NaN if there is no such number */
} mis_design;

/* Whether two schemes amount to the same on every problem. */
bool mis_design_same(const mis_scheme_descriptor *a, const mis_scheme_descriptor *b);

/* The scheme must apply to the problem. */
mis_status mis_design_create(mis_arena *arena, const mis_problem *problem, const mis_groups *groups,
                             const mis_scheme_descriptor *scheme, mis_design *design,
                             mis_error *error);

/* Whether the design is one pattern with this divisor, over all the proposals, and nothing more. */
bool mis_design_is_over(const mis_design *design, mis_divisor divisor);

/* Whether a part always divides by the mean of all its proposals. Any other may divide by one. */
bool mis_subset_is_full(const mis_subset *part);

/* How many parts from `first` on have its size and its pattern. */
size_t mis_design_run(const mis_design *design, size_t first);

#endif
