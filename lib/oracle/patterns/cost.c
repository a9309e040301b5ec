/* The expected number of distinct densities among some proposals is the sum, over the densities, of
 * the chance that a copy is among them. */
#include "oracle/patterns/cost.h"

#include "base/context.h"

enum {
    MOST_EXACT = 300 /* proposals or draws, up to which the sums are taken in fractions */
};

/* Vectors of counts times techniques, for a systematic selection among repeated densities. */
static const double MOST_STEPS = 1e9;

typedef struct {
    mis_arena *arena;
    bool exact;
} arithmetic;

static mis_literal whole(arithmetic in, size_t n)
{
    return in.exact ? mis_literal_from_integer(in.arena, (long)n)
                    : (mis_literal){.value = mis_wide_of((double)n)};
}

static mis_literal given(arithmetic in, mpq_srcptr fraction)
{
    const mis_literal literal = mis_literal_from_fraction(fraction);
    return in.exact ? literal : (mis_literal){.value = literal.value};
}

static mis_literal apply(arithmetic in, mis_literal a, mis_operation operation, mis_literal b)
{
    return mis_literal_apply(in.arena, operation, &a, &b);
}

static mis_literal plus(arithmetic in, mis_literal a, mis_literal b)
{
    return apply(in, a, MIS_OP_ADD, b);
}

static mis_literal minus(arithmetic in, mis_literal a, mis_literal b)
{
    return plus(in, a, apply(in, b, MIS_OP_NEGATE, b));
}

static mis_literal times(arithmetic in, mis_literal a, mis_literal b)
{
    return apply(in, a, MIS_OP_MULTIPLY, b);
}

static mis_literal ratio(arithmetic in, size_t above, size_t below)
{
    return apply(in, whole(in, above), MIS_OP_DIVIDE, whole(in, below));
}

/* 1 - (1 - share)^draws. */
static mis_literal drawn_at_all(arithmetic in, mis_literal share, size_t draws)
{
    if (share.exact == NULL) {
        const double log_missed = (double)draws * log1p(-fmin(mis_wide_to_double(share.value), 1));
        return (mis_literal){.value = mis_wide_of(-expm1(log_missed))};
    }
    const mis_literal one = whole(in, 1);
    return minus(in, one, apply(in, minus(in, one, share), MIS_OP_POWER, whole(in, draws)));
}

/* The chance that `size` of `total` proposals, drawn without replacement, hold none of `copies`. */
static mis_literal absent(arithmetic in, size_t total, size_t copies, size_t size)
{
    mis_literal chance = whole(in, size + copies <= total);
    for (size_t k = 0; k < copies && size + copies <= total; k++) {
        chance = times(in, chance, ratio(in, total - size - k, total - k));
    }
    return chance;
}

/* R2 inside a subset that holds a hypergeometric number of the copies. */
static mis_literal drawn_from_subset(arithmetic in, size_t total, size_t copies, size_t size)
{
    size_t groups[] = {0, 1};
    size_t stock[] = {copies, total - copies};
    size_t picked[2] = {0};
    size_t taken[2] = {0};
    size_t places[2] = {0};
    const mis_pool pool = {copies < total ? 2 : 1, total, groups, stock};
    mis_pick hand = {.picked = {.groups = picked, .copies = taken}, .places = places};
    mis_literal sum = whole(in, 0);
    for (bool more = mis_pick_first(&hand, &pool, size); more && hand.picked.groups[0] == 0;
         more = mis_pick_next(&hand)) {
        mpq_ptr exact = in.exact ? mis_arena_fractions(in.arena, 1) : NULL;
        if (exact != NULL) {
            mis_pick_probability(&hand, exact);
        }
        const mis_literal chance = {mis_wide_exp(mis_pick_log_probability(&hand)), exact, false};
        const mis_literal share = ratio(in, hand.picked.copies[0], size);
        sum = plus(in, sum, times(in, chance, drawn_at_all(in, share, size)));
    }
    return sum;
}

/* How often a block's part evaluates a density, of which the pool that it comes from has `copies`.
 * Under N2 the unused proposals are a random subset of each size s up to `size`, and the chances
 * that those lack the density sum to (z - (z - size) absent(size))/(copies + 1), for z others. */
static mis_literal evaluations_of(arithmetic in, mis_divisor divisor, size_t total, size_t copies,
                                  size_t size)
{
    const mis_literal samples = whole(in, size);
    if (divisor == MIS_OVER_DRAWN) {
        return times(in, samples, drawn_from_subset(in, total, copies, size));
    }
    const mis_literal missing = absent(in, total, copies, size);
    if (divisor == MIS_OVER_ALL) {
        return minus(in, samples, times(in, samples, missing));
    }
    const mis_literal others = whole(in, total - copies);
    const mis_literal sum = minus(in, others, times(in, minus(in, others, samples), missing));
    return minus(in, samples, apply(in, sum, MIS_OP_DIVIDE, whole(in, copies + 1)));
}

static mis_literal evaluations_of_parts(arithmetic in, const mis_design *design)
{
    const bool dealt = design->kind == MIS_DESIGN_DEALT;
    mis_literal sum = whole(in, 0);
    for (size_t p = 0, run = 0; p < design->part_count && !mis_cancel_requested(); p += run) {
        const mis_subset *part = &design->parts[p];
        const mis_pool *pool = dealt ? &design->all : &part->pool;
        const bool own = part->pattern.divisor == MIS_OVER_OWN;
        run = 1;
        while (dealt && p + run < design->part_count && part[run].pool.total == part->pool.total &&
               part[run].pattern.divisor == part->pattern.divisor) {
            run++;
        }
        mis_literal each = whole(in, own ? part->pool.total : 0);
        for (size_t m = 0; !own && m < pool->count; m++) {
            each = plus(in, each,
                        evaluations_of(in, part->pattern.divisor, pool->total, pool->copies[m],
                                       part->pool.total));
        }
        sum = plus(in, sum, times(in, whole(in, run), each));
    }
    return sum;
}

/* A density is evaluated at each sample up to its last copy. */
static mis_literal evaluations_in_order(arithmetic in, const mis_design *design)
{
    bool *seen = MIS_NEW(in.arena, bool, design->all.count);
    size_t sum = 0;
    for (size_t k = design->all.total; seen != NULL && k-- > 0;) {
        sum += seen[design->group_of[k]] ? 0 : k + 1;
        seen[design->group_of[k]] = true;
    }
    return whole(in, sum);
}

static mis_literal distinct_by_intervals(arithmetic in, const mis_allocation *allocation,
                                         size_t class_count)
{
    mis_pick counts = mis_pick_create(in.arena, allocation->kept.count, false);
    const mis_chance **seen = MIS_NEW(in.arena, const mis_chance *, class_count);
    const double steps = (double)allocation->interval_count * (double)allocation->kept.count;
    if (in.arena->failed || steps > MOST_STEPS) {
        return (mis_literal){.value = mis_wide_of(NAN)};
    }
    mis_literal sum = whole(in, 0);
    for (bool more = mis_allocation_first(allocation, &counts); more && !mis_cancel_requested();
         more = mis_allocation_next(allocation, &counts)) {
        size_t distinct = 0;
        for (size_t m = 0; m < counts.picked.count; m++) {
            const size_t group = allocation->group_of[counts.picked.groups[m]];
            distinct += seen[group] != counts.given;
            seen[group] = counts.given;
        }
        sum = plus(in, sum, times(in, given(in, counts.given->exact), whole(in, distinct)));
    }
    return sum;
}

/* Of the densities if `by_group`, and otherwise of the techniques. */
static mis_literal distinct_drawn(arithmetic in, const mis_allocation *allocation, bool by_group)
{
    const mis_pool *kept = &allocation->kept;
    const mis_pool *classes = by_group ? &allocation->support : kept;
    const size_t class_count = classes->groups[classes->count - 1] + 1;
    if (allocation->intervals != NULL && classes->count < kept->count) {
        return distinct_by_intervals(in, allocation, class_count);
    }
    const mis_literal one = whole(in, 1);
    mis_literal sum = whole(in, 0);
    mis_literal *shares = MIS_NEW(in.arena, mis_literal, class_count);
    for (size_t m = 0; shares != NULL && m < kept->count; m++) {
        mis_literal *share =
            &shares[by_group ? allocation->group_of[kept->groups[m]] : kept->groups[m]];
        *share = plus(in, share->value.mantissa == 0 ? sum : *share,
                      given(in, allocation->shares[m].exact));
    }
    for (size_t m = 0; shares != NULL && m < classes->count; m++) {
        const mis_literal share = shares[classes->groups[m]];
        mis_literal chance = times(in, share, whole(in, allocation->draws));
        if (allocation->selection == MIS_SELECT_RANDOM) {
            chance = drawn_at_all(in, share, allocation->draws);
        } else if (allocation->selection == MIS_SELECT_SUBSET) {
            chance = minus(in, one, absent(in, kept->total, classes->copies[m], allocation->draws));
        }
        sum = plus(in, sum, mis_wide_less(chance.value, one.value) ? chance : one);
    }
    return sum;
}

/* A heuristic's term needs its own density, even where the weights need none. */
static mis_literal evaluations_of_formula(arithmetic in, const mis_allocation *allocation,
                                          bool by_group)
{
    const bool *uses = allocation->weighting.uses;
    const bool heuristic = allocation->weighting.scheme->weighting == MIS_WEIGH_HEURISTIC;
    const bool of_counts = heuristic ? uses[MIS_VARIABLE_Q] || uses[MIS_VARIABLE_TOP]
                                     : uses[MIS_VARIABLE_DRAWN_MIXTURE];
    mis_literal each = whole(in, heuristic || uses[MIS_VARIABLE_Q]);
    if (uses[MIS_VARIABLE_MIXTURE] || (of_counts && !allocation->by_counts)) {
        each = whole(in, by_group ? allocation->support.count : allocation->kept.count);
    } else if (of_counts) {
        each = distinct_drawn(in, allocation, by_group);
    }
    return times(in, each, whole(in, allocation->draws));
}

double mis_allocation_evaluations(mis_arena *arena, const mis_allocation *allocation)
{
    return mis_wide_to_double(
        evaluations_of_formula((arithmetic){arena, false}, allocation, false).value);
}

static mis_literal priced(arithmetic in, const mis_constant *price, mis_literal amount)
{
    return price == NULL ? amount : times(in, mis_literal_from_constant(in.arena, *price), amount);
}

mis_literal mis_design_cost(mis_arena *arena, const mis_design *design)
{
    const mis_problem *problem = design->problem;
    const mis_prices *prices = &problem->prices;
    const mis_allocation *allocation = design->allocation;
    const arithmetic in = {arena, design->all.total <= MOST_EXACT && design->draws <= MOST_EXACT &&
                                      (allocation == NULL || allocation->rational)};
    if (design->kind == MIS_DESIGN_NONE || isnan(design->proposal_evaluations)) {
        return (mis_literal){.value = mis_wide_of(NAN)};
    }
    const mis_literal evaluations =
        allocation != NULL                    ? evaluations_of_formula(in, allocation, true)
        : design->kind == MIS_DESIGN_IN_ORDER ? evaluations_in_order(in, design)
                                              : evaluations_of_parts(in, design);
    const mis_literal draws = whole(in, design->draws);
    mis_literal cost =
        plus(in, priced(in, prices->target, draws), priced(in, prices->proposal, evaluations));
    const size_t count = allocation != NULL ? allocation->kept.count : problem->proposal_count;
    for (size_t k = 0; prices->draws != NULL && k < count; k++) {
        const mis_constant *price =
            prices
                ->draws[allocation != NULL ? allocation->kept.groups[k] : problem->technique_of[k]];
        if (price != NULL) {
            const mis_literal expected =
                allocation != NULL ? times(in, draws, given(in, allocation->shares[k].exact))
                                   : whole(in, 1);
            cost = plus(in, cost, priced(in, price, expected));
        }
    }
    return cost;
}
