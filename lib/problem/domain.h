/* What a problem's points are: real numbers, whole numbers or directions; and draws that fail.
 *
 * On a whole axis a point is a whole number in a double, and a density is a mass. On the sphere the
 * problem has the two axes of formula/sphere.h, while its user has three coordinates. */
#ifndef MIS_PROBLEM_DOMAIN_H
#define MIS_PROBLEM_DOMAIN_H

#include "problem/problem.h"

bool mis_problem_is_whole(const mis_problem *problem, size_t axis);
bool mis_problem_has_whole_axes(const mis_problem *problem);

/* How many numbers the user writes for a point. */
size_t mis_problem_coordinate_count(const mis_problem *problem);

/* Point n as the user writes it. A failed draw is NaN throughout. */
void mis_problem_write_point(const mis_problem *problem, const mis_points *points, size_t n,
                             double *coordinates);

/* The reverse, to one value an axis. False if the coordinates are not finite, not whole where they
 * must be, or not a unit vector. A direction below the hemisphere is read, and every function of
 * the problem is zero there. */
bool mis_problem_read_point(const mis_problem *problem, const double *coordinates, double *x);

/* Where every axis is whole: the target, a function g or a proposal at a point, as its formula is
 * written, before any scaling or domain. False unless that is a fraction. */
bool mis_problem_exact_value(const mis_problem *problem, mis_role role, size_t number,
                             const double *point, mpq_ptr value);

/* The probability that a draw from a proposal does not fail, which is what it integrates to.
 * mis_density_sample gives the draws that do not. */
double mis_problem_mass(const mis_problem *problem, size_t proposal);
bool mis_problem_has_failing_draws(const mis_problem *problem);

#endif
