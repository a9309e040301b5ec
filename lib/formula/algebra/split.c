#include "formula/algebra/split.h"

#include <float.h>

static const double small_step = 0.2; /* exp of it is within a quarter of 1 */
static const double tiny_step = 1e-8; /* of the base, over which any slope is nearly constant */
static const mis_wide zero = {0, 0};

mis_split mis_split_whole(mis_wide value)
{
    return (mis_split){.change = value};
}

mis_split mis_split_settle(mis_wide base, mis_wide change, double rounding)
{
    const double size = fabs(mis_wide_to_double(mis_wide_divide(change, base)));
    if (base.mantissa == 0 || !isfinite(base.mantissa) || !(size < 0.25)) {
        return (mis_split){.change = mis_wide_add(base, change), .at_root = base.mantissa == 0};
    }
    return (mis_split){base, change, rounding, false};
}

mis_split mis_split_make(double anchor, mis_wide offset)
{
    return mis_split_settle(mis_wide_of(anchor), offset, 2 * DBL_EPSILON);
}

mis_wide mis_split_total(const mis_split *value)
{
    return mis_wide_add(value->base, value->change);
}

static double ratio(mis_wide a, mis_wide b)
{
    return fabs(mis_wide_to_double(mis_wide_divide(a, b)));
}

static mis_split negate(const mis_split *a)
{
    return (mis_split){mis_wide_negate(a->base), mis_wide_negate(a->change), a->rounding,
                       a->at_root};
}

static mis_split add(const mis_split *a, const mis_split *b)
{
    const mis_wide base = mis_wide_add(a->base, b->base);
    const mis_wide change = mis_wide_add(a->change, b->change);
    const double rounding = ratio(a->base, base) * a->rounding + ratio(b->base, base) * b->rounding;
    return rounding < 1 ? mis_split_settle(base, change, rounding + DBL_EPSILON / 2)
                        : mis_split_settle(zero, change, 0);
}

static mis_split multiply(const mis_split *a, const mis_split *b)
{
    const mis_wide right = mis_split_total(b);
    if (a->base.mantissa == 0 || b->base.mantissa == 0) {
        return mis_split_whole(mis_wide_multiply(mis_split_total(a), right));
    }
    return mis_split_settle(
        mis_wide_multiply(a->base, b->base),
        mis_wide_add(mis_wide_multiply(a->base, b->change), mis_wide_multiply(a->change, right)),
        a->rounding + b->rounding + DBL_EPSILON / 2);
}

static mis_split divide(const mis_split *a, const mis_split *b)
{
    const mis_wide below = mis_split_total(b);
    if (a->base.mantissa == 0 || b->base.mantissa == 0) {
        return mis_split_whole(mis_wide_divide(mis_split_total(a), below));
    }
    const mis_wide base = mis_wide_divide(a->base, b->base);
    const mis_wide excess = mis_wide_subtract(a->change, mis_wide_multiply(base, b->change));
    return mis_split_settle(base, mis_wide_divide(excess, below),
                            a->rounding + b->rounding + DBL_EPSILON / 2);
}

mis_split mis_split_grow(mis_wide base, mis_wide step, double rounding)
{
    if (fabs(mis_wide_to_double(step)) < small_step) {
        return mis_split_settle(base, mis_wide_multiply(base, mis_wide_near_identity(expm1, step)),
                                fmin(rounding, 0.01) + DBL_EPSILON);
    }
    return mis_split_whole(mis_wide_multiply(base, mis_operation_at(MIS_OP_EXP, step)));
}

static mis_split raise_to(const mis_split *a, double power)
{
    if (a->base.mantissa == 0) {
        return mis_split_whole(mis_wide_power(a->change, power));
    }
    const mis_wide step = mis_wide_near_identity(log1p, mis_wide_divide(a->change, a->base));
    return mis_split_grow(mis_wide_power(a->base, power), mis_wide_scale(step, power),
                          fabs(power) * a->rounding);
}

mis_split mis_split_at_base(mis_operation operation, const mis_split *a)
{
    const mis_wide value = mis_operation_at(operation, a->base);
    const mis_wide moved = mis_wide_multiply(mis_operation_derivative(operation, a->base), a->base);
    const double rounding = a->rounding * ratio(moved, value) + DBL_EPSILON;
    if (rounding < 1) {
        return (mis_split){value, zero, rounding, false};
    }
    const bool near_root = fabs(mis_wide_to_double(moved)) * a->rounding < 1e-6 &&
                           mis_operation_describe(operation)->zeros != MIS_ZEROS_NONE;
    return (mis_split){near_root ? zero : value, zero, 0.01, near_root};
}

mis_split mis_split_integrate(mis_operation operation, const mis_split *a)
{
    static const double nodes[] = {0.11270166537925831, 0.5, 0.88729833462074169};
    static const double weights[] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
    mis_wide slope = zero;
    for (size_t k = 0; k < MIS_COUNT(nodes) && a->change.mantissa != 0; k++) {
        const mis_wide x = mis_wide_add(a->base, mis_wide_scale(a->change, nodes[k]));
        slope =
            mis_wide_add(slope, mis_wide_scale(mis_operation_derivative(operation, x), weights[k]));
    }
    const mis_split value = mis_split_at_base(operation, a);
    return mis_split_settle(value.base, mis_wide_multiply(slope, a->change), value.rounding);
}

static mis_split larger(const mis_split *a, const mis_split *b)
{
    const mis_split opposite = negate(b);
    const mis_split excess = add(a, &opposite);
    const double sign = mis_split_total(&excess).mantissa;
    if (isnan(sign)) {
        return mis_split_whole(mis_wide_max(mis_split_total(a), mis_split_total(b)));
    }
    return sign >= 0 ? *a : *b;
}

static mis_split smooth(mis_operation operation, const mis_split *a)
{
    const mis_operation_descriptor *described = mis_operation_describe(operation);
    if (described->split != NULL) {
        return described->split(a);
    }
    return described->derivative != NULL && a->base.mantissa != 0 &&
                   ratio(a->change, a->base) < tiny_step
               ? mis_split_integrate(operation, a)
               : mis_split_whole(mis_operation_at(operation, mis_split_total(a)));
}

mis_split mis_split_apply(const mis_expression *node, const mis_split *a, const mis_split *b)
{
    switch (node->operation) {
    case MIS_OP_CONSTANT:
        return mis_split_settle(node->constant.value, zero, DBL_EPSILON);
    case MIS_OP_ADD:
        return add(a, b);
    case MIS_OP_MULTIPLY:
        return multiply(a, b);
    case MIS_OP_DIVIDE:
        return divide(a, b);
    case MIS_OP_POWER:
        return raise_to(a, mis_expression_power(node));
    case MIS_OP_MAX:
        return larger(a, b);
    case MIS_OP_NEGATE:
        return negate(a);
    case MIS_OP_ABS:
        return mis_split_total(a).mantissa < 0 ? negate(a) : *a;
    case MIS_OP_POSITIVE:
    case MIS_OP_NOT_NEGATIVE:
        return mis_split_settle(mis_operation_at(node->operation, mis_split_total(a)), zero, 0);
    default:
        return smooth(node->operation, a);
    }
}
