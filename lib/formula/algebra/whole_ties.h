/* Conditions on whole numbers.
 *
 * At x = 3 the two sides of 0.1*x <= 0.3 tie, and rounding would decide. But their difference is a
 * multiple of 1/10 at every whole x, so 0.1*x < 0.35 says the same with room to spare. Then x == 3
 * also has a width, and analyses that ignore single points do not lose it. */
#ifndef MIS_FORMULA_ALGEBRA_WHOLE_TIES_H
#define MIS_FORMULA_ALGEBRA_WHOLE_TIES_H

#include "formula/algebra/expression.h"

/* An expression that is equal at whole numbers, in which the threshold of each such comparison or
 * floor lies halfway between two values of its argument. `whole` has a flag for each axis. */
const mis_expression *mis_build_without_ties(mis_builder *builder, const mis_expression *node,
                                             const bool *whole);

/* Whether its values at whole numbers are seen to be whole. */
bool mis_expression_is_whole(const mis_expression *node, const bool *whole);

#endif
