/* What a scheme's descriptor means to the engine (Elvira et al. 2019, sections 3 to 5). */
#ifndef MIS_ENGINE_RECIPE_H
#define MIS_ENGINE_RECIPE_H

#include "problem/scheme.h"

/* A denominator is the mean of some proposals' densities. */
typedef enum {
    MIS_AGAINST_OWN,       /* the one that the sample came from */
    MIS_AGAINST_REMAINING, /* that one, and those that are selected after it */
    MIS_AGAINST_SELECTED,  /* those of the block's samples, each as often as it was selected */
    MIS_AGAINST_ALL
} mis_denominator;

typedef struct {
    mis_selection selection;
    mis_denominator denominator;
} mis_recipe;

/* How the samples are drawn and first weighed. A heretical partition starts from each sample's
 * own proposal, and weighs it again. A scheme with a formula has no recipe. */
mis_recipe mis_recipe_of(const mis_scheme_descriptor *scheme);

/* Evaluations of proposals in a block of N samples (Table 3), from `distinct` different ones. */
uint64_t mis_recipe_evaluations(mis_recipe recipe, uint64_t size, uint64_t distinct);

#endif
