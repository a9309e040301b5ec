#include "oracle/survey/sobol/mixture.h"

#include "base/vector.h"

#include <math.h>

/* The scale of a logistic variate under which a standard normal has the evenest weights. */
static const double LOGISTIC_SCALE = 0.6;

void mis_sobol_mixture_add(mis_arena *arena, const mis_sobol_component *component, double share,
                           double widening, mis_sobol_mixture *mixture)
{
    mis_sobol_component *items =
        MIS_GROW(arena, mis_sobol_component, mixture->items, mixture->count);
    if (items != NULL) {
        mis_sobol_component *added = &items[mixture->count++];
        *added = *component;
        added->share = share;
        for (size_t k = 0; k < MIS_COUNT(added->factor); k++) {
            added->factor[k] *= widening;
        }
        mixture->items = items;
    }
}

double mis_sobol_component_standardise(const mis_sobol_component *component, const mis_points *y,
                                       double *z)
{
    const size_t d = y->dimension;
    double log_determinant = 0;
    for (size_t i = 0; i < d; i++) {
        const double *row = component->factor + i * d;
        const double *given = y->x + i * y->stride;
        double *own = z + i * MIS_BATCH;
        const double inverse = 1 / row[i];
#pragma omp simd
        for (size_t n = 0; n < y->count; n++) {
            own[n] = (given[n] - component->mean[i]) * inverse;
        }
        for (size_t j = 0; j < i; j++) {
            mis_vector_add_multiple(y->count, own, -row[j] * inverse, z + j * MIS_BATCH, own);
        }
        log_determinant += log(row[i]);
    }
    return log_determinant;
}

void mis_sobol_component_place(const mis_sobol_component *component, mis_points *points)
{
    const size_t d = points->dimension;
    for (size_t i = 0; i < d; i++) {
        double *own = points->x + i * points->stride;
#pragma omp simd
        for (size_t n = 0; n < points->count; n++) {
            own[n] /= 1 - own[n];
        }
        mis_vector_log(points->count, own, own);
    }
    for (size_t i = d; i-- > 0;) {
        const double *row = component->factor + i * d;
        double *own = points->x + i * points->stride;
#pragma omp simd
        for (size_t n = 0; n < points->count; n++) {
            own[n] = component->mean[i] + LOGISTIC_SCALE * row[i] * own[n];
        }
        for (size_t j = 0; j < i; j++) {
            mis_vector_add_multiple(points->count, own, LOGISTIC_SCALE * row[j],
                                    points->x + j * points->stride, own);
        }
    }
}

/* The logistic density is e/(1 + e)^2, with e = exp(-|z|). */
static void evaluate_component(const mis_sobol_component *component, const mis_points *y,
                               double *result)
{
    double z[MIS_SAMPLED_AXES * MIS_BATCH];
    double product[MIS_BATCH];
    const double log_top = log(component->share) - (double)y->dimension * log(LOGISTIC_SCALE) -
                           mis_sobol_component_standardise(component, y, z);
    for (size_t n = 0; n < y->count; n++) {
        result[n] = log_top;
        product[n] = 1;
    }
    for (double *own = z; own < z + y->dimension * MIS_BATCH; own += MIS_BATCH) {
#pragma omp simd
        for (size_t n = 0; n < y->count; n++) {
            const double exponent = -fabs(own[n]) * (1 / LOGISTIC_SCALE);
            result[n] += exponent;
            own[n] = exponent > -50 ? exponent : -50;
        }
        mis_vector_exp(y->count, own, own);
#pragma omp simd
        for (size_t n = 0; n < y->count; n++) {
            product[n] *= 1 + own[n];
        }
    }
    mis_vector_log(y->count, product, product);
    mis_vector_add_multiple(y->count, result, -2, product, result);
}

void mis_sobol_mixture_evaluate(const mis_sobol_mixture *mixture, const mis_points *y,
                                double *log_density)
{
    for (size_t first = 0; first < y->count; first += MIS_BATCH) {
        const size_t left = y->count - first;
        const mis_points batch = mis_points_range(y, first, left < MIS_BATCH ? left : MIS_BATCH);
        double *log_scale = log_density + first;
        double sums[MIS_BATCH] = {0};
        double terms[MIS_BATCH];
        for (size_t n = 0; n < batch.count; n++) {
            log_scale[n] = -INFINITY;
        }
        for (size_t k = 0; k < mixture->count; k++) {
            evaluate_component(&mixture->items[k], &batch, terms);
            mis_vector_sum_step(batch.count, terms, log_scale, sums);
        }
        mis_vector_log(batch.count, sums, sums);
        mis_vector_add_multiple(batch.count, log_scale, 1, sums, log_scale);
    }
}

/* The components take runs of points in turn, as in systematic sampling. */
void mis_sobol_mixture_draw(const mis_sobol_mixture *mixture, mis_random *random, mis_points *y)
{
    double total = 0;
    for (size_t k = 0; k < mixture->count; k++) {
        total += mixture->items[k].share;
    }
    for (size_t i = 0; i < y->dimension; i++) {
        mis_random_uniforms(random, y->count, y->x + i * y->stride);
    }
    double reached = mis_random_uniform(random);
    for (size_t k = 0, first = 0; k < mixture->count; k++) {
        reached += mixture->items[k].share / total * (double)y->count;
        const size_t end =
            k + 1 < mixture->count ? (size_t)fmin(reached, (double)y->count) : y->count;
        mis_points run = mis_points_range(y, first, end - first);
        mis_sobol_component_place(&mixture->items[k], &run);
        first = end;
    }
}
