#include "formula/analysis/compensated.h"

#include <float.h>

enum {
    LARGEST_RETRIED = 200 /* nodes */
};

static const double cancelled = 1e-4;
static const double plain_rounding = 1e-11; /* of a value in which nothing cancelled further */

typedef struct {
    const mis_split *x;
    mis_series_cache *cache;
    double
        stretch; /* 0, or a factor on the rounded coordinates while their anchors are set aside */
    bool noisy;  /* a sum has cancelled, and no series has made that good */
} workspace;

static mis_split compensate(workspace *work, const mis_expression *node);

static mis_split coordinate(const workspace *work, size_t axis)
{
    if (work->stretch == 0) {
        return work->x[axis];
    }
    return mis_split_make(0, mis_wide_scale(mis_split_total(&work->x[axis]), work->stretch));
}

static const mis_series *series_of(mis_series_cache *cache, const mis_expression *node,
                                   mis_approach end)
{
    for (size_t k = 0; k < cache->made && k < MIS_KEPT_SERIES; k++) {
        if (cache->kept[k].node == node && cache->kept[k].end.at == end.at &&
            cache->kept[k].end.side == end.side) {
            return &cache->kept[k].series;
        }
    }
    const size_t place = cache->made++ % MIS_KEPT_SERIES;
    cache->kept[place].node = node;
    cache->kept[place].end = end;
    mis_series_expand(node, end, &cache->kept[place].series);
    return &cache->kept[place].series;
}

/* Where the changes cancel as well as the bases, as in x - sin(x) near 0 or sqrt(x^2 + 1) - x far
 * out, the sum's series takes over if it is the more accurate, and agrees to within the noise. */
static bool use_series(const workspace *work, const mis_expression *node, mis_wide noise,
                       mis_wide *sum)
{
    const mis_split x = coordinate(work, node->first_axis);
    const double log_offset = mis_wide_log(x.change);
    if (work->cache == NULL || node->first_axis + 1 != node->end_axis ||
        node->size > LARGEST_RETRIED || !isfinite(log_offset)) {
        return false;
    }
    const int32_t side = x.change.mantissa < 0 ? -1 : 1;
    const bool far = x.base.mantissa == 0 && log_offset > 0;
    const mis_approach end = {far ? side * (double)INFINITY : mis_wide_to_double(x.base),
                              far ? -side : side};
    const mis_wide t = mis_wide_power(mis_wide_abs(x.change), far ? 1 : -1);
    mis_wide value;
    mis_wide error;
    if (!mis_series_sum(series_of(work->cache, node, end), t, &value, &error) ||
        !mis_wide_less(error, noise) ||
        !mis_wide_less(mis_wide_abs(mis_wide_subtract(value, *sum)), mis_wide_scale(noise, 1e3))) {
        return false;
    }
    *sum = value;
    return true;
}

static bool agree(mis_wide a, mis_wide b, double tolerance)
{
    const double log_a = mis_wide_log(a);
    const double log_b = mis_wide_log(b);
    return a.mantissa != 0 && (a.mantissa < 0) == (b.mantissa < 0) && b.mantissa != 0 &&
           (log_a == log_b || fabs(log_a - log_b) < tolerance * (1 + fabs(log_a)));
}

/* A base can cancel without a root being near, as in log(1 + exp(-x)) at the anchor 50. Such a node
 * hardly changes from one double to the next, so the rounded point serves, and loses nothing. */
static void try_without_anchor(workspace *work, const mis_expression *node, mis_split *result)
{
    if (work->stretch != 0 || node->depth <= 2 || node->size > LARGEST_RETRIED ||
        work->x[node->first_axis].base.mantissa == 0) {
        return;
    }
    workspace plain = {work->x, work->cache, 1, false};
    const mis_split here = compensate(&plain, node);
    if (plain.noisy) {
        return;
    }
    plain.stretch = 1 + 8 * DBL_EPSILON;
    const mis_split above = compensate(&plain, node);
    plain.stretch = 1 - 8 * DBL_EPSILON;
    const mis_split below = compensate(&plain, node);
    if (!plain.noisy && !agree(mis_split_total(result), mis_split_total(&here), 1e-14) &&
        agree(mis_split_total(&above), mis_split_total(&below), 1e-12)) {
        *result = (mis_split){mis_split_total(&here), mis_wide_of(0), plain_rounding, false};
    }
}

static mis_split compensate(workspace *work, const mis_expression *node)
{
    if (node->operation == MIS_OP_VARIABLE) {
        return coordinate(work, node->first_axis);
    }
    const mis_split a = node->a != NULL ? compensate(work, node->a) : (mis_split){0};
    const mis_split b = node->b != NULL ? compensate(work, node->b) : a;
    mis_split result = mis_split_apply(node, &a, &b);
    const bool sum = node->operation == MIS_OP_ADD;
    if (sum && result.base.mantissa == 0) {
        const mis_wide size = mis_wide_max(mis_wide_abs(a.change), mis_wide_abs(b.change));
        const mis_wide noise = mis_wide_scale(size, DBL_EPSILON * (1 + fabs(size.exponent)));
        if (fabs(size.exponent) < 1e12 &&
            mis_wide_less(mis_wide_abs(result.change), mis_wide_scale(size, cancelled)) &&
            !use_series(work, node, noise, &result.change)) {
            work->noisy = true;
        }
    }
    const bool lost = result.rounding > 2 * plain_rounding ||
                      (result.base.mantissa == 0 && a.base.mantissa != 0 && b.base.mantissa != 0);
    if (lost && (sum || node->operation == MIS_OP_LOG)) {
        try_without_anchor(work, node, &result);
    }
    return result;
}

mis_wide mis_compensated_value(const mis_expression *node, const mis_split *x,
                               mis_series_cache *cache)
{
    workspace work = {.x = x, .cache = cache};
    const mis_split value = compensate(&work, node);
    return mis_split_total(&value);
}

bool mis_compensated_limit(const mis_expression *node, mis_approach end, mis_wide *limit)
{
    const mis_split near = mis_split_make(end.at, mis_wide_of(end.side * 1e-100));
    const mis_split nearer = mis_split_make(end.at, mis_wide_of(end.side * 1e-200));
    const mis_wide first = mis_compensated_value(node, &near, NULL);
    *limit = mis_compensated_value(node, &nearer, NULL);
    return first.mantissa == 0
               ? limit->mantissa == 0
               : fabs(mis_wide_to_double(mis_wide_divide(*limit, first)) - 1) < 1e-12;
}
