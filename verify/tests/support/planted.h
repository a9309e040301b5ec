/* A second engine, plain and slow, into which faults are planted. It runs the six schemes on
 * problems of one variable, and owes nothing to lib/engine. */
#ifndef MIS_TEST_PLANTED_H
#define MIS_TEST_PLANTED_H

#include "study/verify/verify.h"

typedef enum {
    MIS_FAULT_NONE,
    MIS_FAULT_N2_UNSHUFFLED,
    MIS_FAULT_R2_OVER_ALL,
    MIS_FAULT_N3_WITH_REPLACEMENT,
    MIS_FAULT_MIXTURE_NOT_AVERAGED,
    MIS_FAULT_PROPOSAL_LEFT_OUT,
    MIS_FAULT_WIDE_SAMPLER,   /* the first proposal, which must be normal, is drawn 3% too wide */
    MIS_FAULT_SHARED_NUMBER,  /* a block's first two samples, both normal, share one variate */
    MIS_FAULT_DIVIDED_BY_Z,   /* a self-normalised estimate is divided by Z, and not by its estimate
                               */
    MIS_FAULT_LOST_ESTIMATES, /* one such estimate in fifty is 0/0 without cause */
    MIS_FAULT_ZEROS_DROPPED
} mis_fault;

typedef struct {
    mis_replicate_source base;
    mis_fault fault;
} mis_planted_source;

mis_planted_source mis_test_planted(mis_fault fault);

#endif
