/* Equations are those of Elvira, Martino, Luengo and Bugallo (2019), for one block and without
 * gaps. There psi is the mean of the N proposals, and for proportions a, with q_a = sum_k a_k q_k,
 *
 *     V(a) = int u^2/q_a - sum_k a_k (int u q_k/q_a)^2.
 *
 * The walk does not subtract as they do, but takes each term's moments about its own mean. */
#include "oracle/patterns/walk.h"

#include "base/context.h"
#include "oracle/patterns/walk_allocation.h"

#include <math.h>

typedef struct {
    const mis_design *design;
    mis_algebra *algebra;
    const mis_law_operations *laws;
    mis_pick one;    /* a single index */
    mis_pick counts; /* R2's indices */
    mis_pick unused; /* N2's proposals not yet used */
    mis_pick left;   /* the proposals not yet dealt */
    mis_pick hand;   /* a subset dealt from them */
    size_t *strides; /* number the subsets of a part */
    size_t *pack_strides;
} walker;

/* Where a part's law goes, the first law that it may use meanwhile, and how often it occurs. */
typedef struct {
    size_t law;
    size_t spare;
    double log_count;
} slot;

static void clear_nothing(mis_algebra *algebra, size_t law)
{
    (void)algebra, (void)law;
}

static void add_nothing(mis_algebra *algebra, size_t law, size_t other, size_t copies)
{
    (void)algebra, (void)law, (void)other, (void)copies;
}

static void mix_nothing(mis_algebra *algebra, size_t law, size_t other, const mis_pick *pick)
{
    (void)algebra, (void)law, (void)other, (void)pick;
}

static const mis_law_operations NO_LAWS = {clear_nothing, add_nothing, add_nothing, mix_nothing};

static bool goes_on(const walker *walk)
{
    return !walk->algebra->stopped && !mis_cancel_requested();
}

static bool next_pick(const walker *walk, mis_pick *pick)
{
    return goes_on(walk) && mis_pick_next(pick);
}

/* Subsets of a pool are numbered in mixed radix. Returns how many there are. */
static size_t number_subsets(const mis_pool *pool, size_t *strides)
{
    size_t count = 1;
    for (size_t m = 0; m < pool->count; m++) {
        strides[pool->groups[m]] = count;
        count *= pool->copies[m] + 1;
    }
    return count;
}

static size_t subset_number(const mis_pool *subset, const size_t *strides)
{
    size_t number = 0;
    for (size_t m = 0; m < subset->count; m++) {
        number += subset->copies[m] * strides[subset->groups[m]];
    }
    return number;
}

static void weigh(const walker *walk, const mis_pool *mixture, double log_terms)
{
    const mis_weighing weighing = {.mixture = mixture, .drawn = mixture, .log_terms = log_terms};
    walk->algebra->weigh(walk->algebra, &weighing);
}

static void weigh_alone(const walker *walk, const mis_pool *pool, size_t member, slot at)
{
    mis_single single;
    weigh(walk, mis_pool_single(&single, pool->groups[member]),
          at.log_count + log((double)pool->copies[member]));
}

/* Each proposal is used once, and the terms' variances add:
 *
 *     N1 = (1/N^2) sum_k int u^2/q_k - I^2/N                              (Eq. 6.4)
 *     N3 = (1/N) int u^2/psi - (1/N^2) sum_k (int u q_k/psi)^2            (Eq. 6.6) */
static void walk_each_once(const walker *walk, const mis_pool *pool, bool full, slot at)
{
    walk->laws->clear(walk->algebra, at.law);
    if (full) {
        weigh(walk, pool, at.log_count + log((double)pool->total));
    }
    for (size_t m = 0; m < pool->count && goes_on(walk); m++) {
        if (!full) {
            weigh_alone(walk, pool, m, at);
        }
        walk->laws->add_terms(walk->algebra, at.law, pool->groups[m], pool->copies[m]);
    }
}

/* The terms are independent and alike, each a choice of one index:
 *
 *     R1 = (1/N^2) sum_k int u^2/q_k - I^2/N                              (Eq. 6.1)
 *     R3 = (1/N) (int u^2/psi - I^2)                                      (Eq. 6.3) */
static void walk_independent(walker *walk, const mis_pool *pool, bool full, slot at)
{
    const size_t any_term = at.spare;
    const size_t term = at.spare + 1;
    walk->laws->clear(walk->algebra, any_term);
    if (full) {
        weigh(walk, pool, at.log_count + log((double)pool->total));
    }
    for (bool more = mis_pick_first(&walk->one, pool, 1); more;
         more = next_pick(walk, &walk->one)) {
        if (!full) {
            weigh_alone(walk, pool, walk->one.places[0], at);
        }
        walk->laws->clear(walk->algebra, term);
        walk->laws->add_terms(walk->algebra, term, walk->one.picked.groups[0], 1);
        walk->laws->mix(walk->algebra, any_term, term, &walk->one);
    }
    walk->laws->clear(walk->algebra, at.law);
    walk->laws->add(walk->algebra, at.law, any_term, pool->total);
}

/* Given how often each index was drawn, R2 is N3 on the proposals drawn. Over the multinomial
 * counts c,
 *
 *     R2 = (1/N) E V(c/N)                                                 (Eq. 6.2) */
static void walk_counts(walker *walk, const mis_pool *pool, slot at)
{
    walk->laws->clear(walk->algebra, at.law);
    for (bool more = mis_pick_first(&walk->counts, pool, pool->total); more;
         more = next_pick(walk, &walk->counts)) {
        const slot given = {at.spare, at.spare + 1,
                            at.log_count + mis_pick_log_probability(&walk->counts)};
        walk_each_once(walk, &walk->counts.picked, true, given);
        walk->laws->mix(walk->algebra, at.law, given.law, &walk->counts);
    }
}

/* N2: with the subset a still unused, what is left to sum is S(a) = t(a, k) + S(a - k), where the
 * index k is any of a, and the two parts are independent given k. With xi the mean of a random
 * subset of s proposals, and a its equal proportions, that comes to
 *
 *     N2 = (1/N^2) sum_s E int u^2/xi - I^2/N                             (the note's Theorem 1)
 *     N2_printed = (1/N^2) sum_s E V(a)                                   (Eq. 6.5)
 *
 * The note is the one that corrects Eq. 6.5, which lacks the variance of the mean given the
 * indices. A conditional design leaves that out too. */
static void walk_unused(walker *walk, const mis_pool *pool, slot at)
{
    const size_t branch = at.spare;
    const size_t empty = at.spare + 1;
    const size_t whole = empty + number_subsets(pool, walk->strides) - 1;
    const mis_pool *unused = &walk->unused.picked;
    walk->laws->clear(walk->algebra, empty);
    for (size_t size = 1; size <= pool->total && goes_on(walk); size++) {
        for (bool more = mis_pick_first(&walk->unused, pool, size); more;
             more = next_pick(walk, &walk->unused)) {
            const size_t rest = empty + subset_number(unused, walk->strides);
            weigh(walk, unused, at.log_count + mis_pick_log_probability(&walk->unused));
            walk->laws->clear(walk->algebra, rest);
            for (bool other = mis_pick_first(&walk->one, unused, 1); other;
                 other = mis_pick_next(&walk->one)) {
                const size_t group = walk->one.picked.groups[0];
                walk->laws->clear(walk->algebra, branch);
                walk->laws->add_terms(walk->algebra, branch, group, 1);
                walk->laws->add(walk->algebra, branch, rest - walk->strides[group], 1);
                walk->laws->mix(walk->algebra, rest, branch, &walk->one);
            }
        }
    }
    walk->laws->clear(walk->algebra, at.law);
    walk->laws->add(walk->algebra, at.law, whole, 1);
}

static void walk_part(walker *walk, mis_pattern pattern, const mis_pool *pool, slot at)
{
    if (pattern.divisor == MIS_OVER_DRAWN) {
        walk_counts(walk, pool, at);
    } else if (pattern.divisor == MIS_OVER_UNUSED) {
        walk_unused(walk, pool, at);
    } else if (pattern.replace) {
        walk_independent(walk, pool, pattern.divisor == MIS_OVER_ALL, at);
    } else {
        walk_each_once(walk, pool, pattern.divisor == MIS_OVER_ALL, at);
    }
}

static void walk_parts(walker *walk)
{
    for (size_t p = 0; p < walk->design->part_count; p++) {
        const mis_subset *part = &walk->design->parts[p];
        walk_part(walk, part->pattern, &part->pool, (slot){1, 2, 0});
        walk->laws->add(walk->algebra, 0, 1, 1);
    }
}

static void walk_dealt_separately(walker *walk)
{
    const mis_design *design = walk->design;
    const size_t any_hand = 1;
    for (size_t p = 0, run = 0; p < design->part_count; p += run) {
        const mis_subset *part = &design->parts[p];
        run = mis_design_run(design, p);
        walk->laws->clear(walk->algebra, any_hand);
        for (bool more = mis_pick_first(&walk->hand, &design->all, part->pool.total); more;
             more = next_pick(walk, &walk->hand)) {
            const slot at = {2, 3, log((double)run) + mis_pick_log_probability(&walk->hand)};
            walk_part(walk, part->pattern, &walk->hand.picked, at);
            walk->laws->mix(walk->algebra, any_hand, at.law, &walk->hand);
        }
        walk->laws->add(walk->algebra, 0, any_hand, run);
    }
}

/* For each set of `dealt` proposals, the law over the ways to deal its last subset, of `size`.
 * Laws from `hands` on belong to single subsets, and those from `packs` on to such sets. */
static void deal_one_more(walker *walk, size_t dealt, size_t size, size_t hands, size_t packs)
{
    const size_t branch = 1;
    for (bool more = mis_pick_first(&walk->left, &walk->design->all, dealt); more;
         more = next_pick(walk, &walk->left)) {
        const size_t pack = packs + subset_number(&walk->left.picked, walk->pack_strides);
        walk->laws->clear(walk->algebra, pack);
        for (bool other = mis_pick_first(&walk->hand, &walk->left.picked, size); other;
             other = mis_pick_next(&walk->hand)) {
            const size_t hand = subset_number(&walk->hand.picked, walk->pack_strides);
            walk->laws->clear(walk->algebra, branch);
            walk->laws->add(walk->algebra, branch, hands + hand, 1);
            walk->laws->add(walk->algebra, branch, pack - hand, 1);
            walk->laws->mix(walk->algebra, pack, branch, &walk->hand);
        }
    }
}

static void walk_dealt(walker *walk)
{
    const mis_design *design = walk->design;
    const size_t subsets = number_subsets(&design->all, walk->pack_strides);
    const size_t hands = 2;
    const size_t packs = hands + subsets;
    size_t dealt = 0;
    walk->laws->clear(walk->algebra, packs);
    for (size_t p = 0, run = 0; p < design->part_count; p += run) {
        const mis_subset *part = &design->parts[p];
        run = mis_design_run(design, p);
        for (bool more = mis_pick_first(&walk->hand, &design->all, part->pool.total); more;
             more = next_pick(walk, &walk->hand)) {
            const slot at = {hands + subset_number(&walk->hand.picked, walk->pack_strides),
                             packs + subsets,
                             log((double)run) + mis_pick_log_probability(&walk->hand)};
            walk_part(walk, part->pattern, &walk->hand.picked, at);
        }
        for (size_t again = 0; again < run; again++) {
            dealt += part->pool.total;
            deal_one_more(walk, dealt, part->pool.total, hands, packs);
        }
    }
    walk->laws->add(walk->algebra, 0, packs + subsets - 1, 1);
}

/* N2_fixed, from its last term back, so that the unused proposals only grow. */
static void walk_in_order(walker *walk)
{
    const mis_design *design = walk->design;
    mis_pool *unused = &walk->unused.picked;
    size_t *places = walk->unused.places; /* of each group in the pool, from 1 */
    for (size_t n = design->all.total; n-- > 0 && goes_on(walk);) {
        const size_t group = design->group_of[n];
        if (places[group] == 0) {
            mis_pool_append(unused, group, 1);
            places[group] = unused->count;
        } else {
            unused->copies[places[group] - 1]++;
            unused->total++;
        }
        mis_single single;
        const mis_weighing weighing = {.mixture = unused, .drawn = mis_pool_single(&single, group)};
        walk->algebra->weigh(walk->algebra, &weighing);
        walk->laws->add_terms(walk->algebra, 0, group, 1);
    }
}

mis_status mis_walk(const mis_design *design, bool separately, mis_algebra *algebra,
                    mis_error *error)
{
    mis_arena arena = {0};
    const size_t groups = design->all.count;
    walker walk = {.design = design,
                   .algebra = algebra,
                   .laws = algebra->laws != NULL ? algebra->laws : &NO_LAWS};
    walk.one = mis_pick_create(&arena, 1, false);
    walk.counts = mis_pick_create(&arena, groups, true);
    walk.unused = mis_pick_create(&arena, groups, false);
    walk.left = mis_pick_create(&arena, groups, false);
    walk.hand = mis_pick_create(&arena, groups, false);
    walk.strides = MIS_NEW(&arena, size_t, groups);
    walk.pack_strides = MIS_NEW(&arena, size_t, groups);
    if (arena.failed) {
        mis_arena_clear(&arena);
        return MIS_FAIL_MEMORY(error);
    }
    walk.laws->clear(algebra, 0);
    if (design->kind == MIS_DESIGN_PARTS) {
        walk_parts(&walk);
    } else if (design->kind == MIS_DESIGN_IN_ORDER) {
        walk_in_order(&walk);
    } else if (design->kind == MIS_DESIGN_FORMULA) {
        mis_walk_allocation(&arena, design->allocation, algebra, walk.laws);
    } else if (separately) {
        walk_dealt_separately(&walk);
    } else {
        walk_dealt(&walk);
    }
    const bool failed = arena.failed;
    mis_arena_clear(&arena);
    return failed ? MIS_FAIL_MEMORY(error) : mis_cancel_check(error);
}
