#include "cubature/integrand_set.h"

#include "base/buffer.h"

#include <math.h>
#include <string.h>

/* A negative value within exp(this) of the largest positive one is more than rounding. */
static const double ROUNDING = -30;

enum {
    NAMED_MEMBERS = 6,
    STRETCH = 4 /* the fewest nodes that stand for more than a pole */
};

/* Whether doubles can be expected to work at the point. Elsewhere NaN is overflow, not a fault.
 * An oblique boundary is blurred by the rounding of the largest coordinate. */
static bool is_ordinary(const mis_points *points, size_t n)
{
    double largest = 0;
    for (size_t axis = 0; axis < points->dimension; axis++) {
        largest = fmax(largest, fabs(points->x[axis * points->stride + n]));
    }
    for (size_t axis = 0; axis < points->dimension; axis++) {
        const size_t i = axis * points->stride + n;
        const bool crowded = points->anchored != NULL && points->anchored[i].offset.sign != 0 &&
                             points->anchored[i].offset.log_abs < log(largest) - 25;
        if (crowded || fabs(points->x[i]) > 1e15 || fabs(points->x[i]) < 1e-100) {
            return false;
        }
    }
    return true;
}

static void copy_point(const mis_points *points, size_t n, double *x)
{
    for (size_t axis = 0; axis < points->dimension; axis++) {
        x[axis] = points->x[axis * points->stride + n];
    }
}

static mis_status complain(const char *fault, size_t dimension, const double *x, mis_error *error)
{
    mis_arena arena = {0};
    mis_error_set(error, MIS_INVALID, "%s at %s", fault, mis_place_name(&arena, dimension, x));
    mis_arena_clear(&arena);
    return MIS_INVALID;
}

mis_status mis_integrand_set_fail_undefined(const mis_integrand_set *set, bool in_target,
                                            const double *x, mis_error *error)
{
    const char *fault = set->target == NULL ? "the integrand is undefined"
                        : in_target         ? "the target is undefined"
                                            : "g is undefined";
    return complain(fault, set->dimension, x, error);
}

/* A node may chance on a pole, but a whole batch cannot. */
static bool is_infinite_throughout(const mis_points *points, const double *log_u)
{
    bool all = points->count >= STRETCH && points->dimension == 1;
    for (size_t n = 0; n < points->count && all; n++) {
        all = log_u[n] == INFINITY && is_ordinary(points, n);
    }
    return all;
}

/* Turns what is infinite or undefined into zero, or fails. */
static mis_status screen(const mis_integrand_set *set, const mis_points *points, bool in_target,
                         double *log_u, mis_error *error)
{
    if (is_infinite_throughout(points, log_u)) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "a function is infinite, or too large for a logarithm, around x = %.6g",
                        points->x[0]);
    }
    for (size_t n = 0; n < points->count; n++) {
        if (isnan(log_u[n]) && is_ordinary(points, n)) {
            double x[MIS_MAX_PLACE_AXES] = {0};
            copy_point(points, n, x);
            return mis_integrand_set_fail_undefined(set, in_target, x, error);
        }
        log_u[n] = log_u[n] > MIS_LEAST_LOG && log_u[n] < INFINITY ? log_u[n] : -INFINITY;
    }
    return MIS_OK;
}

static mis_status target_at(const mis_integrand_set *set, const mis_points *points, double *log_u,
                            int8_t *sign, mis_extremes *extremes, mis_error *error)
{
    mis_density_evaluate(set->target, points, log_u, sign);
    MIS_TRY(screen(set, points, true, log_u, error));
    for (size_t n = 0; n < points->count; n++) {
        if (sign[n] < 0) {
            if (log_u[n] > extremes->negative) {
                extremes->negative = log_u[n];
                copy_point(points, n, extremes->place);
            }
            log_u[n] = -INFINITY;
            sign[n] = 1;
        }
        extremes->positive = log_u[n] > extremes->positive ? log_u[n] : extremes->positive;
        log_u[n] -= set->log_z;
    }
    return MIS_OK;
}

mis_status mis_integrand_set_u(const mis_integrand_set *set, const mis_points *points,
                               double *log_u, int8_t *sign, mis_extremes *extremes,
                               mis_error *error)
{
    if (set->target != NULL) {
        MIS_TRY(target_at(set, points, log_u, sign, extremes, error));
    } else {
        memset(log_u, 0, points->count * sizeof *log_u);
    }
    if (set->g == NULL) {
        return MIS_OK;
    }
    double log_g[MIS_BATCH];
    mis_density_evaluate(set->g, points, log_g, sign);
    for (size_t n = 0; set->centre.sign != 0 && n < points->count; n++) {
        const mis_number g = {log_g[n], log_g[n] == -INFINITY ? 0 : sign[n]};
        const mis_number centred = mis_number_subtract(g, set->centre);
        log_g[n] = mis_number_log(centred);
        sign[n] = centred.sign < 0 ? -1 : 1;
    }
    for (size_t n = 0; n < points->count; n++) {
        log_u[n] += log_u[n] > -INFINITY ? log_g[n] : 0;
    }
    return screen(set, points, false, log_u, error);
}

mis_status mis_integrand_set_check_sign(const mis_integrand_set *set, const mis_extremes *extremes,
                                        mis_error *error)
{
    if (extremes->negative > extremes->positive + ROUNDING) {
        return complain("the target is negative", set->dimension, extremes->place, error);
    }
    return MIS_OK;
}

static const char *keep(mis_arena *arena, mis_buffer *text)
{
    const char *kept = mis_arena_format(arena, "%s", mis_buffer_text(text));
    mis_buffer_clear(text);
    return kept;
}

const char *mis_mixture_name(mis_arena *arena, const mis_integrand_set *set, mis_mixture_of mixture)
{
    if (mixture.count == set->groups.count && mixture.count > 1) {
        return "the mixture of all the proposals";
    }
    mis_buffer text = {0};
    mis_buffer_format(&text, "%s", mixture.count == 1 ? "proposal" : "the mixture of proposals");
    for (size_t k = 0; k < mixture.count && k < NAMED_MEMBERS; k++) {
        size_t first = mixture.groups[k];
        while (set->groups.group_of[first] != mixture.groups[k]) {
            first++;
        }
        mis_buffer_format(&text, "%s %zu", k > 0 ? "," : "", first + 1);
    }
    mis_buffer_format(&text, "%s", mixture.count > NAMED_MEMBERS ? " and more" : "");
    return keep(arena, &text);
}

const char *mis_place_name(mis_arena *arena, size_t dimension, const double *x)
{
    mis_buffer text = {0};
    mis_buffer_format(&text, "x = %s", dimension > 1 ? "(" : "");
    for (size_t axis = 0; axis < dimension; axis++) {
        mis_buffer_format(&text, "%s%.6g", axis > 0 ? ", " : "", x[axis] + 0.0);
    }
    mis_buffer_format(&text, "%s", dimension > 1 ? ")" : "");
    return keep(arena, &text);
}

mis_finding mis_finding_both(mis_finding first, mis_finding second)
{
    if (first.truth == MIS_YES && second.truth == MIS_YES) {
        return first.evidence != NULL ? first : second;
    }
    const bool firmer =
        first.truth == MIS_UNKNOWN || (first.evidence != NULL && second.evidence == NULL);
    return first.truth == MIS_YES || (second.truth == MIS_NO && firmer) ? second : first;
}

mis_number mis_function_value(const mis_density *function, const double *x)
{
    double copy[MIS_MAX_DIMENSION];
    memcpy(copy, x, function->dimension * sizeof *x);
    const mis_points point = {.count = 1, .dimension = function->dimension, .stride = 1, .x = copy};
    double log_abs = 0;
    int8_t sign = 1;
    mis_density_evaluate(function, &point, &log_abs, &sign);
    return (mis_number){log_abs, log_abs == -INFINITY ? 0 : sign};
}
