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
    if (mis_design_is_over(design, MIS_OVER_DRAWN) || !unbiased) {
        return mis_design_is_over(design, MIS_OVER_DRAWN);
    }
    bool dealt = design->kind == MIS_DESIGN_DEALT;
    for (size_t p = 0; p < design->part_count; p++) {
        const mis_subset *part = &design->parts[p];
        dealt = dealt && part->pattern.divisor != MIS_OVER_DRAWN &&
                mis_log_choose(design->all.total, part->pool.total) <= MOST_LOG_SUBSETS;
    }
    return dealt || mis_design_is_over(design, MIS_OVER_UNUSED) ||
           (design->conditional && design->all.count > 1);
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

/* With S the sum of the proposals that a term is divided among, and j running over them, the
 * variances in Elvira et al. (2019), and in the note that corrects their N2, are
 *
 *     R2         = (1/N) E (N int u^2/S - N sum_j (int u q_j/S)^2)                (Eq. 6.2)
 *     N2_printed = (1/N^2) sum_s E (s int u^2/S - s sum_j (int u q_j/S)^2)        (Eq. 6.5)
 *     N2         = (1/N^2) sum_s E (s int u^2/S - I^2)                            (Theorem 1)
 *
 * where S has N independent summands for R2, and s distinct ones for N2.
 *
 * A random partition's variance is the mean of that of its subsets. */
mis_expansion mis_expand(const mis_design *design, mis_arena *arena)
{
    const size_t total = design->all.total;
    if (mis_design_is_over(design, MIS_OVER_DRAWN)) {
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
        if (part->pattern.divisor != MIS_OVER_UNUSED) {
            add_terms(&e, mis_subset_is_full(part) ? size : 1, (double)size * each,
                      mis_subset_is_full(part) && !part->pattern.replace);
            continue;
        }
        for (size_t unused = 1; unused <= size; unused++) {
            add_terms(&e, unused, each, design->conditional);
        }
    }
    return e.result;
}
