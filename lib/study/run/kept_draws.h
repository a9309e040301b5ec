/* The part of a batch that a sink keeps, on its way through a record. */
#ifndef MIS_STUDY_RUN_KEPT_DRAWS_H
#define MIS_STUDY_RUN_KEPT_DRAWS_H

#include "study/run/run.h"

/* About how many bytes a replicate takes. */
double mis_kept_draws_size(const mis_problem *problem, size_t draws, mis_run_keep keep);

void mis_kept_draws_write(const mis_draws *draws, mis_run_keep keep, mis_buffer *record);

/* Reads a batch of `count` replicates, and hands it to the sink if that can take it. */
mis_status mis_kept_draws_deliver(const mis_problem *problem, size_t block_size,
                                  uint64_t first_replicate, size_t count, mis_reader *record,
                                  mis_run_sink *sink, mis_error *error);

#endif
