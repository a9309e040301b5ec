/* A function of several variables as a sum of products of simpler ones. */
#ifndef MIS_ORACLE_SURVEY_TERMS_H
#define MIS_ORACLE_SURVEY_TERMS_H

#include "cubature/integrand_set.h"
#include "formula/symbolic.h"

/* function^power, on the axes from `first` on. Where a divisor is zero, so is the product. */
typedef struct mis_factor mis_factor;
struct mis_factor {
    const mis_density *function;
    size_t first;
    double power;
    const mis_factor *next; /* chains share their tails */
};

typedef struct {
    mis_number coefficient;
    const mis_factor *factors;
} mis_term;

typedef struct {
    size_t count;
    mis_term *items; /* null if there are too many, or there is no memory */
} mis_terms;

/* A null function is 1. Mixtures are always split; sums in a formula only if `multiply_out`, since
 * the terms may then cancel. */
mis_terms mis_terms_of(mis_arena *arena, const mis_density *function, bool multiply_out);

/* The terms of u. Those of the centre come last. */
mis_terms mis_terms_of_u(mis_arena *arena, const mis_integrand_set *set, bool multiply_out);

/* a * b^power. */
mis_term mis_term_multiply(mis_arena *arena, mis_term a, mis_term b, double power);

/* Factors that share the axes first ... first + dimension - 1 with each other and no others. */
typedef struct {
    size_t first;
    size_t dimension;
    size_t count;
    const mis_factor *factors; /* an array */
} mis_block;

/* Splits all the axes into blocks, some of which may have no factors. Null without memory. */
const mis_block *mis_term_blocks(mis_arena *arena, mis_term term, size_t dimension, size_t *count);

/* The tree of a factor that is a formula, and otherwise null. */
const mis_expression *mis_factor_tree(const mis_factor *factor);

#endif
