/* Taylor models of switches, and of the smooth functions that descriptors define. */
#include "formula/taylor/model.h"

#include <float.h>

/* A logarithm below this stands for an argument so small that f(a) is best had as a f'. */
static const double SMALL_LOG = -4;

/* One above this stands for an argument whose products are beyond doubles. */
static const double LARGE_LOG = 250;

/* A switch inside the argument must be decided before this one can be. */
static mis_roughness switch_of(const mis_model *a, double size)
{
    mis_roughness rough = {size, MIS_ROUGH_SWITCH, a->source};
    if (a->switches && a->rough.size > 0) {
        rough = a->rough;
        rough.size = size;
    }
    return rough;
}

static void compare(const mis_model *a, bool or_equal, mis_model *result)
{
    const int8_t sign = mis_model_sign(a);
    const bool zero_is_alike = or_equal == (sign > 0);
    if (mis_model_is_zero(a)) {
        mis_model_constant(mis_wide_of(or_equal), result);
    } else if (sign != 0 && (zero_is_alike || mis_model_has_no_gap(a))) {
        mis_model_constant(mis_wide_of(sign > 0), result);
    } else {
        const mis_interval either = {0, 1};
        *result = (mis_model){.switches = true,
                              .degree = 1,
                              .range = either,
                              .centre = either,
                              .rough = switch_of(a, 1)};
    }
}

/* `wave` is sin(pi a). Where a has one whole number in its range, that is on a face of the box or
 * is a level's zero, if the wave keeps its sign; and the sign tells whether the floor is even. */
static void round_down(const mis_model_box *box, const mis_model *given, const mis_model *wave,
                       mis_model *result)
{
    mis_model room;
    const mis_interval range = mis_model_as_plain(box, given, &room)->range;
    const mis_interval values = {floor(range.lower),
                                 mis_greatest(ceil(range.upper) - 1, floor(range.lower))};
    const int8_t sign = mis_model_sign(wave);
    if (values.lower == values.upper && !given->switches) {
        mis_model_constant(mis_wide_of(values.lower), result);
    } else if (values.upper == values.lower + 1 && sign != 0 && !given->switches) {
        const bool lower_is_even = fmod(values.lower, 2) == 0;
        mis_model_constant(mis_wide_of(lower_is_even == (sign > 0) ? values.lower : values.upper),
                           result);
    } else {
        const mis_interval all = {values.lower, floor(range.upper)};
        *result = (mis_model){.switches = true,
                              .degree = 1,
                              .range = all,
                              .centre = all,
                              .rough = switch_of(wave, mis_interval_width(all))};
        if (all.upper > all.lower + 1 && !given->switches) {
            result->rough =
                (mis_roughness){mis_interval_width(all), MIS_ROUGH_VARIATION, given->source};
        }
    }
}

static mis_interval absolute_range(mis_interval a)
{
    return (mis_interval){mis_interval_mignitude(a), mis_interval_magnitude(a)};
}

static void absolute(const mis_model_box *box, const mis_model *a, mis_model *result)
{
    const int8_t sign = mis_model_sign(a);
    if (sign < 0) {
        mis_model_negate(box, a, result);
    } else if (sign > 0 || mis_model_is_zero(a)) {
        *result = *a;
    } else if (a->logarithmic) {
        *result = *a;
        result->sign = 1;
        result->switches = true;
        result->rough = switch_of(a, INFINITY);
    } else {
        mis_model_chain(box, a, (mis_interval){-1, 1}, result);
        result->range = absolute_range(a->range);
        result->centre = absolute_range(a->centre);
        result->switches = true;
        result->rough =
            switch_of(a, a->rough.size + 2 * mis_least(-a->range.lower, a->range.upper));
    }
}

static mis_interval greater(mis_interval a, mis_interval b)
{
    return (mis_interval){mis_greatest(a.lower, b.lower), mis_greatest(a.upper, b.upper)};
}

/* Where neither is the greater throughout, the maximum has a slope between theirs. Two positive
 * functions are compared by their logarithms, if that is how one of them is known. */
static void maximum(const mis_model_box *box, const mis_model *a, const mis_model *b,
                    mis_model *result)
{
    mis_model rooms[2];
    mis_model gap;
    mis_model_negate(box, b, &rooms[0]);
    mis_model_add(box, a, &rooms[0], &gap);
    if (mis_model_sign(&gap) != 0 || mis_model_is_zero(&gap)) {
        *result = mis_model_sign(&gap) < 0 ? *b : *a;
        return;
    }
    const bool logarithmic =
        (a->logarithmic || b->logarithmic) && mis_model_sign(a) > 0 && mis_model_sign(b) > 0;
    a = (logarithmic ? mis_model_as_logarithm : mis_model_as_plain)(box, a, &rooms[0]);
    b = (logarithmic ? mis_model_as_logarithm : mis_model_as_plain)(box, b, &rooms[1]);
    mis_model_combine(box, a, -1, b, &gap);
    const double kink = mis_greatest(mis_least(-gap.range.lower, gap.range.upper), 0);
    const bool a_varies = mis_model_largest_variation(box, a) > mis_model_largest_variation(box, b);
    *result = *a;
    result->range = greater(a->range, b->range);
    result->centre = greater(a->centre, b->centre);
    for (size_t i = 0; i < box->count; i++) {
        result->slope[i] = mis_interval_hull(a->slope[i], b->slope[i]);
        result->slack[i] = mis_greatest(a->slack[i], b->slack[i]);
    }
    if (a->centre.upper > a->centre.lower || b->centre.upper > b->centre.lower) {
        result->degree = 2;
    }
    result->degree += b->degree;
    result->switches = true;
    result->dip =
        mis_least(a->dip, b->dip) < INFINITY ? mis_least(a->dip + b->dip, DBL_MAX) : INFINITY;
    result->rough = mis_roughness_add(
        gap.rough, (mis_roughness){kink, MIS_ROUGH_VARIATION, a_varies ? a->source : b->source});
    mis_model_tighten(box, result);
}

static mis_span span_of(mis_interval a)
{
    return mis_span_of(a.lower, a.upper);
}

/* What underflows is not zero, and what overflows is still a bound. */
static mis_interval interval_of(const mis_span *a)
{
    mis_interval result = {mis_least(mis_wide_to_double(a->lower), DBL_MAX),
                           mis_greatest(mis_wide_to_double(a->upper), -DBL_MAX)};
    result.lower = result.lower == 0 && a->lower.mantissa < 0 ? -DBL_MIN : result.lower;
    result.upper = result.upper == 0 && a->upper.mantissa > 0 ? DBL_MIN : result.upper;
    return mis_span_is_empty(a) ? (mis_interval){-INFINITY, INFINITY} : result;
}

static mis_span values_on(mis_operation operation, mis_interval a)
{
    const mis_span span = span_of(a);
    return mis_span_apply(operation, &span, &span);
}

static mis_interval derivatives_on(mis_operation operation, mis_interval a)
{
    const mis_span span = span_of(a);
    const mis_span derivative = mis_operation_enclose_derivative(operation, &span);
    return interval_of(&derivative);
}

/* f(x + a) - f(x) = a f'(z) for some z between x and x + a. */
static void apply_near(const mis_model_box *box, mis_operation operation, double x,
                       const mis_model *a, mis_model *result)
{
    const double size = exp(a->range.upper);
    const mis_interval slope = derivatives_on(operation, (mis_interval){x - size, x + size});
    const mis_interval factor = {log(mis_interval_mignitude(slope)),
                                 log(mis_interval_magnitude(slope))};
    *result = *a;
    result->sign = (int8_t)(a->sign * ((slope.lower > 0) - (slope.upper < 0)));
    result->range = mis_interval_add(a->range, factor);
    result->centre = mis_interval_add(a->centre, factor);
    result->dip = mis_interval_holds_zero(slope) ? INFINITY : a->dip;
    if (a->rough.size < 1 && mis_model_largest_variation(box, a) > MIS_SMOOTH_VARIATION) {
        const double unresolved = mis_least(mis_interval_width(factor), 1);
        result->rough = mis_roughness_add(
            a->rough, (mis_roughness){unresolved, MIS_ROUGH_VARIATION, a->source});
    }
}

static mis_interval logarithms_of(const mis_span *a)
{
    return (mis_interval){mis_wide_log(a->lower), mis_least(mis_wide_log(a->upper), DBL_MAX)};
}

static double log_slope_at(mis_operation operation, double x)
{
    const mis_wide at = mis_wide_of(x);
    return mis_wide_to_double(
        mis_wide_divide(mis_operation_derivative(operation, at), mis_operation_at(operation, at)));
}

/* The slope f'/f of a concave logarithm falls, so its ends enclose it. */
static void apply_log_concave(const mis_model_box *box, mis_operation operation, const mis_model *a,
                              mis_model *result)
{
    static const double REACH = 1e6; /* beyond it, f'/f is a ratio of numbers with no digits */
    const mis_interval hull = mis_interval_hull(a->range, a->centre);
    const mis_interval slope = {hull.upper < REACH ? log_slope_at(operation, hull.upper)
                                                   : -INFINITY,
                                log_slope_at(operation, fmin(fmax(hull.lower, -REACH), REACH))};
    const mis_span range = values_on(operation, a->range);
    const mis_span centre = values_on(operation, a->centre);
    mis_model_chain(box, a, slope, result);
    result->logarithmic = true;
    result->sign = 1;
    result->range = logarithms_of(&range);
    result->range.upper = mis_greatest(result->range.upper, -1e300);
    result->centre = logarithms_of(&centre);
    result->centre.upper = mis_greatest(result->centre.upper, -1e300);
}

/* An end that is zero but for the rounding of the argument, as sin(pi) is, is made zero. */
static mis_interval without_rounding(mis_interval values, mis_interval a, mis_interval derivative)
{
    const double rounding =
        4 * DBL_EPSILON * mis_times(mis_interval_magnitude(a), mis_interval_magnitude(derivative));
    const bool narrow = mis_interval_width(values) < 64 * rounding;
    const bool near = mis_interval_magnitude(a) < MIS_SMOOTH_RATIO * mis_interval_mignitude(a) ||
                      mis_interval_holds_zero(a);
    if (near && rounding < 1e-6 && fabs(values.lower) < rounding) {
        values.lower = narrow ? -rounding : 0;
    }
    if (near && rounding < 1e-6 && fabs(values.upper) < rounding) {
        values.upper = narrow ? rounding : 0;
    }
    return values;
}

static void apply_smooth(const mis_model_box *box, mis_operation operation, const mis_model *given,
                         mis_model *result)
{
    const mis_operation_descriptor *descriptor = mis_operation_describe(operation);
    if (given->logarithmic && given->range.upper < SMALL_LOG &&
        mis_operation_at(operation, mis_wide_of(0)).mantissa == 0) {
        apply_near(box, operation, 0, given, result);
        return;
    }
    mis_model room;
    const mis_model *a = mis_model_as_plain(box, given, &room);
    if (descriptor->log_concave) {
        apply_log_concave(box, operation, a, result);
    } else {
        const mis_interval slope =
            derivatives_on(operation, mis_interval_hull(a->range, a->centre));
        const mis_span range = values_on(operation, a->range);
        const mis_span centre = values_on(operation, a->centre);
        mis_model_chain(box, a, slope, result);
        result->range = interval_of(&range);
        result->range =
            descriptor->periodic ? without_rounding(result->range, a->range, slope) : result->range;
        result->centre = mis_interval_hull(interval_of(&centre), interval_of(&centre));
        result->undefined = mis_span_is_empty(&range);
    }
    result->degree = a->degree > 0 ? 2 : 0;
    const double width = descriptor->smooth_width != NULL
                             ? descriptor->smooth_width(a->range.lower, a->range.upper)
                             : 0;
    if (mis_model_largest_variation(box, a) > width && result->rough.size < 1) {
        const bool pole = width == 0 && mis_model_may_vanish(a);
        result->rough =
            (mis_roughness){INFINITY, pole ? MIS_ROUGH_POLE : MIS_ROUGH_VARIATION, given->source};
    }
    result->rough.size = mis_least(result->rough.size, mis_interval_width(result->range));
    mis_model_tighten(box, result);
}

/* The cosine has no slope at zero, but cos a - 1 = -2 sin^2(a/2). */
bool mis_model_increment(const mis_model_box *box, mis_operation operation, double x,
                         const mis_model *a, mis_model *result)
{
    mis_model parts[3];
    const mis_model *small = mis_model_as_logarithm(box, a, &parts[0]);
    if (a->undefined || mis_model_is_zero(a) || !(small->range.upper < 4 * SMALL_LOG)) {
        return false;
    }
    if (operation != MIS_OP_COS) {
        apply_near(box, operation, x, small, result);
        return true;
    }
    mis_model_constant(mis_wide_of(0.5), &parts[1]);
    mis_model_multiply(box, small, &parts[1], &parts[2]);
    apply_near(box, MIS_OP_SIN, 0, &parts[2], &parts[1]);
    mis_model_power(box, &parts[1], 2, &parts[2]);
    mis_model_constant(mis_wide_of(-2), &parts[1]);
    mis_model_multiply(box, &parts[2], &parts[1], result);
    return true;
}

/* By Stirling's formula, lgamma(a) = c a log a with c in [1 - 2/log a, 1], once log a >= 4. */
static void large_log_gamma(const mis_model_box *box, const mis_model *a, mis_model *result)
{
    mis_model parts[2];
    mis_model_log(box, a, &parts[0]);
    mis_model_combine(box, a, 1, mis_model_as_logarithm(box, &parts[0], &parts[1]), result);
    const mis_interval factor = {log1p(-2 / a->range.lower), 0};
    result->range = mis_interval_add(result->range, factor);
    result->centre = mis_interval_add(result->centre, factor);
    result->rough = (mis_roughness){INFINITY, MIS_ROUGH_VARIATION, a->source};
}

/* lgamma(a) = lgamma(1 + a) - log a, which follows the pole at zero on a logarithmic scale. */
static void log_gamma(const mis_model_box *box, const mis_model *a, mis_model *result)
{
    const bool positive = mis_model_sign(a) > 0;
    if (positive && a->logarithmic && a->range.lower >= -SMALL_LOG && a->range.upper > LARGE_LOG) {
        large_log_gamma(box, a, result);
        return;
    }
    if (!positive || (a->logarithmic ? a->range.lower : log(a->range.lower)) > SMALL_LOG) {
        apply_smooth(box, MIS_OP_LGAMMA, a, result);
        return;
    }
    mis_model parts[3];
    mis_model_constant(mis_wide_of(1), &parts[0]);
    mis_model_add(box, a, &parts[0], &parts[1]);
    parts[1].source = a->source;
    apply_smooth(box, MIS_OP_LGAMMA, &parts[1], &parts[0]);
    mis_model_log(box, a, &parts[2]);
    mis_model_combine(box, &parts[0], -1, &parts[2], result);
}

static void apply_defined(const mis_model_box *box, mis_operation operation, const mis_model *a,
                          const mis_model *b, mis_model *result)
{
    mis_model inverse;
    switch (operation) {
    case MIS_OP_ADD:
        mis_model_add(box, a, b, result);
        break;
    case MIS_OP_MULTIPLY:
        mis_model_multiply(box, a, b, result);
        break;
    case MIS_OP_DIVIDE:
        if (b->degree == 0 && !b->logarithmic && !mis_model_may_vanish(b)) {
            inverse = *b;
            inverse.range = inverse.centre = mis_interval_invert(b->range);
        } else {
            mis_model_power(box, b, -1, &inverse);
        }
        mis_model_multiply(box, a, &inverse, result);
        result->undefined |= inverse.undefined;
        break;
    case MIS_OP_POWER:
        mis_model_power(box, a, mis_model_as_plain(box, b, &inverse)->range.lower, result);
        break;
    case MIS_OP_MAX:
        maximum(box, a, b, result);
        break;
    case MIS_OP_NEGATE:
        mis_model_negate(box, a, result);
        break;
    case MIS_OP_ABS:
        absolute(box, a, result);
        break;
    case MIS_OP_FLOOR:
        round_down(box, a, b, result);
        break;
    case MIS_OP_EXP:
        mis_model_exp(box, a, result);
        break;
    case MIS_OP_LOG:
        mis_model_log(box, a, result);
        break;
    case MIS_OP_LGAMMA:
        log_gamma(box, a, result);
        break;
    case MIS_OP_POSITIVE:
    case MIS_OP_NOT_NEGATIVE:
        compare(a, operation == MIS_OP_NOT_NEGATIVE, result);
        break;
    default:
        apply_smooth(box, operation, a, result);
        break;
    }
}

/* A zero factor wins over an undefined one, so a product is undefined only where its other factor
 * is not zero. */
static void apply_undefined(const mis_model *other, mis_model *result)
{
    mis_model_unknown(mis_model_has_no_gap(other), result);
    result->switches = other->switches;
    result->rough = other->rough;
    result->rough.size = INFINITY;
}

void mis_model_apply(const mis_model_box *box, mis_operation operation, const mis_model *a,
                     const mis_model *b, mis_model *result)
{
    const bool product = operation == MIS_OP_MULTIPLY;
    const bool quotient = operation == MIS_OP_DIVIDE;
    if (((product || quotient) && mis_model_is_zero(a)) || (product && mis_model_is_zero(b))) {
        mis_model_constant(mis_wide_of(0), result);
    } else if ((product || quotient) && a->undefined != b->undefined && (product || b->undefined)) {
        apply_undefined(a->undefined ? b : a, result);
    } else if (a->undefined || b->undefined) {
        mis_model_unknown(true, result);
    } else {
        apply_defined(box, operation, a, b, result);
    }
}
