#include "formula/algebra/series.h"

#include <float.h>
#include <string.h>

static const double negligible = 1e-9; /* room left in a coefficient for all smaller terms */

bool mis_series_term_is_vague(const mis_series_term *term)
{
    return mis_wide_less(term->coefficient.lower, term->coefficient.upper);
}

int32_t mis_series_sign(const mis_series *a)
{
    if (a->unknown || (a->count > 0 && mis_span_holds_zero(&a->terms[0].coefficient))) {
        return MIS_SIGN_UNSURE;
    }
    return a->count == 0 ? 0 : a->terms[0].coefficient.lower.mantissa < 0 ? -1 : 1;
}

static mis_wide magnitude(const mis_series_term *term)
{
    return mis_span_magnitude(&term->coefficient);
}

static bool waves_or_is_exact(const mis_series_term *term)
{
    return term->wavy || !mis_series_term_is_vague(term);
}

/* An end of the sum that is within rounding of zero is zero. */
static void merge(mis_series_term *held, const mis_series_term *term)
{
    mis_wide error = mis_wide_add(mis_wide_scale(magnitude(held), held->rounding),
                                  mis_wide_scale(magnitude(term), term->rounding));
    error = isfinite(error.mantissa) ? error : mis_wide_of(0);
    held->wavy = waves_or_is_exact(held) && waves_or_is_exact(term);
    held->coefficient = mis_span_apply(MIS_OP_ADD, &held->coefficient, &term->coefficient);
    mis_wide *ends[] = {&held->coefficient.lower, &held->coefficient.upper};
    for (size_t k = 0; k < 2; k++) {
        *ends[k] = mis_wide_less(error, mis_wide_abs(*ends[k])) ? *ends[k] : mis_wide_of(0);
    }
    held->rounding = mis_wide_to_double(mis_wide_divide(error, magnitude(held))) + DBL_EPSILON / 2;
}

static void make_vague(mis_series_term *term)
{
    const mis_span room =
        mis_span_of(1 - negligible - term->rounding, 1 + negligible + term->rounding);
    term->wavy = term->wavy && mis_series_term_is_vague(term);
    term->coefficient = mis_span_apply(MIS_OP_MULTIPLY, &term->coefficient, &room);
}

void mis_series_include(mis_series *sum, const mis_series_term *term)
{
    sum->unknown =
        sum->unknown || term->coefficient.undefined || mis_span_is_empty(&term->coefficient);
    if (sum->unknown || mis_span_is_zero(&term->coefficient)) {
        return;
    }
    size_t place = sum->count;
    int32_t order = 1;
    while (place > 0 && order == 1) {
        order = mis_exponent_compare(&term->size, &sum->terms[place - 1].size);
        place -= order == 1 || order == 0;
    }
    mis_series_term *held = &sum->terms[place];
    if (order == MIS_SIGN_UNSURE) {
        sum->unknown = true;
        return;
    }
    if (order == 0) {
        merge(held, term);
        if (mis_span_is_zero(&held->coefficient)) {
            memmove(held, held + 1, (--sum->count - place) * sizeof *held);
            return;
        }
    } else if (place == MIS_SERIES_TERMS || (place > 0 && mis_series_term_is_vague(held - 1))) {
        if (!mis_series_term_is_vague(held - 1)) {
            make_vague(held - 1);
        }
        return;
    } else {
        const bool full = sum->count == MIS_SERIES_TERMS;
        sum->count += !full;
        memmove(held + 1, held, (sum->count - 1 - place) * sizeof *held);
        *held = *term;
        if (full) {
            make_vague(&sum->terms[sum->count - 1]);
        }
    }
    sum->count = mis_series_term_is_vague(held) ? place + 1 : sum->count;
}

void mis_series_set(mis_series *result, mis_span constant)
{
    result->unknown = false;
    result->count = 0;
    mis_series_include(result,
                       &(mis_series_term){.coefficient = constant, .rounding = DBL_EPSILON});
}

void mis_series_add(mis_series *sum, const mis_series *other)
{
    sum->unknown = sum->unknown || other->unknown;
    for (size_t k = 0; k < other->count; k++) {
        mis_series_include(sum, &other->terms[k]);
    }
}

void mis_series_scale(mis_series *a, double factor)
{
    const mis_span span = mis_span_of(factor, factor);
    for (size_t k = 0; k < a->count; k++) {
        a->terms[k].coefficient = mis_span_apply(MIS_OP_MULTIPLY, &a->terms[k].coefficient, &span);
    }
}

static mis_series_term multiply_terms(const mis_series_term *a, const mis_series_term *b)
{
    mis_series_term product = {mis_span_apply(MIS_OP_MULTIPLY, &a->coefficient, &b->coefficient),
                               a->rounding + b->rounding + DBL_EPSILON / 2,
                               waves_or_is_exact(a) && waves_or_is_exact(b), a->size};
    mis_exponent_add(&product.size, &b->size, 1);
    return product;
}

void mis_series_multiply(mis_series *product, const mis_series *other)
{
    if (mis_series_sign(product) == 0 || mis_series_sign(other) == 0) {
        mis_series_set(product, mis_span_of(0, 0));
        return;
    }
    mis_series result = {.unknown = product->unknown || other->unknown};
    for (size_t i = 0; i < product->count; i++) {
        for (size_t j = 0; j < other->count; j++) {
            const mis_series_term term = multiply_terms(&product->terms[i], &other->terms[j]);
            mis_series_include(&result, &term);
        }
    }
    *product = result;
}

void mis_series_compose(mis_series *a, const mis_wide *coefficients, size_t count, bool ends)
{
    mis_series sum;
    mis_series_set(&sum, ends ? mis_span_of(0, 0) : mis_span_of(-INFINITY, INFINITY));
    for (size_t k = count; k-- > 0;) {
        mis_series_multiply(&sum, a);
        mis_series_include(
            &sum, &(mis_series_term){.coefficient = {coefficients[k], coefficients[k], false},
                                     .rounding = DBL_EPSILON * (double)(k + 1)});
    }
    *a = sum;
}

static mis_series_term raise_term(const mis_series_term *term, double power)
{
    const mis_span exponent = mis_span_of(power, power);
    mis_series_term result = {mis_span_apply(MIS_OP_POWER, &term->coefficient, &exponent),
                              fabs(power) * term->rounding + DBL_EPSILON,
                              term->wavy,
                              {0}};
    mis_exponent_add(&result.size, &term->size, power);
    return result;
}

/* (lead + rest)^p = lead^p (1 + rest/lead)^p, by the binomial series. */
void mis_series_power(mis_series *a, double power)
{
    const int32_t sign = mis_series_sign(a);
    a->unknown =
        a->unknown || !isfinite(power) || (power < 0 && (sign == 0 || sign == MIS_SIGN_UNSURE));
    if (a->unknown || sign == 0) {
        return;
    }
    const mis_series_term lead = raise_term(&a->terms[0], power);
    const mis_series_term inverse = raise_term(&a->terms[0], -1);
    mis_series rest = {0};
    for (size_t k = 1; k < a->count; k++) {
        const mis_series_term ratio = multiply_terms(&a->terms[k], &inverse);
        mis_series_include(&rest, &ratio);
    }
    mis_wide binomials[MIS_SERIES_TERMS] = {{1, 0}};
    size_t count = 1;
    for (; count < MIS_SERIES_TERMS && power != (double)count - 1; count++) {
        binomials[count] =
            mis_wide_scale(binomials[count - 1], (power - (double)count + 1) / (double)count);
    }
    mis_series_compose(&rest, binomials, count, power == (double)count - 1);
    a->count = 0;
    mis_series_include(a, &lead);
    mis_series_multiply(a, &rest);
}

/* exp(size) as a pace, if it is one. */
static bool pace_of(const mis_exponent *size, mis_pace *pace)
{
    *pace = (mis_pace){0};
    for (size_t k = 0; k < size->count; k++) {
        const mis_exponent_term *term = &size->terms[k];
        if (!isfinite(term->error) || size->inexact) {
            return false;
        }
        if (mis_pace_compare(&term->pace, &(mis_pace){.log_power = 1}) == 0) {
            pace->power = term->coefficient;
        } else if (mis_pace_compare(&term->pace, &(mis_pace){.log_log_power = 1}) == 0) {
            pace->log_power = term->coefficient;
        } else if (k == 0 &&
                   mis_pace_compare(&term->pace, &(mis_pace){.power = term->pace.power}) == 0) {
            pace->rate = term->coefficient;
            pace->rate_power = term->pace.power;
        } else {
            return false;
        }
    }
    return true;
}

bool mis_series_growth(const mis_series *a, mis_exponent *lower, mis_exponent *upper)
{
    *lower = (mis_exponent){0};
    *upper = *lower;
    for (size_t k = 0; k < a->count && mis_exponent_sign(&a->terms[k].size) > 0; k++) {
        const mis_series_term *term = &a->terms[k];
        mis_pace pace;
        const double size = mis_wide_to_double(magnitude(term));
        if (!pace_of(&term->size, &pace) || !isnormal(size)) {
            return false;
        }
        const bool vague = mis_series_term_is_vague(term);
        const double error = size * (term->rounding + (vague ? negligible : DBL_EPSILON));
        lower->inexact = vague;
        upper->inexact = vague;
        mis_exponent_include(
            lower, (mis_exponent_term){mis_wide_to_double(term->coefficient.lower), error, pace});
        mis_exponent_include(
            upper, (mis_exponent_term){mis_wide_to_double(term->coefficient.upper), error, pace});
    }
    return !a->unknown;
}

/* The power of t is taken apart from the rest, for exp(p log t) would lose digits. */
static mis_wide size_at(const mis_exponent *size, mis_wide t)
{
    const double log_t = mis_wide_log(t);
    double power = 0;
    double sum = 0;
    for (size_t k = 0; k < size->count; k++) {
        const mis_pace *pace = &size->terms[k].pace;
        if (mis_pace_compare(pace, &(mis_pace){.log_power = 1}) == 0) {
            power = size->terms[k].coefficient;
            continue;
        }
        const double rate = pace->rate != 0 ? pace->rate * exp(pace->rate_power * log_t) : 0;
        sum += size->terms[k].coefficient * exp(rate + pace->power * log_t) *
               pow(log_t, pace->log_power) * pow(log(log_t), pace->log_log_power);
    }
    return mis_wide_multiply(mis_wide_power(t, power), mis_wide_exp(sum));
}

/* A vague term is taken to be as much smaller than the last as that is than the one before. */
bool mis_series_sum(const mis_series *a, mis_wide t, mis_wide *sum, mis_wide *error)
{
    *sum = mis_wide_of(0);
    *error = *sum;
    mis_wide last = *sum;
    mis_wide fall = *sum;
    for (size_t k = 0; k < a->count; k++) {
        const mis_series_term *term = &a->terms[k];
        const mis_wide size = size_at(&term->size, t);
        if (mis_series_term_is_vague(term)) {
            *error = k > 1 ? mis_wide_multiply(last, fall)
                           : mis_wide_multiply(size, magnitude(a->terms));
            return !a->unknown && k > 0 && !term->wavy;
        }
        const mis_wide value = mis_wide_multiply(term->coefficient.lower, size);
        fall = mis_wide_abs(mis_wide_divide(value, last));
        if (k > 0 && !(mis_wide_to_double(fall) < 0.5)) {
            return false;
        }
        last = mis_wide_abs(value);
        *sum = mis_wide_add(*sum, value);
        if (mis_wide_less(last, mis_wide_scale(mis_wide_abs(*sum), DBL_EPSILON))) {
            break;
        }
    }
    return !a->unknown;
}
