/* Multisets of proposals, and the ways to pick from them. Repeated proposals are counted, never
 * listed, which is what keeps a thousand copies of three densities within reach. */
#ifndef MIS_ORACLE_PATTERNS_POOL_H
#define MIS_ORACLE_PATTERNS_POOL_H

#include "base/arena.h"

/* Member m is copies[m] > 0 proposals of group groups[m]. As a density, a pool is their mean. */
typedef struct {
    size_t count;
    size_t total;
    size_t *groups;
    size_t *copies;
} mis_pool;

/* An empty pool with room for so many members. Test arena->failed. */
mis_pool mis_pool_create(mis_arena *arena, size_t capacity);
void mis_pool_append(mis_pool *pool, size_t group, size_t copies);

/* One proposal, in place: the pool points into the struct. */
typedef struct {
    mis_pool pool;
    size_t group;
    size_t copies;
} mis_single;

const mis_pool *mis_pool_single(mis_single *single, size_t group);

/* A probability. */
typedef struct {
    mpq_srcptr exact;
    double log;
} mis_chance;

/* An outcome of drawing from a pool, in which order does not count. */
typedef struct {
    const mis_pool *from;
    bool replace;
    mis_pool picked;
    size_t *places;           /* for each member of `picked`, its place in `from` */
    const mis_chance *shares; /* with replacement, by place in `from`; null to go by the copies */
    const mis_chance *given;  /* null, or the probability, if it is neither of the two below */
} mis_pick;

/* With room for so many distinct members. Test arena->failed. */
mis_pick mis_pick_create(mis_arena *arena, size_t capacity, bool replace);

/* These run through every outcome of `size` draws, and are false when there is none left. */
bool mis_pick_first(mis_pick *pick, const mis_pool *from, size_t size);
bool mis_pick_next(mis_pick *pick);

/* Multinomial with replacement, and hypergeometric without. */
double mis_pick_log_probability(const mis_pick *pick);
void mis_pick_probability(const mis_pick *pick, mpq_ptr probability);

double mis_log_choose(size_t n, size_t k);

#endif
