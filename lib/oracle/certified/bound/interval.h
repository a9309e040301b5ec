/* Real intervals by their two ends, which may be infinite. Unlike a ball, such an interval can hold
 * 1e-300 to 1e300 and still leave out zero. */
#ifndef MIS_ORACLE_CERTIFIED_BOUND_INTERVAL_H
#define MIS_ORACLE_CERTIFIED_BOUND_INTERVAL_H

#include "oracle/certified/symbol/symbol.h"

typedef struct {
    arf_t lower;
    arf_t upper;
} mis_bounds;

void mis_bounds_init(mis_bounds *x);
void mis_bounds_clear(mis_bounds *x);
void mis_bounds_set(mis_bounds *x, const mis_bounds *y);
void mis_bounds_set_doubles(mis_bounds *x, double lower, double upper);

/* The whole line, for a ball that is not finite. */
void mis_bounds_set_ball(mis_bounds *x, const arb_t ball, slong precision);

/* A ball that is not finite, for an unbounded interval. */
void mis_bounds_get_ball(arb_t ball, const mis_bounds *x, slong precision);

/* Bounds on |x|. */
void mis_bounds_get_sizes(mag_t least, mag_t most, const mis_bounds *x);

bool mis_bounds_is_point(const mis_bounds *x);

/* Of a kind with one operand, wherever it is defined. The result must not be the operand. */
void mis_bounds_apply(mis_bounds *result, mis_symbol_kind kind, const mis_bounds *a,
                      slong precision);

/* Sets the slot of a symbol with operands, from theirs. */
void mis_bounds_compute(mis_bounds *slots, const mis_symbol *symbol, slong precision);

#endif
