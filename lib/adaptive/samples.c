#include "adaptive/samples.h"

#include "base/context.h"
#include "base/vector.h"
#include "engine/integrand.h"

#include <math.h>

mis_samples mis_samples_create(mis_arena *arena, size_t count, size_t dimension, bool anchors)
{
    const size_t size = count * dimension;
    return (mis_samples){
        .points = {count, dimension, count, MIS_NEW(arena, double, size),
                   anchors ? MIS_NEW(arena, mis_anchored, size) : NULL},
        .proposal = MIS_NEW(arena, size_t, count),
        .log_target = MIS_NEW(arena, double, count),
        .log_denominator = MIS_NEW(arena, double, count),
    };
}

mis_samples mis_samples_range(const mis_samples *samples, size_t first, size_t count)
{
    return (mis_samples){mis_points_range(&samples->points, first, count),
                         samples->proposal + first, samples->log_target + first,
                         samples->log_denominator + first};
}

void mis_samples_gather(const mis_samples *samples, size_t count, const size_t *indices,
                        mis_points *result)
{
    const mis_points *points = &samples->points;
    result->count = count;
    for (size_t axis = 0; axis < points->dimension; axis++) {
        for (size_t n = 0; n < count; n++) {
            result->x[axis * result->stride + n] = points->x[axis * points->stride + indices[n]];
        }
    }
}

double mis_samples_log_weight(const mis_samples *samples, size_t n)
{
    const double denominator = samples->log_denominator[n];
    return denominator > -INFINITY ? samples->log_target[n] - denominator : -INFINITY;
}

/* Without anchors, a sample that is nearer to a pole than doubles can tell lands on it. Its weight
 * is then unknown, and to leave it out would bias the estimate. */
static mis_status fail_at_value(const mis_points *points, size_t n, const char *function,
                                double log_value, mis_error *error)
{
    const bool rounded = log_value == INFINITY && points->anchored == NULL;
    const mis_status status = mis_sample_fail(
        points, n, function, rounded ? "is infinite" : "is undefined or infinite", error);
    if (rounded) {
        mis_error_prefix(error, "adaptive samples are plain doubles, and one has rounded onto a "
                                "pole; change the variable, as to log x, or drop `adaptive`: ");
    }
    return status;
}

mis_status mis_target_evaluate(const mis_problem *problem, const mis_points *points,
                               double *log_target, mis_error *error)
{
    const bool has_target = problem->target != NULL;
    const mis_density *function = has_target ? problem->target : problem->g[0].function;
    int8_t sign[MIS_BATCH];
    for (size_t first = 0; first < points->count; first += MIS_BATCH) {
        MIS_TRY(mis_cancel_check(error));
        const size_t left = points->count - first;
        const mis_points batch =
            mis_points_range(points, first, left < MIS_BATCH ? left : MIS_BATCH);
        double *values = log_target + first;
        mis_density_evaluate(function, &batch, values, sign);
        for (size_t n = 0; n < batch.count; n++) {
            if (!(values[n] < INFINITY)) {
                return fail_at_value(&batch, n, has_target ? "the target" : "the integrand",
                                     values[n], error);
            }
            if (has_target && sign[n] < 0 && values[n] > -INFINITY) {
                return mis_sample_fail(&batch, n, "the target", "is negative", error);
            }
        }
    }
    return MIS_OK;
}

mis_number mis_weights_rescale(size_t count, const double *logs, double *values)
{
    double top = -INFINITY;
    for (size_t n = 0; n < count; n++) {
        top = logs[n] > top ? logs[n] : top;
    }
    for (size_t n = 0; n < count; n++) {
        values[n] = top > -INFINITY ? logs[n] - top : -INFINITY;
    }
    mis_vector_exp(count, values, values);
    return mis_number_from_log(top);
}

double mis_weights_normalise(size_t count, double *weights)
{
    const mis_number unit = mis_weights_rescale(count, weights, weights);
    double sum = 0;
    for (size_t n = 0; n < count; n++) {
        sum += weights[n];
    }
    for (size_t n = 0; n < count && sum > 0; n++) {
        weights[n] /= sum;
    }
    return sum > 0 ? mis_number_log(unit) + log(sum) : -INFINITY;
}
