/* Intervals of doubles, whose ends may be infinite. The ends are rounded to nearest. */
#ifndef MIS_FORMULA_TAYLOR_INTERVAL_H
#define MIS_FORMULA_TAYLOR_INTERVAL_H

#include "density/density.h"

#include <math.h>

/* fmin and fmax are calls, and these are on every path. The second argument wins over a NaN. */
static inline double mis_least(double a, double b)
{
    return a < b ? a : b;
}

static inline double mis_greatest(double a, double b)
{
    return a > b ? a : b;
}

/* A zero factor wins over an infinite one. */
static inline double mis_times(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

static inline mis_interval mis_interval_point(double x)
{
    return (mis_interval){x, x};
}

static inline double mis_interval_width(mis_interval a)
{
    return a.upper == a.lower ? 0 : a.upper - a.lower;
}

/* The largest and the least absolute value. */
static inline double mis_interval_magnitude(mis_interval a)
{
    return mis_greatest(-a.lower, a.upper);
}

static inline double mis_interval_mignitude(mis_interval a)
{
    return mis_greatest(mis_greatest(a.lower, -a.upper), 0);
}

static inline bool mis_interval_holds_zero(mis_interval a)
{
    return a.lower <= 0 && a.upper >= 0;
}

/* The point of an interval that is nearest to x. */
static inline double mis_interval_clamp(double x, mis_interval a)
{
    return mis_least(mis_greatest(x, a.lower), a.upper);
}

static inline mis_interval mis_interval_hull(mis_interval a, mis_interval b)
{
    return (mis_interval){mis_least(a.lower, b.lower), mis_greatest(a.upper, b.upper)};
}

static inline mis_interval mis_interval_negate(mis_interval a)
{
    return (mis_interval){-a.upper, -a.lower};
}

/* An end that is infinity less itself is no bound. */
static inline mis_interval mis_interval_add(mis_interval a, mis_interval b)
{
    return (mis_interval){mis_greatest(a.lower + b.lower, -INFINITY),
                          mis_least(a.upper + b.upper, INFINITY)};
}

static inline mis_interval mis_interval_subtract(mis_interval a, mis_interval b)
{
    return mis_interval_add(a, mis_interval_negate(b));
}

static inline mis_interval mis_interval_scale(mis_interval a, double factor)
{
    const double from = mis_times(a.lower, factor);
    const double to = mis_times(a.upper, factor);
    return factor < 0 ? (mis_interval){to, from} : (mis_interval){from, to};
}

static inline mis_interval mis_interval_multiply(mis_interval a, mis_interval b)
{
    return mis_interval_hull(mis_interval_scale(a, b.lower), mis_interval_scale(a, b.upper));
}

static inline mis_interval mis_interval_invert(mis_interval a)
{
    return mis_interval_holds_zero(a) ? (mis_interval){-INFINITY, INFINITY}
                                      : (mis_interval){1 / a.upper, 1 / a.lower};
}

#endif
