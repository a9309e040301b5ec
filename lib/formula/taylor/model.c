#include "formula/taylor/model.h"

#include <float.h>

/* Plain constants stay inside 2^-this ... 2^this, so that a product of a few cannot overflow. */
static const double PLAIN_EXPONENT = 400;

/* exp(h) is cut off here. A bound that is cut off still holds, and is never zero. */
static const double LOG_RANGE = 690;

/* Slopes are given up when they say this many times less than the range does. */
static const double LOOSE_SLOPES = 64;

/* What is given up then counts as a variation of at most this many times the range. */
static const double SLACK_CAP = 8;

void mis_model_constant(mis_wide value, mis_model *result)
{
    const double size = fabs(value.mantissa);
    if (!isfinite(size)) {
        mis_model_unknown(true, result);
        return;
    }
    const bool plain =
        size == 0 || (value.exponent == 0 && fabs((double)ilogb(size)) < PLAIN_EXPONENT);
    const mis_interval h = mis_interval_point(plain ? value.mantissa : mis_wide_log(value));
    *result = (mis_model){
        .logarithmic = !plain, .sign = value.mantissa < 0 ? -1 : 1, .range = h, .centre = h};
}

void mis_model_parameter(const mis_model_box *box, size_t parameter, double origin, int8_t sign,
                         mis_model *result)
{
    const mis_interval centre = mis_interval_point(origin);
    *result = (mis_model){.logarithmic = sign != 0,
                          .sign = sign,
                          .degree = 1,
                          .range = mis_interval_add(centre, box->offsets[parameter]),
                          .centre = centre};
    result->slope[parameter] = mis_interval_point(1);
}

void mis_model_unknown(bool undefined, mis_model *result)
{
    const mis_interval all = {-INFINITY, INFINITY};
    *result = (mis_model){.undefined = undefined, .degree = 1, .range = all, .centre = all};
}

bool mis_model_is_zero(const mis_model *model)
{
    return !model->logarithmic && model->range.lower == 0 && model->range.upper == 0;
}

bool mis_model_may_vanish(const mis_model *model)
{
    return model->logarithmic ? model->dip == INFINITY : mis_interval_holds_zero(model->range);
}

int8_t mis_model_sign(const mis_model *model)
{
    if (model->logarithmic) {
        return model->sign;
    }
    return (int8_t)((model->range.lower >= 0) - (model->range.upper <= 0));
}

/* Without a switch the function is analytic, so its zeros have no volume unless they are all. */
bool mis_model_has_no_gap(const mis_model *model)
{
    return !mis_model_may_vanish(model) || (!model->switches && !mis_model_is_zero(model));
}

double mis_model_variation(const mis_model_box *box, const mis_model *model, size_t parameter)
{
    return model->slack[parameter] + mis_times(mis_interval_magnitude(model->slope[parameter]),
                                               mis_interval_width(box->offsets[parameter]));
}

double mis_model_largest_variation(const mis_model_box *box, const mis_model *model)
{
    double largest = 0;
    for (size_t i = 0; i < box->count; i++) {
        largest = mis_greatest(largest, mis_model_variation(box, model, i));
    }
    return largest;
}

bool mis_model_is_ray(const mis_model_box *box, size_t parameter)
{
    const mis_interval offsets = box->offsets[parameter];
    return mis_interval_width(offsets) > MIS_SMOOTH_VARIATION && offsets.lower * offsets.upper == 0;
}

static void give_up_slopes(const mis_model_box *box, mis_model *model)
{
    const double largest = mis_model_largest_variation(box, model);
    const double cap = mis_least(largest, SLACK_CAP * mis_interval_width(model->range));
    for (size_t i = 0; i < box->count; i++) {
        const double variation = mis_model_variation(box, model, i);
        model->slack[i] = variation == largest ? cap
                          : cap < largest      ? variation * (cap / largest)
                                               : variation;
        model->slope[i] = mis_interval_point(0);
    }
    model->centre = model->range;
}

void mis_model_tighten(const mis_model_box *box, mis_model *model)
{
    mis_interval form = model->centre;
    mis_interval sizes = {fabs(form.lower), fabs(form.upper)};
    for (size_t i = 0; i < box->count; i++) {
        const mis_interval term = mis_interval_multiply(model->slope[i], box->offsets[i]);
        form = mis_interval_add(form, term);
        sizes = (mis_interval){sizes.lower - term.lower, sizes.upper + term.upper};
    }
    form.lower -= 8 * DBL_EPSILON * sizes.lower;
    form.upper += 8 * DBL_EPSILON * sizes.upper;
    const mis_interval cut = {mis_greatest(form.lower, model->range.lower),
                              mis_least(form.upper, model->range.upper)};
    model->range = cut.lower <= cut.upper ? cut : model->range;
    const double width = mis_interval_width(model->range);
    const bool lower_is_lost = model->range.lower > -INFINITY && !(form.lower > -INFINITY);
    const bool upper_is_lost = model->range.upper < INFINITY && !(form.upper < INFINITY);
    const bool loose =
        width < INFINITY ? !(form.upper - form.lower < LOOSE_SLOPES * width) : lower_is_lost;
    if (upper_is_lost || (loose && model->centre.lower > -INFINITY)) {
        give_up_slopes(box, model);
    }
    if (!model->logarithmic) {
        model->rough.size = mis_least(model->rough.size, width);
    }
}

void mis_model_chain(const mis_model_box *box, const mis_model *model, mis_interval derivative,
                     mis_model *result)
{
    const double steepest = mis_interval_magnitude(derivative);
    *result = *model;
    for (size_t i = 0; i < box->count; i++) {
        result->slope[i] = mis_interval_multiply(model->slope[i], derivative);
        result->slack[i] = mis_times(model->slack[i], steepest);
    }
    result->rough.size = mis_times(model->rough.size, steepest);
}

mis_roughness mis_roughness_add(mis_roughness a, mis_roughness b)
{
    const bool comparable = a.size >= 1 && b.size >= 1 && a.cause != b.cause;
    const bool first = comparable ? a.cause > b.cause : a.size >= b.size;
    mis_roughness sum = first ? a : b;
    sum.size = a.size + b.size;
    return sum;
}

static mis_interval exponential(mis_interval h, int8_t sign)
{
    const mis_interval size = {h.lower < -LOG_RANGE ? 0 : exp(mis_least(h.lower, LOG_RANGE)),
                               h.upper > LOG_RANGE ? INFINITY
                                                   : exp(mis_greatest(h.upper, -LOG_RANGE))};
    return sign == 0 ? (mis_interval){-size.upper, size.upper} : mis_interval_scale(size, sign);
}

/* An exponential that is unbounded along a ray has unbounded slopes. Those along the ray still
 * bound it on one side, but only if the other parameters' have gone into the centre. */
static void keep_only_rays(const mis_model_box *box, mis_model *model)
{
    for (size_t i = 0; i < box->count; i++) {
        if (!mis_model_is_ray(box, i)) {
            model->slack[i] = mis_model_variation(box, model, i);
            model->centre = mis_interval_add(
                model->centre, mis_interval_multiply(model->slope[i], box->offsets[i]));
            model->slope[i] = mis_interval_point(0);
        }
    }
}

const mis_model *mis_model_as_plain(const mis_model_box *box, const mis_model *model,
                                    mis_model *room)
{
    if (!model->logarithmic) {
        return model;
    }
    const mis_interval values = exponential(model->range, model->sign);
    mis_model folded;
    if (model->range.upper - mis_greatest(model->centre.upper, 0) > MIS_SMOOTH_VARIATION) {
        folded = *model;
        keep_only_rays(box, &folded);
        model = &folded;
    }
    const mis_interval centre = exponential(model->centre, model->sign);
    mis_model_chain(box, model, mis_interval_hull(values, centre), room);
    room->logarithmic = false;
    room->range = values;
    room->centre = centre;
    room->degree = 2;
    room->dip = 0;
    if (model->rough.size < 1 && mis_model_largest_variation(box, model) > MIS_SMOOTH_VARIATION &&
        mis_interval_width(model->range) > MIS_SMOOTH_LOG_RANGE) {
        room->rough = (mis_roughness){INFINITY, MIS_ROUGH_VARIATION, model->source};
    }
    mis_model_tighten(box, room);
    return room;
}

/* Near a zero the logarithm has no slopes. The model is then that of a constant bound, and the
 * variation is measured against that bound. */
const mis_model *mis_model_as_logarithm(const mis_model_box *box, const mis_model *model,
                                        mis_model *room)
{
    if (model->logarithmic) {
        return model;
    }
    const mis_interval hull = mis_interval_hull(model->range, model->centre);
    const double least = mis_interval_mignitude(model->range);
    const double most = mis_interval_magnitude(model->range);
    const mis_interval range = {log(least), log(most)};
    if (mis_interval_magnitude(hull) < MIS_SMOOTH_RATIO * mis_interval_mignitude(hull)) {
        mis_model_chain(box, model, mis_interval_invert(hull), room);
        room->centre = (mis_interval){log(mis_interval_mignitude(model->centre)),
                                      log(mis_interval_magnitude(model->centre))};
        room->dip = 0;
    } else {
        *room = *model;
        for (size_t i = 0; i < box->count; i++) {
            const double variation = mis_model_variation(box, model, i);
            room->slack[i] = variation < INFINITY ? variation / most : INFINITY;
            room->slope[i] = mis_interval_point(0);
        }
        room->rough.size = mis_least(model->rough.size / most, INFINITY);
        room->rough.size = model->rough.size > 0 ? room->rough.size : 0;
        room->centre = range;
        room->dip = least > 0 ? mis_least(range.upper - range.lower, DBL_MAX) : INFINITY;
    }
    room->logarithmic = true;
    room->sign = mis_model_sign(model);
    room->range = range;
    return room;
}
