/*     no end      x = centre + scale sinh(y)
 *     one end     |x - end| = scale sinh(-log Phi(-y)),   or scale exp(y)
 *     two ends    x = lower + width Phi(y),               or lower + width/(1 + exp(-y))
 *
 * In the first forms a density that is flat at an end is about normal in y. In the second, every
 * power of a distance is the exponential of a linear function. */
#include "oracle/survey/sobol/axes.h"

#include "base/context.h"
#include "base/vector.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort.h>
#include <math.h>
#include <string.h>

/* Beyond these sizes of y, a coordinate leaves the range of a double. */
static const double ENDLESS_REACH = 400;
static const double BOUNDED_REACH = 32;

/* The scale is this multiple of the guides' spread, so that x is nearly linear where they are. */
static const double SPREADS = 1.5;

/* A point nearer to an end than this share of the end's size gets an anchor. */
static const double CROWDED = 1e-9;

enum {
    GUIDE_SAMPLES = 1024 /* of all the guides together, for the scales */
};

const mis_density *mis_sobol_guide(const mis_integrand_set *set, size_t k)
{
    const mis_density *density = k < set->groups.count ? set->groups.densities[k] : set->target;
    return density != NULL && density->can_sample ? density : NULL;
}

static mis_interval ends_of(const mis_integrand_set *set, bool with_proposals, size_t axis)
{
    mis_interval ends = {-INFINITY, INFINITY};
    const mis_density *factors[] = {set->target, set->centre.sign == 0 ? set->g : NULL};
    for (size_t k = 0; k < MIS_COUNT(factors); k++) {
        const mis_interval own = factors[k] != NULL ? mis_density_support(factors[k], axis) : ends;
        ends = (mis_interval){fmax(own.lower, ends.lower), fmin(own.upper, ends.upper)};
    }
    ends.upper = fmax(ends.upper, ends.lower);
    for (size_t k = 0; with_proposals && k < set->groups.count; k++) {
        const mis_interval own = mis_density_support(set->groups.densities[k], axis);
        ends = (mis_interval){fmin(own.lower, ends.lower), fmax(own.upper, ends.upper)};
    }
    return ends;
}

/* The spread is that between the deciles, or from the end to the further of them. */
static void choose_scale(double *values, size_t count, mis_sobol_axis *axis)
{
    gsl_sort(values, 1, count);
    const double low = count > 0 ? values[count / 10] : -1;
    const double high = count > 0 ? values[count - 1 - count / 10] : 1;
    const double spread = isfinite(axis->ends.lower)   ? fmax(high - axis->ends.lower, high - low)
                          : isfinite(axis->ends.upper) ? fmax(axis->ends.upper - low, high - low)
                                                       : high - low;
    const bool sound = isnormal(spread);
    axis->centre = sound ? low / 2 + high / 2 : 0;
    axis->scale = SPREADS * (sound ? spread : 2);
}

mis_status mis_sobol_axes_choose(const mis_integrand_set *set, bool with_proposals,
                                 mis_sobol_axes *axes, mis_error *error)
{
    const size_t d = set->dimension;
    const size_t each = GUIDE_SAMPLES / (set->groups.count + 1) + 1;
    const size_t room = each * (set->groups.count + 1);
    mis_arena arena = {0};
    mis_points pool = {0, d, room, MIS_NEW(&arena, double, d *room), NULL};
    if (pool.x == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_random random;
    mis_random_init(&random, 0, d, "axes", 0);
    for (size_t k = 0; k <= set->groups.count; k++) {
        if (mis_sobol_guide(set, k) != NULL) {
            mis_points part = mis_points_range(&pool, pool.count, each);
            mis_density_sample(mis_sobol_guide(set, k), &random, &part);
            pool.count += each;
        }
    }
    *axes = (mis_sobol_axes){.dimension = d};
    for (size_t i = 0; i < d; i++) {
        axes->items[i].ends = ends_of(set, with_proposals, i);
        choose_scale(pool.x + i * room, pool.count, &axes->items[i]);
    }
    mis_arena_clear(&arena);
    return MIS_OK;
}

/* Phi^-1(p), given p and 1 - p. A point that has rounded to an end is put near it. */
static double probit(double p, double complement)
{
    const double tail = fmax(fmin(p, complement), 1e-17);
    return p < complement ? gsl_cdf_ugaussian_Pinv(tail) : gsl_cdf_ugaussian_Qinv(tail);
}

static double invert(const mis_sobol_axis *axis, double x)
{
    const double above = x - axis->ends.lower;
    const double below = axis->ends.upper - x;
    if (isfinite(axis->ends.lower) && isfinite(axis->ends.upper)) {
        return probit(above / (above + below), below / (above + below));
    }
    if (isinf(axis->ends.lower) && isinf(axis->ends.upper)) {
        return fmax(fmin(asinh((x - axis->centre) / axis->scale), ENDLESS_REACH), -ENDLESS_REACH);
    }
    const double depth = asinh(fabs(isfinite(axis->ends.lower) ? above : below) / axis->scale);
    return probit(-expm1(-depth), exp(-depth));
}

void mis_sobol_axes_invert(const mis_sobol_axes *axes, mis_points *points)
{
    for (size_t i = 0; i < axes->dimension; i++) {
        double *x = points->x + i * points->stride;
        for (size_t n = 0; n < points->count; n++) {
            x[n] = invert(&axes->items[i], x[n]);
        }
    }
}

/* x = anchor + offset */
typedef struct {
    double anchor;
    double offset;
    double slope; /* |dx/dy| */
} coordinate;

static coordinate place(const mis_sobol_axis *axis, bool logarithmic, double y)
{
    const mis_interval ends = axis->ends;
    if (isinf(ends.lower) && isinf(ends.upper)) {
        const double e = exp(y);
        return (coordinate){0, axis->centre + axis->scale * (e - 1 / e) / 2,
                            axis->scale * (e + 1 / e) / 2};
    }
    const double tail = logarithmic ? 1 / (1 + exp(fabs(y))) : erfc(fabs(y) / M_SQRT2) / 2;
    const double slope = logarithmic ? tail * (1 - tail) : exp(-y * y / 2) / sqrt(2 * M_PI);
    if (isfinite(ends.lower) && isfinite(ends.upper)) {
        const double width = ends.upper - ends.lower;
        return (coordinate){y < 0 ? ends.lower : ends.upper, copysign(width * tail, -y),
                            width * slope};
    }
    const double depth = y < 0 ? -log1p(-tail) : -log(tail);
    const double distance = axis->scale * (logarithmic ? exp(y) : sinh(depth));
    const bool rising = isfinite(ends.lower);
    return (coordinate){
        rising ? ends.lower : ends.upper, rising ? distance : -distance,
        logarithmic ? distance : axis->scale * cosh(depth) * slope / (y < 0 ? 1 - tail : tail)};
}

mis_status mis_sobol_evaluator_open(mis_arena *arena, const mis_integrand_set *set,
                                    const mis_sobol_axes *axes,
                                    const mis_monitored_integrand *integrands, size_t count,
                                    mis_sobol_evaluator *evaluator, mis_error *error)
{
    const size_t d = set->dimension;
    *evaluator =
        (mis_sobol_evaluator){.axes = axes,
                              .x = {0, d, MIS_BATCH, MIS_NEW(arena, double, d *MIS_BATCH), NULL},
                              .anchors = MIS_NEW(arena, mis_anchored, d * MIS_BATCH),
                              .log_q = MIS_NEW(arena, double, set->groups.count *MIS_BATCH)};
    return mis_monitor_open(arena, set, integrands, count, &evaluator->monitor, error);
}

void mis_sobol_evaluator_place(mis_sobol_evaluator *evaluator, const mis_points *y)
{
    mis_points *x = &evaluator->x;
    x->count = y->count;
    x->anchored = NULL;
    memset(evaluator->log_jacobian, 0, y->count * sizeof(double));
    for (size_t i = 0; i < x->dimension; i++) {
        const mis_sobol_axis *axis = &evaluator->axes->items[i];
        double slopes[MIS_BATCH];
        const double reach =
            isinf(axis->ends.lower) && isinf(axis->ends.upper) ? ENDLESS_REACH : BOUNDED_REACH;
        for (size_t n = 0; n < y->count; n++) {
            const bool held = fabs(y->x[i * y->stride + n]) <= reach;
            const coordinate at =
                place(axis, evaluator->axes->logarithmic, held ? y->x[i * y->stride + n] : 0);
            slopes[n] = held ? at.slope : 0;
            x->x[i * MIS_BATCH + n] = at.anchor + at.offset;
            if (fabs(at.offset) < CROWDED * fabs(at.anchor)) {
                if (x->anchored == NULL) {
                    x->anchored = memset(evaluator->anchors, 0,
                                         x->dimension * MIS_BATCH * sizeof(mis_anchored));
                }
                mis_points_place(x, i, n, at.anchor, mis_number_from_double(at.offset));
            }
        }
        mis_vector_log(y->count, slopes, slopes);
        mis_vector_add_multiple(y->count, evaluator->log_jacobian, 1, slopes,
                                evaluator->log_jacobian);
    }
}

mis_status mis_sobol_evaluate(mis_sobol_evaluator *evaluator, const mis_points *y, mis_error *error)
{
    mis_monitor *monitor = &evaluator->monitor;
    MIS_TRY(mis_cancel_check(error));
    mis_sobol_evaluator_place(evaluator, y);
    memset(evaluator->sign_u, 1, y->count);
    MIS_TRY(mis_integrand_set_u(monitor->set, &evaluator->x, evaluator->log_u, evaluator->sign_u,
                                &monitor->extremes, error));
    for (size_t k = 0; k < monitor->direct_count; k++) {
        double *row = evaluator->log_q + monitor->direct[k] * MIS_BATCH;
        mis_density_evaluate(monitor->set->groups.densities[monitor->direct[k]], &evaluator->x, row,
                             NULL);
        for (size_t n = 0; n < y->count; n++) {
            row[n] = row[n] < INFINITY ? row[n] : -INFINITY;
        }
    }
    return MIS_OK;
}

void mis_sobol_evaluator_combine(mis_sobol_evaluator *evaluator, double *log_abs, int8_t *sign)
{
    const size_t count = evaluator->x.count;
    const mis_monitor_rows rows = {count,     evaluator->log_u, evaluator->sign_u, evaluator->log_q,
                                   MIS_BATCH, &evaluator->x};
    memset(sign, 1, count * evaluator->monitor.count);
    mis_monitor_combine(&evaluator->monitor, &rows, log_abs, sign);
    for (size_t c = 0; c < evaluator->monitor.count; c++) {
        for (size_t n = 0; n < count; n++) {
            const double value = log_abs[c * count + n] + evaluator->log_jacobian[n];
            log_abs[c * count + n] = value < INFINITY ? value : -INFINITY;
        }
    }
}

mis_status mis_sobol_evaluate_one(mis_sobol_evaluator *evaluator, const mis_points *y,
                                  double *log_abs, mis_error *error)
{
    for (size_t first = 0; first < y->count; first += MIS_BATCH) {
        int8_t sign[MIS_BATCH];
        const size_t left = y->count - first;
        const mis_points batch = mis_points_range(y, first, left < MIS_BATCH ? left : MIS_BATCH);
        MIS_TRY(mis_sobol_evaluate(evaluator, &batch, error));
        mis_sobol_evaluator_combine(evaluator, log_abs + first, sign);
    }
    return MIS_OK;
}
