/* Counts a walk's patterns by formula, so that work out of reach is refused at once. */
#include "oracle/patterns/walk_allocation.h"

#include <math.h>

enum {
    SPARE_LAWS = 8 /* more than the walk holds at once, beside one for each subset */
};

static double choose(size_t n, size_t k)
{
    return round(exp(mis_log_choose(n, k)));
}

static double subset_count(const mis_pool *pool)
{
    double count = 1;
    for (size_t m = 0; m < pool->count; m++) {
        count *= (double)pool->copies[m] + 1;
    }
    return count;
}

/* At most so many subsets of this size, of `total` proposals in so many groups. */
static double hand_count(size_t groups, size_t total, size_t size)
{
    const size_t fewer = size < total - size ? size : total - size;
    return fmin(choose(total, fewer), choose(groups + fewer - 1, fewer));
}

static mis_walk_size measure_part(mis_pattern pattern, size_t groups, size_t total, double subsets)
{
    const double g = (double)groups;
    switch (pattern.divisor) {
    case MIS_OVER_DRAWN: {
        /* A group is among those drawn in as many patterns as there are with one draw fewer. */
        const double members = g * choose(groups + total - 2, total - 1);
        const double patterns = choose(groups + total - 1, total);
        return (mis_walk_size){patterns, members, members + patterns, 0};
    }
    case MIS_OVER_UNUSED: {
        const double members = subsets * g * (double)total / ((double)total + g);
        return (mis_walk_size){subsets, members, 3 * members, subsets};
    }
    default:
        return (mis_walk_size){pattern.divisor == MIS_OVER_OWN ? g : 1, g, 2 * g, 0};
    }
}

static void include(mis_walk_size *size, mis_walk_size part, double times)
{
    size->weighings += times * part.weighings;
    size->members += times * part.members;
    size->steps += times * (part.steps + 1);
    size->laws = fmax(size->laws, part.laws);
}

static mis_walk_size measure_dealt(const mis_design *design, bool separately)
{
    const mis_pool *all = &design->all;
    const double subsets = subset_count(all);
    mis_walk_size size = {0};
    for (size_t p = 0; p < design->part_count; p += mis_design_run(design, p)) {
        const size_t total = design->parts[p].pool.total;
        const size_t groups = all->count < total ? all->count : total;
        const double most_subsets = ceil(pow((double)total / (double)groups + 1, (double)groups));
        include(&size, measure_part(design->parts[p].pattern, groups, total, most_subsets),
                fmin(subsets, hand_count(all->count, all->total, total)));
    }
    if (!separately) {
        size.laws += 2 * subsets;
        for (size_t p = 0, dealt = 0; p < design->part_count; p++) {
            const size_t total = design->parts[p].pool.total;
            dealt += total;
            size.steps += 3 * fmin(subsets, hand_count(all->count, all->total, dealt)) *
                          hand_count(all->count, dealt, total);
        }
    }
    return size;
}

mis_walk_size mis_walk_measure(const mis_design *design, bool separately)
{
    const double total = (double)design->all.total;
    const double groups = (double)design->all.count;
    mis_walk_size size = {0};
    switch (design->kind) {
    case MIS_DESIGN_DEALT:
        size = measure_dealt(design, separately);
        break;
    case MIS_DESIGN_IN_ORDER:
        size = (mis_walk_size){total, total + groups * (total - (groups - 1) / 2), total, 0};
        break;
    case MIS_DESIGN_FORMULA:
        size = mis_walk_measure_allocation(design->allocation);
        break;
    default:
        for (size_t p = 0; p < design->part_count; p++) {
            const mis_subset *part = &design->parts[p];
            const mis_pool *pool = &part->pool;
            include(&size,
                    measure_part(part->pattern, pool->count, pool->total, subset_count(pool)), 1);
        }
    }
    size.laws += SPARE_LAWS;
    return size;
}
