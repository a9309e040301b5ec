#include "density/exponent.h"

#include <float.h>
#include <math.h>
#include <string.h>

static int32_t compare_rounded(double a, double b)
{
    if (a == b || fabs(a - b) <= 16 * DBL_EPSILON * (fabs(a) + fabs(b))) {
        return 0;
    }
    return a < b ? -1 : 1;
}

static int32_t compare_rates(const mis_pace *a, const mis_pace *b)
{
    const int32_t by_power = compare_rounded(a->rate_power, b->rate_power);
    if (a->rate == 0 || b->rate == 0 || by_power == 0) {
        return compare_rounded(a->rate, b->rate);
    }
    return by_power > 0 ? compare_rounded(a->rate, 0) : compare_rounded(0, b->rate);
}

int32_t mis_pace_compare(const mis_pace *a, const mis_pace *b)
{
    int32_t order = a->rate == 0 && b->rate == 0 ? 0 : compare_rates(a, b);
    order = order != 0 ? order : compare_rounded(a->power, b->power);
    order = order != 0 ? order : compare_rounded(a->log_power, b->log_power);
    return order != 0 ? order : compare_rounded(a->log_log_power, b->log_log_power);
}

static bool cancels(const mis_exponent *sum, const mis_exponent_term *term)
{
    return fabs(term->coefficient) <= term->error && isfinite(term->error) &&
           (!sum->inexact || term->error == 0);
}

static void merge(mis_exponent *sum, size_t place, const mis_exponent_term *term)
{
    mis_exponent_term *held = &sum->terms[place];
    held->coefficient += term->coefficient;
    held->error += term->error;
    if (!isfinite(held->coefficient)) {
        *held = (mis_exponent_term){0, INFINITY, held->pace};
    } else if (cancels(sum, held)) {
        sum->count--;
        memmove(held, held + 1, (sum->count - place) * sizeof *held);
    }
}

void mis_exponent_include(mis_exponent *sum, mis_exponent_term term)
{
    if (!isfinite(term.coefficient) || isnan(term.error)) {
        term = (mis_exponent_term){0, INFINITY, term.pace};
    }
    if (mis_pace_compare(&term.pace, &(mis_pace){0}) <= 0 || cancels(sum, &term)) {
        return;
    }
    size_t place = 0;
    for (; place < sum->count; place++) {
        const int32_t order = mis_pace_compare(&term.pace, &sum->terms[place].pace);
        if (order == 0) {
            merge(sum, place, &term);
            return;
        }
        if (order > 0) {
            break;
        }
    }
    const bool full = sum->count == MIS_EXPONENT_TERMS;
    sum->count += !full;
    if (place < sum->count) {
        memmove(&sum->terms[place + 1], &sum->terms[place], (sum->count - 1 - place) * sizeof term);
        sum->terms[place] = term;
    }
    if (full) {
        sum->terms[sum->count - 1].error = INFINITY; /* it now stands for the term that was lost */
    }
}

void mis_exponent_add(mis_exponent *sum, const mis_exponent *other, double factor)
{
    sum->inexact = sum->inexact || other->inexact;
    for (size_t k = 0; k < other->count && factor != 0; k++) {
        mis_exponent_term term = other->terms[k];
        term.coefficient *= factor;
        term.error *= fabs(factor);
        mis_exponent_include(sum, term);
    }
}

int32_t mis_exponent_sign(const mis_exponent *sum)
{
    if (sum->count == 0) {
        return 0;
    }
    if (fabs(sum->terms[0].coefficient) <= sum->terms[0].error) {
        return MIS_SIGN_UNSURE;
    }
    return sum->terms[0].coefficient < 0 ? -1 : 1;
}

int32_t mis_exponent_compare(const mis_exponent *a, const mis_exponent *b)
{
    mis_exponent difference = *a;
    mis_exponent_add(&difference, b, -1);
    return mis_exponent_sign(&difference);
}

mis_exponent mis_exponent_larger(const mis_exponent *a, const mis_exponent *b)
{
    mis_exponent difference = *a;
    mis_exponent_add(&difference, b, -1);
    const int32_t sign = mis_exponent_sign(&difference);
    mis_exponent larger = sign < 0 ? *b : *a;
    if (sign == MIS_SIGN_UNSURE) {
        const mis_exponent_term *unsure = &difference.terms[0];
        larger.inexact = difference.inexact;
        mis_exponent_include(&larger, (mis_exponent_term){0, 2 * unsure->error, unsure->pace});
    }
    return larger;
}
