/* Polynomials, and polynomial bounds, in the tree of a formula. */
#ifndef MIS_ORACLE_SURVEY_POLYNOMIAL_H
#define MIS_ORACLE_SURVEY_POLYNOMIAL_H

#include "formula/symbolic.h"

enum {
    MIS_POLYNOMIAL_DEGREE = 12
};

/* The degree as written, which ignores cancellation. Infinite unless the node is a polynomial. */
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
