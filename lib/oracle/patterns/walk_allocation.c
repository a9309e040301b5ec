/* A block draws c_k samples from technique k, each with a term of mean m_k and mean square s_k. The
 * variance of their sum is
 *
 *     E sum_k c_k (s_k - m_k^2) + Var sum_k c_k m_k.
 *
 * Where m_k and s_k depend on the counts, every vector of counts is visited. Where they do not,
 * each technique is weighed once, and the law of the sum is built from those terms. */
#include "oracle/patterns/walk_allocation.h"

#include "base/context.h"

#include <math.h>

enum {
    TOTAL,
    ANY,       /* a choice among alternatives */
    BRANCH,    /* one of them */
    FIRST_TERM /* then a law for each kept technique's term, and then those of subsets */
};

typedef struct {
    const mis_allocation *allocation;
    mis_algebra *algebra;
    const mis_law_operations *laws;
    mis_pick counts;
} count_walker;

static bool goes_on(const count_walker *walk)
{
    return !walk->algebra->stopped && !mis_cancel_requested();
}

static void add_terms(const count_walker *walk, mis_weighing weighing, size_t law, size_t copies)
{
    mis_single single;
    const size_t group = walk->allocation->group_of[weighing.technique];
    weighing.drawn = mis_pool_single(&single, group);
    walk->algebra->weigh(walk->algebra, &weighing);
    walk->laws->add_terms(walk->algebra, law, group, copies);
}

static void add_expected(const count_walker *walk, size_t technique, size_t law, size_t copies)
{
    const mis_weighing weighing = {.technique = technique,
                                   .log_terms = walk->allocation->log_expected[technique]};
    add_terms(walk, weighing, law, copies);
}

/* Veach and Guibas (1995): with fixed counts n_k, a heuristic with the weights w_k has the variance
 * sum_k (int w_k^2 u^2/q_k - (int w_k u)^2)/n_k. */
static void walk_fixed(count_walker *walk)
{
    const mis_pool *picked = &walk->counts.picked;
    mis_allocation_first(walk->allocation, &walk->counts);
    for (size_t m = 0; m < picked->count && goes_on(walk); m++) {
        add_expected(walk, picked->groups[m], TOTAL, picked->copies[m]);
    }
}

static void walk_independent(count_walker *walk)
{
    const mis_allocation *allocation = walk->allocation;
    mis_pick *one = &walk->counts;
    one->replace = true;
    one->shares = allocation->shares;
    walk->laws->clear(walk->algebra, ANY);
    for (bool more = mis_pick_first(one, &allocation->kept, 1); more && goes_on(walk);
         more = mis_pick_next(one)) {
        walk->laws->clear(walk->algebra, BRANCH);
        add_expected(walk, one->picked.groups[0], BRANCH, 1);
        walk->laws->mix(walk->algebra, ANY, BRANCH, one);
    }
    walk->laws->add(walk->algebra, TOTAL, ANY, allocation->draws);
}

static void walk_vectors(count_walker *walk)
{
    const mis_allocation *allocation = walk->allocation;
    const mis_pool *picked = &walk->counts.picked;
    size_t vector = 0;
    walk->laws->clear(walk->algebra, ANY);
    for (bool more = mis_allocation_first(allocation, &walk->counts); more && goes_on(walk);
         more = mis_allocation_next(allocation, &walk->counts)) {
        const double log_probability = mis_pick_log_probability(&walk->counts);
        vector++;
        walk->laws->clear(walk->algebra, BRANCH);
        for (size_t m = 0; m < picked->count; m++) {
            const size_t count = picked->copies[m];
            if (allocation->by_counts) {
                const mis_weighing weighing = {.technique = picked->groups[m],
                                               .count = count,
                                               .counts = picked,
                                               .vector = vector,
                                               .log_terms = log_probability + log((double)count)};
                add_terms(walk, weighing, BRANCH, count);
            } else {
                walk->laws->add(walk->algebra, BRANCH, FIRST_TERM + walk->counts.places[m], count);
            }
        }
        walk->laws->mix(walk->algebra, ANY, BRANCH, &walk->counts);
    }
    walk->laws->add(walk->algebra, TOTAL, ANY, 1);
}

/* The techniques are taken in one at a time. Law `sums` + j is that of j draws from those so far,
 * of which a hypergeometric number are the newest one's. */
static void walk_subset(count_walker *walk)
{
    const mis_pool *kept = &walk->allocation->kept;
    const size_t draws = walk->allocation->draws;
    const size_t sums = FIRST_TERM + kept->count;
    const mis_pool *picked = &walk->counts.picked;
    size_t sides[] = {0, 1};
    size_t stock[2] = {0};
    walk->laws->clear(walk->algebra, sums);
    for (size_t m = 0; m < kept->count && goes_on(walk); m++) {
        stock[1] += stock[0];
        stock[0] = kept->copies[m];
        const mis_pool both = {m > 0 ? 2 : 1, stock[0] + stock[1], sides, stock};
        const size_t later = kept->total - both.total;
        for (size_t j = mis_min(draws, both.total); j > 0 && j + later >= draws; j--) {
            walk->laws->clear(walk->algebra, ANY);
            for (bool more = mis_pick_first(&walk->counts, &both, j); more;
                 more = mis_pick_next(&walk->counts)) {
                const size_t newest = picked->groups[0] == 0 ? picked->copies[0] : 0;
                walk->laws->clear(walk->algebra, BRANCH);
                walk->laws->add(walk->algebra, BRANCH, sums + j - newest, 1);
                if (newest > 0) {
                    walk->laws->add(walk->algebra, BRANCH, FIRST_TERM + m, newest);
                }
                walk->laws->mix(walk->algebra, ANY, BRANCH, &walk->counts);
            }
            walk->laws->clear(walk->algebra, sums + j);
            walk->laws->add(walk->algebra, sums + j, ANY, 1);
        }
    }
    walk->laws->add(walk->algebra, TOTAL, sums + draws, 1);
}

void mis_walk_allocation(mis_arena *arena, const mis_allocation *allocation, mis_algebra *algebra,
                         const mis_law_operations *laws)
{
    const mis_pool *kept = &allocation->kept;
    count_walker walk = {allocation, algebra, laws, mis_pick_create(arena, kept->count + 1, false)};
    if (arena->failed) {
        return;
    }
    if (allocation->by_counts) {
        walk_vectors(&walk);
    } else if (allocation->interval_count == 1) {
        walk_fixed(&walk);
    } else if (allocation->selection == MIS_SELECT_RANDOM) {
        walk_independent(&walk);
    } else {
        for (size_t m = 0; m < kept->count && goes_on(&walk); m++) {
            laws->clear(algebra, FIRST_TERM + m);
            add_expected(&walk, kept->groups[m], FIRST_TERM + m, 1);
        }
        if (algebra->laws != NULL && goes_on(&walk)) {
            (allocation->selection == MIS_SELECT_SUBSET ? walk_subset : walk_vectors)(&walk);
        }
    }
}

/* A weighing reads its technique three times: for the sum of the weights, for its own, and for its
 * law. */
mis_walk_size mis_walk_measure_allocation(const mis_allocation *allocation)
{
    const mis_pool *kept = &allocation->kept;
    const double count = (double)kept->count;
    double vectors = 0;
    double members = 0;
    mis_allocation_measure(allocation, &vectors, &members);
    if (allocation->by_counts) {
        return (mis_walk_size){members, 3 * members + count, members + vectors, 0};
    }
    mis_walk_size size = {count, 3 * count, count, 0};
    if (allocation->selection == MIS_SELECT_SUBSET) {
        const double band = (double)mis_min(allocation->draws, kept->total - allocation->draws) + 1;
        size.steps += 3 * band * ((double)kept->total + count);
        size.laws = count + (double)allocation->draws;
    } else if (allocation->interval_count > 1) {
        size.steps += members + vectors;
        size.laws = count;
    }
    return size;
}
