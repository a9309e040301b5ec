/* The upper layer of LAIS (Elvira et al. 2019, section 8.2): each location is the state of its own
 * random-walk Metropolis chain on the target. The memory holds the log target at each state. */
#include "adaptive/mover.h"

#include <math.h>

/* Over sqrt(d), the usual best step of a random walk on a normal target of unit spread. */
static const double best_step = 2.38;

static double step_size(const mis_adaptation *run, size_t j, size_t axis)
{
    if (run->settings.step > 0) {
        return run->settings.step;
    }
    const mis_population *population = &run->population;
    const double variance = mis_location_scale_entry(&population->location_scales[j], axis, axis);
    return best_step * sqrt(variance / (double)population->dimension);
}

/* Each state plus its step times what the points hold, and the log target there. */
static mis_status try_points(mis_adaptation *run, const mis_points *points, double *log_target,
                             mis_error *error)
{
    const size_t dimension = points->dimension;
    for (size_t axis = 0; axis < dimension; axis++) {
        double *x = points->x + axis * points->stride;
        for (size_t j = 0; j < points->count; j++) {
            x[j] = run->population.locations[j * dimension + axis] + step_size(run, j, axis) * x[j];
        }
    }
    run->counts.target_evaluations += points->count;
    return mis_target_evaluate(run->problem, points, log_target, error);
}

static mis_status move(mis_adaptation *run, mis_error *error)
{
    const size_t count = run->population.count;
    const size_t size = count * run->population.dimension;
    const mis_points points = {count, run->population.dimension, count,
                               MIS_NEW(&run->scratch, double, size), NULL};
    double *offered = MIS_NEW(&run->scratch, double, count);
    double *levels = MIS_NEW(&run->scratch, double, count);
    if (run->scratch.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    double *current = run->memory;

    /* A chain may start on a pole of the target, which it could never leave. Any fault there is
     * found again at the next point, so such a start is only a state of no weight. */
    if (run->iteration == 0 && try_points(run, &points, current, NULL) != MIS_OK) {
        for (size_t j = 0; j < count; j++) {
            const mis_points start = mis_points_range(&points, j, 1);
            if (mis_target_evaluate(run->problem, &start, &current[j], NULL) != MIS_OK) {
                current[j] = -INFINITY;
            }
        }
    }
    mis_random_normals(&run->moves, size, points.x);
    MIS_TRY(try_points(run, &points, offered, error));
    mis_random_uniforms(&run->moves, count, levels);
    for (size_t j = 0; j < count; j++) {
        /* Where the target is zero a chain takes every step, and so wanders until it finds mass. */
        if (current[j] == -INFINITY || log(levels[j]) < offered[j] - current[j]) {
            mis_population_place(&run->population, j, &points, j);
            current[j] = offered[j];
        }
    }
    return MIS_OK;
}

const mis_mover mis_mover_metropolis = {.name = "metropolis", .leads = true, .move = move};
