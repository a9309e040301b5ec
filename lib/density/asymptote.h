/* The leading behaviour of a function of one variable at an end, a pole or a zero. */
#ifndef MIS_DENSITY_ASYMPTOTE_H
#define MIS_DENSITY_ASYMPTOTE_H

#include "base/number.h"
#include "density/exponent.h"

#include <stdbool.h>
#include <stddef.h>

/* x tends to `at`, which may be infinite, from above (side 1) or from below (side -1). The scale
 * t tends to infinity: it is |x| at an infinite end, and 1/|x - at| at a finite one. */
typedef struct {
    double at;
    int32_t side;
} mis_approach;

/* coefficient * t^power * (log t)^log_power */
typedef struct {
    double coefficient;
    double power;
    double log_power;
} mis_growth;

typedef enum {
    MIS_ASYMPTOTE_UNKNOWN = 0,
    MIS_ASYMPTOTE_ZERO, /* the function is identically zero near the end */
    MIS_ASYMPTOTE_KNOWN
} mis_asymptote_kind;

/* lower + O(1) <= log |f| <= upper + O(1). The two are the same unless f oscillates. Use `kind` and
 * the functions below, and not the other fields. */
typedef struct {
    mis_asymptote_kind kind;
    bool has_upper;
    bool has_lower;
    bool attained; /* the upper bound is a lower one too, but for thin sets about the zeros of f */
    mis_exponent upper;
    mis_exponent lower;
} mis_asymptote;

mis_asymptote mis_asymptote_unknown(void);
mis_asymptote mis_asymptote_zero(void);

/* f is of the order of t^power; 0 gives a function that tends to a constant other than zero. */
mis_asymptote mis_asymptote_order(double power);

/* log |f| = exponent + O(1). */
mis_asymptote mis_asymptote_exactly(const mis_exponent *exponent);

/* lower + O(1) <= log |f| <= upper + O(1). */
mis_asymptote mis_asymptote_between(const mis_exponent *lower, const mis_exponent *upper);

/* f is bounded, and keeps returning to zero. `attained` is as above: it holds for sin(t). */
mis_asymptote mis_asymptote_oscillating(bool attained);

/* f, marked as made from numbers too fine for a tie between doubles to be taken as exact. */
mis_asymptote mis_asymptote_inexact(const mis_asymptote *f);

/* f times exp(coefficient * t^power * (log t)^log_power). */
mis_asymptote mis_asymptote_grow(const mis_asymptote *f, mis_growth term);

mis_asymptote mis_asymptote_multiply(const mis_asymptote *f, const mis_asymptote *g);
mis_asymptote mis_asymptote_power(const mis_asymptote *f, double power);

/* |f| + |g|. */
mis_asymptote mis_asymptote_add(const mis_asymptote *f, const mis_asymptote *g);

/* Whether f is zero, or has one and the same bound from above and from below. */
bool mis_asymptote_is_sharp(const mis_asymptote *f);

/* Whether the integral of |f| dx converges at the end, and whether |f| stays bounded there. */
mis_truth mis_asymptote_integrable(const mis_asymptote *f, mis_approach end);
mis_truth mis_asymptote_bounded(const mis_asymptote *f);

#endif
