/* The expected work of a design. */
#ifndef MIS_ORACLE_PATTERNS_COST_H
#define MIS_ORACLE_PATTERNS_COST_H

#include "formula/algebra/literal.h"
#include "oracle/patterns/design.h"

/* Of one block, at the problem's prices: each sample's target, each distinct density that its
 * denominator needs, and its draw. It is NaN where the design has no such number, and is a fraction
 * if the prices are and the problem is small. */
mis_literal mis_design_cost(mis_arena *arena, const mis_design *design);

/* The techniques that a block's denominators evaluate, whether or not their densities differ. */
double mis_allocation_evaluations(mis_arena *arena, const mis_allocation *allocation);

#endif
