#include "formula/algebra/wide.h"

#include <float.h>

static const double saturated = 1e305;
static const long double log_2 = 0.693147180559945309417232121458176568L;

mis_wide mis_wide_rescale(double mantissa, double exponent)
{
    if (mantissa == 0 || !isfinite(mantissa)) {
        return (mis_wide){mantissa, 0};
    }
    int shift = 0;
    const double fraction = frexp(mantissa, &shift);
    const double total = exponent + shift;
    if (total > -500 && total <= 500) {
        return (mis_wide){ldexp(fraction, (int)total), 0};
    }
    return (mis_wide){fraction, fabs(total) < saturated ? total : copysign(saturated, total)};
}

mis_wide mis_wide_divide(mis_wide x, mis_wide y)
{
    if (x.mantissa == 0) {
        return (mis_wide){0, 0};
    }
    return mis_wide_make(x.mantissa / (y.mantissa + 0.0), x.exponent - y.exponent);
}

static double shifted(double mantissa, double exponent)
{
    return exponent == 0 ? mantissa : ldexp(mantissa, (int)fmax(-4000, fmin(exponent, 4000)));
}

mis_wide mis_wide_add_unlike(mis_wide x, mis_wide y)
{
    if (x.mantissa == 0 || y.mantissa == 0) {
        return x.mantissa == 0 ? y : x;
    }
    if (x.exponent < y.exponent) {
        return mis_wide_add_unlike(y, x);
    }
    return mis_wide_make(x.mantissa + shifted(y.mantissa, y.exponent - x.exponent), x.exponent);
}

mis_wide mis_wide_subtract(mis_wide x, mis_wide y)
{
    return mis_wide_add(x, mis_wide_negate(y));
}

mis_wide mis_wide_scale(mis_wide x, double factor)
{
    return mis_wide_multiply(x, mis_wide_of(factor));
}

static mis_wide exp_long(long double x)
{
    if (!(fabsl(x) < 1e15L)) {
        return isnan(x) ? mis_wide_of(NAN) : mis_wide_rescale(1, (double)(x / log_2));
    }
    const double exponent = floor((double)(x / log_2));
    return mis_wide_rescale(exp((double)(x - exponent * log_2)), exponent);
}

mis_wide mis_wide_exp(double x)
{
    return fabs(x) < 700 || isinf(x) ? mis_wide_of(exp(x)) : exp_long(x);
}

mis_wide mis_wide_power(mis_wide x, double power)
{
    if (power == 2) {
        return mis_wide_multiply(x, x);
    }
    const double plain = pow(x.mantissa + 0.0, power);
    if (isnan(plain) || x.mantissa == 0 || !isfinite(x.mantissa) ||
        (x.exponent == 0 && isnormal(plain))) {
        return mis_wide_of(isinf(x.mantissa) && x.mantissa < 0 && power != floor(power) ? NAN
                                                                                        : plain);
    }
    const mis_wide size = exp_long(power * (logl(fabs(x.mantissa)) + x.exponent * log_2));
    return signbit(plain) ? mis_wide_negate(size) : size;
}

mis_wide mis_wide_min(mis_wide x, mis_wide y)
{
    return isnan(y.mantissa) || mis_wide_less(y, x) ? y : x;
}

mis_wide mis_wide_max(mis_wide x, mis_wide y)
{
    return isnan(y.mantissa) || mis_wide_less(x, y) ? y : x;
}

mis_wide mis_wide_near_identity(double (*function)(double), mis_wide x)
{
    return x.exponent < 0 ? x : mis_wide_of(function(mis_wide_to_double(x)));
}

double mis_wide_log(mis_wide x)
{
    if (fabs(x.exponent) >= saturated) {
        return copysign(INFINITY, x.exponent);
    }
    return (double)(log(fabs(x.mantissa)) + x.exponent * log_2);
}

double mis_wide_to_double(mis_wide x)
{
    return shifted(x.mantissa, x.exponent);
}

mis_number mis_wide_to_number(mis_wide x)
{
    const mis_number size = mis_number_from_log(mis_wide_log(x));
    return x.mantissa < 0 ? mis_number_negate(size) : size;
}

mis_wide mis_wide_from_number(mis_number x)
{
    return mis_wide_scale(mis_wide_exp(x.log_abs), x.sign);
}

/* A quotient of 55 or 56 bits, made odd if it is inexact, rounds as the true one does. */
mis_wide mis_wide_from_fraction(mpq_srcptr x)
{
    const long top = (long)mpz_sizeinbase(mpq_numref(x), 2);
    const long bottom = (long)mpz_sizeinbase(mpq_denref(x), 2);
    if (top <= DBL_MANT_DIG && bottom <= DBL_MANT_DIG) {
        return mis_wide_of(mpz_get_d(mpq_numref(x)) / mpz_get_d(mpq_denref(x)));
    }
    const long shift = DBL_MANT_DIG + 2 - (top - bottom);
    mpz_t quotient;
    mpz_t rest;
    mpz_inits(quotient, rest, NULL);
    mpz_mul_2exp(quotient, mpq_numref(x), (mp_bitcnt_t)(shift > 0 ? shift : 0));
    mpz_mul_2exp(rest, mpq_denref(x), (mp_bitcnt_t)(shift > 0 ? 0 : -shift));
    mpz_tdiv_qr(quotient, rest, quotient, rest);
    uint64_t bits = 0;
    mpz_export(&bits, NULL, 1, sizeof bits, 0, 0, quotient);
    bits |= mpz_sgn(rest) != 0;
    mpz_clears(quotient, rest, NULL);
    return mis_wide_rescale(mpq_sgn(x) * (double)bits, (double)-shift);
}
