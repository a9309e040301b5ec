/* A problem on finitely many whole numbers, as step functions with one cell for each point. */
#ifndef MIS_ORACLE_FRACTIONS_WHOLE_H
#define MIS_ORACLE_FRACTIONS_WHOLE_H

#include "oracle/survey.h"

/* Fills one function for each group, then the target, then g. Either of those two is 1 if there is
 * none. False unless every value is a fraction, and the points are few. */
bool mis_whole_steps(mis_arena *arena, const mis_problem *problem, const mis_groups *groups,
                     size_t g, mis_estimator estimator, mis_steps *functions);

#endif
