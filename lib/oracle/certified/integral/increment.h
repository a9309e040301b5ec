/* A function of the distance d, as its value at d = 0 plus an increment that is written without
 * cancellation. So 1 - exp(-d) becomes -expm1(-d), whose order at 0 the bounds can see. */
#ifndef MIS_ORACLE_CERTIFIED_INTEGRAL_INCREMENT_H
#define MIS_ORACLE_CERTIFIED_INTEGRAL_INCREMENT_H

#include "oracle/certified/symbol/symbol.h"

/* Null if it is not seen to be continuous at 0. */
mis_symbol *mis_symbol_start(mis_symbols *table, mis_symbol *symbol);

/* The symbol less its start, which must not be null. */
mis_symbol *mis_symbol_increment(mis_symbols *table, mis_symbol *symbol);

#endif
