#include "study/check/batch.h"

#include "problem/domain.h"

#include <float.h>
#include <gsl/gsl_math.h>
#include <math.h>
#include <string.h>

enum {
    USUAL_SAMPLES = 4096,
    MOST_COORDINATES = 1 << 17,
    LONGEST_ARM = 3
};

mis_sample_batch mis_batch_make(mis_arena *arena, const mis_problem *problem, size_t block_length)
{
    const size_t width = mis_problem_coordinate_count(problem);
    const size_t wanted = mis_min(USUAL_SAMPLES, MOST_COORDINATES / width);
    const size_t capacity = (wanted + block_length - 1) / block_length * block_length;
    const size_t dimension = problem->dimension;
    return (mis_sample_batch){
        .problem = problem,
        .width = width,
        .capacity = capacity,
        .proposal = MIS_NEW(arena, size_t, capacity),
        .line = MIS_NEW(arena, size_t, capacity),
        .coordinates = MIS_NEW(arena, double, capacity *width),
        .value = MIS_NEW(arena, double, capacity),
        .points = {0, dimension, capacity, MIS_NEW(arena, double, capacity *dimension), NULL},
        .failed = MIS_NEW(arena, bool, capacity),
        .doubtful = MIS_NEW(arena, bool, capacity),
        .radii = MIS_NEW(arena, double, capacity *dimension)};
}

size_t mis_batch_arm_count(const mis_sample_batch *batch)
{
    return 2 * batch->width + 1;
}

double mis_batch_arm_scale(const mis_sample_batch *batch)
{
    return (double)mis_min(batch->width, LONGEST_ARM);
}

static double radius_of(const mis_sample_batch *batch, size_t axis, double x)
{
    return mis_problem_is_whole(batch->problem, axis)
               ? 0
               : (batch->rounding.relative + 4 * DBL_EPSILON) * fabs(x) + batch->rounding.absolute +
                     DBL_MIN;
}

/* A direction whose length is off by no more than its rounding is scaled to length 1. */
static void scale_direction(const mis_sample_batch *batch, const double *given, double *moved)
{
    const double length = sqrt(moved[0] * moved[0] + moved[1] * moved[1] + moved[2] * moved[2]);
    const double excess = sqrt(given[0] * given[0] + given[1] * given[1] + given[2] * given[2]) - 1;
    const double kept = copysign(fdim(fabs(excess), 2 * radius_of(batch, 0, 1)), excess);
    for (size_t axis = 0; axis < batch->width; axis++) {
        moved[axis] *= (1 + kept) / length;
    }
}

bool mis_batch_arm(const mis_sample_batch *batch, size_t n, size_t arm, const mis_points *points,
                   size_t k)
{
    double moved[MIS_MAX_DIMENSION];
    const double *given = &batch->coordinates[n * batch->width];
    memcpy(moved, given, batch->width * sizeof *moved);
    if (arm > 0) {
        const size_t axis = (arm - 1) / 2;
        moved[axis] += (arm % 2 == 0 ? 1 : -1) * mis_batch_arm_scale(batch) *
                       radius_of(batch, axis, moved[axis]);
    }
    if (batch->problem->scope.on_sphere) {
        scale_direction(batch, given, moved);
    }
    double x[MIS_MAX_DIMENSION];
    const bool valid = mis_problem_read_point(batch->problem, moved, x);
    for (size_t axis = 0; axis < points->dimension; axis++) {
        points->x[axis * points->stride + k] = valid ? x[axis] : 0;
    }
    return valid;
}

bool mis_batch_may_fail(const mis_sample_batch *batch, size_t proposal)
{
    return mis_problem_has_failing_draws(batch->problem) &&
           mis_problem_mass(batch->problem, proposal) < 1;
}

/* The azimuth is the less certain the nearer a direction is to a pole, and it jumps at pi. */
static void find_radii(mis_sample_batch *batch, size_t n)
{
    const mis_points *points = &batch->points;
    double *radii = &batch->radii[n];
    if (!batch->problem->scope.on_sphere) {
        for (size_t axis = 0; axis < points->dimension; axis++) {
            radii[axis * points->stride] =
                radius_of(batch, axis, points->x[axis * points->stride + n]);
        }
        return;
    }
    const double step = 2 * radius_of(batch, 0, 1);
    const double sine = sqrt(fdim(1, points->x[n] * points->x[n]));
    const double turn = sine > 2 * step ? 2 * step / sine : M_PI;
    radii[0] = step * (sine + step);
    radii[points->stride] = fabs(points->x[points->stride + n]) + turn < M_PI ? turn : 2 * M_PI;
}

/* A draw has failed if its own density is zero, and is doubtful if an arm says otherwise. */
static void find_failures(mis_sample_batch *batch, mis_weigher *denominator, size_t first,
                          size_t count)
{
    const mis_points points = mis_points_range(&batch->points, first, count);
    size_t which[MIS_BATCH];
    double log_q[MIS_BATCH];
    bool valid[MIS_BATCH];
    for (size_t k = 0; k < count; k++) {
        which[k] = first + k;
    }
    mis_weigher_own(denominator, batch->proposal, which, &points, log_q);
    bool some = mis_problem_has_failing_draws(batch->problem);
    for (size_t k = 0; k < count; k++) {
        batch->failed[first + k] |= log_q[k] == -INFINITY;
        some |= batch->failed[first + k];
    }
    for (size_t arm = some ? mis_batch_arm_count(batch) : 0; arm-- > 0;) { /* the centre last */
        for (size_t k = 0; k < count; k++) {
            valid[k] = mis_batch_arm(batch, first + k, arm, &points, k);
        }
        mis_weigher_own(denominator, batch->proposal, which, &points, log_q);
        for (size_t k = 0; k < count; k++) {
            batch->doubtful[first + k] |=
                (!valid[k] || log_q[k] == -INFINITY) != batch->failed[first + k];
        }
    }
}

void mis_batch_place(mis_sample_batch *batch, mis_weigher *denominator, mis_rounding rounding)
{
    const mis_problem *problem = batch->problem;
    batch->rounding = rounding;
    batch->points.count = batch->count;
    for (size_t n = 0; n < batch->count; n++) {
        batch->failed[n] = !mis_batch_arm(batch, n, 0, &batch->points, n);
        batch->doubtful[n] = false;
    }
    const bool may_fail = mis_problem_has_failing_draws(problem) || problem->scope.on_sphere ||
                          mis_problem_has_whole_axes(problem);
    for (size_t first = 0; may_fail && first < batch->count; first += MIS_BATCH) {
        find_failures(batch, denominator, first, mis_min(MIS_BATCH, batch->count - first));
    }
}

void mis_batch_feed_samplers(mis_sample_batch *batch, mis_samplers *samplers)
{
    double *x = batch->points.x;
    for (size_t n = 0; n < batch->count; n++) {
        find_radii(batch, n);
        x[n] = batch->failed[n] ? NAN : x[n];
    }
    mis_samplers_add(samplers, &batch->points, batch->proposal,
                     &(mis_sample_errors){batch->radii, batch->doubtful});
    for (size_t n = 0; n < batch->count; n++) {
        x[n] = batch->failed[n] ? 0 : x[n];
    }
}
