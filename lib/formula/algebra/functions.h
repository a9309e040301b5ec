/* The functions of the language that are written out in the elementary operations. */
#ifndef MIS_FORMULA_ALGEBRA_FUNCTIONS_H
#define MIS_FORMULA_ALGEBRA_FUNCTIONS_H

#include "formula/algebra/expression.h"

typedef const mis_expression *mis_build_function(mis_builder *builder, const mis_expression *a);

mis_build_function mis_build_sqrt, mis_build_log1p, mis_build_expm1, mis_build_log10,
    mis_build_tgamma, mis_build_floor, mis_build_ceil, mis_build_sign, mis_build_tan,
    mis_build_asin, mis_build_acos, mis_build_sinh, mis_build_cosh, mis_build_logit,
    mis_build_inv_logit, mis_build_normal_cdf;

const mis_expression *mis_build_atan2(mis_builder *builder, const mis_expression *y,
                                      const mis_expression *x);

/* Where p is F(a) for the logistic or the normal distribution function, F(factor a). Else null. */
const mis_expression *mis_build_scaled_link(mis_builder *builder, const mis_expression *p,
                                            const mis_expression *factor);

/* Where p is the difference of two logistic functions, their arguments. False for any other p. */
bool mis_logistic_difference_match(mis_builder *builder, const mis_expression *p,
                                   const mis_expression **upper, const mis_expression **lower);

/* 1 - p, which is F(-a) for such a p, and so loses no digits. */
mis_build_function mis_build_complement;

#endif
