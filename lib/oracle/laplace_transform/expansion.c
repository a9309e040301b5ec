#include "oracle/laplace_transform/expansion.h"

#include "oracle/laplace_transform/polynomial.h"

/* Among more subsets than this, one that matters could be too rare for a double. */
static const double MOST_LOG_SUBSETS = 200;

typedef struct {
    mis_expansion result;
    double *second_weights;
    double *mean_weights;
} expander;

bool mis_polynomial_applies(const mis_design *design, bool unbiased)
{
    if (mis_design_is(design, MIS_R2) || !unbiased) {
        return mis_design_is(design, MIS_R2);
    }
    bool dealt = design->kind == MIS_DESIGN_DEALT;
    for (size_t p = 0; p < design->part_count; p++) {
        const mis_subset *part = &design->parts[p];
        dealt = dealt && part->scheme != MIS_R2 &&
                mis_log_choose(design->all.total, part->pool.total) <= MOST_LOG_SUBSETS;
    }
    return dealt || mis_design_is(design, MIS_N2) || (design->conditional && design->all.count > 1);
}

static void add_weight(mis_subset_sums *sums, double *weights, size_t size, double weight)
{
    weights[size] += weight;
    sums->largest = size > sums->largest ? size : sums->largest;
}

/* Terms that are divided by the mean S/size of a random subset. The square of a term's mean is
 * I^2, or, given which proposal it comes from, one of the subset's size squared means. */
static void add_terms(expander *e, size_t size, double weight, bool given_index)
{
    add_weight(&e->result.second_moments, e->second_weights, size, weight * (double)size);
    if (given_index && size > 1) {
        add_weight(&e->result.squared_means, e->mean_weights, size, weight * (double)size);
    } else {
        e->result.squared_integral += weight;
    }
}

/* R2 is Eq. 6.2 of Elvira et al. (2019), and N2_printed their Eq. 6.5. N2 is Theorem 1 of the
 * variance note. A random partition's variance is the mean of that of its subsets. */
mis_expansion mis_expand(const mis_design *design, mis_arena *arena)
{
    const size_t total = design->all.total;
    if (mis_design_is(design, MIS_R2)) {
        const mis_subset_sums drawn = {.replace = true, .largest = total};
        return (mis_expansion){drawn, drawn, 0};
    }
    expander e = {0};
    e.result.second_moments.weights = e.second_weights = MIS_NEW(arena, double, total + 1);
    e.result.squared_means.weights = e.mean_weights = MIS_NEW(arena, double, total + 1);
    const double each = 1 / ((double)total * (double)total);
    for (size_t p = 0; p < design->part_count && !arena->failed; p++) {
        const mis_subset *part = &design->parts[p];
        const size_t size = part->pool.total;
        if (part->scheme != MIS_N2) {
            add_terms(&e, mis_subset_is_full(part) ? size : 1, (double)size * each,
                      part->scheme == MIS_N3);
            continue;
        }
        for (size_t unused = 1; unused <= size; unused++) {
            add_terms(&e, unused, each, design->conditional);
        }
    }
    return e.result;
}
