/* A problem with some of another's proposals. */
#ifndef MIS_PROBLEM_SELECT_H
#define MIS_PROBLEM_SELECT_H

#include "problem/problem.h"

/* The members are numbers of proposals, in order, and may repeat. Unless they keep N and every
 * technique, the result has no partition and no schemes of its own. The original must outlive it.
 */
mis_status mis_problem_select(const mis_problem *problem, size_t count, const size_t *members,
                              mis_problem **result, mis_error *error);

#endif
