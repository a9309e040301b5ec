/* The natural logarithm. */
#include "formula/operations/operations.h"

#include <float.h>

static mis_wide value(mis_wide a, mis_wide b)
{
    (void)b;
    return mis_wide_of(a.mantissa < 0 ? NAN : mis_wide_log(a));
}

static mis_span enclose(const mis_span *a, const mis_span *b)
{
    return mis_span_on_half_line(MIS_OP_LOG, a, b->lower);
}

static mis_wide derivative(mis_wide a)
{
    return mis_wide_divide(mis_wide_of(1), a);
}

static mis_span enclose_derivative(const mis_span *a)
{
    const mis_span size = mis_span_abs(a);
    return (mis_span){derivative(size.upper), derivative(size.lower), a->undefined};
}

static mis_split split(const mis_split *a)
{
    if (!(a->base.mantissa > 0)) {
        return mis_split_whole(mis_operation_at(MIS_OP_LOG, mis_split_total(a)));
    }
    const mis_split at = mis_split_at_base(MIS_OP_LOG, a);
    return mis_split_settle(
        at.base, mis_wide_near_identity(log1p, mis_wide_divide(a->change, a->base)), at.rounding);
}

static size_t taylor(const mis_series_term *at, mis_wide *terms)
{
    const mis_wide x = at->coefficient.lower;
    for (size_t k = 2; k < MIS_SERIES_TERMS; k++) {
        terms[k] = mis_wide_divide(mis_wide_scale(terms[k - 1], (1 - (double)k) / (double)k), x);
    }
    return MIS_SERIES_TERMS;
}

/* A term of an exponent, as a term of a series. log log t is merely bounded by a power of log t. */
static mis_series_term term_of(const mis_exponent_term *source)
{
    const mis_pace pace = source->pace;
    const bool exact = isfinite(source->error) && pace.log_log_power == 0;
    const mis_exponent_term parts[] = {
        {pace.rate, 0, {.power = pace.rate_power}},
        {pace.power, 0, {.log_power = 1}},
        {pace.log_power + (pace.log_log_power != 0 ? 1e-3 : 0), 0, {.log_log_power = 1}}};
    mis_series_term term = {.coefficient =
                                exact ? mis_span_of(source->coefficient, source->coefficient)
                                      : mis_span_of(-INFINITY, INFINITY),
                            .rounding = exact ? source->error / fabs(source->coefficient) : 0};
    for (size_t k = 0; k < MIS_COUNT(parts); k++) {
        const double error = 4 * DBL_EPSILON * fabs(parts[k].coefficient);
        mis_exponent_include(&term.size,
                             (mis_exponent_term){parts[k].coefficient, error, parts[k].pace});
    }
    return term;
}

/* log(exp(size) b) = size + log b, where b tends to a constant. */
static void series(mis_series *a)
{
    if (mis_series_sign(a) != 1 || isinf(a->terms[0].coefficient.upper.mantissa)) {
        a->unknown = true;
        return;
    }
    const mis_exponent size = a->terms[0].size;
    for (size_t k = 0; k < a->count; k++) {
        mis_exponent_add(&a->terms[k].size, &size, -1);
    }
    a->unknown = a->terms[0].size.count > 0;
    mis_series_near_constant(a, MIS_OP_LOG, taylor);
    for (size_t k = 0; k < size.count; k++) {
        const mis_series_term term = term_of(&size.terms[k]);
        mis_series_include(a, &term);
    }
}

static const mis_expression *singularities(mis_builder *builder, const mis_expression *a)
{
    (void)builder;
    return a;
}

const mis_operation_descriptor mis_operation_log = {
    .name = "log",
    .arity = 1,
    .value = value,
    .exact = mis_exact_zero_at_one,
    .enclose = enclose,
    .signature = "log(x), which is natural",
    .derivative = derivative,
    .enclose_derivative = enclose_derivative,
    .kernel = mis_vector_log,
    .split = split,
    .series = series,
    .singularities = singularities,
};
