/* The formula language: text to a tree, and a tree to a constant or a density. */
#ifndef MIS_FORMULA_FORMULA_H
#define MIS_FORMULA_FORMULA_H

#include "density/family.h"

typedef struct mis_formula mis_formula;

/* Where a formula's first character stands, for messages. Lines and columns count from 1. */
typedef struct {
    const char *file; /* or a label such as "--set"; null if there is none */
    size_t line;      /* 0 if there is none */
    size_t column;
} mis_origin;

typedef struct {
    const char *name;
    mis_constant value;
} mis_parameter;

typedef struct mis_glossary mis_glossary;

/* What the names in a formula stand for. */
typedef struct {
    const mis_parameter *parameters;
    size_t parameter_count;
    size_t index;      /* the value of i, or 0 where i has no meaning */
    uint64_t rand_key; /* with i and the place of the call in its formula, this fixes each rand */
    size_t dimension;  /* 0 to take it from the formula */
    const mis_constant *domain; /* null, or a lower and an upper end for each axis */
    size_t domain_axes;
    bool on_sphere;    /* x1, x2, x3 are a direction, and the axes are those of formula/sphere.h */
    const bool *whole; /* null, or for each of MIS_MAX_DIMENSION axes whether it is summed over */
    bool *counted;     /* null, or where to note each axis that a family on whole numbers takes */
    const mis_glossary *glossary; /* null, or the definitions and tables */
} mis_scope;

typedef enum {
    MIS_ROLE_TARGET,  /* not negative, at any scale, and cut to the domain */
    MIS_ROLE_SIGNED,  /* g or an integrand, cut to the domain */
    MIS_ROLE_PROPOSAL /* not yet normalised; cut to the domain unless made of families alone */
} mis_role;

/* Errors here and below give the file, line and column, then the text with a caret, then a hint. */
mis_status mis_formula_parse(mis_arena *arena, const char *text, mis_origin origin,
                             const mis_formula **formula, mis_error *error);

const char *mis_formula_text(const mis_formula *formula);

/* Whether the formula uses a parameter, `i` or `rand`. */
bool mis_formula_mentions(const mis_formula *formula, const char *name);

/* 1 for x1 and so on, and 0 for any other name. */
size_t mis_name_axis(const char *name);

/* Whether a name was built into the first release, so that a parameter cannot take it. Functions
 * and families that came later reserve nothing, since only a call names them. */
bool mis_formula_reserves(const char *name);

/* The value of a formula without x. The second form reaches beyond the range of a double. */
mis_status mis_formula_constant(mis_arena *arena, const mis_formula *formula,
                                const mis_scope *scope, mis_constant *constant, mis_error *error);

/* The same as a double, straight from its text. */
mis_status mis_formula_read_double(const char *text, mis_origin origin, const mis_scope *scope,
                                   double *value, mis_error *error);
mis_status mis_formula_number(const mis_formula *formula, const mis_scope *scope,
                              mis_number *number, mis_error *error);

/* Sets the flag of each axis on which the formula has a family on whole numbers. */
mis_status mis_formula_whole_axes(const mis_formula *formula, const mis_scope *scope, bool *whole,
                                  mis_error *error);

/* The formula as a function of x. The result does not refer to the formula or the scope. */
mis_status mis_formula_density(mis_arena *arena, const mis_formula *formula, const mis_scope *scope,
                               mis_role role, const mis_density **density, mis_error *error);

/* Adds the formula's place and text to an error about it as a whole. */
void mis_formula_locate(const mis_formula *formula, mis_error *error);

#endif
