/* The exponential. */
#include "formula/operations/operations.h"

#include <float.h>

static mis_wide derivative(mis_wide a)
{
    const double x = mis_wide_to_double(a);
    return mis_wide_exp(isinf(x) && isfinite(a.mantissa) ? copysign(DBL_MAX, x) : x);
}

static mis_wide value(mis_wide a, mis_wide b)
{
    (void)b;
    return derivative(a);
}

static mis_span enclose(const mis_span *a, const mis_span *b)
{
    return mis_span_monotone(MIS_OP_EXP, a, b->lower);
}

static mis_span enclose_derivative(const mis_span *a)
{
    return enclose(a, a);
}

static mis_split split(const mis_split *a)
{
    const double size = fabs(mis_wide_to_double(a->base));
    if (size > 1e15) { /* the rounding of the base alone changes the value by a large factor */
        return mis_split_whole(derivative(mis_split_total(a)));
    }
    return mis_split_grow(derivative(a->base), a->change, size * a->rounding);
}

static size_t taylor(const mis_series_term *at, mis_wide *terms)
{
    (void)at;
    for (size_t k = 2; k < MIS_SERIES_TERMS; k++) {
        terms[k] = mis_wide_scale(terms[k - 1], 1 / (double)k);
    }
    return MIS_SERIES_TERMS;
}

static void series(mis_series *a)
{
    mis_exponent lower;
    mis_series_term lead = {.coefficient = mis_span_of(1, 1)};
    const bool regular = mis_series_growth(a, &lower, &lead.size);
    if (regular && !lead.size.inexact) {
        mis_series_near_constant(a, MIS_OP_EXP, taylor);
        mis_series factor = {.count = 1, .terms = {lead}};
        mis_series_multiply(a, &factor);
    } else if (mis_series_sign(a) < 0 && a->terms[0].size.terms[0].pace.power > 0) {
        lead = (mis_series_term){.coefficient = mis_span_of(0, 1),
                                 .size = mis_series_power_of_t(-1000)};
        *a = (mis_series){.count = 1, .terms = {lead}}; /* it falls faster than every power */
    } else if (regular && mis_exponent_sign(&lead.size) != MIS_SIGN_UNSURE) {
        const mis_exponent_term first = lead.size.terms[0];
        lead = (mis_series_term){.coefficient = mis_span_of(0, 1)};
        mis_exponent_include(&lead.size, (mis_exponent_term){first.coefficient + 2 * first.error +
                                                                 1e-6 * fabs(first.coefficient),
                                                             0, first.pace});
        *a = (mis_series){.count = 1, .terms = {lead}};
    } else {
        a->unknown = true;
    }
}

const mis_operation_descriptor mis_operation_exp = {
    .name = "exp",
    .arity = 1,
    .value = value,
    .exact = mis_exact_one_at_zero,
    .enclose = enclose,
    .zeros = MIS_ZEROS_NONE,
    .signature = "exp(x)",
    .derivative = derivative,
    .enclose_derivative = enclose_derivative,
    .kernel = mis_vector_exp,
    .split = split,
    .series = series,
    .singularities = mis_singular_nowhere,
};
