/* The zero of a monotone function of one coordinate. */
#ifndef MIS_CUBATURE_BOXES_ROOT_H
#define MIS_CUBATURE_BOXES_ROOT_H

#include "cubature/boxes/level.h"

/* A kind of equation embeds this as its first member. */
typedef struct mis_equation mis_equation;
struct mis_equation {
    double (*residual)(mis_equation *equation, double x);
};

/* To rounding, given residuals of opposite signs at the ends. It runs once for each line of nodes,
 * and an affine function takes one step, where GSL's solvers allocate and raise errors. */
double mis_equation_solve(mis_equation *equation, mis_interval bracket, double at_lower,
                          double at_upper);

/* The zero of a function that rises (1) or falls (-1) along a side. Past an end of the side it is
 * that of the chord, so that it moves continuously as the function changes. */
double mis_equation_zero(mis_equation *equation, mis_interval side, int8_t direction);

/* The same for level(x) = value, along one axis through x. */
double mis_level_solve(const mis_level *level, double value, const double *x, size_t axis,
                       mis_interval side, int8_t direction);

#endif
