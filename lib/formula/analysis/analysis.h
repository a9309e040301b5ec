/* What the structure of an expression tells of the function. */
#ifndef MIS_FORMULA_ANALYSIS_ANALYSIS_H
#define MIS_FORMULA_ANALYSIS_ANALYSIS_H

#include "formula/symbolic.h"

/* A box outside which the expression is zero. */
void mis_expression_support(const mis_expression *root, size_t dimension, mis_interval *box);

void mis_symbolic_landmarks(const mis_symbolic *function, size_t axis, const mis_interval *box,
                            mis_landmarks *landmarks);

mis_asymptote mis_expression_asymptote(const mis_expression *node, mis_approach end);

bool mis_symbolic_steps(const mis_symbolic *function, mis_arena *arena, mis_steps *steps);

typedef struct {
    bool undefined; /* and otherwise negative */
    char place[160];
} mis_sign_fault;

/* Searches the support for a point at which the function is negative or NaN. */
bool mis_symbolic_sign_fault(const mis_symbolic *function, mis_sign_fault *fault);

#endif
