/* What the tasks of the second job draw. */
#ifndef MIS_STUDY_VERIFY_DRAW_H
#define MIS_STUDY_VERIFY_DRAW_H

#include "study/verify/verify.h"

/* Consecutive replicates of a trial. */
typedef struct {
    mis_trial_tally tally;
    size_t mark_count;
    mis_tally marks[MIS_TRACE_POINTS]; /* of the estimates, up to each point of the trace in it */
} mis_piece;

mis_status mis_verify_draw_piece(const mis_verification *run, const mis_problem *problem,
                                 const mis_planned_trial *planned, uint64_t index, mis_piece *piece,
                                 mis_error *error);

/* Plans, draws and judges the sampler checks of a problem. */
mis_status mis_verify_samplers(const mis_verification *run, const mis_problem *problem,
                               mis_checks *checks, mis_error *error);

#endif
