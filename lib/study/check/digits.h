/* How coarsely numbers may have been rounded, told from the numbers themselves. */
#ifndef MIS_STUDY_CHECK_DIGITS_H
#define MIS_STUDY_CHECK_DIGITS_H

#include "data/datafile.h"
#include "judge/tail.h"

enum {
    MIS_FEW_VALUES = 32
};

/* Start from {0}, but for the first two members. */
typedef struct {
    bool logarithms;
    bool binary; /* they come from an array, and so have all their digits */

    size_t count;
    bool written;        /* their digits were read, and not inferred */
    int32_t significant; /* the most digits of a number */
    int32_t least_place; /* the least and the greatest power of ten that a last digit stood for */
    int32_t most_place;
    bool padded;        /* a zero was written with its decimals, as in 0.000 */
    bool beyond_single; /* some number is not one of single precision */
    double largest;
    size_t distinct_count;
    double distinct[MIS_FEW_VALUES];
} mis_digits;

/* If `written` is null, the first few thousand numbers count as having the digits that they need.
 */
void mis_digits_add(mis_digits *digits, double x, const mis_written *written);

/* A value x is off by at most (relative + per_log |log x|) |x| + absolute. */
typedef struct {
    mis_rounding plain;
    double per_log;
} mis_value_rounding;

/* It covers a fixed count of significant digits or of decimals, and arithmetic in single precision.
 * A few distinct numbers, such as 0.5 and 1.5, are taken to be good to three digits at least. */
mis_value_rounding mis_digits_rounding(const mis_digits *digits);

/* What would be left of that if the numbers had been written in full. */
mis_value_rounding mis_digits_least_rounding(const mis_digits *digits);

#endif
