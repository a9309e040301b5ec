/* What the terms of a scheme with a formula are divided by, at some points. */
#ifndef MIS_ORACLE_WEIGHTS_DIVISORS_H
#define MIS_ORACLE_WEIGHTS_DIVISORS_H

#include "oracle/patterns/walk.h"

/* Whoever has the densities embeds this as its first member. */
typedef struct mis_log_densities mis_log_densities;
struct mis_log_densities {
    /* log q of a group at each point, less log_unit. It need last only until the next call. */
    const double *(*row)(mis_log_densities *self, size_t group);
    size_t count;
    const double *log_unit;   /* at each point; null for 0 */
    const mis_points *points; /* read only if the formula uses x */
};

typedef struct mis_divisors mis_divisors;

/* For up to `capacity` points. Null without memory. */
mis_divisors *mis_divisors_create(mis_arena *arena, const mis_allocation *allocation,
                                  size_t capacity);

/* Moves to other points, or to the same ones afresh. */
void mis_divisors_start(mis_divisors *divisors, mis_log_densities *densities);

/* log phi, less log_unit, for a weighing of the scheme: a term is u/phi. It is +infinity where the
 * weight is zero or the technique draws nothing, and NaN where a formula has no proper value. */
void mis_divisors_find(mis_divisors *divisors, const mis_weighing *weighing, double *log_phi);

/* Refuses the scheme for the NaN that the last weighing had at point n, which is `at`. */
mis_status mis_divisors_refuse(const mis_divisors *divisors, size_t n, const mis_points *at,
                               mis_error *error);

/* The places where a weighing's formula may jump or bend are the roots of so many margins: those of
 * its switches, and of its technique's n q against the largest of the others, if it uses top. */
size_t mis_divisors_switch_count(const mis_allocation *allocation, size_t technique);
void mis_divisors_margins(mis_divisors *divisors, const mis_weighing *weighing, double *margins);

#endif
