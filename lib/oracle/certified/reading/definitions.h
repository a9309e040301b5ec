/* The functions and the families of the formula language, in terms of the kinds of symbol. */
#ifndef MIS_ORACLE_CERTIFIED_READING_DEFINITIONS_H
#define MIS_ORACLE_CERTIFIED_READING_DEFINITIONS_H

#include "oracle/certified/symbol/symbol.h"

typedef enum {
    MIS_DEFINES_FUNCTION, /* of a, b and c */
    MIS_DEFINES_DENSITY,  /* at y, with the arguments a, b and c */
    MIS_DEFINES_MASS      /* likewise, for a whole number y */
} mis_definition_kind;

typedef struct {
    const char *name; /* in lower case */
    size_t argument_count;
    const char *text; /* null for a function that is a kind of symbol */
    mis_definition_kind kind;
    mis_symbol_kind symbol;
} mis_symbol_definition;

size_t mis_symbol_definition_count(void);

/* Null if there is none. `place` is its number. */
const mis_symbol_definition *mis_symbol_definition_find(const char *name, size_t *place);

/* Writes 1 - F(w) as F(-w), for the normal and the logistic distribution functions, so that it
 * keeps its digits in the tail. Any other sum is given back. */
mis_symbol *mis_symbol_reflect(mis_symbols *table, mis_symbol *sum);

#endif
