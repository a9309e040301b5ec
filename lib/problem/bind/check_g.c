/* A function g may be undefined wherever the target is zero, so it cannot be judged alone. Trying
 * it at a few samples finds the usual slip, such as log(x) under a normal, while its place in the
 * file is at hand. The engine and the oracle refuse what this misses. */
#include "problem/binding.h"

#include <math.h>

enum {
    TRIAL_POINTS = 16
};

static mis_status try_at(const mis_problem *problem, const mis_points *points, mis_error *error)
{
    double log_target[TRIAL_POINTS] = {0};
    double log_g[TRIAL_POINTS];
    int8_t sign[TRIAL_POINTS];
    if (problem->target != NULL) {
        mis_density_evaluate(problem->target, points, log_target, sign);
    }
    for (size_t k = 0; k < problem->g_count; k++) {
        mis_density_evaluate(problem->g[k].function, points, log_g, sign);
        for (size_t n = 0; n < points->count; n++) {
            /* Beside a pole, or far out, the fault may be that of rounding. */
            const bool ordinary = fabs(points->x[n]) > 1e-9 && fabs(points->x[n]) < 1e9 &&
                                  points->x[n] != rint(points->x[n]);
            if (ordinary && isfinite(log_target[n]) && isnan(log_g[n])) {
                return MIS_FAIL_AT(problem->source->g.items[k].node, error, MIS_INVALID,
                                   "%s is undefined at %s = %.9g\nhint: cut it with between(a, b) "
                                   "or a domain",
                                   problem->target != NULL ? "g" : "the integrand",
                                   points->dimension > 1 ? "a point with x1" : "x", points->x[n]);
            }
        }
    }
    return MIS_OK;
}

mis_status mis_bind_try_g(const mis_problem *problem, mis_error *error)
{
    const mis_density *proposal = problem->proposals[0];
    if (!proposal->can_sample) {
        return MIS_OK;
    }
    mis_arena arena = {0};
    const size_t size = TRIAL_POINTS * problem->dimension;
    mis_points points = {.count = TRIAL_POINTS,
                         .dimension = problem->dimension,
                         .stride = TRIAL_POINTS,
                         .x = MIS_NEW(&arena, double, size),
                         .anchored = MIS_NEW(&arena, mis_anchored, size)};
    mis_status status = arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    if (status == MIS_OK) {
        mis_random random;
        mis_random_init(&random, 0, proposal->key, "trial", 0);
        mis_density_sample(proposal, &random, &points);
        status = try_at(problem, &points, error);
    }
    mis_arena_clear(&arena);
    return status;
}
