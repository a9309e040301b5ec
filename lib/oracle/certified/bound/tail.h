/* Symbols on a half-line of t, and what follows for their integrals over it. */
#ifndef MIS_ORACLE_CERTIFIED_BOUND_TAIL_H
#define MIS_ORACLE_CERTIFIED_BOUND_TAIL_H

#include "oracle/certified/bound/asymptote.h"

/* Sets the slot of a symbol with operands, from theirs. */
void mis_tail_compute(mis_tail_form *slots, const mis_symbol *symbol, const mis_half_line *line);

/* A bound on the integral of |x|, which is infinite if none is found. */
void mis_tail_get_mass(mag_t mass, const mis_tail_form *x, const mis_half_line *line);

/* Whether the integral of |x| is proved to be infinite. */
bool mis_tail_diverges(const mis_tail_form *x, const mis_half_line *line);

#endif
