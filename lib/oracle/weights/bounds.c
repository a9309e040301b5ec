/* A homogeneous formula depends only on ratios of densities, so one of them is set to 1, and the
 * others range over all that the counts allow. */
#include "oracle/weights/bounds.h"

#include "formula/analysis/enclosure.h"
#include "formula/symbolic.h"

/* Pairs of a technique and a count that are gone through, beyond which nothing is claimed. */
static const double MOST_PAIRS = 3e5;

/* As binary exponents: the ends of `positive`, and a bound that only they could have led past. */
static const double EXTREME = 1e9;
static const double MODERATE = 1e5;

typedef struct {
    const mis_technique_formula *formula;
    mis_span of[MIS_FIRST_PART + MIS_MOST_PARTS];
} variable_spans;

mis_span mis_span_positive(void)
{
    return (mis_span){mis_wide_make(1, -EXTREME), mis_wide_make(1, EXTREME), false};
}

/* An analytic function's zeros are isolated, and so are those of its size and of its products. */
static bool has_isolated_zeros(const mis_expression *node)
{
    switch (node->switches ? node->operation : MIS_OP_CONSTANT) {
    case MIS_OP_CONSTANT:
    case MIS_OP_EXP:
        return true;
    case MIS_OP_ABS:
    case MIS_OP_NEGATE:
    case MIS_OP_POWER:
    case MIS_OP_DIVIDE:
        return has_isolated_zeros(node->a);
    case MIS_OP_MULTIPLY:
        return has_isolated_zeros(node->a) && has_isolated_zeros(node->b);
    default:
        return false;
    }
}

mis_span mis_part_span(const mis_density *part)
{
    const mis_expression *root = mis_symbolic_of(part)->root;
    mis_interval box[MIS_MAX_DIMENSION];
    for (size_t axis = 0; axis < part->dimension; axis++) {
        box[axis] = (mis_interval){-INFINITY, INFINITY};
    }
    mis_span span = mis_enclose_outward(root, box);
    if (span.lower.mantissa == 0 && span.upper.mantissa > 0 && has_isolated_zeros(root)) {
        span.lower = mis_span_positive().lower;
    }
    return span;
}

static mis_span point(double value)
{
    return mis_span_of(value, value);
}

static mis_span enclose(const variable_spans *spans, const mis_expression *node)
{
    const mis_span span = mis_enclose_spans(node, spans->of);
    return span.undefined || mis_span_is_empty(&span) ? mis_span_of(-INFINITY, INFINITY) : span;
}

static mis_span value_of(const variable_spans *spans)
{
    return enclose(spans, spans->formula->expression);
}

static bool is_bounded(mis_span span)
{
    const mis_wide size = mis_span_magnitude(&span);
    return mis_wide_less(size, mis_wide_make(1, MODERATE));
}

static bool is_clear_of_zero(mis_span span)
{
    return mis_wide_less(mis_wide_make(1, -MODERATE), span.lower);
}

/* A power p with |node| <= C q^p as q falls to 0, or NaN. `near_zero` has q's span there. */
static double vanishing_order(const variable_spans *near_zero, const mis_expression *node)
{
    const mis_span span = enclose(near_zero, node);
    const double least = mis_span_is_zero(&span) ? INFINITY : is_bounded(span) ? 0 : NAN;
    if (node->a == NULL) {
        return node->operation == MIS_OP_VARIABLE && node->first_axis == MIS_VARIABLE_Q ? 1 : least;
    }
    const double a = vanishing_order(near_zero, node->a);
    const double b = node->b != NULL ? vanishing_order(near_zero, node->b) : a;
    switch (node->operation) {
    case MIS_OP_MULTIPLY:
        return fmax(least, a + b);
    case MIS_OP_DIVIDE:
        return is_clear_of_zero(enclose(near_zero, node->b)) ? fmax(least, a) : least;
    case MIS_OP_POWER:
        return mis_expression_power(node) > 0 ? fmax(least, a * mis_expression_power(node)) : least;
    case MIS_OP_ADD:
    case MIS_OP_MAX:
    case MIS_OP_NEGATE:
    case MIS_OP_ABS:
        return isnan(a + b) ? least : fmax(least, fmin(a, b));
    default:
        return least;
    }
}

/* With top = n, q runs from 0 to 1, and n q is exactly top at the end. The largest n q then has a
 * weight of at least C, so that no w exceeds its W by more than a constant. */
static void bound_weight(variable_spans *spans, bool homogeneous, double n,
                         mis_weight_bounds *bounds)
{
    mis_span *q = &spans->of[MIS_VARIABLE_Q];
    spans->of[MIS_VARIABLE_N] = point(n);
    spans->of[MIS_VARIABLE_TOP] = homogeneous ? point(n) : mis_span_positive();
    *q = point(0);
    const mis_span in_gap = value_of(spans);
    *q = homogeneous ? point(1) : mis_span_positive();
    const mis_span at_top = value_of(spans);
    q->lower = mis_wide_of(0);
    const mis_span anywhere = value_of(spans);
    *q = mis_span_of(0, 0x1p-1000);
    const bool steady = homogeneous && is_clear_of_zero(at_top) && is_bounded(anywhere);
    const double order = steady ? vanishing_order(spans, spans->formula->expression) : 0;

    bounds->proper &= anywhere.lower.mantissa >= 0 && isfinite(anywhere.upper.mantissa);
    bounds->positive &= at_top.lower.mantissa > 0;
    bounds->vanishes &= mis_span_is_zero(&in_gap);
    bounds->even &= is_clear_of_zero(anywhere) && is_bounded(anywhere);
    bounds->order = fmin(bounds->order, isnan(order) ? 0 : order);
}

static void bound_denominator(variable_spans *spans, const mis_allocation *allocation,
                              mis_weight_bounds *bounds)
{
    static const size_t variables[] = {MIS_VARIABLE_Q, MIS_VARIABLE_DRAWN_MIXTURE,
                                       MIS_VARIABLE_MIXTURE};
    double share = 1;
    for (size_t m = 0; m < allocation->kept.count; m++) {
        share = fmin(share, exp(allocation->shares[m].log));
    }
    const double draws = (double)allocation->draws;
    const bool fixed = allocation->interval_count == 1;
    const mis_span beside[][MIS_COUNT(variables)] = {
        {point(1), mis_span_of(1 / draws, INFINITY), mis_span_of(share, INFINITY)},
        {mis_span_of(0, draws), point(1), fixed ? point(1) : mis_span_of(share, INFINITY)},
        {mis_span_of(0, 1 / share), fixed ? point(1) : mis_span_of(0, 1 / share), point(1)}};
    for (size_t k = 0; k < MIS_COUNT(variables); k++) {
        spans->of[variables[k]] = mis_span_positive();
    }
    bool positive = value_of(spans).lower.mantissa > 0;
    for (size_t unit = 0; unit < MIS_COUNT(variables); unit++) {
        for (size_t k = 0; k < MIS_COUNT(variables); k++) {
            spans->of[variables[k]] = beside[unit][k];
        }
        const mis_span span = value_of(spans);
        const bool above = allocation->weighting.degree == 1 && is_clear_of_zero(span);
        positive |= above;
        bounds->above[variables[unit]] &= above;
        bounds->below[variables[unit]] &= allocation->weighting.degree == 1 && is_bounded(span);
    }
    bounds->proper = bounds->positive &= positive;
}

mis_weight_bounds mis_weight_bounds_find(const mis_allocation *allocation)
{
    const mis_weighting *weighting = &allocation->weighting;
    const bool heuristic = weighting->scheme->weighting == MIS_WEIGH_HEURISTIC;
    const bool shared = weighting->formula_count == 1;
    const bool each_n = heuristic && allocation->by_counts && weighting->uses[MIS_VARIABLE_N];
    const size_t counts = each_n ? allocation->draws : 1;
    const size_t techniques = shared && (each_n || !heuristic) ? 1 : allocation->kept.count;
    if ((double)weighting->formula_count * (double)(heuristic ? counts : techniques / 64) >
        MOST_PAIRS) {
        return (mis_weight_bounds){0};
    }
    mis_weight_bounds bounds = {true, true, heuristic, heuristic,
                                .order = heuristic ? INFINITY : 0};
    for (size_t v = 0; v < MIS_FIRST_PART; v++) {
        bounds.above[v] = bounds.below[v] = !heuristic;
    }
    variable_spans spans = {0};
    for (size_t m = 0; m < techniques; m++) {
        const size_t technique = allocation->kept.groups[m];
        if (m > 0 && shared && allocation->shares[m].log == allocation->shares[m - 1].log) {
            continue;
        }
        spans.formula = mis_weighting_formula(weighting, technique);
        for (size_t part = 0; part < spans.formula->part_count; part++) {
            spans.of[MIS_FIRST_PART + part] = mis_part_span(spans.formula->parts[part]);
        }
        for (size_t count = 1; heuristic && count <= counts; count++) {
            const double n =
                each_n ? (double)count
                       : mpq_get_d(allocation->shares[m].exact) * (double)allocation->draws;
            bound_weight(&spans, !isnan(weighting->degree), n, &bounds);
        }
        if (!heuristic) {
            bound_denominator(&spans, allocation, &bounds);
        }
    }
    return bounds;
}
