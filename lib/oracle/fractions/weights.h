/* The denominators of a scheme with a formula, in fractions. */
#ifndef MIS_ORACLE_FRACTIONS_WEIGHTS_H
#define MIS_ORACLE_FRACTIONS_WEIGHTS_H

#include "oracle/fractions/fractions.h"

typedef struct mis_grid_divisors mis_grid_divisors;

/* The grid must have been made with the formula's parts. Null without memory. */
mis_grid_divisors *mis_grid_divisors_create(mis_arena *arena, const mis_grid *grid,
                                            const mis_allocation *allocation);

/* Each cell's width times phi, which is 0 where the term is. A value that is no fraction, or is not
 * proper, counts as exceeding the meter. */
void mis_grid_divisors_find(mis_grid_divisors *divisors, const mis_weighing *weighing,
                            mis_meter *meter, mpq_ptr phi);

#endif
