/* Why samples may lie where their proposals cannot draw. */
#include "study/check/explanations.h"

#include "problem/domain.h"

#include <math.h>

enum {
    LEAST_SAMPLES = 30, /* that show a habit, and not an accident */
    MOST_AXES = 4
};

/* The first samples that their proposals cannot draw, once they are moved along an axis. */
static size_t count_impossible(const mis_checker *checker, size_t axis, double shift, double *x)
{
    const mis_sample_batch *batch = &checker->first_batch;
    const mis_points point = {.count = 1, .dimension = batch->width, .stride = 1, .x = x};
    size_t count = 0;
    for (size_t n = 0; n < batch->count; n++) {
        for (size_t k = 0; k < batch->width; k++) {
            x[k] = batch->coordinates[n * batch->width + k] + (k == axis ? shift : 0);
        }
        double log_q = 0;
        mis_weigher_own(checker->denominator, batch->proposal, &n, &point, &log_q);
        count += log_q == -INFINITY;
    }
    return count;
}

/* Most languages count from 0, and `categorical` counts from 1. */
static const char *find_origin(mis_arena *arena, const mis_checker *checker)
{
    const mis_sample_batch *batch = &checker->first_batch;
    if (batch->count == 0 || !mis_problem_has_whole_axes(checker->problem)) {
        return NULL;
    }
    double *x = MIS_NEW(arena, double, batch->width);
    for (size_t axis = 0; x != NULL && axis < mis_min(batch->width, MOST_AXES); axis++) {
        if (!mis_problem_is_whole(checker->problem, axis) ||
            count_impossible(checker, axis, 0, x) < LEAST_SAMPLES) {
            continue;
        }
        const bool low = count_impossible(checker, axis, 1, x) == 0;
        if (low || count_impossible(checker, axis, -1, x) == 0) {
            return mis_arena_format(arena, "x%zu seems to be 1 too %s", axis + 1,
                                    low ? "low (`categorical` counts from 1)" : "high");
        }
    }
    return NULL;
}

const char *mis_cause_in_points(mis_arena *arena, const mis_checker *checker)
{
    const mis_sample_batch *batch = &checker->first_batch;
    const mis_problem *problem = checker->problem;
    size_t whole = 0;
    size_t failed = 0;
    for (size_t n = 0; n < batch->count; n++) {
        const mis_points point = mis_points_range(&batch->points, n, 1);
        double log_q = 0;
        mis_weigher_own(checker->denominator, batch->proposal, &n, &point, &log_q);
        whole += point.x[0] == floor(point.x[0]) && !batch->failed[n];
        failed += (batch->failed[n] || log_q == -INFINITY) && batch->value[n] == 0 &&
                  !mis_batch_may_fail(batch, batch->proposal[n]);
    }
    if (whole == batch->count && whole >= LEAST_SAMPLES && !mis_problem_is_whole(problem, 0)) {
        return "every x1 is a whole number, but the case has it real (see `integer` and "
               "`categorical`)";
    }
    const char *origin = find_origin(arena, checker);
    return origin != NULL || failed < LEAST_SAMPLES
               ? origin
               : mis_arena_format(
                     arena,
                     "about %.2g%% of the samples lie where their proposal is zero, with "
                     "a term of 0 (if such draws fail, the proposal needs `normalise: "
                     "false`)",
                     100 * (double)failed / (double)batch->count);
}
