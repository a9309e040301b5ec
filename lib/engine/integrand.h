/* The target and g at the samples, with the checks that a weight needs. */
#ifndef MIS_ENGINE_INTEGRAND_H
#define MIS_ENGINE_INTEGRAND_H

#include "engine/block.h"

/* MIS_INVALID, with "WHAT FAULT at the sample x = ...". */
mis_status mis_sample_fail(const mis_points *points, size_t n, const char *what, const char *fault,
                           mis_error *error);

/* What a weight has above its denominator: the target, or u itself if there is none. */
typedef struct {
    const mis_density *function;
    bool is_target;
    const mis_mixture *packed; /* if it is a sum that the kernels can take */
    size_t part_count;
} mis_numerator;

mis_numerator mis_numerator_make(mis_arena *arena, const mis_problem *problem, size_t g);

/* It fails where the function is undefined, and where a target is negative. */
mis_status mis_numerator_evaluate(const mis_numerator *numerator, const mis_points *points,
                                  double *log_abs, int8_t *sign, mis_error *error);

/* log_abs less the denominators. A sample at which the numerator is zero weighs zero, and any other
 * weight must be finite. */
mis_status mis_numerator_weigh(const double *log_abs, const mis_blocks *blocks, double *log_weights,
                               mis_error *error);

/* g, which must be finite wherever the weight is not zero. */
mis_status mis_integrand_evaluate(const mis_integrand *g, const mis_points *points,
                                  const double *log_weights, double *log_abs, int8_t *sign,
                                  mis_error *error);

#endif
