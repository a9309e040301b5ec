#include "adaptive/weighted_sums.h"

#include "base/context.h"
#include "engine/integrand.h"

#include <math.h>

mis_weighted_sums mis_weighted_sums_create(mis_arena *arena, const mis_problem *problem,
                                           mis_functions functions)
{
    const size_t count = functions == MIS_OF_G      ? problem->g_count
                         : functions == MIS_OF_AXES ? problem->dimension
                                                    : 0;
    return (mis_weighted_sums){.problem = problem,
                               .functions = functions,
                               .function_count = count,
                               .weighted = MIS_NEW(arena, mis_number, count),
                               .absolute = MIS_NEW(arena, mis_number, count)};
}

void mis_weighted_sums_reset(mis_weighted_sums *sums)
{
    sums->count = 0;
    sums->weight = sums->square = (mis_number){0};
    for (size_t k = 0; k < sums->function_count; k++) {
        sums->weighted[k] = sums->absolute[k] = (mis_number){0};
    }
}

static void accumulate(mis_number *total, mis_number unit, double multiple)
{
    *total = mis_number_add(*total, mis_number_scale(unit, multiple));
}

static mis_status add_g(mis_weighted_sums *sums, size_t k, const mis_points *points,
                        const double *log_weights, mis_error *error)
{
    double terms[MIS_BATCH];
    int8_t sign[MIS_BATCH];
    mis_density_evaluate(sums->problem->g[k].function, points, terms, sign);
    for (size_t n = 0; n < points->count; n++) {
        if (log_weights[n] == -INFINITY) {
            terms[n] = -INFINITY;
        } else if (!(terms[n] < INFINITY)) {
            return mis_sample_fail(points, n, "g", "is undefined or infinite", error);
        } else {
            /* Without a target the weight holds |u| already, and only the sign is left. */
            terms[n] = log_weights[n] + (sums->problem->target != NULL ? terms[n] : 0);
        }
    }
    const mis_number unit = mis_weights_rescale(points->count, terms, terms);
    double sum = 0;
    double absolute = 0;
    for (size_t n = 0; n < points->count; n++) {
        sum += sign[n] * terms[n];
        absolute += terms[n];
    }
    accumulate(&sums->weighted[k], unit, sum);
    accumulate(&sums->absolute[k], unit, absolute);
    return MIS_OK;
}

static double weighted_sum(size_t count, const double *weights, const double *x)
{
    double sum = 0;
    for (size_t n = 0; n < count; n++) {
        sum += weights[n] > 0 ? weights[n] * x[n] : 0;
    }
    return sum;
}

static mis_status add_batch(mis_weighted_sums *sums, const mis_samples *batch, mis_error *error)
{
    const mis_points *points = &batch->points;
    double log_weights[MIS_BATCH] = {0};
    double weights[MIS_BATCH];
    for (size_t n = 0; n < points->count; n++) {
        log_weights[n] = mis_samples_log_weight(batch, n);
    }
    const mis_number unit = mis_weights_rescale(points->count, log_weights, weights);
    double sum = 0;
    for (size_t n = 0; n < points->count; n++) {
        sum += weights[n];
    }
    sums->count += points->count;
    accumulate(&sums->weight, unit, sum);
    accumulate(&sums->square, mis_number_multiply(unit, unit),
               weighted_sum(points->count, weights, weights));
    for (size_t k = 0; k < sums->function_count; k++) {
        if (sums->functions == MIS_OF_AXES) {
            accumulate(&sums->weighted[k], unit,
                       weighted_sum(points->count, weights, points->x + k * points->stride));
        } else {
            MIS_TRY(add_g(sums, k, points, log_weights, error));
        }
    }
    return MIS_OK;
}

mis_status mis_weighted_sums_add(mis_weighted_sums *sums, const mis_samples *samples,
                                 mis_error *error)
{
    for (size_t first = 0; first < samples->points.count; first += MIS_BATCH) {
        MIS_TRY(mis_cancel_check(error));
        const size_t left = samples->points.count - first;
        const mis_samples batch =
            mis_samples_range(samples, first, left < MIS_BATCH ? left : MIS_BATCH);
        MIS_TRY(add_batch(sums, &batch, error));
    }
    return MIS_OK;
}

/* Elvira et al. (2019), Eqs. 2.4 to 2.6. */
bool mis_weighted_sums_estimate(const mis_weighted_sums *sums, mis_estimator estimator,
                                size_t function, mis_number normaliser, mis_number *estimate)
{
    const mis_number count = mis_number_from_double((double)sums->count);
    if (estimator == MIS_ESTIMATOR_Z) {
        *estimate = mis_number_divide(sums->weight, count);
        return true;
    }
    const mis_number divisor =
        estimator == MIS_ESTIMATOR_SELF ? sums->weight : mis_number_multiply(count, normaliser);
    *estimate =
        divisor.sign != 0 ? mis_number_divide(sums->weighted[function], divisor) : (mis_number){0};
    return divisor.sign != 0;
}

double mis_weighted_sums_effective_size(const mis_weighted_sums *sums)
{
    if (sums->weight.sign == 0) {
        return 0;
    }
    return mis_number_ratio(mis_number_multiply(sums->weight, sums->weight), sums->square);
}
