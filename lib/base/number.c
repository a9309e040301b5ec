#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static mis_number make(double log_abs, int32_t sign)
{
    if (sign == 0 || log_abs == -INFINITY) {
        return (mis_number){-INFINITY, 0};
    }
    return (mis_number){log_abs, sign};
}

mis_number mis_number_from_double(double x)
{
    return make(log(fabs(x)), x < 0 ? -1 : 1);
}

mis_number mis_number_from_log(double log_x)
{
    return make(log_x, 1);
}

mis_number mis_number_from_fraction(mpq_srcptr x)
{
    long top = 0;
    long bottom = 0;
    const double ratio =
        mpz_get_d_2exp(&top, mpq_numref(x)) / mpz_get_d_2exp(&bottom, mpq_denref(x));
    if (labs(top - bottom) < DBL_MAX_EXP - 4) {
        return mis_number_from_double(ldexp(ratio, (int32_t)(top - bottom)));
    }
    return make(log(fabs(ratio)) + (double)(top - bottom) * M_LN2, mpq_sgn(x));
}

double mis_number_to_double(mis_number x)
{
    return x.sign == 0 ? 0 : x.sign * exp(x.log_abs);
}

double mis_number_log(mis_number x)
{
    return x.sign == 0 ? -INFINITY : x.log_abs;
}

mis_number mis_number_negate(mis_number x)
{
    return make(x.log_abs, -x.sign);
}

mis_number mis_number_abs(mis_number x)
{
    return make(x.log_abs, x.sign * x.sign);
}

/* With |x| >= |y|, log |x + y| = log |x| + log(1 +- |y/x|); expm1 keeps a small difference. */
mis_number mis_number_add(mis_number x, mis_number y)
{
    if (x.sign == 0 || y.sign == 0) {
        return x.sign == 0 ? make(y.log_abs, y.sign) : x;
    }
    if (x.sign == y.sign) {
        return make(mis_log_add(x.log_abs, y.log_abs), x.sign);
    }
    const mis_number larger = x.log_abs >= y.log_abs ? x : y;
    const double gap = -fabs(x.log_abs - y.log_abs);
    return make(larger.log_abs + (gap < -M_LN2 ? log1p(-exp(gap)) : log(-expm1(gap))), larger.sign);
}

mis_number mis_number_subtract(mis_number x, mis_number y)
{
    return mis_number_add(x, mis_number_negate(y));
}

mis_number mis_number_multiply(mis_number x, mis_number y)
{
    return make(x.log_abs + y.log_abs, x.sign * y.sign);
}

mis_number mis_number_divide(mis_number x, mis_number y)
{
    if (y.sign == 0) {
        return x.sign == 0 ? make(NAN, 1) : make(INFINITY, x.sign);
    }
    return make(x.log_abs - y.log_abs, x.sign * y.sign);
}

mis_number mis_number_scale(mis_number x, double factor)
{
    return mis_number_multiply(x, mis_number_from_double(factor));
}

mis_number mis_number_power(mis_number x, double power)
{
    return make(power == 0 ? 0 : power * mis_number_log(x), 1);
}

double mis_number_ratio(mis_number x, mis_number y)
{
    return mis_number_to_double(mis_number_divide(x, y));
}

int32_t mis_number_compare(mis_number x, mis_number y)
{
    if (x.sign != y.sign) {
        return x.sign < y.sign ? -1 : 1;
    }
    return x.sign * ((x.log_abs > y.log_abs) - (x.log_abs < y.log_abs));
}

mis_number mis_number_max(mis_number x, mis_number y)
{
    return mis_number_compare(x, y) >= 0 ? x : y;
}

bool mis_number_fits(mis_number x)
{
    return x.sign == 0 || isnormal(exp(x.log_abs));
}

mis_number_text mis_number_format(mis_number x, int32_t digits)
{
    mis_number_text result;
    if (mis_number_fits(x) || !isfinite(x.log_abs)) {
        snprintf(result.text, sizeof result.text, "%.*g", digits, mis_number_to_double(x));
        return result;
    }
    const long double decimal = x.log_abs / logl(10);
    double exponent = (double)floorl(decimal);
    char mantissa[24];
    snprintf(mantissa, sizeof mantissa, "%.*g", digits,
             (double)powl(10, decimal - floorl(decimal)));
    if (strcmp(mantissa, "10") == 0 || strcmp(mantissa, "1e+01") == 0) {
        mantissa[1] = '\0';
        exponent++;
    }
    snprintf(result.text, sizeof result.text, "%s%.20se%+.17g", x.sign < 0 ? "-" : "", mantissa,
             exponent);
    return result;
}

double mis_log_add(double a, double b)
{
    if (a == b) {
        return a + M_LN2; /* two equal infinities have no difference */
    }
    return (a > b ? a : b) + log1p(exp(-fabs(a - b)));
}

double mis_log_gamma(double x)
{
    int sign = 0;
    return lgamma_r(x, &sign);
}

void mis_number_write(mis_number x, mis_buffer *record)
{
    const double parts[] = {x.sign, x.sign != 0 ? x.log_abs : 0};
    mis_buffer_append(record, parts, sizeof parts);
}

mis_number mis_number_read(mis_reader *record)
{
    double parts[2];
    mis_reader_take(record, parts, sizeof parts);
    return (mis_number){.log_abs = parts[1], .sign = (parts[0] > 0) - (parts[0] < 0)};
}
