/* What the series of the smooth functions share. */
#include "formula/algebra/series.h"

#include <float.h>

mis_exponent mis_series_power_of_t(double power)
{
    mis_exponent size = {0};
    mis_exponent_include(
        &size, (mis_exponent_term){power, 4 * DBL_EPSILON * fabs(power), {.log_power = 1}});
    return size;
}

void mis_series_add_constant(mis_series *a, double lower, double upper)
{
    mis_series_include(
        a, &(mis_series_term){.coefficient = mis_span_of(lower, upper), .rounding = DBL_EPSILON});
}

bool mis_series_grows(const mis_series *a)
{
    return a->unknown || (a->count > 0 && mis_exponent_sign(&a->terms[0].size) > 0);
}

mis_series_term mis_series_take_constant(mis_series *a)
{
    mis_series_term constant = {0};
    size_t kept = 0;
    for (size_t k = 0; k < a->count; k++) {
        const int32_t sign = mis_exponent_sign(&a->terms[k].size);
        if (sign == 0) {
            constant = a->terms[k];
        } else if (sign < 0) {
            a->terms[kept++] = a->terms[k];
        }
    }
    a->count = kept;
    return constant;
}

mis_wide mis_series_value_at(mis_operation operation, const mis_series_term *c)
{
    const mis_wide x = c->coefficient.lower;
    const mis_wide value = mis_operation_apply(operation, x, x);
    const mis_wide moved = mis_wide_multiply(mis_operation_derivative(operation, x), x);
    return mis_wide_less(mis_wide_abs(value), mis_wide_scale(mis_wide_abs(moved), c->rounding))
               ? mis_wide_of(0)
               : value;
}

void mis_series_near_constant(mis_series *a, mis_operation operation, mis_taylor_rule *taylor)
{
    mis_series_term c = mis_series_take_constant(a);
    if (mis_series_term_is_vague(&c)) {
        c.coefficient = mis_span_apply(operation, &c.coefficient, &c.coefficient);
        a->count = 0;
        mis_series_include(a, &c);
        return;
    }
    mis_wide terms[MIS_SERIES_TERMS] = {mis_series_value_at(operation, &c),
                                        mis_operation_derivative(operation, c.coefficient.lower)};
    const size_t count = taylor != NULL ? taylor(&c, terms) : 2;
    mis_series_compose(a, terms, count, false);
    const double spread = c.rounding * (1 + fabs(mis_wide_to_double(c.coefficient.lower)));
    for (size_t k = 0; k < a->count; k++) {
        a->terms[k].rounding += fmin(spread, 1e-6);
    }
    if (a->count > 0 && terms[0].mantissa != 0) { /* next to a zero of f, its value is less sure */
        const mis_wide moved = mis_wide_multiply(terms[1], c.coefficient.lower);
        a->terms[0].rounding +=
            fmin(c.rounding * fabs(mis_wide_to_double(mis_wide_divide(moved, terms[0]))), 0.01);
    }
}

void mis_series_abs(mis_series *a)
{
    if (mis_series_sign(a) < 0) {
        mis_series_scale(a, -1);
    } else if (a->count > 0) {
        mis_span *lead = &a->terms[0].coefficient;
        *lead = mis_span_apply(MIS_OP_ABS, lead, lead);
    }
}

void mis_series_apply(mis_series *a, mis_operation operation)
{
    const mis_operation_descriptor *described = mis_operation_describe(operation);
    if (described->series != NULL) {
        described->series(a);
    } else {
        a->unknown = true;
    }
}
