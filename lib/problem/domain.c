#include "problem/domain.h"

#include "formula/sphere.h"
#include "proposal/failing.h"

/* A direction that was normalised in single precision, or written with four digits, is this near
 * to length 1. */
static const double UNIT_SLACK = 1e-3;

bool mis_problem_is_whole(const mis_problem *problem, size_t axis)
{
    return problem->scope.whole != NULL && problem->scope.whole[axis];
}

bool mis_problem_has_whole_axes(const mis_problem *problem)
{
    return problem->scope.whole != NULL;
}

size_t mis_problem_coordinate_count(const mis_problem *problem)
{
    return problem->scope.on_sphere ? MIS_SPHERE_COORDINATES : problem->dimension;
}

void mis_problem_write_point(const mis_problem *problem, const mis_points *points, size_t n,
                             double *coordinates)
{
    if (problem->scope.on_sphere) {
        mis_sphere_direction((double[]){points->x[n], points->x[points->stride + n]}, coordinates);
        return;
    }
    for (size_t axis = 0; axis < problem->dimension; axis++) {
        coordinates[axis] = points->x[axis * points->stride + n];
    }
}

bool mis_problem_read_point(const mis_problem *problem, const double *coordinates, double *x)
{
    if (problem->scope.on_sphere) {
        mis_sphere_chart(coordinates, x);
        return fabs(hypot(hypot(coordinates[0], coordinates[1]), coordinates[2]) - 1) <= UNIT_SLACK;
    }
    bool valid = true;
    for (size_t axis = 0; axis < problem->dimension; axis++) {
        x[axis] = coordinates[axis];
        valid = valid && isfinite(x[axis]) &&
                (!mis_problem_is_whole(problem, axis) || x[axis] == floor(x[axis]));
    }
    return valid;
}

double mis_problem_mass(const mis_problem *problem, size_t proposal)
{
    return mis_proposal_mass(problem->proposals[proposal]);
}

bool mis_problem_has_failing_draws(const mis_problem *problem)
{
    return problem->failing_draws;
}
