/* The formula of a heuristic (Veach and Guibas 1995): the weight W of a technique, before the
 * weights at a point are scaled to sum to 1. Like a density, it is part of the problem's
 * definition.
 *
 * It is a formula in the technique's density q, its number of samples n, and `top`, the largest n
 * q. It must be homogeneous in q and top, so that the densities at a point may be given in any
 * unit. */
#ifndef MIS_PROBLEM_WEIGHTING_H
#define MIS_PROBLEM_WEIGHTING_H

#include "formula/algebra/expression.h"

typedef struct {
    const mis_expression *expression; /* in q, n and top, in that order */
    double degree;                    /* in q and top together */
    bool uses_top;
    bool power; /* it is (n q)^degree */
} mis_weighting;

/* The formula may also use the case's `power_exponent`. */
mis_status mis_weighting_bind(mis_arena *arena, const char *formula, double power_exponent,
                              mis_weighting *weighting, mis_error *error);

/* log W of one technique at some points, from log(n q) and log top, which is read only if the
 * formula uses it. It is NaN where W is negative or undefined, and may overwrite `log_nq`. */
void mis_weighting_evaluate(const mis_weighting *weighting, size_t samples, size_t count,
                            const double *log_nq, const double *log_top, double *log_weight);

/* W as a fraction. False if it is none, or is negative. */
bool mis_weighting_fraction(const mis_weighting *weighting, size_t samples, mpq_srcptr q,
                            mpq_srcptr top, mpq_ptr weight);

#endif
