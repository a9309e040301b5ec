/* Balls that hold the values of symbols. */
#ifndef MIS_ORACLE_CERTIFIED_SYMBOL_VALUE_H
#define MIS_ORACLE_CERTIFIED_SYMBOL_VALUE_H

#include "oracle/certified/symbol/symbol.h"

/* Of a constant, which keeps it. Its integrals count with the values that they have been given, so
 * those must be found first. A ball that is not finite says nothing. */
arb_srcptr mis_symbol_value(mis_symbol *constant, slong precision);

/* Symbols in an order in which each follows its operands. A constant stands without its operands.
 * Each step's `slot` is its place, until the next tape is made. */
typedef struct {
    size_t count;
    mis_symbol **steps;
    size_t size; /* the steps and their operands, as a measure of work */
} mis_tape;

/* It lies in the arena, which says if that failed. */
mis_tape mis_tape_of(mis_arena *arena, mis_symbols *table, size_t count,
                     mis_symbol *const *results);

/* Sets the `value` of each step, where the variable lies in the ball. */
void mis_tape_evaluate(const mis_tape *tape, const arb_t variable, slong precision);

/* The same for one small symbol, with no tape. */
arb_srcptr mis_symbol_value_at(mis_symbol *symbol, const arb_t variable, slong precision);

/* x * weight, exactly where that can be. */
void mis_ball_scale(arb_t result, const arb_t x, const fmpq *weight, slong precision);

#endif
