/* The registry of operations, and what stands in for a missing entry. */
#include "formula/operations/operations.h"

static const mis_operation_descriptor *const registry[] = {
    [MIS_OP_CONSTANT] = &mis_operation_constant,
    [MIS_OP_VARIABLE] = &mis_operation_variable,
    [MIS_OP_ADD] = &mis_operation_add,
    [MIS_OP_MULTIPLY] = &mis_operation_multiply,
    [MIS_OP_DIVIDE] = &mis_operation_divide,
    [MIS_OP_POWER] = &mis_operation_power,
    [MIS_OP_MAX] = &mis_operation_max,
    [MIS_OP_NEGATE] = &mis_operation_negate,
    [MIS_OP_ABS] = &mis_operation_abs,
    [MIS_OP_EXP] = &mis_operation_exp,
    [MIS_OP_LOG] = &mis_operation_log,
    [MIS_OP_SIN] = &mis_operation_sin,
    [MIS_OP_COS] = &mis_operation_cos,
    [MIS_OP_TANH] = &mis_operation_tanh,
    [MIS_OP_ERF] = &mis_operation_erf,
    [MIS_OP_ERFC] = &mis_operation_erfc,
    [MIS_OP_LGAMMA] = &mis_operation_lgamma,
    [MIS_OP_POSITIVE] = &mis_operation_positive,
    [MIS_OP_NOT_NEGATIVE] = &mis_operation_not_negative,
    [MIS_OP_ATAN] = &mis_operation_atan,
    [MIS_OP_ASINH] = &mis_operation_asinh,
    [MIS_OP_SOFTPLUS] = &mis_operation_softplus,
    [MIS_OP_FLOOR] = &mis_operation_floor,
    [MIS_OP_ARGUMENTS] = &mis_operation_arguments,
    [MIS_OP_ROW_SUM] = &mis_operation_row_sum,
};

static const mis_span anything = {{-INFINITY, 0}, {INFINITY, 0}, true};

size_t mis_operation_count(void)
{
    return MIS_COUNT(registry);
}

const mis_operation_descriptor *mis_operation_describe(mis_operation operation)
{
    return registry[operation];
}

bool mis_operation_is_smooth(mis_operation operation)
{
    return registry[operation]->signature != NULL;
}

mis_wide mis_operation_apply(mis_operation operation, mis_wide a, mis_wide b)
{
    return registry[operation]->value(a, b);
}

mis_wide mis_operation_derivative(mis_operation operation, mis_wide a)
{
    const mis_operation_descriptor *described = registry[operation];
    return described->derivative != NULL ? described->derivative(a) : mis_wide_of(NAN);
}

mis_span mis_operation_enclose_derivative(mis_operation operation, const mis_span *a)
{
    const mis_operation_descriptor *described = registry[operation];
    return described->enclose_derivative != NULL ? described->enclose_derivative(a) : anything;
}

double mis_operation_growth(mis_operation operation, double j, double k)
{
    return registry[operation]->growth != NULL ? registry[operation]->growth(j, k) : INFINITY;
}

mis_span mis_span_apply(mis_operation operation, const mis_span *a, const mis_span *b)
{
    const bool product = operation == MIS_OP_MULTIPLY;
    const bool a_can_win = (product || operation == MIS_OP_DIVIDE) && mis_span_holds_zero(a);
    const bool b_can_win = product && mis_span_holds_zero(b);
    if ((a_can_win && mis_span_is_zero(a)) || (b_can_win && mis_span_is_zero(b))) {
        return mis_span_of(0, 0);
    }
    if (mis_span_is_empty(a) || mis_span_is_empty(b)) {
        return a_can_win || b_can_win ? (mis_span){{0, 0}, {0, 0}, true} : mis_span_empty();
    }
    const mis_operation_descriptor *described = registry[operation];
    mis_span result = described->enclose != NULL ? described->enclose(a, b) : anything;
    if (isnan(result.lower.mantissa) != isnan(result.upper.mantissa)) { /* infinity less itself */
        result = mis_span_of(-INFINITY, INFINITY);
    }
    result.undefined = result.undefined || a->undefined || b->undefined;
    return result;
}

mis_span mis_span_monotone(mis_operation operation, const mis_span *a, mis_wide b)
{
    return mis_span_between(mis_operation_apply(operation, a->lower, b),
                            mis_operation_apply(operation, a->upper, b));
}

mis_span mis_span_on_half_line(mis_operation operation, const mis_span *a, mis_wide b)
{
    if (a->upper.mantissa < 0) {
        return mis_span_empty();
    }
    const mis_span allowed = {mis_wide_max(a->lower, mis_wide_of(0)), a->upper, false};
    mis_span result = mis_span_monotone(operation, &allowed, b);
    result.undefined = a->lower.mantissa < 0;
    return result;
}

mis_span mis_enclose_even_derivative(mis_operation operation, const mis_span *a)
{
    const mis_span size = mis_span_abs(a);
    return mis_span_between(mis_operation_derivative(operation, size.lower),
                            mis_operation_derivative(operation, size.upper));
}

bool mis_exact_zero_at_zero(mpq_ptr result, mpq_srcptr a, mpq_srcptr b)
{
    (void)b;
    mpq_set_ui(result, 0, 1);
    return mpq_sgn(a) == 0;
}

bool mis_exact_one_at_zero(mpq_ptr result, mpq_srcptr a, mpq_srcptr b)
{
    (void)b;
    mpq_set_ui(result, 1, 1);
    return mpq_sgn(a) == 0;
}

bool mis_exact_zero_at_one(mpq_ptr result, mpq_srcptr a, mpq_srcptr b)
{
    (void)b;
    mpq_set_ui(result, 0, 1);
    return mpq_cmp_ui(a, 1, 1) == 0;
}

double mis_growth_bounded(double j, double k)
{
    (void)j;
    (void)k;
    return 0;
}

double mis_growth_of_larger(double j, double k)
{
    return fmax(j, k);
}

const mis_expression *mis_singular_nowhere(mis_builder *builder, const mis_expression *a)
{
    (void)builder;
    (void)a;
    return NULL;
}
