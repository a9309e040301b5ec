#include "density/callback.h"

#include "density/declaration.h"

#include <float.h>
#include <math.h>

/* A callback is not asked about points beyond this, where its squares would overflow. */
static const double farthest = 1e60;

/* Only the leading term of an exponential tail is declared. Widening its rate by this much, both
 * ways, leaves a tie between two such tails undecided. */
static const double rate_margin = 1e-9;

struct mis_stream {
    mis_random *random;
};

typedef struct {
    mis_density density;
    mis_function function; /* with arrays of its own, and a support for every axis */
} callback;

double mis_stream_uniform(mis_stream *stream)
{
    return stream != NULL ? mis_random_uniform(stream->random) : NAN;
}

double mis_stream_normal(mis_stream *stream)
{
    return stream != NULL ? mis_random_normal(stream->random) : NAN;
}

static const mis_function *function_of(const mis_density *density)
{
    return &((const callback *)density)->function;
}

static bool is_inside(const mis_function *function, const mis_points *points, size_t n)
{
    for (size_t axis = 0; axis < points->dimension; axis++) {
        const double lower = function->lower[axis];
        const double upper = function->upper[axis];
        if ((isfinite(lower) && mis_points_distance(points, axis, n, lower).sign < 0) ||
            (isfinite(upper) && mis_points_distance(points, axis, n, upper).sign > 0)) {
            return false;
        }
    }
    return true;
}

static double log_in_tail(const mis_function *function, mis_number x, int8_t *sign)
{
    const mis_tail *tail = x.sign < 0 ? &function->left : &function->right;
    const double edge = x.sign * farthest;
    const double log_edge = mis_function_log(function, &edge, sign);
    const double beyond = tail->power * (x.log_abs - log(farthest));
    return tail->kind == MIS_TAIL_EXPONENTIAL ? log_edge * exp(beyond) : log_edge + beyond;
}

/* A callback takes a double, and next to a breakpoint the point is finer than that. So it is asked
 * at the nearest double on the right side, and the declared order carries it the rest of the way.
 */
static double log_on_line(const mis_function *function, const mis_points *points, size_t n,
                          int8_t *sign)
{
    double x = points->x[n];
    if (fabs(x) > farthest && (x < 0 ? function->left : function->right).kind != MIS_TAIL_UNKNOWN) {
        return log_in_tail(function, mis_points_distance(points, 0, n, 0), sign);
    }
    for (size_t k = 0; k < function->breakpoint_count; k++) {
        const mis_breakpoint *point = &function->breakpoints[k];
        const double least = fmax(2 * DBL_EPSILON * fabs(point->at), 1 / farthest);
        if (point->width == 0 && fabs(x - point->at) < 0x1p30 * least) {
            const mis_number distance = mis_points_distance(points, 0, n, point->at);
            const bool below =
                distance.sign < 0 || (distance.sign == 0 && point->at == function->upper[0]);
            x = point->at + (below ? -1 : 1) * fmax(fabs(x - point->at), least);
            const double rest =
                distance.sign == 0 ? 0 : distance.log_abs - log(fabs(x - point->at));
            return mis_function_log(function, &x, sign) + point->order * rest;
        }
    }
    return mis_function_log(function, &x, sign);
}

static void evaluate(const mis_density *density, const mis_points *points, double *log_abs,
                     int8_t *sign)
{
    const mis_function *function = function_of(density);
    double x[MIS_MAX_DIMENSION];
    for (size_t n = 0; n < points->count; n++) {
        if (!is_inside(function, points, n)) {
            log_abs[n] = -INFINITY;
        } else if (density->dimension == 1) {
            log_abs[n] = log_on_line(function, points, n, &sign[n]);
        } else {
            for (size_t axis = 0; axis < density->dimension; axis++) {
                x[axis] = points->x[axis * points->stride + n];
            }
            log_abs[n] = mis_function_log(function, x, &sign[n]);
        }
    }
}

static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    const mis_function *function = function_of(density);
    mis_stream stream = {random};
    double x[MIS_MAX_DIMENSION];
    for (size_t n = 0; n < points->count; n++) {
        function->sample(&stream, x, function->context);
        for (size_t axis = 0; axis < density->dimension; axis++) {
            points->x[axis * points->stride + n] = x[axis];
        }
    }
}

static mis_interval support(const mis_density *density, size_t axis)
{
    const mis_function *function = function_of(density);
    return (mis_interval){function->lower[axis], function->upper[axis]};
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *marks)
{
    const mis_function *function = function_of(density);
    if (!function->described) {
        marks->incomplete =
            "a callback is not described, so its modes, jumps and poles are unknown";
    }
    mis_landmarks_add(marks, MIS_LANDMARK_BREAK, function->lower[axis], 0);
    mis_landmarks_add(marks, MIS_LANDMARK_BREAK, function->upper[axis], 0);
    for (size_t k = 0; k < function->breakpoint_count; k++) {
        const mis_breakpoint *point = &function->breakpoints[k];
        if (point->axis == axis) {
            mis_landmarks_add(marks,
                              point->width > 0    ? MIS_LANDMARK_PEAK
                              : point->order != 0 ? MIS_LANDMARK_SINGULAR
                                                  : MIS_LANDMARK_BREAK,
                              point->at, point->width);
        }
    }
}

static mis_asymptote tail_asymptote(const mis_tail *tail)
{
    if (tail->kind != MIS_TAIL_EXPONENTIAL) {
        return tail->kind == MIS_TAIL_POWER ? mis_asymptote_order(tail->power)
                                            : mis_asymptote_unknown();
    }
    const mis_asymptote one = mis_asymptote_order(0);
    const double margin = rate_margin * fabs(tail->rate);
    mis_asymptote bounds =
        mis_asymptote_grow(&one, (mis_growth){margin - tail->rate, tail->power, 0});
    bounds.lower =
        mis_asymptote_grow(&one, (mis_growth){-margin - tail->rate, tail->power, 0}).lower;
    bounds.attained = false;
    return bounds;
}

static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    const mis_function *function = function_of(density);
    const bool outside = end.side > 0 ? end.at < function->lower[0] || end.at >= function->upper[0]
                                      : end.at <= function->lower[0] || end.at > function->upper[0];
    if (outside) {
        return mis_asymptote_zero();
    }
    if (!function->described) {
        return mis_asymptote_unknown();
    }
    if (isinf(end.at)) {
        return tail_asymptote(end.at < 0 ? &function->left : &function->right);
    }
    double order = 0;
    for (size_t k = 0; k < function->breakpoint_count; k++) {
        order += function->breakpoints[k].at == end.at ? function->breakpoints[k].order : 0;
    }
    /* The function may be zero all along one side of a jump, as an indicator is. */
    const double beside = end.at + end.side * fmax(1e-30, 0x1p-40 * fabs(end.at));
    int8_t sign = 1;
    const bool zero = order == 0 && mis_function_log(function, &beside, &sign) == -INFINITY;
    return zero ? mis_asymptote_zero() : mis_asymptote_order(-order);
}

static const mis_density_operations operations = {
    .evaluate = evaluate,
    .sample = sample,
    .support = support,
    .landmarks = landmarks,
    .asymptote = asymptote,
};

mis_status mis_density_callback(mis_arena *arena, const mis_function *function, size_t dimension,
                                uint64_t key, const mis_density **density, mis_error *error)
{
    if ((function->log_density == NULL) == (function->value == NULL)) {
        return MIS_FAIL(error, MIS_INVALID, "set exactly one of formula, log_density and value");
    }
    MIS_REQUIRE(error, function->breakpoints != NULL || function->breakpoint_count == 0);
    MIS_REQUIRE(error, (size_t)function->left.kind <= MIS_TAIL_EXPONENTIAL);
    MIS_REQUIRE(error, (size_t)function->right.kind <= MIS_TAIL_EXPONENTIAL);
    callback *made = MIS_NEW(arena, callback, 1);
    double *ends = MIS_NEW(arena, double, 2 * dimension);
    mis_breakpoint *breakpoints = MIS_NEW(arena, mis_breakpoint, function->breakpoint_count);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t axis = 0; axis < dimension; axis++) {
        ends[axis] = function->lower != NULL ? function->lower[axis] : -INFINITY;
        ends[dimension + axis] = function->upper != NULL ? function->upper[axis] : INFINITY;
    }
    for (size_t k = 0; k < function->breakpoint_count; k++) {
        breakpoints[k] = function->breakpoints[k];
    }
    made->density = (mis_density){
        .operations = &operations,
        .dimension = dimension,
        .key = key,
        .normalised = function->normalised,
        .can_sample = function->sample != NULL,
    };
    made->function = *function;
    made->function.lower = ends;
    made->function.upper = ends + dimension;
    made->function.breakpoints = breakpoints;
    *density = &made->density;
    return mis_declaration_check(&made->function, dimension, error);
}
