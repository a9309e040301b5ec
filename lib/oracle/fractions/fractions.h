/* The bias and the variance of one block's estimate, as exact fractions. `found` is false where
 * the fractions or the work would pass their limits, or the answer is not rational. */
#ifndef MIS_ORACLE_FRACTIONS_FRACTIONS_H
#define MIS_ORACLE_FRACTIONS_FRACTIONS_H

#include "oracle/fractions/grid.h"
#include "oracle/patterns/walk.h"

enum {
    MIS_FRACTION_MOST_BITS = 1 << 21, /* numerator and denominator together: 631,000 digits */
    MIS_FRACTION_MOST_WORK = 1 << 29  /* operations on machine words, roughly */
};

/* `separately` is as for mis_walk. */
mis_status mis_grid_solve(const mis_grid *grid, const mis_design *design, bool separately,
                          mpq_ptr bias, mpq_ptr variance, bool *found, mis_error *error);

mis_status mis_grid_optimal(const mis_grid *grid, const mis_design *design, mpq_ptr bias,
                            mpq_ptr variance, bool *found, mis_error *error);

/* The terms u/phi of a walk's weighings, in each cell, for other algebras. The first is null
 * without memory, and the second if a term is no fraction or the work has passed its limit. */
typedef struct mis_grid_terms mis_grid_terms;
mis_grid_terms *mis_grid_terms_create(mis_arena *arena, const mis_grid *grid,
                                      const mis_design *design);
mpq_srcptr mis_grid_terms_weigh(mis_grid_terms *terms, const mis_weighing *weighing);

/* Counts the work of arithmetic on fractions, so that giving up does not depend on a clock. */
typedef struct {
    double work;
    bool exceeded;
    mpq_ptr scratch;
} mis_meter;

/* sum += x y. It does nothing once a limit has been passed. */
void mis_meter_add_product(mis_meter *meter, mpq_ptr sum, mpq_srcptr x, mpq_srcptr y);

/* Whether so many operations could be afforded even on small fractions. */
bool mis_meter_affords(double operations);

/* The mean of a pool's proposals, in each cell. */
void mis_grid_mix(const mis_grid *grid, const mis_pool *pool, mis_meter *meter, mpq_ptr mixture);

#endif
