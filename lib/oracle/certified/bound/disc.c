#include "oracle/certified/bound/disc.h"

#include "oracle/certified/symbol/function.h"

#include <math.h>

enum {
    LOW_POWER = 4 /* up to which a power is multiplied out, so that a polynomial stays one */
};

void mis_disc_init(mis_disc *x)
{
    mis_affine_init(&x->exponent);
    mis_affine_init(&x->factor);
}

void mis_disc_clear(mis_disc *x)
{
    mis_affine_clear(&x->exponent);
    mis_affine_clear(&x->factor);
}

static void set(mis_disc *x, const mis_disc *y)
{
    mis_affine_set(&x->exponent, &y->exponent);
    mis_affine_set(&x->factor, &y->factor);
}

static void set_integer(mis_disc *x, slong value)
{
    mis_affine_set_integer(&x->exponent, 0);
    mis_affine_set_integer(&x->factor, value);
}

static void set_unknown(mis_disc *x)
{
    mis_affine_set_integer(&x->exponent, 0);
    mis_affine_set_unknown(&x->factor);
}

void mis_disc_set_ball(mis_disc *x, const arb_t constant)
{
    mis_affine_set_integer(&x->exponent, 0);
    mis_affine_set_ball(&x->factor, constant);
}

bool mis_disc_is_analytic(const mis_disc *x)
{
    return mis_affine_is_finite(&x->exponent) && mis_affine_is_finite(&x->factor);
}

static bool is_zero(const mis_disc *x)
{
    return mis_affine_is_zero(&x->factor);
}

/* Multiplies a bound by exp at one end of a ball. */
static void times_exp(mag_t size, const arb_t exponent, bool upper, slong precision)
{
    if (arb_is_zero(exponent)) {
        return;
    }
    arb_t end;
    mag_t factor;
    arb_init(end);
    mag_init(factor);
    (upper ? arb_get_ubound_arf : arb_get_lbound_arf)(arb_midref(end), exponent, precision);
    arb_exp(end, end, MAG_BITS);
    (upper ? arb_get_mag : arb_get_mag_lower)(factor, end);
    (upper ? mag_mul : mag_mul_lower)(size, size, factor);
    arb_clear(end);
    mag_clear(factor);
}

void mis_disc_get_size(mag_t size, const mis_disc *x, slong precision)
{
    if (!mis_disc_is_analytic(x)) {
        mag_inf(size);
        return;
    }
    arb_t exponent;
    arb_init(exponent);
    mis_affine_get_spread(size, &x->exponent);
    arb_set(exponent, x->exponent.centre);
    arb_add_error_mag(exponent, size);
    mis_affine_get_size(size, &x->factor);
    times_exp(size, exponent, true, precision);
    arb_clear(exponent);
}

void mis_disc_narrow(mag_t least, mag_t most, const mis_disc *x, slong precision)
{
    if (!mis_disc_is_analytic(x)) {
        return;
    }
    arb_t exponent;
    arb_t factor;
    mag_t size;
    arb_init(exponent);
    arb_init(factor);
    mag_init(size);
    mis_affine_get_segment(exponent, &x->exponent);
    mis_affine_get_segment(factor, &x->factor);
    arb_get_mag(size, factor);
    times_exp(size, exponent, true, precision);
    mag_min(most, most, size);
    arb_get_mag_lower(size, factor);
    times_exp(size, exponent, false, precision);
    mag_max(least, least, size);
    arb_clear(exponent);
    arb_clear(factor);
    mag_clear(size);
}

/* On the panel: 1, -1, or 0 if that is not known. */
static int32_t sign_of(const mis_disc *x, const mis_bounds *bounds)
{
    int32_t sign = arf_sgn(bounds->lower) > 0 ? 1 : arf_sgn(bounds->upper) < 0 ? -1 : 0;
    if (sign == 0 && mis_disc_is_analytic(x)) {
        arb_t factor;
        arb_init(factor);
        mis_affine_get_segment(factor, &x->factor);
        sign = arb_sgn_nonzero(factor);
        arb_clear(factor);
    }
    return sign;
}

/* x over exp(unit), as one model. A null unit is 0. */
static void flatten(mis_affine *result, const mis_disc *x, const mis_affine *unit, slong precision)
{
    if (unit != NULL) {
        mis_affine_subtract(result, &x->exponent, unit, precision);
    } else {
        mis_affine_set(result, &x->exponent);
    }
    if (mis_affine_is_zero(result) || unit == &x->exponent) {
        mis_affine_set(result, &x->factor);
    } else {
        mis_affine_exp(result, result, precision);
        mis_affine_multiply(result, result, &x->factor, precision);
    }
}

void mis_disc_multiply(mis_disc *result, const mis_disc *a, const mis_disc *b, slong precision)
{
    if (is_zero(a) || is_zero(b)) {
        set_integer(result, 0);
        return;
    }
    mis_affine_add(&result->exponent, &a->exponent, &b->exponent, precision);
    mis_affine_multiply(&result->factor, &a->factor, &b->factor, precision);
}

/* Roughly, at the centre. It only chooses between valid bounds. */
static double log_size(const mis_disc *x)
{
    mag_t size;
    mag_init(size);
    mis_affine_get_size(size, &x->factor);
    const double factor = M_LN2 * mag_get_d_log2_approx(size);
    mag_clear(size);
    return is_zero(x) ? -INFINITY
                      : arf_get_d(arb_midref(x->exponent.centre), ARF_RND_NEAR) + factor;
}

/* A sum takes the exponent of its largest term. */
static void add_up(mis_disc *result, const mis_disc *slots, const mis_symbol *sum, slong precision)
{
    mis_disc term;
    arb_t weight;
    mis_disc_init(&term);
    arb_init(weight);
    mis_disc constant;
    mis_disc_init(&constant);
    arb_set_fmpq(constant.factor.centre, &sum->weights[sum->count], precision);
    const mis_disc *largest = &constant;
    double most = log_size(largest);
    for (size_t k = 0; k < sum->count; k++) {
        const mis_disc *x = &slots[sum->operands[k]->slot];
        const double size = log_size(x) + log(fabs(fmpq_get_d(&sum->weights[k])));
        largest = size > most ? x : largest;
        most = fmax(most, size);
    }
    mis_affine_set(&result->exponent, &largest->exponent);
    mis_affine_set_integer(&result->factor, 0);
    for (size_t k = 0; k <= sum->count; k++) {
        const mis_disc *x = k < sum->count ? &slots[sum->operands[k]->slot] : &constant;
        if (!is_zero(x)) {
            flatten(&term.factor, x, &largest->exponent, precision);
            arb_one(weight);
            if (k < sum->count) {
                arb_set_fmpq(weight, &sum->weights[k], precision);
            }
            mis_affine_scale(&term.factor, &term.factor, weight, precision);
            mis_affine_add(&result->factor, &result->factor, &term.factor, precision);
        }
    }
    mis_disc_clear(&constant);
    mis_disc_clear(&term);
    arb_clear(weight);
}

/* With a = exp(E) c (1 + v), a^p is exp(p (E + log(1 + v))) c^p. */
static void exponentiate(mis_disc *result, const mis_disc *a, const mis_symbol *exponent,
                         slong precision)
{
    const fmpz *whole = mis_symbol_as_integer(exponent);
    const bool natural = whole != NULL && fmpz_sgn(whole) > 0;
    if (!natural || fmpz_cmp_ui(whole, LOW_POWER) > 0) {
        mis_affine_log_ratio(&result->exponent, &a->factor, precision);
        mis_affine_add(&result->exponent, &result->exponent, &a->exponent, precision);
        mis_affine_scale(&result->exponent, &result->exponent, exponent->value, precision);
        mis_affine_set_integer(&result->factor, 1);
        arb_pow(result->factor.centre, a->factor.centre, exponent->value, precision);
        if (!natural || mis_disc_is_analytic(result)) {
            return;
        }
    }
    set(result, a);
    for (ulong bit = fmpz_bits(whole) - 1; bit-- > 0;) {
        mis_disc_multiply(result, result, result, precision);
        if (fmpz_tstbit(whole, bit)) {
            mis_disc_multiply(result, result, a, precision);
        }
    }
}

static void apply_log(mis_disc *result, const mis_disc *a, slong precision)
{
    set_integer(result, 0);
    mis_affine_log_ratio(&result->factor, &a->factor, precision);
    arb_log(result->factor.centre, a->factor.centre, precision);
    mis_affine_add(&result->factor, &result->factor, &a->exponent, precision);
}

/* The function's values on a box about the disc lie within the remainder of their midpoint. */
static void apply_on_box(mis_affine *x, const mis_analytic_function *function, slong precision)
{
    acb_t box;
    acb_init(box);
    mis_affine_get_spread(x->remainder, x);
    acb_set_arb(box, x->centre);
    acb_add_error_mag(box, x->remainder);
    if (acb_is_finite(box)) {
        function->on_box(box, box, precision);
    }
    if (acb_is_finite(box)) {
        arb_get_mid_arb(x->centre, acb_realref(box));
        arb_zero(x->slope);
        arb_get_mag(x->remainder, acb_imagref(box));
        mag_hypot(x->remainder, x->remainder, arb_radref(acb_realref(box)));
    } else {
        mis_affine_set_unknown(x);
    }
    acb_clear(box);
}

/* For |arg w| <= pi/4, erfc(w) = exp(-w^2) (1 + h)/(w sqrt(pi)) with |h| <= 1/(2 |w|^2) (Olver et
 * al., NIST Handbook of Mathematical Functions, 7.12.1). It is used where w is within half of its
 * centre, and that is at least 2; then |h| <= 2/centre^2. */
static bool apply_far_erfc(mis_disc *result, const mis_affine *w, slong precision)
{
    mag_t spread;
    mag_t centre;
    arb_t divisor;
    mag_init(spread);
    mag_init(centre);
    arb_init(divisor);
    mis_affine_get_spread(spread, w);
    mag_mul_2exp_si(spread, spread, 1);
    arb_get_mag_lower(centre, w->centre);
    const bool far = arb_is_positive(w->centre) && mag_cmp_2exp_si(centre, 1) >= 0 &&
                     mag_cmp(spread, centre) <= 0;
    if (far) {
        mis_affine_multiply(&result->exponent, w, w, precision);
        mis_affine_log_ratio(&result->factor, w, precision);
        mis_affine_add(&result->exponent, &result->exponent, &result->factor, precision);
        arb_neg(result->exponent.centre, result->exponent.centre);
        arb_neg(result->exponent.slope, result->exponent.slope);
        mis_affine_set_integer(&result->factor, 1);
        mag_mul_lower(centre, centre, centre);
        mag_set_ui(spread, 2);
        mag_div(result->factor.remainder, spread, centre);
        arb_const_sqrt_pi(divisor, precision);
        arb_mul(divisor, divisor, w->centre, precision);
        arb_inv(divisor, divisor, precision);
        mis_affine_scale(&result->factor, &result->factor, divisor, precision);
    }
    mag_clear(spread);
    mag_clear(centre);
    arb_clear(divisor);
    return far;
}

/* A small argument keeps its exponent, and so its order at a zero. */
static bool apply_near_origin(mis_disc *result, mis_symbol_kind kind, const mis_disc *a,
                              slong precision)
{
    set_integer(result, 1);
    mis_disc_get_size(result->factor.remainder, a, precision);
    if (mag_cmp_2exp_si(result->factor.remainder, -2) > 0) {
        return false;
    }
    arb_t slope;
    arb_init(slope);
    mis_analytic_slope(slope, kind, precision);
    mis_affine_scale(&result->factor, &result->factor, slope, precision);
    mis_disc_multiply(result, result, a, precision);
    arb_clear(slope);
    return true;
}

static void apply_function(mis_disc *result, mis_symbol_kind kind, const mis_disc *a,
                           slong precision)
{
    const mis_analytic_function *function = mis_analytic_function_of(kind);
    if (kind == MIS_SYMBOL_LOG) {
        apply_log(result, a, precision);
        return;
    }
    if (function->through_origin && apply_near_origin(result, kind, a, precision)) {
        return;
    }
    mis_disc flat;
    mis_disc_init(&flat);
    flatten(&flat.factor, a, NULL, precision);
    set_integer(result, 1);
    if (kind == MIS_SYMBOL_EXP) {
        mis_affine_set(&result->exponent, &flat.factor);
    } else if (kind == MIS_SYMBOL_EXPM1) {
        mis_affine_exp(&result->factor, &flat.factor, precision);
        arb_sub_ui(result->factor.centre, result->factor.centre, 1, precision);
    } else if (kind == MIS_SYMBOL_LOG1P) {
        arb_add_ui(flat.factor.centre, flat.factor.centre, 1, precision);
        apply_log(result, &flat, precision);
    } else if (kind != MIS_SYMBOL_ERFC || !apply_far_erfc(result, &flat.factor, precision)) {
        apply_on_box(&flat.factor, function, precision);
        set(result, &flat);
    }
    mis_disc_clear(&flat);
}

/* 1 if a >= b on the panel, -1 if a <= b, and otherwise 0. */
static int32_t order_of(const mis_disc *a, const mis_disc *b, const mis_bounds *a_bounds,
                        const mis_bounds *b_bounds, slong precision)
{
    if (arf_cmp(a_bounds->lower, b_bounds->upper) >= 0) {
        return 1;
    }
    if (arf_cmp(a_bounds->upper, b_bounds->lower) <= 0) {
        return -1;
    }
    mis_affine difference;
    arb_t values;
    mis_affine_init(&difference);
    arb_init(values);
    flatten(&difference, b, &a->exponent, precision);
    mis_affine_subtract(&difference, &a->factor, &difference, precision);
    mis_affine_get_segment(values, &difference);
    const int32_t order = mis_affine_is_finite(&difference) ? arb_sgn_nonzero(values) : 0;
    mis_affine_clear(&difference);
    arb_clear(values);
    return order;
}

/* A jump or a kink is analytic on a panel that lies to one side of it. */
static void take_side(mis_disc *slots, const mis_bounds *bounds, const mis_symbol *symbol,
                      slong precision)
{
    mis_disc *result = &slots[symbol->slot];
    const size_t a = symbol->operands[0]->slot;
    const size_t b = symbol->operands[symbol->count - 1]->slot;
    const int32_t side = symbol->kind == MIS_SYMBOL_MAX
                             ? order_of(&slots[a], &slots[b], &bounds[a], &bounds[b], precision)
                             : sign_of(&slots[a], &bounds[a]);
    if (side == 0 || symbol->kind == MIS_SYMBOL_FLOOR) {
        set_unknown(result);
    } else if (symbol->kind == MIS_SYMBOL_MAX) {
        set(result, &slots[side > 0 ? a : b]);
    } else if (symbol->kind == MIS_SYMBOL_ABS) {
        set_integer(result, side);
        mis_disc_multiply(result, result, &slots[a], precision);
    } else {
        set_integer(result, side > 0);
    }
}

void mis_disc_compute(mis_disc *slots, const mis_bounds *bounds, const mis_symbol *symbol,
                      slong precision)
{
    mis_disc *result = &slots[symbol->slot];
    const mis_disc *a = &slots[symbol->operands[0]->slot];
    if (mis_bounds_is_point(&bounds[symbol->slot])) {
        set_integer(result, 0);
        arb_set_arf(result->factor.centre, bounds[symbol->slot].lower);
        return;
    }
    switch (symbol->kind) {
    case MIS_SYMBOL_SUM:
        add_up(result, slots, symbol, precision);
        break;
    case MIS_SYMBOL_PRODUCT:
        mis_disc_multiply(result, a, &slots[symbol->operands[1]->slot], precision);
        break;
    case MIS_SYMBOL_POWER:
        exponentiate(result, a, symbol->operands[1], precision);
        break;
    case MIS_SYMBOL_PROPORTION:
        set(result, a);
        break;
    default:
        if (mis_analytic_function_of(symbol->kind) != NULL) {
            apply_function(result, symbol->kind, a, precision);
        } else {
            take_side(slots, bounds, symbol, precision);
        }
    }
    if (!mis_disc_is_analytic(result)) {
        set_unknown(result);
    }
}
