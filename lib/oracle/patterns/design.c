#include "oracle/patterns/design.h"

#include "oracle/patterns/cost.h"

#include <math.h>

/* That of N1, which has the fewest outcomes. */
static const mis_pattern EACH_OVER_OWN = {false, MIS_OVER_OWN};

static bool same_pattern(mis_pattern a, mis_pattern b)
{
    return a.replace == b.replace && a.divisor == b.divisor;
}

bool mis_design_same(const mis_scheme_descriptor *a, const mis_scheme_descriptor *b)
{
    return same_pattern(mis_pattern_of(a), mis_pattern_of(b)) &&
           mis_pattern_is_ordered(a) == mis_pattern_is_ordered(b) &&
           (a == b || (a->formula == NULL && b->formula == NULL)) && a->partition == b->partition &&
           a->control_variates == b->control_variates && a->given_indices == b->given_indices;
}

/* R2 evaluates each distinct index, and n draws give n (1 - (1 - 1/n)^n) of them. */
static double evaluations(mis_pattern pattern, size_t size)
{
    const double n = (double)size;
    switch (pattern.divisor) {
    case MIS_OVER_OWN:
        return n;
    case MIS_OVER_DRAWN:
        return -n * n * expm1(n * log1p(-1 / n));
    case MIS_OVER_UNUSED:
        return n * (n + 1) / 2;
    default:
        return n * n;
    }
}

/* The pool of some proposals. `tally` has a zero for each group, before and after. */
static mis_pool gather(mis_arena *arena, const size_t *group_of, const size_t *members, size_t size,
                       size_t *tally)
{
    mis_pool pool = mis_pool_create(arena, size);
    for (size_t n = 0; n < size && !arena->failed; n++) {
        tally[group_of[members[n]]]++;
    }
    for (size_t n = 0; n < size && !arena->failed; n++) {
        const size_t group = group_of[members[n]];
        if (tally[group] > 0) {
            mis_pool_append(&pool, group, tally[group]);
            tally[group] = 0;
        }
    }
    return pool;
}

/* Among copies of one density every scheme is N1. */
static mis_subset make_part(mis_pattern pattern, mis_pool pool)
{
    return (mis_subset){pool.count == 1 ? EACH_OVER_OWN : pattern, pool};
}

static void use_whole(mis_arena *arena, mis_pattern pattern, mis_design *design)
{
    mis_subset *part = MIS_NEW(arena, mis_subset, 1);
    if (part != NULL) {
        *part = make_part(pattern, design->all);
    }
    design->kind = MIS_DESIGN_PARTS;
    design->part_count = 1;
    design->parts = part;
    design->proposal_evaluations = evaluations(pattern, design->all.total);
}

static void use_partition(mis_arena *arena, bool dealt, mis_design *design)
{
    const mis_partition *partition = &design->problem->partition;
    mis_subset *parts = MIS_NEW(arena, mis_subset, partition->subset_count);
    size_t *tally = MIS_NEW(arena, size_t, design->all.count);
    const size_t *members = partition->members;
    bool uniform = true;
    for (size_t p = 0; p < partition->subset_count && !arena->failed; p++) {
        const size_t size = partition->sizes[p];
        const mis_pattern pattern = mis_pattern_of(mis_scheme_describe(partition->schemes[p]));
        parts[p] = dealt
                       ? (mis_subset){pattern, {.total = size}}
                       : make_part(pattern, gather(arena, design->group_of, members, size, tally));
        design->proposal_evaluations += evaluations(pattern, size);
        uniform = uniform && (size == 1 || same_pattern(pattern, EACH_OVER_OWN));
        members += size;
    }
    design->kind = dealt ? MIS_DESIGN_DEALT : MIS_DESIGN_PARTS;
    design->part_count = partition->subset_count;
    design->parts = parts;

    /* Where the deal changes nothing, there is no need to go through the deals. */
    if (uniform || design->all.count == 1 || partition->subset_count == 1) {
        const double cost = design->proposal_evaluations;
        use_whole(arena,
                  uniform ? EACH_OVER_OWN
                          : mis_pattern_of(mis_scheme_describe(partition->schemes[0])),
                  design);
        design->proposal_evaluations = cost;
    }
}

/* Elvira et al. (2016), section III: the samples have no say in the partition if there is one
 * subset (N3), if each proposal is a subset (N1), or if the fraction is 0 (pDM, dealt at random).
 * Nor does it matter what they say if all the proposals are the same. */
static void use_heretical(mis_arena *arena, mis_design *design)
{
    const size_t subsets = design->problem->partition.subset_count;
    if (subsets == 1 || subsets == design->all.total || design->all.count == 1 ||
        design->problem->heretical_fraction == 0) {
        use_partition(arena, true, design);
    }
    if (design->problem->heretical_fraction != 0) {
        design->proposal_evaluations = NAN; /* the search for partners depends on the samples */
    }
}

/* The papers' schemes are the weightings n and n q, and the denominators that are one variable. */
static bool restates(const mis_allocation *allocation, size_t total, mis_divisor *divisor)
{
    const mis_weighting *weighting = &allocation->weighting;
    const mis_scheme_descriptor *scheme = weighting->scheme;
    const mis_technique_formula *formula = weighting->formulas;
    const bool heuristic = scheme->weighting == MIS_WEIGH_HEURISTIC;
    const bool own = heuristic ? formula->q_power == 0 : weighting->uses[MIS_VARIABLE_Q];
    *divisor = own ? MIS_OVER_OWN : allocation->by_counts ? MIS_OVER_DRAWN : MIS_OVER_ALL;
    return scheme->shares == NULL && allocation->draws == total && weighting->formula_count == 1 &&
           !weighting->uses_x &&
           (scheme->selection == MIS_SELECT_EACH || scheme->selection == MIS_SELECT_RANDOM) &&
           (heuristic ? formula->monomial && formula->n_power == 1 && (own || formula->q_power == 1)
                      : formula->expression->operation == MIS_OP_VARIABLE);
}

static mis_status use_formula(mis_arena *arena, const mis_scheme_descriptor *scheme,
                              mis_design *design, mis_error *error)
{
    mis_allocation *allocation = MIS_NEW(arena, mis_allocation, 1);
    MIS_TRY(allocation == NULL
                ? MIS_FAIL_MEMORY(error)
                : mis_allocation_create(arena, design->problem, scheme, design->group_of,
                                        design->all.count, allocation, error));
    mis_pattern pattern = {scheme->selection == MIS_SELECT_RANDOM, MIS_OVER_ALL};
    if (restates(allocation, design->all.total, &pattern.divisor)) {
        use_whole(arena, pattern, design);
    } else {
        design->kind = MIS_DESIGN_FORMULA;
    }
    design->allocation = allocation;
    design->proposal_evaluations = mis_allocation_evaluations(arena, allocation);
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_design_create(mis_arena *arena, const mis_problem *problem, const mis_groups *groups,
                             const mis_scheme_descriptor *scheme, mis_design *design,
                             mis_error *error)
{
    *design = (mis_design){.name = scheme->name,
                           .problem = problem,
                           .group_of = groups->group_of,
                           .all = mis_pool_create(arena, groups->count),
                           .draws = mis_scheme_draws(problem, scheme),
                           .conditional = scheme->given_indices,
                           .controlled = scheme->control_variates};
    for (size_t group = 0; group < groups->count && !arena->failed; group++) {
        mis_pool_append(&design->all, group, groups->sizes[group]);
    }
    if (scheme->partition == MIS_PARTITION_OF_CASE) {
        use_partition(arena, problem->partition.random, design);
    } else if (scheme->partition == MIS_PARTITION_HERETICAL) {
        use_heretical(arena, design);
    } else {
        use_whole(arena, mis_pattern_of(scheme), design);
    }
    if (mis_pattern_is_ordered(scheme) && design->all.count > 1) {
        design->kind = MIS_DESIGN_IN_ORDER;
    }
    if (design->conditional) {
        design->proposal_evaluations = NAN;
    }
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    return scheme->formula != NULL ? use_formula(arena, scheme, design, error) : MIS_OK;
}

bool mis_design_is_over(const mis_design *design, mis_divisor divisor)
{
    return design->kind == MIS_DESIGN_PARTS && design->part_count == 1 &&
           design->parts[0].pattern.divisor == divisor && !design->conditional &&
           !design->controlled;
}

bool mis_subset_is_full(const mis_subset *part)
{
    return part->pattern.divisor == MIS_OVER_ALL;
}

size_t mis_design_run(const mis_design *design, size_t first)
{
    const mis_subset *parts = design->parts;
    size_t end = first + 1;
    while (end < design->part_count && same_pattern(parts[end].pattern, parts[first].pattern) &&
           parts[end].pool.total == parts[first].pool.total) {
        end++;
    }
    return end - first;
}
