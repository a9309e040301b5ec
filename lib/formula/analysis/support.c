/* Where an expression may be other than zero. Only a comparison, a max or a min makes it zero over
 * a whole stretch, so those are examined, and products and sums follow from them. */
#include "formula/analysis/analysis.h"
#include "formula/analysis/search.h"

enum {
    SHAVINGS = 400 /* boxes, in the search for one end */
};

static const mis_interval nowhere = {INFINITY, -INFINITY};

/* Between its breaks the node is zero throughout, or almost nowhere. */
static mis_interval by_pieces(mis_search *search, const mis_expression *node, mis_interval range)
{
    mis_landmarks breaks = {.arena = search->builder.arena};
    mis_search_breaks(search, node, range, &breaks);
    if (breaks.incomplete != NULL) {
        return range;
    }
    mis_landmarks_sort(&breaks);
    mis_interval hull = nowhere;
    double lower = range.lower;
    for (size_t k = 0; k <= breaks.count; k++) {
        const double upper = k < breaks.count ? fmin(breaks.items[k].at, range.upper) : range.upper;
        if (upper <= lower) {
            continue;
        }
        const mis_interval piece = {lower, upper};
        if (!mis_search_spend(search, node) ||
            mis_search_value(search, node, mis_range_sample(piece)).mantissa != 0) {
            hull = (mis_interval){fmin(hull.lower, lower), upper};
        }
        lower = upper;
    }
    return hull;
}

/* The outermost point, from one side, at which the enclosure is not zero; NaN if there is none. */
static double shave(mis_search *search, const mis_expression *node, mis_interval range,
                    bool from_above, size_t *left)
{
    const mis_span values = mis_search_span(search, node, range);
    if (mis_span_is_zero(&values)) {
        return NAN;
    }
    const double middle = mis_range_middle(range);
    if (isnan(middle) || *left == 0 || !mis_span_holds_zero(&values) ||
        !mis_search_spend(search, node)) {
        return from_above ? range.upper : range.lower;
    }
    --*left;
    const mis_interval halves[] = {{range.lower, middle}, {middle, range.upper}};
    const double end = shave(search, node, halves[from_above], from_above, left);
    return isnan(end) ? shave(search, node, halves[!from_above], from_above, left) : end;
}

static mis_interval by_shaving(mis_search *search, const mis_expression *node, mis_interval range)
{
    size_t left[] = {SHAVINGS, SHAVINGS};
    const double lower = shave(search, node, range, false, &left[0]);
    const double upper = shave(search, node, range, true, &left[1]);
    if (isnan(lower) || isnan(upper)) {
        return nowhere;
    }
    return (mis_interval){fmax(fabs(lower) < 1e-150 ? 0 : mis_polish(lower), range.lower),
                          fmin(fabs(upper) < 1e-150 ? 0 : mis_polish(upper), range.upper)};
}

/* A condition with a wave in it is examined only once the others have made the range finite. */
static mis_interval narrow(mis_search *search, const mis_expression *node, mis_interval range,
                           bool waves)
{
    if (!node->switches || range.lower >= range.upper || !mis_expression_uses(node, search->axis)) {
        return range;
    }
    switch (node->operation) {
    case MIS_OP_MULTIPLY:
        return narrow(search, node->b, narrow(search, node->a, range, waves), waves);
    case MIS_OP_ADD: {
        const mis_interval a = narrow(search, node->a, range, waves);
        const mis_interval b = narrow(search, node->b, range, waves);
        return (mis_interval){fmin(a.lower, b.lower), fmax(a.upper, b.upper)};
    }
    case MIS_OP_POWER:
        return mis_expression_power(node) > 0 ? narrow(search, node->a, range, waves) : range;
    case MIS_OP_DIVIDE:
    case MIS_OP_NEGATE:
    case MIS_OP_ABS:
        return narrow(search, node->a, range, waves);
    case MIS_OP_MAX:
    case MIS_OP_POSITIVE:
    case MIS_OP_NOT_NEGATIVE:
        if ((node->waves > 0) != waves || !mis_search_spend(search, node)) {
            return range;
        }
        return mis_search_pins(search, node) ? by_pieces(search, node, range)
                                             : by_shaving(search, node, range);
    default:
        return range;
    }
}

mis_interval mis_search_support(mis_search *search, const mis_expression *node, mis_interval range)
{
    range = narrow(search, node, range, false);
    return node->waves > 0 && isfinite(range.upper - range.lower)
               ? narrow(search, node, range, true)
               : range;
}

/* A second round lets x1 + x2 < 1 use what x2 > 0 has shown. */
void mis_expression_support(const mis_expression *root, size_t dimension, mis_interval *box)
{
    for (size_t axis = 0; axis < dimension; axis++) {
        box[axis] = (mis_interval){-INFINITY, INFINITY};
    }
    mis_arena scratch = {0};
    mis_search search;
    const size_t steps = dimension > 1 ? 2 * dimension : dimension;
    if (root->switches && mis_search_open(&search, &scratch, root, dimension, box, 0)) {
        for (size_t step = 0; step < steps; step++) {
            const size_t axis = step % dimension;
            search.axis = axis;
            const mis_interval range = mis_search_support(&search, root, box[axis]);
            box[axis] = range.lower < range.upper ? range : (mis_interval){0, 0};
            search.box[axis] = box[axis];
            search.corner[axis] = box[axis].lower;
        }
    }
    mis_arena_clear(&scratch);
}
