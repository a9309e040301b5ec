/* The inside of the normal form, which is a recursion over the tree: sums are in sum.c,
 * squares.c and univariate.c, products in product.c, and all else in normal_form.c. */
#ifndef MIS_FORMULA_POLYNOMIAL_NORMALISER_H
#define MIS_FORMULA_POLYNOMIAL_NORMALISER_H

#include "formula/algebra/node_map.h"
#include "formula/polynomial/polynomial.h"

/* A node's normal form is a tidy polynomial of degree 1 at most. Its atoms are products in normal
 * form, which have no constant factor, and any exp as their last. */
typedef mis_polynomial mis_combination;

typedef struct {
    mis_collector collector;
    bool keeps_max;
    mis_node_map seen;
    mis_combination *forms; /* of the nodes that have been seen or built */
} mis_normaliser;

mis_combination mis_normalise(mis_normaliser *work, const mis_expression *node);

/* combination.c */
void mis_combination_remember(mis_normaliser *work, const mis_expression *node,
                              const mis_combination *form);
const mis_expression *mis_collector_scale(mis_collector *collector, mpq_srcptr scale,
                                          const mis_expression *node);
mis_combination mis_combination_of(mis_normaliser *work, mpq_srcptr coefficient,
                                   const mis_expression *atom);
const mis_expression *mis_combination_build(mis_normaliser *work, const mis_combination *sum);

/* scale * rest * exp(exponent), where rest is an atom or a sum whose first coefficient is 1. */
typedef struct {
    mpq_srcptr scale;
    const mis_expression *rest;
    const mis_expression *exponent; /* null if there is none */
} mis_factored;

mis_factored mis_combination_factor(mis_normaliser *work, const mis_combination *sum);

/* sum.c: adds weight * node to an untidy combination; and the best form of such a combination. */
void mis_normalise_terms(mis_normaliser *work, mis_combination *sum, mpq_srcptr weight,
                         const mis_expression *node);
mis_combination mis_normalise_sum(mis_normaliser *work, mis_combination *sum);

/* squares.c: a tidy polynomial by completing squares. `rough` is set if terms of degree 2 or more
 * are left that may cancel in rounding. */
mis_combination mis_normalise_polynomial(mis_normaliser *work, const mis_polynomial *polynomial,
                                         bool *rough);

/* univariate.c: false unless the powers of one variable in a tidy combination have a better form.
 */
bool mis_normalise_univariate(mis_normaliser *work, const mis_combination *sum,
                              mis_combination *result);

/* product.c: the product of atoms to their powers. */
mis_combination mis_normalise_product(mis_normaliser *work, size_t count,
                                      const mis_atom_power *factors);

#endif
