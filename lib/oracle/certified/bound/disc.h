/* A symbol on a panel, continued to the complex disc whose radius is the panel's width. It is held
 * as exp(exponent) * factor, so that in a ratio of densities the exponents cancel before they are
 * bounded. The panel itself is the real segment |z| <= 1/2. */
#ifndef MIS_ORACLE_CERTIFIED_BOUND_DISC_H
#define MIS_ORACLE_CERTIFIED_BOUND_DISC_H

#include "oracle/certified/bound/affine.h"
#include "oracle/certified/bound/interval.h"

typedef struct {
    mis_affine exponent;
    mis_affine factor;
} mis_disc;

void mis_disc_init(mis_disc *x);
void mis_disc_clear(mis_disc *x);
void mis_disc_set_ball(mis_disc *x, const arb_t constant);
bool mis_disc_is_analytic(const mis_disc *x);
void mis_disc_multiply(mis_disc *result, const mis_disc *a, const mis_disc *b, slong precision);

/* A bound on its size on the disc, which is infinite unless it is analytic there. */
void mis_disc_get_size(mag_t size, const mis_disc *x, slong precision);

/* Narrows bounds on its size on the panel. */
void mis_disc_narrow(mag_t least, mag_t most, const mis_disc *x, slong precision);

/* Sets the slot of a symbol with operands, from theirs. `bounds` has the real bounds of all of them
 * on the panel, which say which side of a jump or a kink it lies on. */
void mis_disc_compute(mis_disc *slots, const mis_bounds *bounds, const mis_symbol *symbol,
                      slong precision);

#endif
