/* Arithmetic next to an anchor. Each value is kept as base + change: what it is at the point's
 * anchor, and what the offset adds. Bases then cancel exactly, and the change keeps all its digits,
 * as in 1 - x at 1 - 1e-300, or 1 - cos(x) near 0. */
#ifndef MIS_FORMULA_ALGEBRA_SPLIT_H
#define MIS_FORMULA_ALGEBRA_SPLIT_H

#include "formula/algebra/expression.h"

/* A base that is zero to within its rounding error is made zero. So an anchor stands for the root
 * that it is the rounding of: M_PI for pi, in sin(x). */
struct mis_split {
    mis_wide base;
    mis_wide change; /* under a quarter of the base, unless that is zero */
    double rounding; /* the relative error of the base */
    bool at_root; /* the base is zero because it was taken for a root, not because it was merged */
};

mis_split mis_split_make(double anchor, mis_wide offset);
mis_wide mis_split_total(const mis_split *value);

/* A value without a base; and base + change, kept apart if the change is small enough. */
mis_split mis_split_whole(mis_wide value);
mis_split mis_split_settle(mis_wide base, mis_wide change, double rounding);

/* base * exp(step) */
mis_split mis_split_grow(mis_wide base, mis_wide step, double rounding);

/* A smooth function of the base alone, which is zero if the base's own error could make it so. */
mis_split mis_split_at_base(mis_operation operation, const mis_split *a);

/* The same, with the integral of the derivative as the change, by Gauss's rule with three nodes. */
mis_split mis_split_integrate(mis_operation operation, const mis_split *a);

/* The operation of any node but a variable. Operands that the node does not have are ignored. */
mis_split mis_split_apply(const mis_expression *node, const mis_split *a, const mis_split *b);

#endif
