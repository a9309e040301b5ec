/* The points at which the line is cut: jumps, kinks, poles and zeros. They only save work. One that
 * is missed leaves a panel that cannot be shown analytic, and so never a wrong value. */
#ifndef MIS_ORACLE_CERTIFIED_INTEGRAL_BREAKS_H
#define MIS_ORACLE_CERTIFIED_INTEGRAL_BREAKS_H

#include "oracle/certified/symbol/symbol.h"

/* Places near which a function that is not linear may have a zero. */
typedef struct {
    size_t count;
    const double *places;
} mis_root_guesses;

typedef struct {
    mis_symbol *place;
    size_t vanishing_count;
    mis_symbol **vanishing; /* continuous functions that are zero there by its definition */
} mis_break;

/* In strictly rising order. There is at least one. */
typedef struct {
    size_t count;
    mis_break *items;
} mis_breaks;

/* They lie in the arena, which says if that failed. */
mis_breaks mis_breaks_find(mis_arena *arena, mis_symbols *table, size_t count,
                           mis_symbol *const *integrands, const mis_root_guesses *guesses,
                           slong precision);

/* Whether the function, or a multiple of it, is among those that vanish there. */
bool mis_break_annuls(mis_symbols *table, const mis_break *point, mis_symbol *function);

#endif
