#include "oracle/certified/bound/affine.h"

void mis_affine_init(mis_affine *x)
{
    arb_init(x->centre);
    arb_init(x->slope);
    mag_init(x->remainder);
}

void mis_affine_clear(mis_affine *x)
{
    arb_clear(x->centre);
    arb_clear(x->slope);
    mag_clear(x->remainder);
}

void mis_affine_set(mis_affine *x, const mis_affine *y)
{
    arb_set(x->centre, y->centre);
    arb_set(x->slope, y->slope);
    mag_set(x->remainder, y->remainder);
}

void mis_affine_set_ball(mis_affine *x, const arb_t constant)
{
    arb_set(x->centre, constant);
    arb_zero(x->slope);
    mag_zero(x->remainder);
}

void mis_affine_set_integer(mis_affine *x, slong constant)
{
    arb_set_si(x->centre, constant);
    arb_zero(x->slope);
    mag_zero(x->remainder);
}

void mis_affine_set_unknown(mis_affine *x)
{
    arb_zero(x->slope);
    arb_indeterminate(x->centre);
    mag_inf(x->remainder);
}

bool mis_affine_is_finite(const mis_affine *x)
{
    return arb_is_finite(x->centre) && arb_is_finite(x->slope) && mag_is_finite(x->remainder);
}

bool mis_affine_is_zero(const mis_affine *x)
{
    return arb_is_zero(x->centre) && arb_is_zero(x->slope) && mag_is_zero(x->remainder);
}

void mis_affine_get_spread(mag_t spread, const mis_affine *x)
{
    mag_t slope;
    mag_init(slope);
    arb_get_mag(slope, x->slope);
    mag_add(spread, slope, x->remainder);
    mag_clear(slope);
}

void mis_affine_get_size(mag_t size, const mis_affine *x)
{
    mag_t centre;
    mag_init(centre);
    arb_get_mag(centre, x->centre);
    mis_affine_get_spread(size, x);
    mag_add(size, size, centre);
    mag_clear(centre);
}

void mis_affine_get_segment(arb_t values, const mis_affine *x)
{
    mag_t spread;
    mag_init(spread);
    arb_get_mag(spread, x->slope);
    mag_mul_2exp_si(spread, spread, -1);
    mag_add(spread, spread, x->remainder);
    arb_set(values, x->centre);
    arb_add_error_mag(values, spread);
    mag_clear(spread);
}

void mis_affine_add(mis_affine *result, const mis_affine *a, const mis_affine *b, slong precision)
{
    arb_add(result->centre, a->centre, b->centre, precision);
    arb_add(result->slope, a->slope, b->slope, precision);
    mag_add(result->remainder, a->remainder, b->remainder);
}

void mis_affine_subtract(mis_affine *result, const mis_affine *a, const mis_affine *b,
                         slong precision)
{
    arb_sub(result->centre, a->centre, b->centre, precision);
    arb_sub(result->slope, a->slope, b->slope, precision);
    mag_add(result->remainder, a->remainder, b->remainder);
}

void mis_affine_scale(mis_affine *result, const mis_affine *a, const arb_t factor, slong precision)
{
    if (!mis_affine_is_finite(a) || !arb_is_finite(factor)) {
        mis_affine_set_unknown(result);
        return;
    }
    mag_t size;
    mag_init(size);
    arb_get_mag(size, factor);
    mag_mul(result->remainder, a->remainder, size);
    arb_mul(result->slope, a->slope, factor, precision);
    arb_mul(result->centre, a->centre, factor, precision);
    mag_clear(size);
}

/* With a = c + v and b = c' + v', the remainder is |c| r' + |c'| r + |v| |v'|. */
void mis_affine_multiply(mis_affine *result, const mis_affine *a, const mis_affine *b,
                         slong precision)
{
    if (!mis_affine_is_finite(a) || !mis_affine_is_finite(b)) {
        mis_affine_set_unknown(result);
        return;
    }
    mis_affine product;
    mag_t size;
    mis_affine_init(&product);
    mag_init(size);
    mis_affine_get_spread(product.remainder, a);
    mis_affine_get_spread(size, b);
    mag_mul(product.remainder, product.remainder, size);
    arb_get_mag(size, a->centre);
    mag_addmul(product.remainder, size, b->remainder);
    arb_get_mag(size, b->centre);
    mag_addmul(product.remainder, size, a->remainder);
    arb_mul(product.slope, a->centre, b->slope, precision);
    arb_addmul(product.slope, a->slope, b->centre, precision);
    arb_mul(product.centre, a->centre, b->centre, precision);
    mis_affine_set(result, &product);
    mis_affine_clear(&product);
    mag_clear(size);
}

/* For |v| <= s, exp(c + v) = exp(c) (1 + v + h) with |h| <= exp(s) - 1 - s. Where s is over 2 the
 * linear part says nothing, and the size alone is kept. */
void mis_affine_exp(mis_affine *result, const mis_affine *a, slong precision)
{
    if (!mis_affine_is_finite(a)) {
        mis_affine_set_unknown(result);
        return;
    }
    arb_t factor;
    mag_t spread;
    arb_init(factor);
    mag_init(spread);
    mis_affine_get_spread(spread, a);
    if (mag_cmp_2exp_si(spread, 1) > 0) {
        arb_set(factor, a->centre);
        arb_add_error_mag(factor, spread);
        arb_get_ubound_arf(arb_midref(factor), factor, precision);
        mag_zero(arb_radref(factor));
        arb_exp(factor, factor, MAG_BITS);
        mis_affine_set_integer(result, 0);
        arb_get_mag(result->remainder, factor);
    } else {
        arb_exp(factor, a->centre, precision);
        mis_affine_set(result, a);
        arb_one(result->centre);
        mag_exp_tail(spread, spread, 2);
        mag_add(result->remainder, result->remainder, spread);
        mis_affine_scale(result, result, factor, precision);
    }
    arb_clear(factor);
    mag_clear(spread);
}

/* For |v| <= s < 1, log(1 + v) = v + h with |h| <= s^2/(2 (1 - s)). */
void mis_affine_log_ratio(mis_affine *result, const mis_affine *a, slong precision)
{
    arb_t inverse;
    mag_t spread;
    mag_t room;
    arb_init(inverse);
    mag_init(spread);
    mag_init(room);
    arb_inv(inverse, a->centre, precision);
    mis_affine_scale(result, a, inverse, precision);
    mis_affine_get_spread(spread, result);
    mag_one(room);
    mag_sub_lower(room, room, spread);
    if (mag_is_zero(room)) {
        mis_affine_set_unknown(result);
    } else {
        arb_zero(result->centre);
        mag_mul(spread, spread, spread);
        mag_div(spread, spread, room);
        mag_mul_2exp_si(spread, spread, -1);
        mag_add(result->remainder, result->remainder, spread);
    }
    arb_clear(inverse);
    mag_clear(spread);
    mag_clear(room);
}
