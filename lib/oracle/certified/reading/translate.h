/* From the text of a formula to a symbol. Only the parser is shared with the rest of the library:
 * no constant passes through a double, and each family has a definition of its own here. */
#ifndef MIS_ORACLE_CERTIFIED_READING_TRANSLATE_H
#define MIS_ORACLE_CERTIFIED_READING_TRANSLATE_H

#include "formula/bind/bind.h"
#include "oracle/certified/symbol/symbol.h"

#undef MIS_FAIL_IN_TEXT /* the reader of cases has its own */
#include "problem/binding.h"

/* A name, or in a claim a function of one, with its meaning. */
typedef struct {
    mis_quantity name;
    mis_symbol *value;
} mis_named_symbol;

/* Start with the first two members. After a refusal, its results mean nothing. */
typedef struct {
    mis_symbols *table;
    const mis_problem *problem;
    const char *refusal;
    mis_symbol **parameters;         /* null, or null for each that has not been needed */
    const mis_formula **definitions; /* likewise, those of definitions.h */
} mis_translator;

/* Where a formula stands. */
typedef struct mis_names mis_names;
struct mis_names {
    const mis_scope *scope; /* for `i` and `rand`; null where they have no meaning */
    size_t count;
    const mis_named_symbol *items; /* they hide those of the outer names, and the parameters */
    const mis_names *outer;
};

/* Only the first refusal is kept. It gives the undefined symbol. */
mis_symbol *mis_translator_refuse(mis_translator *self, const char *format, ...) MIS_PRINTF(2, 3);

/* With the case's definitions written out. Null after a refusal. */
const mis_syntax *mis_translator_expand(mis_translator *self, const mis_formula *formula);

mis_symbol *mis_translate(mis_translator *self, const mis_syntax *node, const mis_names *names);
mis_symbol *mis_translate_formula(mis_translator *self, const mis_formula *formula,
                                  const mis_names *names);

/* It refuses a null fraction, which stands for a number that has been rounded. */
mis_symbol *mis_translate_fraction(mis_translator *self, mpq_srcptr fraction, const char *what);

#endif
