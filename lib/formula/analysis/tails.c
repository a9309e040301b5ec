/* The leading behaviour of an expression. Products, powers and sums of one sign are taken apart,
 * which keeps both bounds of an oscillating factor. What may cancel is expanded in series. */
#include "formula/analysis/analysis.h"
#include "formula/analysis/enclosure.h"
#include "formula/program/compensated.h"

#include <float.h>

static mis_span near(const mis_expression *node, mis_approach end)
{
    const double margin = 1e-13 * fabs(end.at) + DBL_MIN;
    const mis_interval range = isfinite(end.at) ? (mis_interval){end.at - margin, end.at + margin}
                               : end.at > 0     ? (mis_interval){DBL_MAX, INFINITY}
                                                : (mis_interval){-INFINITY, -DBL_MAX};
    return mis_enclose_outward(node, &range);
}

/* Whether a number with more digits than a double holds can reach the node's order of growth. As
 * a constant factor, or a constant term under an exponential, it cannot. */
static bool has_fine_order(const mis_expression *node, bool exponent)
{
    if (!node->constant.fine || mis_expression_is_constant(node)) {
        return false;
    }
    const mis_operation operation = node->operation;
    if (operation == MIS_OP_NEGATE || operation == MIS_OP_ADD ||
        (!exponent && (operation == MIS_OP_MULTIPLY || operation == MIS_OP_DIVIDE))) {
        return has_fine_order(node->a, exponent) ||
               (node->b != NULL && has_fine_order(node->b, exponent));
    }
    if (exponent) {
        return true;
    }
    return node->b != NULL ? node->b->constant.fine || has_fine_order(node->a, false)
                           : has_fine_order(node->a, mis_operation_is_smooth(operation));
}

static mis_asymptote by_series(const mis_expression *node, mis_approach end)
{
    mis_series series;
    mis_series_expand(node, end, &series);
    if (series.unknown || series.count == 0) {
        return series.unknown ? mis_asymptote_unknown() : mis_asymptote_zero();
    }
    const mis_series_term *lead = &series.terms[0];
    const mis_asymptote size = mis_asymptote_exactly(&lead->size);
    if (mis_series_sign(&series) != MIS_SIGN_UNSURE) {
        return size;
    }
    /* A smooth function of a single wave cannot cancel itself, or stay at zero. */
    const mis_asymptote factor =
        mis_asymptote_oscillating(lead->wavy && node->waves == 1 && !node->switches);
    return mis_asymptote_multiply(&size, &factor);
}

static mis_asymptote of_exponential(const mis_expression *node, mis_approach end)
{
    mis_series series;
    mis_exponent lower;
    mis_exponent upper;
    mis_series_expand(node->a, end, &series);
    if (!mis_series_growth(&series, &lower, &upper)) {
        return by_series(node, end);
    }
    return mis_asymptote_between(&lower, &upper);
}

static mis_asymptote of_sum(const mis_expression *node, mis_approach end)
{
    const mis_span a = near(node->a, end);
    const mis_span b = near(node->b, end);
    const bool alike =
        (a.lower.mantissa >= 0 && b.lower.mantissa >= 0) ||
        (node->operation == MIS_OP_ADD && a.upper.mantissa <= 0 && b.upper.mantissa <= 0);
    if (!alike) {
        const mis_asymptote expanded = by_series(node, end);
        if (expanded.kind != MIS_ASYMPTOTE_UNKNOWN) {
            return expanded;
        }
    }
    const mis_asymptote first = mis_expression_asymptote(node->a, end);
    const mis_asymptote second = mis_expression_asymptote(node->b, end);
    const mis_asymptote sum = mis_asymptote_add(&first, &second);
    const mis_asymptote share = mis_asymptote_oscillating(false);
    return alike ? sum : mis_asymptote_multiply(&sum, &share);
}

static mis_asymptote of_product(const mis_expression *node, mis_approach end)
{
    const mis_asymptote a = mis_expression_asymptote(node->a, end);
    if (node->operation == MIS_OP_POWER) {
        return mis_asymptote_power(&a, mis_expression_power(node));
    }
    mis_asymptote b = mis_expression_asymptote(node->b, end);
    b = node->operation == MIS_OP_DIVIDE ? mis_asymptote_power(&b, -1) : b;
    return mis_asymptote_multiply(&a, &b);
}

static mis_asymptote leading(const mis_expression *node, mis_approach end)
{
    const mis_span values = near(node, end);
    const mis_span sizes = mis_span_apply(MIS_OP_ABS, &values, &values);
    if (mis_span_is_zero(&values) && (node->stepped || node->a == NULL)) {
        return mis_asymptote_zero();
    }
    if (!values.undefined && sizes.lower.mantissa > 0 && isfinite(sizes.upper.mantissa)) {
        return mis_asymptote_order(0);
    }
    mis_wide limit; /* a series would lose one as small as that of 1 - erf(x) at 9 */
    if ((node->operation == MIS_OP_ADD || node->operation == MIS_OP_LOG) && isfinite(end.at) &&
        mis_compensated_limit(node, end, &limit) && limit.mantissa != 0) {
        return mis_asymptote_order(0);
    }
    switch (node->operation) {
    case MIS_OP_MULTIPLY:
    case MIS_OP_DIVIDE:
    case MIS_OP_POWER:
        return of_product(node, end);
    case MIS_OP_NEGATE:
    case MIS_OP_ABS:
        return mis_expression_asymptote(node->a, end);
    case MIS_OP_EXP:
        return of_exponential(node, end);
    case MIS_OP_ADD:
    case MIS_OP_MAX:
        return of_sum(node, end);
    default:
        return by_series(node, end);
    }
}

mis_asymptote mis_expression_asymptote(const mis_expression *node, mis_approach end)
{
    const mis_asymptote result = leading(node, end);
    return has_fine_order(node, false) ? mis_asymptote_inexact(&result) : result;
}
