/* First-order Taylor models on the complex unit disc. A model holds each function that is analytic
 * on |z| <= 1, is real on the real axis, and lies within `remainder` of centre + slope z there, for
 * some real numbers in the two balls. A model that is not finite claims nothing, not even that the
 * function is analytic. A result may be one of the operands. */
#ifndef MIS_ORACLE_CERTIFIED_BOUND_AFFINE_H
#define MIS_ORACLE_CERTIFIED_BOUND_AFFINE_H

#include "base/balls.h"

#include <stdbool.h>

typedef struct {
    arb_t centre;
    arb_t slope;
    mag_t remainder;
} mis_affine;

void mis_affine_init(mis_affine *x);
void mis_affine_clear(mis_affine *x);
void mis_affine_set(mis_affine *x, const mis_affine *y);
void mis_affine_set_ball(mis_affine *x, const arb_t constant);
void mis_affine_set_integer(mis_affine *x, slong constant);
void mis_affine_set_unknown(mis_affine *x);
bool mis_affine_is_finite(const mis_affine *x);
bool mis_affine_is_zero(const mis_affine *x);

/* How far it strays from its centre, and how large it is, on the disc. */
void mis_affine_get_spread(mag_t spread, const mis_affine *x);
void mis_affine_get_size(mag_t size, const mis_affine *x);

/* Its values on the real segment |z| <= 1/2. */
void mis_affine_get_segment(arb_t values, const mis_affine *x);

void mis_affine_add(mis_affine *result, const mis_affine *a, const mis_affine *b, slong precision);
void mis_affine_subtract(mis_affine *result, const mis_affine *a, const mis_affine *b,
                         slong precision);
void mis_affine_scale(mis_affine *result, const mis_affine *a, const arb_t factor, slong precision);
void mis_affine_multiply(mis_affine *result, const mis_affine *a, const mis_affine *b,
                         slong precision);
void mis_affine_exp(mis_affine *result, const mis_affine *a, slong precision);

/* log(a/centre), which is unknown if `a` may vanish on the disc. */
void mis_affine_log_ratio(mis_affine *result, const mis_affine *a, slong precision);

#endif
