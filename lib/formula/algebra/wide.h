/* Doubles with an exponent of their own. They reach as far as signed logarithms do, but round as
 * doubles do, so that sums stay exact where they would be in doubles. */
#ifndef MIS_FORMULA_ALGEBRA_WIDE_H
#define MIS_FORMULA_ALGEBRA_WIDE_H

#include "base/number.h"

#include <math.h>

/* mantissa * 2^exponent. The exponent is 0 for all ordinary sizes, and the mantissa has the sign
 * and tells zero, infinity and NaN. Sizes past all reach saturate, and never turn 0 or infinite. */
typedef struct {
    double mantissa;
    double exponent;
} mis_wide;

mis_wide mis_wide_rescale(double mantissa, double exponent);

static inline mis_wide mis_wide_make(double mantissa, double exponent)
{
    const double size = fabs(mantissa);
    if (exponent == 0 && size < 0x1p500 && (size >= 0x1p-500 || size == 0)) {
        return (mis_wide){mantissa, 0};
    }
    return mis_wide_rescale(mantissa, exponent);
}

static inline mis_wide mis_wide_of(double x)
{
    return mis_wide_make(x, 0);
}

static inline mis_wide mis_wide_negate(mis_wide x)
{
    return (mis_wide){-x.mantissa, x.exponent};
}

static inline mis_wide mis_wide_abs(mis_wide x)
{
    return (mis_wide){fabs(x.mantissa), x.exponent};
}

/* A zero factor wins over an infinite or undefined one, here and in a quotient. */
static inline mis_wide mis_wide_multiply(mis_wide x, mis_wide y)
{
    if (x.mantissa == 0 || y.mantissa == 0) {
        return (mis_wide){0, 0};
    }
    return mis_wide_make(x.mantissa * y.mantissa, x.exponent + y.exponent);
}

mis_wide mis_wide_divide(mis_wide x, mis_wide y);

/* The sum of two whose exponents differ. */
mis_wide mis_wide_add_unlike(mis_wide x, mis_wide y);

static inline mis_wide mis_wide_add(mis_wide x, mis_wide y)
{
    return x.exponent == y.exponent ? mis_wide_make(x.mantissa + y.mantissa, x.exponent)
                                    : mis_wide_add_unlike(x, y);
}

mis_wide mis_wide_subtract(mis_wide x, mis_wide y);
mis_wide mis_wide_scale(mis_wide x, double factor);

/* NaN for a negative x, unless the power is whole. */
mis_wide mis_wide_power(mis_wide x, double power);

/* False if either is NaN. */
static inline bool mis_wide_less(mis_wide x, mis_wide y)
{
    return x.exponent == y.exponent ? x.mantissa < y.mantissa
                                    : mis_wide_subtract(x, y).mantissa < 0;
}

/* NaN if either is. */
mis_wide mis_wide_min(mis_wide x, mis_wide y);
mis_wide mis_wide_max(mis_wide x, mis_wide y);

mis_wide mis_wide_exp(double x);

/* expm1 or log1p, which are the identity for the tiniest arguments. */
mis_wide mis_wide_near_identity(double (*function)(double), mis_wide x);

/* log |x|, which is infinite for a saturated size. */
double mis_wide_log(mis_wide x);

double mis_wide_to_double(mis_wide x);
mis_number mis_wide_to_number(mis_wide x);
mis_wide mis_wide_from_number(mis_number x);

/* Rounded to nearest, so that 1/10 gives the double 0.1. */
mis_wide mis_wide_from_fraction(mpq_srcptr x);

#endif
