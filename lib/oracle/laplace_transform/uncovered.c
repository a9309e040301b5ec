/* With gaps, R2's mean given the indices is I less the mass of u where all the proposals drawn are
 * absent. Call the nodes at which the same proposals are absent a region, with mass U and with a
 * share p of the proposals absent. The variance of the mass left uncovered is the sum, over pairs
 * of regions, of U U' (p_both^N - p^N p'^N). */
#include "oracle/laplace_transform/laplace.h"

#include <math.h>

typedef struct {
    size_t node; /* any one of it */
    double mass;
    double share;
} region;

static double absent_at_both(const mis_ratio_table *ratios, size_t x, size_t y, mis_budget *budget)
{
    const mis_pool *all = &ratios->design->all;
    size_t absent = 0;
    for (size_t group = 0; group < all->count; group++) {
        const double *log_ratios = ratios->log_r + group * ratios->node_count;
        absent += log_ratios[x] == -INFINITY && log_ratios[y] == -INFINITY ? all->copies[group] : 0;
    }
    budget->left -= 4 * (double)all->count;
    return (double)absent / (double)all->total;
}

/* The latest regions are tried first, for neighbouring nodes mostly share one. */
static size_t find_regions(const mis_ratio_table *ratios, mis_budget *budget, region *regions)
{
    size_t count = 0;
    for (size_t n = 0; n < ratios->node_count && mis_budget_lasts(budget); n++) {
        const double mass = ratios->sign[n] * exp(ratios->log_mass[n] + ratios->log_f[n]);
        const double share = absent_at_both(ratios, n, n, budget);
        if (mass == 0 || share == 0) {
            continue;
        }
        size_t after = count;
        while (after > 0 && (regions[after - 1].share != share ||
                             absent_at_both(ratios, n, regions[after - 1].node, budget) != share)) {
            after--;
        }
        if (after == 0) {
            regions[count++] = (region){n, 0, share};
            after = count;
        }
        regions[after - 1].mass += mass;
    }
    return count;
}

mis_status mis_uncovered_variance(const mis_ratio_table *ratios, mis_budget *budget,
                                  double *variance, mis_error *error)
{
    const double total = (double)ratios->design->all.total;
    mis_arena arena = {0};
    region *regions = MIS_NEW(&arena, region, ratios->node_count);
    if (regions == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const size_t count = find_regions(ratios, budget, regions);
    *variance = 0;
    for (size_t j = 0; j < count && mis_budget_lasts(budget); j++) {
        for (size_t k = 0; k < count; k++) {
            const double both = absent_at_both(ratios, regions[j].node, regions[k].node, budget);
            *variance += regions[j].mass * regions[k].mass *
                         (pow(both, total) - pow(regions[j].share * regions[k].share, total));
        }
    }
    mis_arena_clear(&arena);
    return MIS_OK;
}
