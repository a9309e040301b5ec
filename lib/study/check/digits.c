#include "study/check/digits.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_INFERRED = 4096, /* more numbers could only show a finer rounding */
    FINEST_DIGITS = 10, /* rounding to more digits is lost in the allowance for single precision */
    LEAST_DIGITS = 3    /* of a few distinct numbers */
};

static const double single_precision = 16 * FLT_EPSILON;

static void note_distinct(mis_digits *digits, double x)
{
    size_t k = 0;
    while (k < digits->distinct_count && digits->distinct[k] != x) {
        k++;
    }
    if (k == digits->distinct_count) {
        digits->distinct[digits->distinct_count++] = x;
    }
}

/* Printing and reading share the locale, so it does not matter here. */
static mis_written infer(double x)
{
    char text[40];
    int32_t count = 0;
    do {
        snprintf(text, sizeof text, "%.*e", count++, x);
    } while (count < FINEST_DIGITS && strtod(text, NULL) != x);
    return (mis_written){count, (int32_t)strtol(strchr(text, 'e') + 1, NULL, 10) - count + 1};
}

static bool is_beyond_single(double x, const mis_written *written)
{
    if (fabs(x) > FLT_MAX || (written != NULL && written->digits <= FLT_DIG + 1)) {
        return fabs(x) > FLT_MAX || fabs(x) < FLT_TRUE_MIN / 2.0;
    }
    const double error = written != NULL ? pow(10, written->last_place) : 0;
    return fabs(x - (double)(float)x) > error + 2 * DBL_EPSILON * fabs(x);
}

void mis_digits_add(mis_digits *digits, double x, const mis_written *written)
{
    const bool padded = x == 0 && written != NULL && written->last_place < -1;
    if (!isnormal(x) && !padded) {
        return;
    }
    digits->padded |= padded;
    digits->largest = fabs(x) > digits->largest ? fabs(x) : digits->largest;
    digits->beyond_single = digits->beyond_single || (!padded && is_beyond_single(x, written));
    if (digits->distinct_count < MIS_FEW_VALUES) {
        note_distinct(digits, x);
    }
    if (written == NULL && digits->count == MOST_INFERRED) {
        return;
    }
    const mis_written seen = written != NULL ? *written : infer(x);
    const bool first = digits->count++ == 0;
    digits->written = written != NULL;
    digits->significant = seen.digits > digits->significant ? seen.digits : digits->significant;
    if (first || seen.last_place < digits->least_place) {
        digits->least_place = seen.last_place;
    }
    if (first || seen.last_place > digits->most_place) {
        digits->most_place = seen.last_place;
    }
}

/* An error e in a logarithm is a relative error of exp(e) - 1 in its value. */
static mis_value_rounding with_arithmetic(const mis_digits *digits, mis_rounding of_digits)
{
    const bool single = !digits->beyond_single;
    if (digits->logarithms) {
        return (mis_value_rounding){{single_precision + expm1(of_digits.absolute), 0},
                                    of_digits.relative + (single ? 2 * FLT_EPSILON : 0)};
    }
    return (mis_value_rounding){{single_precision + of_digits.relative,
                                 of_digits.absolute + (single && digits->count > 0 ? FLT_MIN : 0)},
                                0};
}

mis_value_rounding mis_digits_least_rounding(const mis_digits *digits)
{
    return with_arithmetic(digits, (mis_rounding){0});
}

mis_value_rounding mis_digits_rounding(const mis_digits *digits)
{
    const bool few = digits->distinct_count < MIS_FEW_VALUES;
    if (digits->count == 0 || (few && digits->binary && digits->significant < LEAST_DIGITS)) {
        return mis_digits_least_rounding(digits);
    }
    const double coarsest = few ? 5 * pow(10, -LEAST_DIGITS) : 0.5;
    const bool decimals = digits->written && digits->least_place == digits->most_place;
    const double place = 0.5 * pow(10, digits->least_place);
    const mis_rounding rounding = {
        .relative = decimals ? 0 : fmin(coarsest, 5 * pow(10, -digits->significant)),
        .absolute = decimals && digits->padded ? place : fmin(coarsest * digits->largest, place)};
    return with_arithmetic(digits, rounding);
}
