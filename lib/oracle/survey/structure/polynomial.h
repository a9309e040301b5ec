/* Polynomials, and polynomial bounds, in the tree of a formula. */
#ifndef MIS_ORACLE_SURVEY_POLYNOMIAL_H
#define MIS_ORACLE_SURVEY_POLYNOMIAL_H

#include "formula/polynomial/polynomial.h"
#include "formula/symbolic.h"

enum {
    MIS_POLYNOMIAL_DEGREE = 12
};

/* A collector with memory of its own. It must stay in its place until it is closed. */
typedef struct {
    mis_arena arena;
    mis_builder builder;
    mis_collector collector;
} mis_collection;

void mis_collection_open(mis_collection *collection);

/* False after a failure. */
bool mis_collection_close(mis_collection *collection);

/* The exact degree, which is -infinity if every term cancels. It is +infinity unless the node is a
 * polynomial that can be multiplied out. */
double mis_tree_degree(const mis_expression *node);

/* A k such that |node| <= C (1 + |x|)^k everywhere. Infinite if none is evident. */
double mis_tree_growth(const mis_expression *node);

/* For a node of degree 1 at most: adds weight times its gradient. */
void mis_tree_gradient(const mis_expression *node, double weight, double *gradient);

/* In rising powers of x - centre. */
typedef struct {
    double coefficients[MIS_POLYNOMIAL_DEGREE + 1];
} mis_powers;

/* For a polynomial in one variable, of MIS_POLYNOMIAL_DEGREE at most. */
mis_powers mis_tree_powers(const mis_expression *node, double centre);

#endif
