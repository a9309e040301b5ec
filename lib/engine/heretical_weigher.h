/* hDM's denominators: pDM's, over a partition that is chosen for each block from its samples. */
#ifndef MIS_ENGINE_HERETICAL_WEIGHER_H
#define MIS_ENGINE_HERETICAL_WEIGHER_H

#include "engine/block.h"

/* A workspace, for up to `capacity` blocks at a time. */
typedef struct mis_heretical_weigher mis_heretical_weigher;

mis_status mis_heretical_weigher_create(mis_arena *arena, const mis_problem *problem,
                                        const mis_proposal_set *set, size_t capacity,
                                        mis_heretical_weigher **result, mis_error *error);

/* Replaces the denominators of blocks that were drawn by N1, and have these weights. */
void mis_heretical_weigher_weigh(mis_heretical_weigher *weigher, const double *log_weights,
                                 mis_random *random, mis_blocks *blocks);

/* The evaluations of proposals in the first blocks of the last weighing. */
uint64_t mis_heretical_weigher_evaluations(const mis_heretical_weigher *weigher,
                                           size_t block_count);

#endif
