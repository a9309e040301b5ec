/* The J proposals of an adaptive run: the numbers that movers change, and the densities that they
 * stand for in one iteration. */
#ifndef MIS_ADAPTIVE_POPULATION_H
#define MIS_ADAPTIVE_POPULATION_H

#include "adaptive/location_scale.h"
#include "adaptive/settings.h"
#include "engine/proposal_set.h"

typedef struct {
    size_t count;
    size_t dimension;
    const mis_location_scale *location_scales; /* of the proposals that the run started from */
    double *locations;                         /* d for each proposal */

    /* For movers that fit, and otherwise null. */
    double *scales;  /* a d by d covariance or scale matrix for each proposal */
    double *degrees; /* infinite for a normal */
    bool fitted;     /* until it is set, the proposals keep the shapes that they started with */

    double *shares; /* mixture weights that sum to 1; null where the scheme needs equal ones */
} mis_population;

mis_status mis_population_create(mis_arena *arena, const mis_problem *problem,
                                 const mis_adaptive_settings *settings, mis_population *population,
                                 mis_error *error);

/* MIS_UNSUPPORTED if a proposal is so narrow for its place that rounding would swamp its samples.
 */
mis_status mis_population_check(const mis_population *population, mis_error *error);

/* Puts proposal j at a point. */
void mis_population_place(mis_population *population, size_t j, const mis_points *points, size_t n);

/* The densities of one iteration. Later moves do not change them. */
typedef struct {
    const mis_density *const *proposals;
    const mis_proposal_set *set;
    const mis_density *mixture; /* their sum by shares, or null if there are none */
} mis_generation;

mis_status mis_population_realise(mis_arena *arena, const mis_population *population,
                                  mis_generation *generation, mis_error *error);

#endif
