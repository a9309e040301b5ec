/* The formulas of the certified oracle. A symbol is a function of x, or a constant, held with no
 * rounding: pi, sqrt(2) and the integral of another symbol are all symbols. Equal symbols are one
 * object, and sums are collected in fractions, so that what cancels on paper cancels here.
 *
 * Two symbols count as equal if they agree wherever both are defined. As
 * in the formula language, a zero factor wins over one that is undefined. */
#ifndef MIS_ORACLE_CERTIFIED_SYMBOL_SYMBOL_H
#define MIS_ORACLE_CERTIFIED_SYMBOL_SYMBOL_H

#include "base/arena.h"
#include "base/balls.h"

#include <stdint.h>

typedef enum {
    MIS_SYMBOL_UNDEFINED,
    MIS_SYMBOL_INFINITY,
    MIS_SYMBOL_PI,
    MIS_SYMBOL_X,
    MIS_SYMBOL_DISTANCE, /* from the end of a segment of the line, and so positive */
    MIS_SYMBOL_INTEGRAL, /* of its operand, over the whole line; a sum, on a whole axis */
    MIS_SYMBOL_ROOT,     /* a zero of its first operand, between the other two */
    MIS_SYMBOL_SUM,      /* of no operands, it is a fraction */
    MIS_SYMBOL_PRODUCT,
    MIS_SYMBOL_POWER, /* to a constant */
    MIS_SYMBOL_MAX,
    MIS_SYMBOL_ABS,
    MIS_SYMBOL_POSITIVE,     /* 1 where its operand is above 0, and 0 elsewhere */
    MIS_SYMBOL_NOT_NEGATIVE, /* 1 at 0 too */
    MIS_SYMBOL_FLOOR,
    MIS_SYMBOL_PROPORTION, /* its operand, which is known to lie in [0, 1] */
    MIS_SYMBOL_EXP,        /* these and the rest are the analytic functions of function.h */
    MIS_SYMBOL_LOG,
    MIS_SYMBOL_EXPM1,
    MIS_SYMBOL_LOG1P,
    MIS_SYMBOL_SIN,
    MIS_SYMBOL_COS,
    MIS_SYMBOL_ATAN,
    MIS_SYMBOL_ERF,
    MIS_SYMBOL_ERFC,
    MIS_SYMBOL_LGAMMA
} mis_symbol_kind;

/* The signs that a symbol may take are a set of these. */
enum {
    MIS_SIGN_NEGATIVE = 1,
    MIS_SIGN_ZERO = 2,
    MIS_SIGN_POSITIVE = 4,
    MIS_SIGN_ANY = 7
};

enum {
    MIS_NO_DEGREE = 255 /* of what is not a polynomial of lower degree */
};

typedef struct mis_symbol mis_symbol;
struct mis_symbol {
    mis_symbol_kind kind;
    size_t number; /* greater than those of its operands */
    size_t count;
    mis_symbol **operands;
    fmpq *weights;   /* of a sum: one for each operand, and then the constant term */
    uint32_t signs;  /* MIS_SIGN_... */
    uint32_t degree; /* at least its degree as a polynomial; 0 just for a constant */
    uint32_t level;  /* how deeply integrals are nested in it */

    /* Of a constant: a ball that holds it, and the bits of working precision behind that. */
    arb_t value;
    slong precision;
    bool diverges;       /* an integral that is proved to be infinite */
    const char *refusal; /* null, or why an integral could not be had beyond that precision */

    /* What a walk over the symbols leaves on those that it has visited. */
    uint64_t visit;
    size_t slot;
    mis_symbol *image;

    /* Kept by increment.c. */
    bool has_start;
    mis_symbol *start;
    mis_symbol *increment;

    uint64_t hash;
    mis_symbol *next; /* in its chain of the table */
};

/* Building never gives null. Past the limit on symbols, or without memory, it gives `undefined`,
 * and `full` is set. */
typedef struct {
    mis_arena arena;
    size_t count;
    size_t size; /* the symbols and their operands */
    size_t chain_count;
    mis_symbol **chains;
    uint64_t visit; /* the number of the last walk */
    bool full;
    mis_symbol undefined;
} mis_symbols;

/* table.c */
void mis_symbols_init(mis_symbols *table);
void mis_symbols_clear(mis_symbols *table);

/* Whether it could take so many more symbols and operands, and keep as much room again. */
bool mis_symbols_have_room(const mis_symbols *table, double size);

/* The symbol just as it is described, with no simplifying. Only a sum has weights. */
mis_symbol *mis_symbol_intern(mis_symbols *table, mis_symbol_kind kind, size_t count,
                              mis_symbol *const *operands, const fmpq *weights);
mis_symbol *mis_symbol_atom(mis_symbols *table, mis_symbol_kind kind);

/* signs.c: those that a symbol may take, given its operands'. */
uint32_t mis_symbol_signs(const mis_symbol *symbol);

/* Null unless the symbol is a fraction. */
static inline const fmpq *mis_symbol_as_fraction(const mis_symbol *symbol)
{
    return symbol->kind == MIS_SYMBOL_SUM && symbol->count == 0 ? symbol->weights : NULL;
}

/* Null unless it is a whole number. */
static inline const fmpz *mis_symbol_as_integer(const mis_symbol *symbol)
{
    const fmpq *fraction = mis_symbol_as_fraction(symbol);
    return fraction != NULL && fmpz_is_one(fmpq_denref(fraction)) ? fmpq_numref(fraction) : NULL;
}

static inline bool mis_symbol_is_zero(const mis_symbol *symbol)
{
    return mis_symbol_as_fraction(symbol) != NULL && fmpq_is_zero(symbol->weights);
}

static inline bool mis_symbol_is_nonnegative(const mis_symbol *symbol)
{
    return (symbol->signs & MIS_SIGN_NEGATIVE) == 0;
}

static inline bool mis_symbol_is_nonzero(const mis_symbol *symbol)
{
    return symbol->signs == MIS_SIGN_POSITIVE || symbol->signs == MIS_SIGN_NEGATIVE;
}

/* sum.c. A sum that is being collected: start as {.table = ...}, and always finish it. */
typedef struct {
    mis_symbol *symbol; /* null in the constant term */
    fmpq weight;
} mis_summand;

typedef struct {
    mis_symbols *table;
    size_t count;
    size_t capacity;
    mis_summand *items;
} mis_symbol_sum;

/* Adds weight * symbol; a null weight is 1. */
void mis_symbol_sum_add(mis_symbol_sum *sum, const fmpq *weight, mis_symbol *symbol);
void mis_symbol_sum_add_ratio(mis_symbol_sum *sum, int64_t above, size_t below, mis_symbol *symbol);
mis_symbol *mis_symbol_sum_finish(mis_symbol_sum *sum);

mis_symbol *mis_symbol_fraction(mis_symbols *table, const fmpq_t value);
mis_symbol *mis_symbol_ratio(mis_symbols *table, int64_t above, size_t below);
mis_symbol *mis_symbol_integer(mis_symbols *table, int64_t value);
mis_symbol *mis_symbol_double(mis_symbols *table, double value);
mis_symbol *mis_symbol_scale(mis_symbols *table, int64_t above, size_t below, mis_symbol *a);
mis_symbol *mis_symbol_negate(mis_symbols *table, mis_symbol *a);
mis_symbol *mis_symbol_add(mis_symbols *table, mis_symbol *a, mis_symbol *b);
mis_symbol *mis_symbol_subtract(mis_symbols *table, mis_symbol *a, mis_symbol *b);

/* build.c */
mis_symbol *mis_symbol_multiply(mis_symbols *table, mis_symbol *a, mis_symbol *b);
mis_symbol *mis_symbol_divide(mis_symbols *table, mis_symbol *a, mis_symbol *b);
mis_symbol *mis_symbol_square(mis_symbols *table, mis_symbol *a);
mis_symbol *mis_symbol_max(mis_symbols *table, mis_symbol *a, mis_symbol *b);

/* The exponent may vary. */
mis_symbol *mis_symbol_power(mis_symbols *table, mis_symbol *a, mis_symbol *exponent);

/* Any kind that has one operand. */
mis_symbol *mis_symbol_apply(mis_symbols *table, mis_symbol_kind kind, mis_symbol *a);

/* 1 where a < b, or where a <= b, and 0 elsewhere. */
mis_symbol *mis_symbol_below(mis_symbols *table, mis_symbol *a, mis_symbol *b, bool or_equal);

/* A symbol that varies, on the `image` of each of its operands. */
mis_symbol *mis_symbol_rebuild(mis_symbols *table, const mis_symbol *symbol);

/* The symbol with another in place of its variable. It walks nothing, so a walk may call it, and
 * is for small symbols. */
mis_symbol *mis_symbol_at(mis_symbols *table, mis_symbol *symbol, mis_symbol *place);

#endif
