#include "oracle/certified/bound/interval.h"

#include "oracle/certified/symbol/function.h"

#include <math.h>

/* lgamma is convex on the positive numbers. Its least value, which is above this one, is taken
 * between these two. */
static const double lgamma_floor = -0.1215;
static const double lgamma_falls_until = 1.46;
static const double lgamma_rises_from = 1.47;

void mis_bounds_init(mis_bounds *x)
{
    arf_init(x->lower);
    arf_init(x->upper);
}

void mis_bounds_clear(mis_bounds *x)
{
    arf_clear(x->lower);
    arf_clear(x->upper);
}

void mis_bounds_set(mis_bounds *x, const mis_bounds *y)
{
    arf_set(x->lower, y->lower);
    arf_set(x->upper, y->upper);
}

void mis_bounds_set_doubles(mis_bounds *x, double lower, double upper)
{
    arf_set_d(x->lower, lower);
    arf_set_d(x->upper, upper);
}

void mis_bounds_set_ball(mis_bounds *x, const arb_t ball, slong precision)
{
    if (arb_is_finite(ball)) {
        arb_get_lbound_arf(x->lower, ball, precision);
        arb_get_ubound_arf(x->upper, ball, precision);
    } else {
        mis_bounds_set_doubles(x, -INFINITY, INFINITY);
    }
}

void mis_bounds_get_ball(arb_t ball, const mis_bounds *x, slong precision)
{
    if (arf_is_finite(x->lower) && arf_is_finite(x->upper) && arf_cmp(x->lower, x->upper) <= 0) {
        arb_set_interval_arf(ball, x->lower, x->upper, precision);
    } else {
        arb_indeterminate(ball);
    }
}

void mis_bounds_get_sizes(mag_t least, mag_t most, const mis_bounds *x)
{
    const bool lower_is_larger = arf_cmpabs(x->lower, x->upper) > 0;
    arf_get_mag(most, lower_is_larger ? x->lower : x->upper);
    if (arf_sgn(x->lower) * arf_sgn(x->upper) > 0) {
        arf_get_mag_lower(least, lower_is_larger ? x->upper : x->lower);
    } else {
        mag_zero(least);
    }
}

bool mis_bounds_is_point(const mis_bounds *x)
{
    return arf_equal(x->lower, x->upper) && arf_is_finite(x->lower);
}

static void negate(mis_bounds *x)
{
    arf_swap(x->lower, x->upper);
    arf_neg(x->lower, x->lower);
    arf_neg(x->upper, x->upper);
}

static void take_size(mis_bounds *x)
{
    if (arf_sgn(x->upper) < 0 || arf_cmpabs(x->lower, x->upper) > 0) {
        negate(x);
    }
    if (arf_sgn(x->lower) < 0) {
        arf_zero(x->lower);
    }
}

static void add_up(mis_bounds *result, const mis_bounds *slots, const mis_symbol *sum,
                   slong precision)
{
    arf_t term;
    arf_init(term);
    for (int32_t side = 0; side < 2; side++) {
        const arf_rnd_t outward = side == 0 ? ARF_RND_FLOOR : ARF_RND_CEIL;
        arf_ptr total = side == 0 ? result->lower : result->upper;
        arf_set_fmpq(total, &sum->weights[sum->count], precision, outward);
        for (size_t k = 0; k < sum->count; k++) {
            const mis_bounds *x = &slots[sum->operands[k]->slot];
            const fmpq *weight = &sum->weights[k];
            arf_srcptr end = (fmpq_sgn(weight) > 0) == (side == 0) ? x->lower : x->upper;
            arf_mul_fmpz(term, end, fmpq_numref(weight), precision, outward);
            arf_div_fmpz(term, term, fmpq_denref(weight), precision, outward);
            arf_add(total, total, term, precision, outward);
        }
    }
    arf_clear(term);
}

/* An infinite end is never reached, so zero times it is zero. */
static void multiply_ends(arf_t result, const arf_t a, const arf_t b, slong precision,
                          arf_rnd_t rounding)
{
    if (arf_is_zero(a) || arf_is_zero(b)) {
        arf_zero(result);
    } else {
        arf_mul(result, a, b, precision, rounding);
    }
}

static void multiply(mis_bounds *result, const mis_bounds *a, const mis_bounds *b, slong precision)
{
    multiply_ends(result->lower, a->lower, b->lower, precision, ARF_RND_FLOOR);
    multiply_ends(result->upper, a->upper, b->upper, precision, ARF_RND_CEIL);
    if (arf_sgn(a->lower) >= 0 && arf_sgn(b->lower) >= 0) {
        return;
    }
    arf_t corner;
    arf_init(corner);
    for (uint32_t k = 0; k < 4; k++) {
        arf_srcptr left = k & 1 ? a->upper : a->lower;
        arf_srcptr right = k & 2 ? b->upper : b->lower;
        multiply_ends(corner, left, right, precision, ARF_RND_FLOOR);
        arf_min(result->lower, result->lower, corner);
        multiply_ends(corner, left, right, precision, ARF_RND_CEIL);
        arf_max(result->upper, result->upper, corner);
    }
    arf_clear(corner);
}

/* One end of a ball, but no further out than `limit`, which also stands in for an unknown one. */
static void set_end(arf_t end, const arb_t ball, bool upper, double limit, slong precision)
{
    if (arb_is_finite(ball)) {
        (upper ? arb_get_ubound_arf : arb_get_lbound_arf)(end, ball, precision);
    }
    if (!arb_is_finite(ball) || (arf_cmp_d(end, limit) > 0) == upper) {
        arf_set_d(end, limit);
    }
}

/* Of numbers that are not negative, in place. */
static void exponentiate_sizes(mis_bounds *x, const arb_t exponent, slong precision)
{
    if (!arb_is_finite(exponent) || arb_contains_zero(exponent)) {
        mis_bounds_set_doubles(x, 0, INFINITY);
        return;
    }
    const bool rises = arb_is_positive(exponent);
    if (!rises) {
        arf_swap(x->lower, x->upper);
    }
    arb_t power;
    arb_init(power);
    for (int32_t side = 0; side < 2; side++) {
        arf_ptr end = side == 0 ? x->lower : x->upper;
        if (arf_is_special(end)) {
            arf_set_d(end, side == 1 && arf_is_zero(end) != rises ? INFINITY : 0);
        } else {
            arb_set_arf(power, end);
            arb_pow(power, power, exponent, precision);
            set_end(end, power, side == 1, side == 1 ? INFINITY : 0, precision);
        }
    }
    arb_clear(power);
}

static void exponentiate(mis_bounds *result, const mis_bounds *a, const mis_symbol *exponent,
                         slong precision)
{
    const fmpz *whole = mis_symbol_as_integer(exponent);
    const bool negative = arf_sgn(a->lower) < 0;
    mis_bounds_set(result, a);
    if (whole == NULL && negative) {
        if (arf_sgn(a->upper) <= 0 || arb_contains_int(exponent->value)) {
            mis_bounds_set_doubles(result, -INFINITY, INFINITY);
            return;
        }
        arf_zero(result->lower);
    }
    take_size(result);
    exponentiate_sizes(result, exponent->value, precision);
    if (whole != NULL && fmpz_is_odd(whole) && negative) {
        if (arf_sgn(a->upper) <= 0) {
            negate(result);
        } else {
            arf_neg(result->lower, result->upper);
        }
    }
}

static void apply_at_end(arf_t result, const mis_analytic_function *function, const arf_t x,
                         bool upper, slong precision)
{
    arb_t value;
    arb_init(value);
    arb_set_arf(value, x);
    if (arf_is_finite(x)) {
        function->real(value, value, precision);
    } else {
        arb_indeterminate(value);
    }
    set_end(result, value, upper, upper ? function->most : function->least, precision);
    arb_clear(value);
}

static void apply_lgamma(mis_bounds *result, const mis_bounds *a, slong precision)
{
    const mis_analytic_function *function = mis_analytic_function_of(MIS_SYMBOL_LGAMMA);
    if (arf_sgn(a->lower) <= 0) {
        mis_bounds_set_doubles(result, -INFINITY, INFINITY);
        return;
    }
    apply_at_end(result->lower, function, a->lower, true, precision);
    apply_at_end(result->upper, function, a->upper, true, precision);
    arf_max(result->upper, result->upper, result->lower);
    if (arf_cmp_d(a->lower, lgamma_rises_from) >= 0) {
        apply_at_end(result->lower, function, a->lower, false, precision);
    } else if (arf_cmp_d(a->upper, lgamma_falls_until) <= 0) {
        apply_at_end(result->lower, function, a->upper, false, precision);
    } else {
        arf_set_d(result->lower, lgamma_floor);
    }
}

static void apply_function(mis_bounds *result, const mis_analytic_function *function,
                           const mis_bounds *a, slong precision)
{
    if (function->direction != 0) {
        const bool rises = function->direction > 0;
        apply_at_end(result->lower, function, rises ? a->lower : a->upper, false, precision);
        apply_at_end(result->upper, function, rises ? a->upper : a->lower, true, precision);
        return;
    }
    arb_t value;
    arb_init(value);
    mis_bounds_get_ball(value, a, precision);
    if (arb_is_finite(value)) {
        function->real(value, value, precision);
    }
    set_end(result->lower, value, false, function->least, precision);
    set_end(result->upper, value, true, function->most, precision);
    arb_clear(value);
}

void mis_bounds_apply(mis_bounds *result, mis_symbol_kind kind, const mis_bounds *a,
                      slong precision)
{
    const int lower = arf_sgn(a->lower);
    const int upper = arf_sgn(a->upper);
    switch (kind) {
    case MIS_SYMBOL_ABS:
        mis_bounds_set(result, a);
        take_size(result);
        break;
    case MIS_SYMBOL_POSITIVE:
        mis_bounds_set_doubles(result, lower > 0, upper > 0);
        break;
    case MIS_SYMBOL_NOT_NEGATIVE:
        mis_bounds_set_doubles(result, lower >= 0, upper >= 0);
        break;
    case MIS_SYMBOL_FLOOR:
        arf_floor(result->lower, a->lower);
        arf_floor(result->upper, a->upper);
        break;
    case MIS_SYMBOL_PROPORTION:
        mis_bounds_set_doubles(result, 0, 1);
        arf_max(result->lower, result->lower, a->lower);
        arf_min(result->upper, result->upper, a->upper);
        break;
    case MIS_SYMBOL_LGAMMA:
        apply_lgamma(result, a, precision);
        break;
    default:
        apply_function(result, mis_analytic_function_of(kind), a, precision);
    }
}

void mis_bounds_compute(mis_bounds *slots, const mis_symbol *symbol, slong precision)
{
    mis_bounds *result = &slots[symbol->slot];
    const mis_bounds *a = &slots[symbol->operands[0]->slot];
    const mis_bounds *b = &slots[symbol->operands[symbol->count - 1]->slot];
    switch (symbol->kind) {
    case MIS_SYMBOL_SUM:
        add_up(result, slots, symbol, precision);
        break;
    case MIS_SYMBOL_PRODUCT:
        multiply(result, a, b, precision);
        break;
    case MIS_SYMBOL_POWER:
        exponentiate(result, a, symbol->operands[1], precision);
        break;
    case MIS_SYMBOL_MAX:
        arf_max(result->lower, a->lower, b->lower);
        arf_max(result->upper, a->upper, b->upper);
        break;
    default:
        mis_bounds_apply(result, symbol->kind, a, precision);
    }
}
