/* The descriptors that the registry lists, and entries that several of them share. */
#ifndef MIS_FORMULA_OPERATIONS_OPERATIONS_H
#define MIS_FORMULA_OPERATIONS_OPERATIONS_H

#include "base/vector.h"
#include "formula/algebra/series.h"
#include "formula/algebra/split.h"

extern const mis_operation_descriptor mis_operation_constant, mis_operation_variable,
    mis_operation_add, mis_operation_multiply, mis_operation_divide, mis_operation_power,
    mis_operation_negate;
extern const mis_operation_descriptor mis_operation_max, mis_operation_abs, mis_operation_positive,
    mis_operation_not_negative, mis_operation_floor;
extern const mis_operation_descriptor mis_operation_exp, mis_operation_log, mis_operation_sin,
    mis_operation_cos, mis_operation_tanh, mis_operation_erf, mis_operation_erfc,
    mis_operation_lgamma, mis_operation_atan, mis_operation_asinh, mis_operation_softplus;
extern const mis_operation_descriptor mis_operation_arguments, mis_operation_row_sum;

/* As `enclose_derivative`, for a function whose slope is even, and falls away from 0. */
mis_span mis_enclose_even_derivative(mis_operation operation, const mis_span *a);

/* As `exact`, for a function whose only rational point is the one named. */
bool mis_exact_zero_at_zero(mpq_ptr result, mpq_srcptr a, mpq_srcptr b);
bool mis_exact_one_at_zero(mpq_ptr result, mpq_srcptr a, mpq_srcptr b);
bool mis_exact_zero_at_one(mpq_ptr result, mpq_srcptr a, mpq_srcptr b);

/* As `growth`. */
double mis_growth_bounded(double j, double k);
double mis_growth_of_larger(double j, double k);

/* As `singularities`, for a function that is analytic on the whole line. */
const mis_expression *mis_singular_nowhere(mis_builder *builder, const mis_expression *a);

#endif
