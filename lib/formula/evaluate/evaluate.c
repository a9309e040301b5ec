#include "formula/evaluate/evaluate.h"

#include "formula/analysis/compensated.h"

/* The anchor, if the rounded coordinate has lost more than two digits of its offset, or null. */
static const mis_anchored *needed_anchor(const mis_points *points, size_t axis, size_t n)
{
    const size_t place = axis * points->stride + n;
    if (points->anchored == NULL || points->anchored[place].offset.sign == 0) {
        return NULL;
    }
    const double x = points->x[place];
    const double anchor = points->anchored[place].anchor;
    return !isnormal(x) || fabs(x - anchor) < 0.01 * fabs(anchor) ? &points->anchored[place] : NULL;
}

/* An anchor may come from the coordinates before it, as at a pole of x1 - x2. Those then count as
 * bases too, so that they cancel the anchor and leave its offset whole. */
static mis_wide value_at(const mis_expression *root, const mis_points *points, size_t n,
                         mis_series_cache *cache)
{
    mis_split x[MIS_MAX_DIMENSION];
    bool based = false;
    for (size_t axis = root->end_axis; axis-- > root->first_axis;) {
        const mis_anchored *anchored = needed_anchor(points, axis, n);
        const double plain = points->x[axis * points->stride + n];
        if (anchored != NULL) {
            x[axis] = mis_split_make(anchored->anchor, mis_wide_from_number(anchored->offset));
            based |= anchored->anchor != 0;
        } else {
            x[axis] = mis_split_make(based ? plain : 0, mis_wide_of(based ? 0 : plain));
        }
    }
    return mis_compensated_value(root, x, cache);
}

void mis_expression_evaluate(const mis_expression *root, const mis_points *points, double *log_abs,
                             int8_t *sign)
{
    double shaky[MIS_BATCH];
    if (mis_expression_evaluate_quickly(root, points, log_abs, sign, shaky) &&
        points->anchored == NULL) {
        return;
    }
    mis_series_cache cache;
    cache.made = 0;
    for (size_t n = 0; n < points->count; n++) {
        bool again = shaky[n] != 0;
        for (size_t axis = root->first_axis; axis < root->end_axis && !again; axis++) {
            again = needed_anchor(points, axis, n) != NULL;
        }
        if (again) {
            const mis_wide value = value_at(root, points, n, &cache);
            log_abs[n] = mis_wide_log(value);
            sign[n] = value.mantissa < 0 ? -1 : 1;
        }
    }
}
