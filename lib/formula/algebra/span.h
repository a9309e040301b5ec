/* Intervals of wide numbers. The ends are rounded to nearest, so an enclosure holds to rounding,
 * and places a jump where evaluation places it. */
#ifndef MIS_FORMULA_ALGEBRA_SPAN_H
#define MIS_FORMULA_ALGEBRA_SPAN_H

#include "formula/algebra/wide.h"

/* Bounds on the values that are defined. The ends are NaN if there are none. */
typedef struct {
    mis_wide lower;
    mis_wide upper;
    bool undefined; /* some value may be NaN */
} mis_span;

static inline mis_span mis_span_of(double lower, double upper)
{
    return (mis_span){mis_wide_of(lower), mis_wide_of(upper), false};
}

static inline mis_span mis_span_empty(void)
{
    return (mis_span){{NAN, 0}, {NAN, 0}, true};
}

static inline bool mis_span_is_empty(const mis_span *a)
{
    return isnan(a->lower.mantissa);
}

static inline bool mis_span_holds_zero(const mis_span *a)
{
    return a->lower.mantissa <= 0 && a->upper.mantissa >= 0;
}

static inline bool mis_span_is_zero(const mis_span *a)
{
    return a->lower.mantissa == 0 && a->upper.mantissa == 0 && !a->undefined;
}

/* From the less of two numbers to the greater. */
static inline mis_span mis_span_between(mis_wide a, mis_wide b)
{
    return mis_wide_less(b, a) ? (mis_span){b, a, false} : (mis_span){a, b, false};
}

static inline mis_span mis_span_hull(const mis_span *a, const mis_span *b)
{
    return (mis_span){mis_wide_min(a->lower, b->lower), mis_wide_max(a->upper, b->upper),
                      a->undefined || b->undefined};
}

/* The span of |a|, and its upper end. */
static inline mis_span mis_span_abs(const mis_span *a)
{
    mis_span size = mis_span_between(mis_wide_abs(a->lower), mis_wide_abs(a->upper));
    size.lower = mis_span_holds_zero(a) ? mis_wide_of(0) : size.lower;
    return size;
}

static inline mis_wide mis_span_magnitude(const mis_span *a)
{
    return mis_wide_max(mis_wide_abs(a->lower), mis_wide_abs(a->upper));
}

#endif
