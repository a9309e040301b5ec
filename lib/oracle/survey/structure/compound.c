#include "oracle/survey/structure/compound.h"

#include "base/hash.h"

#include <float.h>
#include <math.h>

typedef struct {
    mis_density base;
    const mis_factor *factors;
    const mis_factor *end;
    mis_growth tail;
} compound;

static void evaluate(const mis_density *density, const mis_points *points, double *log_abs,
                     int8_t *sign)
{
    const compound *self = (const compound *)density;
    for (size_t n = 0; n < points->count; n++) {
        log_abs[n] = 0;
    }
    for (const mis_factor *factor = self->factors; factor < self->end; factor++) {
        double value[MIS_BATCH];
        int8_t signs[MIS_BATCH];
        const bool odd = fmod(factor->power, 2) != 0;
        mis_density_evaluate(factor->function, points, value, signs);
        for (size_t n = 0; n < points->count; n++) {
            const bool zero = value[n] < MIS_LEAST_LOG || log_abs[n] == -INFINITY;
            log_abs[n] = zero ? -INFINITY : log_abs[n] + factor->power * value[n];
            sign[n] = (int8_t)(odd ? sign[n] * signs[n] : sign[n]);
        }
    }
}

/* The factors' logarithms may be large and cancel, so each one's own last digit counts. */
static void rounding(const mis_density *density, const mis_points *points, double *bound)
{
    const compound *self = (const compound *)density;
    for (const mis_factor *factor = self->factors; factor < self->end; factor++) {
        double value[MIS_BATCH];
        double own[MIS_BATCH] = {0};
        mis_density_evaluate(factor->function, points, value, NULL);
        mis_density_add_rounding(factor->function, points, own);
        for (size_t n = 0; n < points->count; n++) {
            const double last_digit = isfinite(value[n]) ? DBL_EPSILON * fabs(value[n]) : 0;
            bound[n] += fabs(factor->power) * (own[n] + last_digit);
        }
    }
}

static mis_interval support(const mis_density *density, size_t axis)
{
    const compound *self = (const compound *)density;
    mis_interval common = {-INFINITY, INFINITY};
    for (const mis_factor *factor = self->factors; factor < self->end; factor++) {
        const mis_interval own = mis_density_support(factor->function, axis);
        common = (mis_interval){fmax(common.lower, own.lower), fmin(common.upper, own.upper)};
    }
    return common;
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    const compound *self = (const compound *)density;
    for (const mis_factor *factor = self->factors; factor < self->end; factor++) {
        mis_density_landmarks(factor->function, axis, list);
    }
}

static void landmarks_within(const mis_density *density, size_t axis, const mis_interval *box,
                             mis_landmarks *list)
{
    const compound *self = (const compound *)density;
    for (const mis_factor *factor = self->factors; factor < self->end; factor++) {
        mis_density_landmarks_within(factor->function, axis, box, list);
    }
}

static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    const compound *self = (const compound *)density;
    mis_asymptote product = mis_asymptote_order(0);
    for (const mis_factor *factor = self->factors; factor < self->end; factor++) {
        const mis_asymptote own = mis_density_asymptote(factor->function, end);
        if (own.kind == MIS_ASYMPTOTE_ZERO) {
            return own;
        }
        const mis_asymptote raised = mis_asymptote_power(&own, factor->power);
        product = mis_asymptote_multiply(&product, &raised);
    }
    return isinf(end.at) ? mis_asymptote_grow(&product, self->tail) : product;
}

static const mis_density_operations operations = {
    .evaluate = evaluate,
    .rounding = rounding,
    .support = support,
    .landmarks = landmarks,
    .landmarks_within = landmarks_within,
    .asymptote = asymptote,
};

const mis_density *mis_compound_create(mis_arena *arena, const mis_factor *factors, size_t count,
                                       mis_growth tail)
{
    compound *self = MIS_NEW(arena, compound, 1);
    if (self == NULL) {
        return NULL;
    }
    *self = (compound){{.operations = &operations, .dimension = 1}, factors, factors + count, tail};
    for (size_t k = 0; k < count; k++) {
        self->base.key = mis_hash_integer(self->base.key, factors[k].function->key);
        self->base.key = mis_hash_double(self->base.key, factors[k].power);
    }
    return &self->base;
}
