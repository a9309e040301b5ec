/* One adaptive mesh for each axis, nested, with the marks of each slice from the function itself.
 */
#include "density/integral.h"

#include "density/window.h"

#include <math.h>
#include <stdio.h>

/* Shares of the integral: what rounding may leave negative, and what quadrature may leave open. */
static const double negative_share = 1e-12;
static const double stuck_share[MIS_INTEGRAL_AXES] = {1e-9, 1e-8, 1e-7};
static const double tolerances[MIS_INTEGRAL_AXES] = {1e-13, 1e-10, 1e-7};

static const double negligible_log_share = -40;

enum {
    ENDLESS_MARKS = 30 /* a search stops short of a list with no end only after more than this */
};

/* A second or two of work. A point with an anchor costs as much as some twenty plain ones. */
static const size_t most_work[MIS_INTEGRAL_AXES] = {SIZE_MAX, 40000000, 200000000};
static const size_t anchored_work = 20;

typedef struct {
    const mis_density *function;
    mis_mesh *meshes[MIS_INTEGRAL_AXES];
    mis_node fixed[MIS_INTEGRAL_AXES];
    mis_interval box[MIS_INTEGRAL_AXES];
    size_t work;
    size_t most_work;
    double log_stuck;    /* the most that one slice left open, weighted */
    double log_negative; /* likewise, the largest negative value */
    mis_node negative[MIS_INTEGRAL_AXES];
} integration;

typedef struct {
    mis_integrands base;
    integration *whole;
    size_t axis;
    double log_weight; /* of the nodes on the axes before */
} slice;

double mis_integral_tolerance(size_t dimension)
{
    return tolerances[dimension - 1];
}

void mis_integral_evaluate(const mis_density *function, const mis_node *fixed,
                           const mis_node *nodes, size_t count, double *log_abs, int8_t *sign)
{
    double x[MIS_INTEGRAL_AXES * MIS_MESH_BATCH];
    mis_anchored anchored[MIS_INTEGRAL_AXES * MIS_MESH_BATCH];
    mis_points points = {count, function->dimension, count, x, NULL};
    for (size_t axis = 0; axis < function->dimension; axis++) {
        for (size_t n = 0; n < count; n++) {
            const mis_node *node = axis + 1 < function->dimension ? &fixed[axis] : &nodes[n];
            points.x[axis * count + n] = node->x;
            anchored[axis * count + n] = (mis_anchored){node->anchor, node->offset};
            points.anchored = node->offset.sign != 0 ? anchored : points.anchored;
        }
    }
    mis_density_evaluate(function, &points, log_abs, sign);
}

static mis_status refuse_at(size_t dimension, const mis_node *point, const char *fault,
                            mis_error *error)
{
    char place[32 * MIS_INTEGRAL_AXES] = "";
    for (size_t axis = 0, used = 0; axis < dimension; axis++) {
        used += (size_t)snprintf(place + used, sizeof place - used, "%s%.6g", axis > 0 ? ", " : "",
                                 point[axis].x);
    }
    return MIS_FAIL(error, MIS_INVALID,
                    dimension == 1 ? "it is %s at x = %s" : "it is %s at x = (%s)", fault, place);
}

/* Hard by a pole, or very far out, a formula may come to inf - inf where its limit is sound. */
static bool is_ordinary(const mis_node *point, size_t dimension)
{
    bool ordinary = true;
    for (size_t axis = 0; axis < dimension; axis++) {
        const double size = fabs(point[axis].x);
        ordinary &=
            size < 1e100 && fabs(point[axis].x - point[axis].anchor) > 1e-12 * size + 1e-100;
    }
    return ordinary;
}

static mis_status evaluate_function(const slice *self, const mis_node *nodes, size_t count,
                                    double *log_abs, int8_t *sign, mis_error *error)
{
    integration *whole = self->whole;
    const size_t dimension = whole->function->dimension;
    bool anchored = nodes[count / 2].offset.sign != 0;
    for (size_t axis = 0; axis < self->axis; axis++) {
        anchored |= whole->fixed[axis].offset.sign != 0;
    }
    whole->work += count * (anchored ? anchored_work : 1);
    if (whole->work > whole->most_work) {
        return MIS_FAIL(error, MIS_LIMIT,
                        "its integral may be infinite, for it does not settle within the limit on "
                        "work; cut it with a domain");
    }
    mis_integral_evaluate(whole->function, whole->fixed, nodes, count, log_abs, sign);
    for (size_t n = 0; n < count; n++) {
        whole->fixed[self->axis] = nodes[n];
        if (isnan(log_abs[n]) && is_ordinary(whole->fixed, dimension)) {
            return refuse_at(dimension, whole->fixed, "undefined", error);
        }
        const double log_share = log_abs[n] + nodes[n].log_weight + self->log_weight;
        if (sign[n] < 0 && log_share > whole->log_negative) {
            whole->log_negative = log_share;
            for (size_t axis = 0; axis < dimension; axis++) {
                whole->negative[axis] = whole->fixed[axis];
            }
        }
        sign[n] = 1;
    }
    return MIS_OK;
}

static mis_status integrate(integration *whole, size_t axis, double log_weight, double *log_mass,
                            mis_error *error);

static mis_status evaluate(mis_integrands *integrands, const mis_node *nodes, size_t count,
                           double *log_abs, int8_t *sign, mis_error *error)
{
    const slice *self = (const slice *)integrands;
    integration *whole = self->whole;
    if (self->axis + 1 == whole->function->dimension) {
        return evaluate_function(self, nodes, count, log_abs, sign, error);
    }
    const mis_interval range = whole->box[self->axis];
    for (size_t n = 0; n < count; n++) {
        whole->fixed[self->axis] = nodes[n];
        whole->box[self->axis] = (mis_interval){nodes[n].x, nodes[n].x};
        MIS_TRY(integrate(whole, self->axis + 1, self->log_weight + nodes[n].log_weight,
                          &log_abs[n], error));
    }
    whole->box[self->axis] = range;
    return MIS_OK;
}

static mis_status adapt(slice *self, const mis_landmarks *landmarks, mis_error *error)
{
    static const mis_mark_kind kinds[] = {[MIS_LANDMARK_PEAK] = MIS_MARK_PEAK,
                                          [MIS_LANDMARK_BREAK] = MIS_MARK_BREAK,
                                          [MIS_LANDMARK_SINGULAR] = MIS_MARK_SINGULAR};
    const integration *whole = self->whole;
    mis_mark *marks = MIS_NEW(landmarks->arena, mis_mark, landmarks->count);
    if (landmarks->arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < landmarks->count; k++) {
        const mis_landmark landmark = landmarks->items[k];
        marks[k] = (mis_mark){kinds[landmark.kind], landmark.at, landmark.width};
    }
    const size_t dimension = whole->function->dimension;
    const mis_interval ends = whole->box[self->axis];
    const mis_stretch range = {ends.lower, ends.upper, marks, landmarks->count};
    const mis_mesh_options options = {.tolerance = tolerances[dimension - 1],
                                      .scout = dimension == 1 ? 40 : 0,
                                      .max_panels = dimension == 1 ? 0 : 300,
                                      .reach = dimension == 1 ? 0 : 300,
                                      .brief = dimension == MIS_INTEGRAL_AXES};
    return mis_mesh_adapt(whole->meshes[self->axis], &range, &self->base, &options, error);
}

typedef struct {
    mis_envelope base;
    const mis_density *function;
    double log_mass;
} own_envelope;

static double log_bound(const mis_envelope *envelope, mis_interval stretch)
{
    const own_envelope *self = (const own_envelope *)envelope;
    return mis_density_bounds(self->function, &stretch).upper - self->log_mass;
}

/* A mesh can follow the zeros of a wave that were not listed, but not its jumps or sharp peaks. */
static bool needs_every_mark(const mis_landmarks *landmarks)
{
    size_t marks = 0;
    for (size_t k = 0; k < landmarks->count; k++) {
        marks += landmarks->items[k].kind != MIS_LANDMARK_SINGULAR;
    }
    return marks > ENDLESS_MARKS;
}

/* An endless list of landmarks can be completed once it is known where the mass lies. */
static mis_status adapt_in_window(slice *self, mis_landmarks *landmarks, mis_error *error)
{
    integration *whole = self->whole;
    const mis_interval seen = mis_window_seen(whole->meshes[0], negligible_log_share);
    if (!(seen.lower < seen.upper)) {
        return MIS_OK;
    }
    const own_envelope envelope = {
        {log_bound}, whole->function, mis_mesh_integral(whole->meshes[0], 0).log_mass};
    bool sampled = false;
    const mis_interval window =
        mis_window_bound(&envelope.base, seen, negligible_log_share, false, &sampled);
    landmarks->incomplete = NULL;
    mis_density_landmarks_within(whole->function, 0, &window, landmarks);
    if (landmarks->incomplete != NULL && needs_every_mark(landmarks)) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "its integral is unknown, for %s; cut it with a domain",
                        landmarks->incomplete);
    }
    if (!sampled && needs_every_mark(landmarks)) { /* so it cannot go past the last of them */
        whole->box[0] = (mis_interval){fmax(whole->box[0].lower, window.lower),
                                       fmin(whole->box[0].upper, window.upper)};
    }
    return adapt(self, landmarks, error);
}

static mis_status integrate(integration *whole, size_t axis, double log_weight, double *log_mass,
                            mis_error *error)
{
    slice self = {{1, evaluate}, whole, axis, log_weight};
    mis_arena arena = {0};
    mis_landmarks landmarks = {.arena = &arena};
    if (axis == 0) {
        mis_density_landmarks(whole->function, axis, &landmarks);
    } else {
        mis_density_landmarks_within(whole->function, axis, whole->box, &landmarks);
    }
    mis_status status = adapt(&self, &landmarks, error);
    if (status == MIS_OK && landmarks.incomplete != NULL && whole->function->dimension == 1) {
        status = adapt_in_window(&self, &landmarks, error);
    }
    mis_arena_clear(&arena);
    MIS_TRY(status);
    const mis_integral integral = mis_mesh_integral(whole->meshes[axis], 0);
    *log_mass = mis_number_log(integral.value);
    whole->log_stuck = fmax(whole->log_stuck, integral.log_stuck + log_weight);
    return MIS_OK;
}

static mis_status check_end(const mis_density *function, mis_approach end, mis_error *error)
{
    const mis_asymptote asymptote = mis_density_asymptote(function, end);
    if (mis_asymptote_integrable(&asymptote, end) != MIS_NO) {
        return MIS_OK;
    }
    return MIS_FAIL(error, MIS_INVALID, "its integral is infinite %s x = %g%s",
                    isinf(end.at) ? "towards" : "at", end.at,
                    isinf(end.at) ? "; cut it with between(a, b) or a domain" : "");
}

/* Quadrature cannot tell a divergent integral from a large one. */
static mis_status check_convergence(const mis_density *function, mis_error *error)
{
    MIS_TRY(check_end(function, (mis_approach){INFINITY, -1}, error));
    MIS_TRY(check_end(function, (mis_approach){-INFINITY, 1}, error));
    mis_arena arena = {0};
    mis_landmarks landmarks = {.arena = &arena};
    mis_density_landmarks(function, 0, &landmarks);
    mis_status status = MIS_OK;
    for (size_t k = 0; status == MIS_OK && k < 2 * landmarks.count; k++) {
        if (landmarks.items[k / 2].kind == MIS_LANDMARK_SINGULAR) {
            status = check_end(
                function, (mis_approach){landmarks.items[k / 2].at, k % 2 == 0 ? 1 : -1}, error);
        }
    }
    mis_arena_clear(&arena);
    return status;
}

static mis_status judge(const integration *whole, double log_mass, mis_error *error)
{
    const size_t dimension = whole->function->dimension;
    if (log_mass == -INFINITY) {
        return MIS_FAIL(error, MIS_INVALID, "its integral is zero");
    }
    if (whole->log_negative > log_mass + log(negative_share)) {
        return refuse_at(dimension, whole->negative, "negative", error);
    }
    if (!isfinite(log_mass) || whole->log_stuck > log_mass + log(stuck_share[dimension - 1])) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "its integral does not settle, and %.1g of it stays open: it may be "
                        "infinite, or oscillate in a slow tail; cut it with a domain",
                        fmin(1, exp(whole->log_stuck - log_mass)));
    }
    return MIS_OK;
}

mis_status mis_integral_find(const mis_density *function, mis_mesh *mesh, double *log_mass,
                             mis_error *error)
{
    const size_t dimension = function->dimension;
    if (dimension == 0 || dimension > MIS_INTEGRAL_AXES) {
        return MIS_FAIL(error, MIS_LIMIT,
                        "a plain formula in %zu variables cannot be scaled to integrate to 1, for "
                        "the limit is %d; use families, product(...), factors in at most three "
                        "neighbouring variables each, or a normal times a function of at most "
                        "three linear forms",
                        dimension, MIS_INTEGRAL_AXES);
    }
    integration whole = {.function = function,
                         .meshes = {mesh},
                         .most_work = most_work[dimension - 1],
                         .log_stuck = -INFINITY,
                         .log_negative = -INFINITY};
    mis_status status = dimension == 1 ? check_convergence(function, error) : MIS_OK;
    for (size_t axis = 0; status == MIS_OK && axis < dimension; axis++) {
        whole.box[axis] = mis_density_support(function, axis);
        if (!(whole.box[axis].lower < whole.box[axis].upper)) {
            status = MIS_FAIL(error, MIS_INVALID, "its integral is zero");
        } else if (axis > 0 && (whole.meshes[axis] = mis_mesh_create()) == NULL) {
            status = MIS_FAIL_MEMORY(error);
        }
    }
    if (status == MIS_OK) {
        status = integrate(&whole, 0, 0, log_mass, error);
    }
    for (size_t axis = 1; axis < dimension; axis++) {
        mis_mesh_free(whole.meshes[axis]);
    }
    MIS_TRY(status);
    return judge(&whole, *log_mass, error);
}
