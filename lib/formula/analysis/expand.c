/* The series of each elementary operation, from the series of its operands. */
#include "formula/analysis/series.h"

#include <float.h>

static mis_exponent power_of_t(double power)
{
    mis_exponent size = {0};
    mis_exponent_include(
        &size, (mis_exponent_term){power, 4 * DBL_EPSILON * fabs(power), {.log_power = 1}});
    return size;
}

static void add_constant(mis_series *a, double lower, double upper)
{
    mis_series_include(
        a, &(mis_series_term){.coefficient = mis_span_of(lower, upper), .rounding = DBL_EPSILON});
}

static bool grows(const mis_series *a)
{
    return a->unknown || (a->count > 0 && mis_exponent_sign(&a->terms[0].size) > 0);
}

/* Leaves in `a` the terms that tend to zero, and gives the constant one. */
static mis_series_term take_constant(mis_series *a)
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

/* f(c), which is zero if the rounding of c could make it so. */
static mis_wide value_at(mis_operation operation, const mis_series_term *c)
{
    const mis_wide x = c->coefficient.lower;
    const mis_wide value = mis_operation_apply(operation, x, x);
    const mis_wide moved = mis_wide_multiply(mis_operation_derivative(operation, x), x);
    return mis_wide_less(mis_wide_abs(value), mis_wide_scale(mis_wide_abs(moved), c->rounding))
               ? mis_wide_of(0)
               : value;
}

/* The Taylor coefficients at c. Those of erf follow from y'' = -2xy'. */
static size_t taylor(mis_operation operation, const mis_series_term *c, mis_wide *terms)
{
    const mis_wide x = c->coefficient.lower;
    terms[0] = value_at(operation, c);
    terms[1] = operation == MIS_OP_SIN   ? value_at(MIS_OP_COS, c)
               : operation == MIS_OP_COS ? mis_wide_negate(value_at(MIS_OP_SIN, c))
                                         : mis_operation_derivative(operation, x);
    for (size_t k = 2; k < MIS_SERIES_TERMS && operation != MIS_OP_LGAMMA; k++) {
        const double n = (double)k;
        if (operation == MIS_OP_EXP) {
            terms[k] = mis_wide_scale(terms[k - 1], 1 / n);
        } else if (operation == MIS_OP_LOG) {
            terms[k] = mis_wide_divide(mis_wide_scale(terms[k - 1], (1 - n) / n), x);
        } else if (operation == MIS_OP_SIN || operation == MIS_OP_COS) {
            terms[k] = mis_wide_scale(terms[k - 2], -1 / (n * (n - 1)));
        } else {
            terms[k] = mis_wide_add(mis_wide_scale(mis_wide_multiply(x, terms[k - 1]), -2 / n),
                                    mis_wide_scale(terms[k - 2], -2 * (n - 2) / (n * (n - 1))));
        }
    }
    return operation == MIS_OP_LGAMMA ? 2 : MIS_SERIES_TERMS;
}

/* The function of the part of the series that does not grow. */
static void apply_near_constant(mis_operation operation, mis_series *a)
{
    mis_series_term c = take_constant(a);
    if (mis_series_term_is_vague(&c)) {
        c.coefficient = mis_span_apply(operation, &c.coefficient, &c.coefficient);
        a->count = 0;
        mis_series_include(a, &c);
        return;
    }
    mis_wide terms[MIS_SERIES_TERMS];
    const size_t count = taylor(operation, &c, terms);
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

static void exponential(mis_series *a)
{
    mis_exponent lower;
    mis_series_term lead = {.coefficient = mis_span_of(1, 1)};
    const bool regular = mis_series_growth(a, &lower, &lead.size);
    if (regular && !lead.size.inexact) {
        apply_near_constant(MIS_OP_EXP, a);
        mis_series factor = {.count = 1, .terms = {lead}};
        mis_series_multiply(a, &factor);
    } else if (mis_series_sign(a) < 0 && a->terms[0].size.terms[0].pace.power > 0) {
        lead = (mis_series_term){.coefficient = mis_span_of(0, 1), .size = power_of_t(-1000)};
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
static void logarithm(mis_series *a)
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
    apply_near_constant(MIS_OP_LOG, a);
    for (size_t k = 0; k < size.count; k++) {
        const mis_series_term term = term_of(&size.terms[k]);
        mis_series_include(a, &term);
    }
}

static void absolute(mis_series *a)
{
    if (mis_series_sign(a) < 0) {
        mis_series_scale(a, -1);
    } else if (a->count > 0) {
        mis_span *lead = &a->terms[0].coefficient;
        *lead = mis_span_apply(MIS_OP_ABS, lead, lead);
    }
}

/* With b = |a|: 1 - tanh b = 2/(1 + exp(2b)), and erfc b = exp(-b^2) (1 - 1/(2b^2) + ...) /
 * (b sqrt(pi)). */
static void sigmoid_tail(mis_operation operation, mis_series *a)
{
    absolute(a);
    if (operation == MIS_OP_TANH) {
        mis_series_scale(a, -2);
        exponential(a);
        const mis_series fall = *a;
        add_constant(a, 1, 1);
        mis_series_power(a, -1);
        mis_series_multiply(a, &fall);
        mis_series_scale(a, 2);
        return;
    }
    static const mis_wide terms[] = {{0, 0}, {1, 0}, {0, 0}, {-0.5, 0}, {0, 0}, {0.75, 0}, {0, 0}};
    mis_series factor = *a;
    mis_series_power(&factor, -1);
    mis_series_compose(&factor, terms, MIS_COUNT(terms), false);
    mis_series_power(a, 2);
    mis_series_scale(a, -1);
    exponential(a);
    mis_series_multiply(a, &factor);
    mis_series_scale(a, M_2_SQRTPI / 2);
}

static void sigmoid(mis_operation operation, mis_series *a)
{
    const int32_t sign = mis_series_sign(a);
    const bool complement = operation == MIS_OP_ERFC;
    if (!grows(a) && (operation != MIS_OP_TANH || sign == MIS_SIGN_UNSURE || sign == 0)) {
        if (operation != MIS_OP_TANH || (a->count > 0 && a->terms[0].size.count == 0)) {
            apply_near_constant(operation, a);
        }
        return; /* tanh of a small vague term is that term */
    }
    if (sign != MIS_SIGN_UNSURE) {
        sigmoid_tail(operation, a);
        mis_series_scale(a, complement ? sign : -sign);
        add_constant(a, complement ? 1 - sign : sign, complement ? 1 - sign : sign);
    }
    if (sign == MIS_SIGN_UNSURE || a->unknown) {
        mis_series_set(a, mis_span_of(complement ? 0 : -1, complement ? 2 : 1));
    }
}

/* Stirling's (a - 1/2) log a - a + log(2 pi)/2 + 1/(12a), or -log |a + n| - log n! at a pole. */
static void log_gamma(mis_series *a)
{
    mis_series other = *a;
    if (grows(a)) {
        static const mis_wide terms[] = {{0.91893853320467274, 0}, {1.0 / 12, 0}, {0, 0}};
        mis_series log_a = *a;
        logarithm(&log_a);
        add_constant(a, -0.5, -0.5);
        mis_series_multiply(a, &log_a);
        mis_series_scale(&other, -1);
        mis_series_add(a, &other);
        mis_series_scale(&other, -1);
        mis_series_power(&other, -1);
        mis_series_compose(&other, terms, MIS_COUNT(terms), false);
        mis_series_add(a, &other);
        return;
    }
    const mis_series_term c = take_constant(&other);
    const double x = mis_wide_to_double(c.coefficient.lower);
    if (mis_series_term_is_vague(&c) || x > 0 || fabs(x - round(x)) > c.rounding * fabs(x)) {
        a->unknown = x <= 0 && mis_series_term_is_vague(&c);
        apply_near_constant(MIS_OP_LGAMMA, a);
        return;
    }
    *a = other;
    absolute(a);
    logarithm(a);
    mis_series_scale(a, -1);
    mis_series_compose(&other, (mis_wide[]){mis_wide_of(-mis_log_gamma(1 - round(x)))}, 1, false);
    mis_series_add(a, &other);
}

/* Where neither stays the larger, max(a, b) = (a + b + |a - b|)/2. */
static void larger(mis_series *a, const mis_series *b)
{
    mis_series excess = *b;
    mis_series_scale(&excess, -1);
    mis_series_add(&excess, a);
    const int32_t sign = mis_series_sign(&excess);
    if (sign < 0) {
        *a = *b;
    } else if (sign == MIS_SIGN_UNSURE) {
        absolute(&excess);
        mis_series_add(a, b);
        mis_series_add(a, &excess);
        mis_series_scale(a, 0.5);
    }
}

static void apply(const mis_expression *node, mis_series *a)
{
    const int32_t sign = mis_series_sign(a);
    switch (node->operation) {
    case MIS_OP_POWER:
        mis_series_power(a, mis_expression_power(node));
        break;
    case MIS_OP_NEGATE:
        mis_series_scale(a, -1);
        break;
    case MIS_OP_ABS:
        absolute(a);
        break;
    case MIS_OP_EXP:
        exponential(a);
        break;
    case MIS_OP_LOG:
        logarithm(a);
        break;
    case MIS_OP_SIN:
    case MIS_OP_COS:
        if (grows(a)) {
            mis_series_set(a, mis_span_of(-1, 1));
            a->terms[0].wavy = sign != MIS_SIGN_UNSURE;
        } else {
            apply_near_constant(node->operation, a);
        }
        break;
    case MIS_OP_LGAMMA:
        log_gamma(a);
        break;
    case MIS_OP_POSITIVE:
    case MIS_OP_NOT_NEGATIVE: {
        const bool holds = sign > 0 || (sign == 0 && node->operation == MIS_OP_NOT_NEGATIVE);
        mis_series_set(a, mis_span_of(holds && sign != MIS_SIGN_UNSURE, holds));
        break;
    }
    default:
        sigmoid(node->operation, a);
    }
}

/* Among numbers finer than doubles, terms at infinity that seem to cancel may not. */
static void distrust_cancellation(mis_series *sum, const mis_series *a, const mis_series *b)
{
    for (size_t k = 0; k < a->count; k++) {
        for (size_t j = 0; j < b->count; j++) {
            mis_series pair = {.count = 1, .terms = {a->terms[k]}};
            mis_series_include(&pair, &b->terms[j]);
            if (pair.count == 0) {
                mis_series_include(
                    sum, &(mis_series_term){.coefficient = mis_span_of(-INFINITY, INFINITY),
                                            .size = a->terms[k].size});
            }
        }
    }
}

static void combine(const mis_expression *node, mis_approach end, mis_series *a, mis_series *b)
{
    if (node->operation == MIS_OP_ADD && node->constant.fine && isinf(end.at)) {
        const mis_series first = *a;
        mis_series_add(a, b);
        distrust_cancellation(a, &first, b);
    } else if (node->operation == MIS_OP_ADD) {
        mis_series_add(a, b);
    } else if (node->operation == MIS_OP_MAX) {
        larger(a, b);
    } else {
        if (node->operation == MIS_OP_DIVIDE) {
            mis_series_power(b, -1);
        }
        mis_series_multiply(a, b);
    }
}

void mis_series_expand(const mis_expression *node, mis_approach end, mis_series *result)
{
    if (node->operation == MIS_OP_CONSTANT) {
        mis_series_set(result, mis_enclose_spans(node, NULL));
        result->unknown = !isfinite(node->constant.value.mantissa);
    } else if (node->operation == MIS_OP_VARIABLE) {
        const bool far = isinf(end.at);
        const double direction = far ? copysign(1, end.at) : end.side;
        mis_series_set(result, mis_span_of(far ? 0 : end.at, far ? 0 : end.at));
        result->terms[0].rounding = 2 * DBL_EPSILON; /* the point stands for the root it rounds */
        mis_series_include(result,
                           &(mis_series_term){.coefficient = mis_span_of(direction, direction),
                                              .size = power_of_t(far ? 1 : -1)});
    } else if (node->b == NULL || node->operation == MIS_OP_POWER) {
        mis_series_expand(node->a, end, result);
        apply(node, result);
    } else {
        mis_series other;
        mis_series_expand(node->a, end, result);
        mis_series_expand(node->b, end, &other);
        combine(node, end, result, &other);
    }
}
