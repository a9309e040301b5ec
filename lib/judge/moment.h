/* The verdict on a sample's mean or variance. */
#ifndef MIS_JUDGE_MOMENT_H
#define MIS_JUDGE_MOMENT_H

#include "judge/tally.h"
#include "judge/threshold.h"
#include "judge/verdict.h"

/* Beyond a threshold the check fails, however weak it is. Within them all it passes if it would
 * have caught the law's error to detect, and is undecided otherwise. `needed` is the number of
 * replicates that the plan asked for. The reason lives in the arena. */
void mis_test_judge(mis_arena *arena, const mis_test *test, const mis_tally *tally, double needed,
                    mis_check *check);

#endif
