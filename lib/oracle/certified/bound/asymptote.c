#include "oracle/certified/bound/asymptote.h"

#include <math.h>

enum {
    LOW_POWER = 8,  /* up to which a power is multiplied out, so that it keeps its lesser terms */
    FAST_RATE = 8,  /* what falls or rises faster than any exp(rate t) is bounded at this rate */
    RATE_STEPS = 64 /* a rate that is no fraction is rounded down to these parts of 1 */
};

void mis_tail_form_init(mis_tail_form *x)
{
    mis_growth_init(&x->exponent);
    mis_growth_init(&x->factor);
}

void mis_tail_form_clear(mis_tail_form *x)
{
    mis_growth_clear(&x->exponent);
    mis_growth_clear(&x->factor);
}

void mis_tail_form_set(mis_tail_form *x, const mis_tail_form *y)
{
    mis_growth_set(&x->exponent, &y->exponent);
    mis_growth_set(&x->factor, &y->factor);
}

void mis_tail_form_set_term(mis_tail_form *x, const arb_t c, slong rate, const mis_half_line *line)
{
    x->exponent.count = x->factor.count = 0;
    mis_growth_add_term(&x->factor, c, rate, 0, line);
}

void mis_tail_form_set_range(mis_tail_form *x, double lower, double upper,
                             const mis_half_line *line)
{
    mis_bounds range;
    arb_t ball;
    mis_bounds_init(&range);
    arb_init(ball);
    mis_bounds_set_doubles(&range, lower, upper);
    mis_bounds_get_ball(ball, &range, line->precision);
    mis_tail_form_set_term(x, ball, 0, line);
    mis_bounds_clear(&range);
    arb_clear(ball);
}

static void set_unknown(mis_tail_form *x, const mis_half_line *line)
{
    mis_tail_form_set_range(x, -INFINITY, INFINITY, line);
}

bool mis_tail_form_is_known(const mis_tail_form *x)
{
    return mis_growth_is_finite(&x->exponent) && mis_growth_is_finite(&x->factor);
}

void mis_ball_up_to_exp(arb_t x, slong precision)
{
    arb_t zero;
    arb_init(zero);
    arb_exp(x, x, MAG_BITS);
    arb_union(x, x, zero, precision);
    arb_clear(zero);
}

static void scale_factor(mis_tail_form *x, const arb_t by, const mis_half_line *line)
{
    for (size_t k = 0; k < x->factor.count; k++) {
        arb_ptr c = x->factor.terms[k].coefficient;
        arb_mul(c, c, by, line->precision);
    }
}

void mis_tail_form_normalise(mis_tail_form *x, const mis_half_line *line)
{
    if (x->exponent.count == 0 || mis_growth_is_unbounded(&x->exponent)) {
        return;
    }
    arb_t upper;
    arb_t lower;
    arb_init(upper);
    arb_init(lower);
    mis_growth_get_bound(upper, &x->exponent, 1, line);
    mis_growth_get_bound(lower, &x->exponent, -1, line);
    arb_neg(lower, lower);
    arb_exp(upper, upper, line->precision);
    arb_exp(lower, lower, line->precision);
    arb_union(upper, upper, lower, line->precision);
    scale_factor(x, upper, line);
    x->exponent.count = 0;
    arb_clear(upper);
    arb_clear(lower);
}

/* log(exp(rate t) t^power) is rate t + power log t, and log t lies between 0 and t log(T)/T from a
 * start T that is at least e. */
void mis_tail_form_split(mis_growth_sum *logarithm, arb_t range, const mis_tail_form *x,
                         const mis_half_line *line)
{
    const slong precision = line->precision;
    mis_growth_sum factor;
    arb_t slope;
    arb_t part;
    mis_growth_init(&factor);
    arb_init(slope);
    arb_init(part);
    mis_growth_set(&factor, &x->factor);
    mis_growth_collapse(&factor, line);
    if (!fmpq_is_zero(factor.terms->power)) {
        arb_log(slope, line->start, precision);
        arb_div(slope, slope, line->start, precision);
        arb_union(slope, slope, part, precision);
        arb_set_fmpq(part, factor.terms->power, precision);
        arb_mul(slope, slope, part, precision);
    }
    arb_set_fmpq(part, factor.terms->rate, precision);
    arb_add(slope, slope, part, precision);
    mis_growth_set(logarithm, &x->exponent);
    mis_growth_add_term(logarithm, slope, 0, 1, line);
    arb_set(range, factor.terms->coefficient);
    mis_growth_clear(&factor);
    arb_clear(slope);
    arb_clear(part);
}

int32_t mis_tail_form_sign(const mis_tail_form *x, const mis_half_line *line)
{
    mis_growth_sum factor;
    mis_growth_init(&factor);
    mis_growth_set(&factor, &x->factor);
    mis_growth_collapse(&factor, line);
    const int32_t sign = factor.count > 0 && mis_tail_form_is_known(x)
                             ? arb_sgn_nonzero(factor.terms->coefficient)
                             : 0;
    mis_growth_clear(&factor);
    return sign;
}

/* With no exponent. False if it grows too fast for that. */
static bool flatten(mis_growth_sum *result, const mis_tail_form *x, const mis_half_line *line)
{
    if (x->exponent.count == 0) {
        mis_growth_set(result, &x->factor);
        return true;
    }
    mis_growth_sum rest;
    arb_t bound;
    mis_growth_init(&rest);
    arb_init(bound);
    bool found = false;
    for (slong rate = FAST_RATE; !found && rate >= 0; rate -= FAST_RATE) {
        mis_growth_set(&rest, &x->exponent);
        arb_set_si(bound, rate);
        mis_growth_add_term(&rest, bound, 0, 1, line);
        mis_growth_get_bound(bound, &rest, 1, line);
        found = arb_is_finite(bound);
        if (found) {
            mis_ball_up_to_exp(bound, line->precision);
            rest.count = 0;
            mis_growth_add_term(&rest, bound, -rate, 0, line);
            mis_growth_multiply(result, &rest, &x->factor, line);
        }
    }
    mis_growth_clear(&rest);
    arb_clear(bound);
    return found;
}

/* Where x keeps its sign: |x| >= exp(rate t) times the result, which is 0 if nothing is known. */
static void least_size(mag_t least, const mis_tail_form *x, const fmpq_t rate,
                       const mis_half_line *line)
{
    mis_growth_sum logarithm;
    arb_t range;
    arb_t bound;
    mis_growth_init(&logarithm);
    arb_init(range);
    arb_init(bound);
    mis_tail_form_split(&logarithm, range, x, line);
    arb_set_fmpq(bound, rate, line->precision);
    arb_neg(bound, bound);
    mis_growth_add_term(&logarithm, bound, 0, 1, line);
    mis_growth_get_bound(bound, &logarithm, -1, line);
    arb_neg(bound, bound);
    arb_exp(bound, bound, MAG_BITS);
    arb_mul(bound, bound, range, line->precision);
    mag_zero(least);
    if (arb_is_finite(bound)) {
        arb_get_mag_lower(least, bound);
    }
    mis_growth_clear(&logarithm);
    arb_clear(range);
    arb_clear(bound);
}

void mis_tail_form_get_bounds(mis_bounds *bounds, const mis_tail_form *x, const mis_half_line *line)
{
    mis_growth_sum flat;
    arb_t bound;
    mag_t least;
    mis_growth_init(&flat);
    arb_init(bound);
    mag_init(least);
    mis_bounds_set_doubles(bounds, -INFINITY, INFINITY);
    const bool flattened = mis_tail_form_is_known(x) && flatten(&flat, x, line);
    for (int32_t sign = -1; flattened && sign <= 1; sign += 2) {
        mis_growth_get_bound(bound, &flat, sign, line);
        if (arb_is_finite(bound)) {
            arf_mul_si(sign > 0 ? bounds->upper : bounds->lower, arb_midref(bound), sign,
                       ARF_PREC_EXACT, ARF_RND_DOWN);
        }
    }
    const int32_t sign = mis_tail_form_sign(x, line);
    if (sign != 0) {
        least_size(least, x, &(fmpq){0, 1}, line);
        arf_set_mag(arb_midref(bound), least);
        if (sign > 0) {
            arf_max(bounds->lower, bounds->lower, arb_midref(bound));
        } else {
            arf_neg(arb_midref(bound), arb_midref(bound));
            arf_min(bounds->upper, bounds->upper, arb_midref(bound));
        }
    }
    mis_growth_clear(&flat);
    arb_clear(bound);
    mag_clear(least);
}

void mis_tail_form_multiply(mis_tail_form *result, const mis_tail_form *a, const mis_tail_form *b,
                            const mis_half_line *line)
{
    if (a->factor.count == 0 || b->factor.count == 0) {
        result->exponent.count = result->factor.count = 0;
        return;
    }
    mis_growth_sum exponent;
    arb_t one;
    mis_growth_init(&exponent);
    arb_init(one);
    arb_one(one);
    mis_growth_set(&exponent, &a->exponent);
    mis_growth_add(&exponent, &b->exponent, one, line);
    mis_growth_multiply(&result->factor, &a->factor, &b->factor, line);
    mis_growth_set(&result->exponent, &exponent);
    mis_tail_form_normalise(result, line);
    mis_growth_clear(&exponent);
    arb_clear(one);
}

void mis_tail_form_scale(mis_tail_form *x, double lower, double upper, const mis_half_line *line)
{
    mis_tail_form range;
    mis_tail_form_init(&range);
    mis_tail_form_set_range(&range, lower, upper, line);
    mis_tail_form_multiply(x, x, &range, line);
    mis_tail_form_clear(&range);
}

/* Where the base may vanish, only the size of a positive power is bounded. */
static void exponentiate_ball(arb_t x, const arb_t exponent, slong precision)
{
    if (arb_contains_zero(x) && arb_is_positive(exponent)) {
        arb_get_abs_ubound_arf(arb_midref(x), x, MAG_BITS);
        mag_zero(arb_radref(x));
        arb_pow(x, x, exponent, precision);
        arb_get_mag(arb_radref(x), x);
        arf_zero(arb_midref(x));
    } else {
        arb_pow(x, x, exponent, precision);
    }
}

void mis_tail_form_power(mis_tail_form *result, const mis_tail_form *a, const arb_t exponent,
                         const fmpq *exact, const mis_half_line *line)
{
    mis_tail_form base;
    mis_tail_form_init(&base);
    mis_tail_form_set(&base, a);
    mis_tail_form_set(result, a);
    if (exact != NULL && fmpz_is_one(fmpq_denref(exact)) && fmpq_sgn(exact) > 0 &&
        fmpz_cmp_ui(fmpq_numref(exact), LOW_POWER) <= 0) {
        for (slong k = fmpz_get_si(fmpq_numref(exact)); k > 1; k--) {
            mis_tail_form_multiply(result, result, &base, line);
        }
    } else if (base.factor.count > 0) {
        mis_growth_term *term = result->factor.terms;
        mis_growth_collapse(&result->factor, line);
        if (exact == NULL) {
            mis_tail_form_split(&base.exponent, term->coefficient, &base, line);
        }
        fmpq_mul(term->rate, term->rate, exact != NULL ? exact : &(fmpq){0, 1});
        fmpq_mul(term->power, term->power, exact != NULL ? exact : &(fmpq){0, 1});
        exponentiate_ball(term->coefficient, exponent, line->precision);
        result->exponent.count = 0;
        mis_growth_add(&result->exponent, &base.exponent, exponent, line);
        mis_tail_form_normalise(result, line);
    } else if (!arb_is_positive(exponent)) {
        set_unknown(result, line);
    }
    mis_tail_form_clear(&base);
}

/* If a <= -c exp(rate t), then exp(a) lies between 0 and exp(-c exp(rate t)). The rate is a little
 * under that of a, if a has one. */
static void exp_of_steep(mis_tail_form *result, const mis_tail_form *a, const mis_half_line *line)
{
    mis_growth_sum logarithm;
    fmpq_t rate;
    mag_t least;
    arb_t coefficient;
    mis_growth_init(&logarithm);
    fmpq_init(rate);
    mag_init(least);
    arb_init(coefficient);
    mis_tail_form_split(&logarithm, coefficient, a, line);
    double own = FAST_RATE;
    if (logarithm.count > 0 && fmpq_is_zero(logarithm.terms->rate) &&
        fmpq_is_one(logarithm.terms->power)) {
        arb_get_lbound_arf(arb_midref(coefficient), logarithm.terms->coefficient, MAG_BITS);
        own = fmax(0, fmin(own, arf_get_d(arb_midref(coefficient), ARF_RND_FLOOR)));
    }
    fmpq_set_si(rate, (slong)(own * RATE_STEPS) - 1, RATE_STEPS);
    least_size(least, a, rate, line);
    mis_tail_form_set_range(result, 0, 1, line);
    arb_zero(coefficient);
    arf_set_mag(arb_midref(coefficient), least);
    arb_neg(coefficient, coefficient);
    mis_growth_add_term(&result->exponent, coefficient, 0, 0, line);
    fmpq_set(result->exponent.terms->rate, rate);
    mis_tail_form_normalise(result, line);
    mis_growth_clear(&logarithm);
    fmpq_clear(rate);
    mag_clear(least);
    arb_clear(coefficient);
}

void mis_tail_form_exp(mis_tail_form *result, const mis_tail_form *a, const mis_half_line *line)
{
    mis_growth_sum flat;
    mis_growth_init(&flat);
    if (mis_tail_form_is_known(a) && flatten(&flat, a, line)) {
        mis_tail_form_set_range(result, 1, 1, line);
        mis_growth_set(&result->exponent, &flat);
        mis_tail_form_normalise(result, line);
    } else if (mis_tail_form_sign(a, line) < 0) {
        exp_of_steep(result, a, line);
    } else {
        set_unknown(result, line);
    }
    mis_growth_clear(&flat);
}

void mis_tail_form_log(mis_tail_form *result, const mis_tail_form *a, const mis_half_line *line)
{
    if (mis_tail_form_sign(a, line) <= 0) {
        set_unknown(result, line);
        return;
    }
    mis_growth_sum logarithm;
    arb_t range;
    mis_growth_init(&logarithm);
    arb_init(range);
    mis_tail_form_split(&logarithm, range, a, line);
    arb_log(range, range, line->precision);
    mis_growth_add_term(&logarithm, range, 0, 0, line);
    mis_growth_set(&result->factor, &logarithm);
    result->exponent.count = 0;
    mis_growth_clear(&logarithm);
    arb_clear(range);
}
