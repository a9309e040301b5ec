/* Arithmetic on signed logarithms, and truth with three values. */
#ifndef MIS_BASE_NUMBER_H
#define MIS_BASE_NUMBER_H

#include <mislab/number.h>

#include "base/buffer.h"

#include <gmp.h>
#include <stdbool.h>
#include <stddef.h>

typedef enum {
    MIS_UNKNOWN = 0,
    MIS_NO,
    MIS_YES
} mis_truth;

mis_number mis_number_from_fraction(mpq_srcptr x);
mis_number mis_number_negate(mis_number x);
mis_number mis_number_abs(mis_number x);
mis_number mis_number_add(mis_number x, mis_number y);
mis_number mis_number_subtract(mis_number x, mis_number y);
mis_number mis_number_multiply(mis_number x, mis_number y);
mis_number mis_number_divide(mis_number x, mis_number y);
mis_number mis_number_scale(mis_number x, double factor);

/* |x|^power. */
mis_number mis_number_power(mis_number x, double power);

/* x/y as a double. */
double mis_number_ratio(mis_number x, mis_number y);

/* -1, 0 or 1 as x is below, at or above y. */
int32_t mis_number_compare(mis_number x, mis_number y);
mis_number mis_number_max(mis_number x, mis_number y);

/* Whether x is zero or a normal double. */
bool mis_number_fits(mis_number x);

/* Text such as "2.92135e+1566", in the style of %g. */
typedef struct {
    char text[48];
} mis_number_text;

mis_number_text mis_number_format(mis_number x, int32_t digits);

/* In the record of a job: without the struct's padding, so that equal numbers are equal bytes. */
void mis_number_write(mis_number x, mis_buffer *record);
mis_number mis_number_read(mis_reader *record);

static inline uint64_t mis_min(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

/* log(exp(a) + exp(b)). */
double mis_log_add(double a, double b);

/* log |Gamma(x)|. Unlike lgamma, it writes no global. */
double mis_log_gamma(double x);

#endif
