/* Products, powers, exponentials and logarithms of Taylor models. */
#include "formula/taylor/model.h"

/* A product of higher degree is kept as a logarithm, in which its factors' slopes can cancel, and
 * in which their variations add up to show how sharp it may be. */
static const uint32_t PLAIN_DEGREE = 8;

/* So is one whose size may pass this or its inverse. */
static const double PLAIN_SIZE = 1e120;

static bool is_plain_size(double size)
{
    return size < PLAIN_SIZE && size > 1 / PLAIN_SIZE;
}

/* The ratio of a plain model's largest size to its least. */
static double ratio_of(const mis_model *a)
{
    return mis_interval_magnitude(a->range) / mis_interval_mignitude(a->range);
}

/* a b = a0 b0 + (a - a0) b + a0 (b - b0) */
static void multiply_plainly(const mis_model_box *box, const mis_model *a, const mis_model *b,
                             mis_model *result)
{
    const double size = mis_interval_magnitude(a->range);
    mis_roughness rough = b->rough;
    rough.size = mis_times(rough.size, size);
    mis_model_chain(box, a, b->range, result);
    for (size_t i = 0; b->degree > 0 && i < box->count; i++) {
        result->slope[i] =
            mis_interval_add(result->slope[i], mis_interval_multiply(a->centre, b->slope[i]));
        result->slack[i] += mis_times(size, b->slack[i]);
    }
    result->range = mis_interval_multiply(a->range, b->range);
    result->centre = mis_interval_multiply(a->centre, b->centre);
    result->switches |= b->switches;
    result->degree += b->degree;
    result->rough = mis_roughness_add(result->rough, rough);
    if (b->degree > 0) {
        mis_model_tighten(box, result);
    }
}

static bool is_plain_product(const mis_model *a, const mis_model *b)
{
    if (a->logarithmic || b->logarithmic || a->degree + b->degree > PLAIN_DEGREE) {
        return false;
    }
    if (b->degree > 0 && ratio_of(a) < MIS_SMOOTH_RATIO && ratio_of(b) < MIS_SMOOTH_RATIO &&
        ratio_of(a) * ratio_of(b) > MIS_SMOOTH_RATIO) {
        return false; /* as a plain product it would seem to come near zero */
    }
    const double size = mis_interval_magnitude(a->range) * mis_interval_magnitude(b->range);
    return is_plain_size(size) ||
           (size > 1 && b->degree == 0 && fabs(b->range.lower) < PLAIN_SIZE &&
            mis_interval_mignitude(a->range) < PLAIN_SIZE);
}

void mis_model_multiply(const mis_model_box *box, const mis_model *a, const mis_model *b,
                        mis_model *result)
{
    if (mis_model_is_zero(a) || mis_model_is_zero(b)) {
        mis_model_constant(mis_wide_of(0), result);
        return;
    }
    if (a->degree == 0 && b->degree > 0) {
        mis_model_multiply(box, b, a, result);
        return;
    }
    if (is_plain_product(a, b)) {
        multiply_plainly(box, a, b, result);
        return;
    }
    mis_model rooms[2];
    const mis_model *log_a = mis_model_as_logarithm(box, a, &rooms[0]);
    const mis_model *log_b = mis_model_as_logarithm(box, b, &rooms[1]);
    mis_model_combine(box, log_a, 1, log_b, result);
    result->sign = (int8_t)(log_a->sign * log_b->sign);
}

static mis_interval raise(mis_interval a, uint32_t power)
{
    const mis_interval base =
        power % 2 == 0 ? (mis_interval){mis_interval_mignitude(a), mis_interval_magnitude(a)} : a;
    mis_interval result = {1, 1};
    for (uint32_t k = 0; k < power; k++) {
        result = (mis_interval){result.lower * base.lower, result.upper * base.upper};
    }
    return result;
}

bool mis_model_raise_plainly(const mis_model_box *box, const mis_model *a, double exponent,
                             mis_model *result)
{
    if (a->logarithmic || a->undefined || exponent != floor(exponent) || exponent <= 0 ||
        exponent * (a->degree + 0.1) >= PLAIN_DEGREE + 1 ||
        !is_plain_size(pow(mis_interval_magnitude(a->range), exponent))) {
        return false;
    }
    const uint32_t power = (uint32_t)exponent;
    const mis_interval hull = mis_interval_hull(a->range, a->centre);
    const mis_interval slope = power == 2 ? mis_interval_add(a->range, a->centre)
                                          : mis_interval_scale(raise(hull, power - 1), power);
    mis_model_chain(box, a, slope, result);
    result->range = raise(a->range, power);
    result->centre = raise(a->centre, power);
    result->degree *= power;
    mis_model_tighten(box, result);
    return true;
}

/* A zero is a singularity of the logarithm, and of any power but a whole and positive one. */
static void mark_pole(const mis_model *log_a, mis_model *result)
{
    if (log_a->dip > log(MIS_SMOOTH_RATIO)) {
        const bool inherited = log_a->rough.size >= 1 && log_a->rough.cause != MIS_ROUGH_VARIATION;
        result->rough =
            inherited ? log_a->rough : (mis_roughness){0, MIS_ROUGH_POLE, log_a->source};
        result->rough.size = INFINITY;
    }
}

void mis_model_power(const mis_model_box *box, const mis_model *a, double power, mis_model *result)
{
    const bool whole = power == floor(power);
    if (mis_model_is_zero(a) && power > 0) {
        *result = *a;
        return;
    }
    if (mis_model_is_zero(a) || (!whole && mis_model_sign(a) < 0)) {
        mis_model_unknown(true, result);
        return;
    }
    if (!a->logarithmic && whole && power > 0 &&
        (ratio_of(a) > MIS_SMOOTH_RATIO || pow(ratio_of(a), power) < MIS_SMOOTH_RATIO) &&
        mis_model_raise_plainly(box, a, power, result)) {
        return;
    }
    mis_model room;
    const mis_model *log_a = mis_model_as_logarithm(box, a, &room);
    mis_model_chain(box, log_a, mis_interval_point(power), result);
    result->range = mis_interval_scale(log_a->range, power);
    result->centre = mis_interval_scale(log_a->centre, power);
    result->dip = log_a->dip < INFINITY ? mis_least(fabs(power) * log_a->dip, 1e300) : INFINITY;
    result->rough.size = log_a->rough.size >= 1 ? INFINITY : result->rough.size;
    if (!whole || power / 2 == floor(power / 2)) {
        result->sign = 1;
    }
    if (!whole || power < 0) {
        mark_pole(log_a, result);
    }
}

void mis_model_exp(const mis_model_box *box, const mis_model *a, mis_model *result)
{
    mis_model room;
    *result = *mis_model_as_plain(box, a, &room);
    result->logarithmic = true;
    result->sign = 1;
    result->dip = 0;
}

void mis_model_log(const mis_model_box *box, const mis_model *a, mis_model *result)
{
    if (mis_model_is_zero(a)) { /* minus infinity, which exp turns back into next to nothing */
        mis_model_unknown(false, result);
        result->range.upper = result->centre.upper = -1e300;
        return;
    }
    if (mis_model_sign(a) < 0) {
        mis_model_unknown(true, result);
        return;
    }
    mis_model room;
    const mis_model *log_a = mis_model_as_logarithm(box, a, &room);
    *result = *log_a;
    result->logarithmic = false;
    result->degree = log_a->degree > 0 ? 2 : 0;
    result->dip = 0;
    result->rough.size = log_a->rough.size >= 1 ? INFINITY : log_a->rough.size;
    mark_pole(log_a, result);
    result->rough.size = mis_least(result->rough.size, mis_interval_width(result->range));
}
