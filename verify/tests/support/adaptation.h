/* Adaptive runs, step by step. Every call must succeed. */
#ifndef MIS_TEST_ADAPTATION_H
#define MIS_TEST_ADAPTATION_H

#include "adaptive/adaptation.h"

/* It keeps every sample. */
mis_adaptation *mis_test_adaptation(const mis_problem *problem, uint64_t replicate);

/* Takes so many steps, or all that are left, and brings the sums up to date. */
void mis_test_advance(mis_adaptation *run, size_t steps);

/* Of the first g, for a target whose Z is 1. */
double mis_test_estimate(const mis_weighted_sums *sums, mis_estimator estimator);

#endif
