#include "engine/integrand.h"

#include "base/buffer.h"
#include "base/kernel/kernel.h"
#include "base/vector.h"
#include "engine/pack.h"

#include <math.h>
#include <string.h>

enum {
    AXES_SHOWN = 6
};

mis_status mis_sample_fail(const mis_points *points, size_t n, const char *what, const char *fault,
                           mis_error *error)
{
    mis_buffer place = {0};
    for (size_t axis = 0; axis < points->dimension && axis < AXES_SHOWN; axis++) {
        const mis_number x = mis_points_distance(points, axis, n, 0);
        mis_buffer_format(&place, "%s%s", axis > 0 ? ", " : "", mis_number_format(x, 9).text);
    }
    const bool several = points->dimension > 1;
    mis_error_set(error, MIS_INVALID, "%.200s %s at the sample x = %s%s%s%s", what, fault,
                  several ? "(" : "", mis_buffer_text(&place),
                  points->dimension > AXES_SHOWN ? ", ..." : "", several ? ")" : "");
    mis_buffer_clear(&place);
    return MIS_INVALID;
}

/* Whether nothing is NaN or +infinity. */
static bool is_sound(size_t count, const double *logs)
{
    return mis_vector_largest(count, logs) < INFINITY;
}

static const char *fault_of(double log_abs)
{
    return isnan(log_abs) ? "is undefined" : "is infinite";
}

mis_numerator mis_numerator_make(mis_arena *arena, const mis_problem *problem, size_t g)
{
    mis_numerator numerator = {.is_target = problem->target != NULL};
    numerator.function = numerator.is_target ? problem->target : problem->g[g].function;
    const mis_shape shape = mis_density_shape(numerator.function);
    if (shape.kind == MIS_SHAPE_SUM) {
        numerator.packed = mis_pack(arena, shape.part_count, shape.parts, shape.log_weights);
        numerator.part_count = shape.part_count;
    }
    return numerator;
}

static bool evaluate_packed(const mis_numerator *numerator, const mis_points *points,
                            double *log_abs)
{
    if (numerator->packed == NULL || points->anchored != NULL) {
        return false;
    }
    mis_mixture sum = *numerator->packed;
    sum.log_peak += log((double)numerator->part_count); /* the kernel takes a mean */
    const mis_mixture_points plain = mis_pack_points(points);
    mis_kernel_chosen()->mixture_mean(&sum, &(mis_members){.count = numerator->part_count}, &plain,
                                      log_abs);
    return mis_vector_all_finite(points->count, log_abs);
}

mis_status mis_numerator_evaluate(const mis_numerator *numerator, const mis_points *points,
                                  double *log_abs, int8_t *sign, mis_error *error)
{
    if (evaluate_packed(numerator, points, log_abs)) {
        memset(sign, 1, points->count);
        return MIS_OK;
    }
    mis_density_evaluate(numerator->function, points, log_abs, sign);
    const bool negative = numerator->is_target && memchr(sign, 0xff, points->count) != NULL;
    if (!negative && is_sound(points->count, log_abs)) {
        return MIS_OK;
    }
    const char *what = numerator->is_target ? "the target" : "the integrand";
    for (size_t n = 0; n < points->count; n++) {
        if (!(log_abs[n] < INFINITY)) {
            return mis_sample_fail(points, n, what, fault_of(log_abs[n]), error);
        }
        if (log_abs[n] == -INFINITY) {
            sign[n] = 1;
        } else if (negative && sign[n] < 0) {
            return mis_sample_fail(points, n, what, "is negative", error);
        }
    }
    return MIS_OK;
}

mis_status mis_numerator_weigh(const double *log_abs, const mis_blocks *blocks, double *log_weights,
                               mis_error *error)
{
    const size_t count = blocks->points.count;
    mis_vector_add_multiple(count, log_abs, -1, blocks->log_denominator, log_weights);
    if (is_sound(count, log_weights)) {
        return MIS_OK;
    }
    for (size_t n = 0; n < count; n++) {
        if (log_abs[n] == -INFINITY) {
            log_weights[n] = -INFINITY;
        } else if (!(log_weights[n] < INFINITY)) {
            const bool undefined = isnan(blocks->log_denominator[n]);
            mis_sample_fail(&blocks->points, n, "the denominator",
                            undefined ? "is undefined" : "is zero", error);
            mis_error_prefix(error, "drawing from proposal %zu: ", blocks->proposal[n] + 1);
            return MIS_INVALID;
        }
    }
    return MIS_OK;
}

mis_status mis_integrand_evaluate(const mis_integrand *g, const mis_points *points,
                                  const double *log_weights, double *log_abs, int8_t *sign,
                                  mis_error *error)
{
    mis_density_evaluate(g->function, points, log_abs, sign);
    if (is_sound(points->count, log_abs)) {
        return MIS_OK;
    }
    for (size_t n = 0; n < points->count; n++) {
        if (log_weights[n] == -INFINITY) {
            log_abs[n] = -INFINITY;
        } else if (!(log_abs[n] < INFINITY)) {
            mis_sample_fail(points, n, g->text, fault_of(log_abs[n]), error);
            mis_error_prefix(error, "g = ");
            return MIS_INVALID;
        }
    }
    return MIS_OK;
}
