/* Sums of Taylor models. */
#include "formula/taylor/model.h"

#include <float.h>

/* An end of a sum that is this near zero, beside its terms, is a zero but for rounding. */
static const double ROUNDING = 8 * DBL_EPSILON;

/* Logarithms within this of 0 stand for numbers that plain sums and products can take. */
static const double PLAIN_LOG = 270;

/* A term outweighs one of the other sign if its logarithm is larger by the first of these, or by
 * the second and by as much as the two may vary. The logarithms' own rounding comes on top. */
static const double DOMINANCE = 0.25;
static const double LEAST_DOMINANCE = 1e-9;

/* log(1 + exp(h)) is singular at h = i pi, so it is smooth over less than an exponential is. */
static const double SMOOTH_SOFTPLUS = 14;

void mis_model_negate(const mis_model_box *box, const mis_model *a, mis_model *result)
{
    if (a->logarithmic) {
        *result = *a;
        result->sign = (int8_t)-a->sign;
        return;
    }
    mis_model_chain(box, a, mis_interval_point(-1), result);
    result->range = mis_interval_negate(a->range);
    result->centre = mis_interval_negate(a->centre);
}

static mis_interval rounding_of(mis_interval a, mis_interval b)
{
    return (mis_interval){mis_least(ROUNDING * (fabs(a.lower) + fabs(b.lower)), DBL_MAX),
                          mis_least(ROUNDING * (fabs(a.upper) + fabs(b.upper)), DBL_MAX)};
}

/* An end that is zero to within rounding is made zero, so that a condition or a pole at a face of
 * the box stays there. Where rounding is not small beside the whole range, it widens the range. */
static mis_interval add_ranges(mis_interval a, mis_interval b)
{
    mis_interval sum = mis_interval_add(a, b);
    const mis_interval rounding = rounding_of(a, b);
    const double width = mis_interval_width(sum);
    if (fabs(sum.lower) <= rounding.lower) {
        sum.lower = width > 64 * rounding.lower ? 0 : -rounding.lower;
    }
    if (fabs(sum.upper) <= rounding.upper) {
        sum.upper = width > 64 * rounding.upper ? 0 : rounding.upper;
    }
    return sum;
}

static uint32_t source_of(const mis_model_box *box, const mis_model *a, double factor,
                          const mis_model *b)
{
    const double of_b = fabs(factor) * mis_model_largest_variation(box, b);
    return mis_model_largest_variation(box, a) >= of_b ? a->source : b->source;
}

void mis_model_combine(const mis_model_box *box, const mis_model *a, double factor,
                       const mis_model *b, mis_model *result)
{
    const mis_interval range = mis_interval_scale(b->range, factor);
    const mis_interval centre = mis_interval_scale(b->centre, factor);
    const mis_interval rounding = rounding_of(a->centre, centre);
    mis_roughness rough = b->rough;
    rough.size *= fabs(factor);
    *result = *a;
    result->switches |= b->switches;
    result->degree = a->degree > b->degree ? a->degree : b->degree;
    result->source = a->logarithmic ? source_of(box, a, factor, b) : a->source;
    result->range =
        a->logarithmic ? mis_interval_add(a->range, range) : add_ranges(a->range, range);
    result->centre = mis_interval_add(mis_interval_add(a->centre, centre),
                                      (mis_interval){-rounding.lower / 8, rounding.upper / 8});
    for (size_t i = 0; i < box->count; i++) {
        result->slope[i] = mis_interval_add(a->slope[i], mis_interval_scale(b->slope[i], factor));
        result->slack[i] += fabs(factor) * b->slack[i];
    }
    result->dip = mis_least(a->dip + fabs(factor) * b->dip,
                            mis_greatest(mis_greatest(a->dip, b->dip), DBL_MAX));
    result->rough = mis_roughness_add(a->rough, rough);
    mis_model_tighten(box, result);
}

/* log(1 + sign * exp(h)) has this derivative in h. It is the share of the second term in a sum. */
static double share(double h, double sign)
{
    return sign / (sign + exp(-h));
}

static double log_sum(double a, double sign, double b)
{
    return sign > 0 ? mis_log_add(a, b) : b < a ? a + log1p(-exp(b - a)) : -INFINITY;
}

static mis_interval log_sums(mis_interval a, double sign, mis_interval b)
{
    return (mis_interval){log_sum(a.lower, sign, sign > 0 ? b.lower : b.upper),
                          log_sum(a.upper, sign, sign > 0 ? b.upper : b.lower)};
}

/* What a term's roughness or dip, which are relative to it, make of the whole. */
static mis_roughness weigh(mis_roughness rough, double weight)
{
    rough.size = rough.size >= 1 && weight > 0.5 ? rough.size : mis_least(rough.size, 1) * weight;
    return rough;
}

static double dip_of_sum(const mis_model *a, double weight_a, const mis_model *b, double weight_b)
{
    if (a->dip == 0 && b->dip == 0) {
        return 0;
    }
    const double lost = -weight_a * expm1(-a->dip) - weight_b * expm1(-b->dip);
    const double most = mis_least(a->dip, b->dip) < INFINITY ? DBL_MAX : INFINITY;
    const double dip = mis_least(mis_greatest(a->dip, b->dip), most);
    return lost < 1 ? mis_least(-log1p(-lost), dip) : dip;
}

/* The least slope of a model along a parameter, going away from the point of expansion. */
static double outward_slope(const mis_model_box *box, const mis_model *model, size_t i)
{
    return box->offsets[i].upper > 0 ? model->slope[i].lower : -model->slope[i].upper;
}

/* The range of those slopes over the rays, with 0. */
static mis_interval outward_slopes(const mis_model_box *box, const mis_model *model)
{
    mis_interval slopes = {model->centre.lower > -INFINITY ? 0 : -INFINITY, 0};
    for (size_t i = 0; i < box->count; i++) {
        if (mis_model_is_ray(box, i)) {
            slopes = mis_interval_hull(slopes, mis_interval_point(outward_slope(box, model, i)));
        }
    }
    return slopes;
}

/* The weight of a in a mean of two logarithms: all on one that rises more surely, and otherwise
 * such that their slopes come out alike. NaN if neither has any. */
static double mean_weight(mis_interval a, mis_interval b)
{
    const int32_t trend_a = a.lower == -INFINITY ? -2 : a.lower < 0 ? -1 : a.upper > 0;
    const int32_t trend_b = b.lower == -INFINITY ? -2 : b.lower < 0 ? -1 : b.upper > 0;
    if (trend_a != trend_b) {
        return trend_a > trend_b;
    }
    return mis_interval_magnitude(b) / (mis_interval_magnitude(a) + mis_interval_magnitude(b));
}

/* Where either term may be the larger along rays, the least of their slopes says nothing. But
 * log(a + b) >= w log a + (1 - w) log b for any w in [0, 1], which has a slope along each. */
static void bound_below_by_mean(const mis_model_box *box, const mis_model *a, const mis_model *b,
                                mis_model *sum)
{
    const double w = mean_weight(outward_slopes(box, a), outward_slopes(box, b));
    if (isnan(w)) {
        return;
    }
    sum->centre.lower = mis_times(w, a->centre.lower) + mis_times(1 - w, b->centre.lower);
    for (size_t i = 0; i < box->count; i++) {
        const mis_interval mean = mis_interval_add(mis_interval_scale(a->slope[i], w),
                                                   mis_interval_scale(b->slope[i], 1 - w));
        sum->slope[i] = mis_interval_hull(sum->slope[i], mean);
        if (mis_model_is_ray(box, i) && box->offsets[i].upper > 0) {
            sum->slope[i].lower = mean.lower;
        } else if (mis_model_is_ray(box, i)) {
            sum->slope[i].upper = mean.upper;
        }
    }
}

/* log |a + b| = log |a| + log(1 + sign * exp(h)), where h = log |b/a| has the model `ratio`. */
static void add_logarithms(const mis_model_box *box, const mis_model *a, double sign,
                           const mis_model *b, const mis_model *ratio, mis_model *result)
{
    const mis_interval h = mis_interval_hull(ratio->range, ratio->centre);
    const mis_interval of_b = mis_interval_hull(mis_interval_point(share(h.lower, sign)),
                                                mis_interval_point(share(h.upper, sign)));
    const double weight_a = sign > 0 ? share(-ratio->range.lower, 1) : 1 - of_b.lower;
    const double weight_b = mis_interval_magnitude(of_b);
    *result = *a;
    result->switches |= b->switches;
    result->source = source_of(box, a, weight_b, b);
    result->centre = log_sums(a->centre, sign, b->centre);
    result->range = log_sums(a->range, sign, b->range);
    if (sign < 0) {
        const double least = a->range.lower + log1p(-exp(ratio->range.upper));
        result->range.lower = mis_greatest(result->range.lower, least);
    }
    for (size_t i = 0; i < box->count; i++) {
        const mis_interval gap = mis_interval_subtract(b->slope[i], a->slope[i]);
        result->slope[i] = mis_interval_add(a->slope[i], mis_interval_multiply(of_b, gap));
        if (sign > 0) { /* a mean of the two slopes */
            const mis_interval hull = mis_interval_hull(a->slope[i], b->slope[i]);
            result->slope[i].lower = mis_greatest(result->slope[i].lower, hull.lower);
            result->slope[i].upper = mis_least(result->slope[i].upper, hull.upper);
        }
        result->slack[i] = mis_times(weight_a, a->slack[i]) + mis_times(weight_b, b->slack[i]);
    }
    if (sign > 0 && mis_interval_width(of_b) > 0.5) {
        bound_below_by_mean(box, a, b, result);
    }
    result->dip = sign > 0 ? dip_of_sum(a, weight_a, b, weight_b) : a->dip;
    if (result->dip > log(MIS_SMOOTH_RATIO)) { /* so that a pole of the sum's inverse is traced */
        result->source = a->dip > b->dip ? a->source : b->source;
    }
    result->rough = mis_roughness_add(weigh(a->rough, weight_a), weigh(b->rough, weight_b));
    if (mis_model_largest_variation(box, ratio) > SMOOTH_SOFTPLUS &&
        mis_interval_width(ratio->range) > MIS_SMOOTH_LOG_RANGE) {
        const double lesser = mis_least(weight_a, weight_b);
        const mis_roughness own = {lesser > 0.5 ? INFINITY : lesser, MIS_ROUGH_VARIATION,
                                   ratio->source};
        result->rough = result->rough.size >= mis_least(own.size, 1) / 2
                            ? mis_roughness_add(result->rough, (mis_roughness){0})
                            : own;
        result->rough.size += own.size;
    }
    mis_model_tighten(box, result);
}

/* b has either sign, and is the smaller: the sum lies within a factor 1 +- |b/a| of a. */
static void add_small(const mis_model_box *box, const mis_model *a, const mis_model *b,
                      const mis_model *ratio, mis_model *result)
{
    const double most = exp(ratio->range.upper);
    const double weight = most / (1 - most);
    const mis_interval change = {log1p(-most), log1p(most)};
    mis_roughness rough = ratio->rough;
    if (rough.size < 1 && mis_model_largest_variation(box, ratio) > MIS_SMOOTH_VARIATION) {
        rough = (mis_roughness){1, MIS_ROUGH_VARIATION, ratio->source};
    }
    *result = *a;
    result->switches |= b->switches;
    result->range = mis_interval_add(a->range, change);
    result->centre = mis_interval_add(a->centre, change);
    for (size_t i = 0; i < box->count; i++) {
        const double variation = mis_model_variation(box, ratio, i);
        result->slack[i] += weight * mis_least(variation, MIS_SMOOTH_VARIATION);
    }
    result->rough = mis_roughness_add(a->rough, weigh(rough, weight));
}

/* The terms may cancel, so only |a + b| <= |a| + |b| is known. */
static void add_cancelling(const mis_model_box *box, const mis_model *a, const mis_model *b,
                           const mis_model *ratio, mis_model *result)
{
    add_logarithms(box, a, 1, b, ratio, result);
    result->sign = 0;
    result->range.lower = result->centre.lower = -INFINITY;
    result->dip = INFINITY;
    for (size_t i = 0; i < box->count; i++) {
        result->slack[i] += mis_least(mis_model_variation(box, ratio, i), 1);
    }
}

static void add_plainly(const mis_model_box *box, const mis_model *a, const mis_model *b,
                        mis_model *result)
{
    mis_model rooms[2];
    mis_model_combine(box, mis_model_as_plain(box, a, &rooms[0]), 1,
                      mis_model_as_plain(box, b, &rooms[1]), result);
}

static bool fits_plain(const mis_model *model)
{
    return !model->logarithmic || fabs(model->range.upper) < PLAIN_LOG;
}

/* A plain term that varies keeps more of what is known of it in a plain sum. */
static bool prefers_plain(const mis_model *a, const mis_model *b)
{
    const bool negligible =
        b->range.upper < 0 && mis_interval_magnitude(a->range) > exp(-PLAIN_LOG / 2);
    return !a->logarithmic && a->degree > 0 && (fits_plain(b) || negligible);
}

/* Where terms may cancel, a plain one says more, if it is no mere coordinate or the other is tiny.
 */
static bool outweighs_plainly(const mis_model *a, const mis_model *b)
{
    return !a->logarithmic && (a->degree > 1 || b->range.upper < 0);
}

/* As the value of a comparison that is decided. Sums of such are exact, so a tie stays a tie. */
static bool is_small_whole_number(const mis_model *model)
{
    const double value = model->range.lower;
    return !model->logarithmic && model->degree == 0 && value == model->range.upper &&
           value == floor(value) && fabs(value) < 0x1p52;
}

void mis_model_add(const mis_model_box *box, const mis_model *a, const mis_model *b,
                   mis_model *result)
{
    if (mis_model_is_zero(a) || mis_model_is_zero(b)) {
        *result = mis_model_is_zero(a) ? *b : *a;
        return;
    }
    if (is_small_whole_number(a) && is_small_whole_number(b)) {
        mis_model_constant(mis_wide_of(a->range.lower + b->range.lower), result);
        return;
    }
    if ((!a->logarithmic && !b->logarithmic) || prefers_plain(a, b) || prefers_plain(b, a)) {
        add_plainly(box, a, b, result);
        return;
    }
    mis_model rooms[2];
    mis_model ratio;
    const mis_model *large = mis_model_as_logarithm(box, a, &rooms[0]);
    const mis_model *small = mis_model_as_logarithm(box, b, &rooms[1]);
    mis_model_combine(box, small, -1, large, &ratio);
    if (ratio.range.lower + ratio.range.upper > 0) {
        const mis_model *other = large;
        large = small;
        small = other;
        mis_model_combine(box, small, -1, large, &ratio);
    }
    const double sign = large->sign * small->sign;
    const mis_interval gap = mis_interval_hull(ratio.range, ratio.centre);
    const double rounding = ROUNDING * mis_interval_mignitude(large->range);
    const bool dominant =
        gap.upper + rounding < -mis_least(mis_interval_width(gap) + LEAST_DOMINANCE, DOMINANCE);
    if (sign > 0 || (sign < 0 && dominant)) {
        add_logarithms(box, large, sign, small, &ratio, result);
    } else if (dominant) {
        add_small(box, large, small, &ratio, result);
    } else if ((fits_plain(a) && fits_plain(b)) || outweighs_plainly(a, b) ||
               outweighs_plainly(b, a)) {
        add_plainly(box, a, b, result);
    } else {
        add_cancelling(box, large, small, &ratio, result);
    }
    result->degree = result->degree > 0 ? result->degree : ratio.degree;
}
