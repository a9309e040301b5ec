/* The key `I`: the true values, where the user knows them. */
#ifndef MIS_PROBLEM_GIVEN_H
#define MIS_PROBLEM_GIVEN_H

#include "problem/problem.h"

bool mis_problem_gives_integral(const mis_problem *problem);

/* For one g. It is undecided if the case gives none. A decimal of three digits or more is taken to
 * have been rounded, and has that error. */
mis_status mis_problem_given_integral(const mis_problem *problem, size_t g, mis_value *value,
                                      mis_error *error);

#endif
