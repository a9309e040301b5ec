/* An equal expression that intervals enclose well, however the formula was spelled.
 *
 * - Like terms are collected, so that those which cancel vanish.
 * - The exponentials of a product are one exp, and its equal factors one power.
 * - A polynomial is written by completing squares, where that makes it no longer and magnifies no
 *   rounding. Higher powers of one variable are factorised at a multiple root, or taken about a
 *   cluster of roots. Any other sum of higher powers stays as it is written.
 * - A sum that is a factor, a divisor, a base, or the argument of abs or a comparison is a constant
 *   times a canonical sum whose first coefficient is 1. So is a polynomial under a logarithm. Thus
 *   1 - x1 - x2 and x1 + x2 < 1 share the node x1 + x2 - 1.
 * - lgamma(a + n) - lgamma(a) is a sum of logarithms, for a small whole n.
 *
 * The two are equal wherever the original is defined, and the result may be defined in more places:
 * x/x is 1. Past a limit of the builder, or without memory, the result is the node itself, and the
 * builder is unharmed. */
#ifndef MIS_FORMULA_POLYNOMIAL_NORMAL_FORM_H
#define MIS_FORMULA_POLYNOMIAL_NORMAL_FORM_H

#include "formula/algebra/expression.h"

/* max(a, b) becomes (d > 0) a + (-d >= 0) b, where d is a - b in canonical form. */
const mis_expression *mis_expression_normal_form(mis_builder *builder, const mis_expression *node);

/* The same with max kept, which has the tighter bounds on a range that holds its kink. */
const mis_expression *mis_expression_normal_form_with_max(mis_builder *builder,
                                                          const mis_expression *node);

#endif
