/* The proposals of a block, for a scheme that has shares and a number of draws of its own. */
#ifndef MIS_ENGINE_SELECTION_H
#define MIS_ENGINE_SELECTION_H

#include "problem/problem.h"

typedef struct mis_selector mis_selector;

/* Null without memory. */
mis_selector *mis_selector_create(mis_arena *arena, const mis_problem *problem,
                                  const mis_scheme_descriptor *scheme,
                                  const mis_technique *techniques);

/* Fills `draws` proposals for each block. A technique's copies share its draws. */
void mis_selector_select(mis_selector *selector, size_t block_count, mis_random *random,
                         size_t *proposal);

#endif
