/* The density that points are drawn from. A component is mean + factor z, where the z are
 * independent logistic variates of about unit variance. That is close to a normal, but its tails
 * are heavier, and its quantile function is elementary. */
#ifndef MIS_ORACLE_SURVEY_SOBOL_MIXTURE_H
#define MIS_ORACLE_SURVEY_SOBOL_MIXTURE_H

#include "cubature/integrand_set.h"

typedef struct {
    double share;
    double mean[MIS_SAMPLED_AXES];
    double factor[MIS_SAMPLED_AXES * MIS_SAMPLED_AXES]; /* lower triangular, d by d, by rows */
} mis_sobol_component;

/* The shares need not add up to 1. */
typedef struct {
    size_t count;
    mis_sobol_component *items;
} mis_sobol_mixture;

/* Appends a component, widened by a factor. On failure the arena says so. */
void mis_sobol_mixture_add(mis_arena *arena, const mis_sobol_component *component, double share,
                           double widening, mis_sobol_mixture *mixture);

/* z = factor^-1 (y - mean) at up to MIS_BATCH points, with that stride. It gives log det factor. */
double mis_sobol_component_standardise(const mis_sobol_component *component, const mis_points *y,
                                       double *z);

/* Replaces uniform variates by points of the component. */
void mis_sobol_component_place(const mis_sobol_component *component, mis_points *points);

/* log of the sum of the components times their shares, at any number of points. */
void mis_sobol_mixture_evaluate(const mis_sobol_mixture *mixture, const mis_points *y,
                                double *log_density);

/* Independent points. */
void mis_sobol_mixture_draw(const mis_sobol_mixture *mixture, mis_random *random, mis_points *y);

#endif
