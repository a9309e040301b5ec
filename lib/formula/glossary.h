/* The definitions and the tables of data that a case's formulas may name. */
#ifndef MIS_FORMULA_GLOSSARY_H
#define MIS_FORMULA_GLOSSARY_H

#include "formula/formula.h"

typedef struct {
    const char *name;
    const mis_formula *formula; /* with the definitions that it uses written out */
} mis_named_formula;

typedef struct {
    const char *name;
    const double *values; /* null for one that no formula names, which is not read */
} mis_named_column;

/* It has at least one row, and its values are finite. */
typedef struct {
    const char *name;
    const char *file;
    size_t row_count;
    const uint32_t *lines; /* in that file, of each row */
    size_t column_count;
    const mis_named_column *columns;
} mis_named_table;

struct mis_glossary {
    size_t definition_count;
    const mis_named_formula *definitions;
    size_t table_count;
    const mis_named_table *tables;
};

/* The formula with each defined name replaced by its definition. It is the formula itself if it has
 * none, or if the glossary is null. Messages still point into the text that is at fault. */
mis_status mis_formula_expand(mis_arena *arena, const mis_formula *formula,
                              const mis_glossary *glossary, const mis_formula **expanded,
                              mis_error *error);

/* As mis_formula_mentions, for the formula so expanded. */
bool mis_formula_uses(const mis_formula *formula, const mis_glossary *glossary, const char *name);

/* Whether the glossary, which may be null, has a definition of this name. */
bool mis_glossary_defines(const mis_glossary *glossary, const char *name);

#endif
