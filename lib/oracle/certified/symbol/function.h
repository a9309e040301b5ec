/* The analytic functions of one argument, and what the bounds need to know of each. */
#ifndef MIS_ORACLE_CERTIFIED_SYMBOL_FUNCTION_H
#define MIS_ORACLE_CERTIFIED_SYMBOL_FUNCTION_H

#include "oracle/certified/symbol/symbol.h"

typedef struct {
    void (*real)(arb_t result, const arb_t x, slong precision);

    /* Not finite unless the function is analytic on the whole box. Null for those that disc.c
     * writes in exponentials and logarithms. */
    void (*on_box)(acb_t result, const acb_t z, slong precision);

    int32_t direction; /* 1 if it rises, -1 if it falls, and otherwise 0 */
    double least;      /* bounds on all its values */
    double most;

    /* If so, f(w) = f'(0) w (1 + h) with |h| <= |w|, for complex |w| <= 1/2. */
    bool through_origin;
} mis_analytic_function;

/* Null for a kind that is no such function. */
const mis_analytic_function *mis_analytic_function_of(mis_symbol_kind kind);

/* f'(0), for one that goes through the origin. */
void mis_analytic_slope(arb_t slope, mis_symbol_kind kind, slong precision);

#endif
