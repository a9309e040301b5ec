#include "oracle/survey/mesh/nest_state.h"

#include "density/window.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* By dimension, in the units of mis_watcher.cost, each of which takes a few nanoseconds. */
static const double MAX_WORK[MIS_SCENE_AXES] = {2e10, 1e10, 1e10};
static const size_t LINE_PANELS = 200000; /* shared among the integrands, in one dimension */
static const size_t LEAF_PANELS = 128; /* more for each leaf of a tree code, which may hold poles */

/* How often a first panel's integrands are evaluated, with the tables and the sums over them. */
static const size_t PANEL_WORK = 200;

/* How far tails and poles are followed on several axes, in log distance. */
static const double NESTED_REACH = 4000;

/* Anchored points are slow. On several axes, an offset above this share of its anchor keeps enough
 * digits without one. */
static const double ROOMY = 2e-6;

/* The first pass over several axes only learns the size of each integral. */
static const double PILOT_TOLERANCE = 1e-2;

/* A sketch may take this share of the budget. */
static const double SKETCH_SHARE = 2e-4;

/* The lines share one tolerance, as if about exp(this) of them had errors that count. */
static const double LOG_SHARERS = 2;

bool mis_nest_needs_anchor(const mis_nest *nest, const mis_node *node)
{
    const double distance = fabs(node->x - node->anchor);
    const bool roomy = distance > ROOMY * fabs(node->anchor) + 1e-100 && distance < 1e100;
    return node->offset.sign != 0 && (nest->dimension == 1 || !roomy);
}

mis_points mis_nest_points(const mis_nest *nest, const mis_node *nodes, size_t count,
                           mis_nest_batch *room)
{
    mis_points points = {count, nest->dimension, count, room->x, NULL};
    for (size_t axis = 0, i = 0; axis < nest->dimension; axis++) {
        for (size_t n = 0; n < count; n++, i++) {
            const mis_node *node = axis + 1 < nest->dimension ? &nest->axes[axis].node : &nodes[n];
            room->x[i] = node->x;
            if (node->offset.sign != 0 && mis_nest_needs_anchor(nest, node)) {
                if (points.anchored == NULL) {
                    points.anchored =
                        memset(room->anchored, 0, count * nest->dimension * sizeof(mis_anchored));
                }
                room->anchored[i] = (mis_anchored){node->anchor, node->offset};
            }
        }
    }
    return points;
}

static mis_status evaluate_line(mis_integrands *self, const mis_node *nodes, size_t count,
                                double *log_abs, int8_t *sign, mis_error *error)
{
    mis_nest *nest = ((mis_nest_axis *)self)->nest;
    nest->work += (double)(count * nest->watcher.cost);
    if (nest->work + nest->watcher.sum_work > MAX_WORK[nest->dimension - 1]) {
        return MIS_FAIL(error, MIS_LIMIT, "the quadrature did not settle within its budget");
    }
    mis_nest_batch room;
    const mis_points points = mis_nest_points(nest, nodes, count, &room);
    return mis_watcher_evaluate(&nest->watcher, &points, log_abs, sign, error);
}

static mis_mesh_options options_for(const mis_nest *nest, size_t axis)
{
    if (nest->glancing) {
        return (mis_mesh_options){.tolerance = 1, .max_panels = 1, .reach = 1};
    }
    if (nest->sketching) {
        return (mis_mesh_options){.tolerance = nest->tolerance,
                                  .max_panels = 100,
                                  .reach = nest->reach,
                                  .brief = true,
                                  .vagueness = 1e-2};
    }
    if (nest->dimension == 1) {
        const mis_treecode *tree = nest->watcher.scene->treecode;
        return (mis_mesh_options){.tolerance = nest->tolerance,
                                  .max_panels = 500 + LINE_PANELS / (8 + nest->watcher.cost / 8) +
                                                (tree != NULL ? LEAF_PANELS * tree->leaf_count : 0),
                                  .max_start =
                                      1 + (size_t)MAX_WORK[0] / (PANEL_WORK * nest->watcher.cost),
                                  .scout = 40};
    }
    return (mis_mesh_options){.tolerance = nest->pilot ? PILOT_TOLERANCE : nest->tolerance,
                              .max_panels = nest->pilot ? 100 : 400,
                              .scout = axis == 0 && !nest->pilot ? 5 : 0,
                              .reach = nest->reach,
                              .brief = true,
                              .log_scales = nest->axes[axis].log_scales};
}

/* A function such as sin(x) > 0 cannot list all its jumps, but can those where the mass is. */
static mis_status adapt_axis(mis_nest *nest, size_t axis, mis_error *error)
{
    mis_nest_axis *state = &nest->axes[axis];
    const mis_mesh_options options = options_for(nest, axis);
    double x[MIS_SCENE_AXES] = {0};
    for (size_t k = 0; k < axis; k++) {
        x[k] = nest->axes[k].node.x;
    }
    mis_stretch range;
    MIS_TRY(mis_marker_range(&state->marker, x, state->marker.range, &range, error));
    const bool windowed = state->marker.doubt != NULL && nest->dimension == 1 && !nest->pilot;
    const mis_mesh_options first = windowed ? mis_window_pilot(options) : options;
    MIS_TRY(mis_mesh_adapt(state->mesh, &range, &state->base, &first, error));
    if (state->marker.doubt == NULL || nest->pilot) {
        return MIS_OK;
    }
    mis_interval window = mis_window_seen(state->mesh, MIS_NEST_NEGLIGIBLE);
    if (nest->dimension == 1 && window.lower < window.upper) {
        window = nest->window = mis_nest_window(nest, window);
    }
    if (window.lower > window.upper && axis > 0) {
        return MIS_OK;
    }
    if (window.lower < window.upper) {
        MIS_TRY(mis_marker_range(&state->marker, x, window, &range, error));
    }
    if (state->marker.doubt != NULL) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "%s", state->marker.doubt);
    }
    return mis_mesh_adapt(state->mesh, &range, &state->base, &options, error);
}

mis_status mis_nest_descend(mis_nest *nest, size_t axis, const mis_node *node, mis_error *error)
{
    mis_nest_axis *state = &nest->axes[axis];
    state->node = *node;
    state->node.log_weight += axis > 0 ? nest->axes[axis - 1].node.log_weight : 0;
    const double discount = state->node.log_weight + (double)(axis + 1) * LOG_SHARERS;
    for (size_t c = 0; c < state->base.count; c++) {
        nest->axes[axis + 1].log_scales[c] = nest->log_totals[c] - discount;
    }
    return adapt_axis(nest, axis + 1, error);
}

static mis_status evaluate_inner(mis_integrands *self, const mis_node *nodes, size_t count,
                                 double *log_abs, int8_t *sign, mis_error *error)
{
    const mis_nest_axis *state = (const mis_nest_axis *)self;
    mis_nest *nest = state->nest;
    const size_t axis = state->marker.axis;
    for (size_t n = 0; n < count; n++) {
        MIS_TRY(mis_nest_descend(nest, axis, &nodes[n], error));
        const double log_weight = state->node.log_weight;
        for (size_t c = 0; c < self->count; c++) {
            const mis_integral inner = mis_mesh_integral(nest->axes[axis + 1].mesh, c);
            log_abs[c * count + n] = mis_number_log(inner.value);
            sign[c * count + n] = inner.value.sign < 0 ? -1 : 1;
            if (nest->pilot) {
                nest->log_totals[c] = fmax(nest->log_totals[c], inner.log_mass + log_weight);
            } else if (inner.log_stuck > -INFINITY) {
                nest->log_stuck[c] = mis_log_add(nest->log_stuck[c], inner.log_stuck + log_weight);
            }
        }
    }
    return MIS_OK;
}

mis_status mis_nest_create(const mis_scene *scene, const mis_watch *watches, size_t count,
                           mis_nest **result, mis_error *error)
{
    mis_nest *nest = calloc(1, sizeof *nest);
    if (nest == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    nest->dimension = scene->dimension;
    nest->reach = NESTED_REACH;
    nest->log_totals = MIS_NEW(&nest->arena, double, count);
    nest->log_stuck = MIS_NEW(&nest->arena, double, count);
    bool held =
        mis_watcher_open(&nest->arena, scene, watches, count, &nest->watcher, NULL) == MIS_OK;
    for (size_t axis = 0; held && axis < nest->dimension; axis++) {
        mis_nest_axis *state = &nest->axes[axis];
        *state = (mis_nest_axis){
            .base = {count, axis + 1 == nest->dimension ? evaluate_line : evaluate_inner},
            .nest = nest,
            .mesh = mis_mesh_create(),
            .marker.axis = axis,
            .log_scales = axis > 0 ? MIS_NEW(&nest->arena, double, count) : NULL};
        mis_marker_add_scene(&state->marker, scene, nest->watcher.needed);
        held = state->mesh != NULL;
    }
    if (!held || nest->arena.failed) {
        mis_nest_free(nest);
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t c = 0; c < count; c++) {
        nest->log_totals[c] = nest->log_stuck[c] = -INFINITY;
    }
    *result = nest;
    return MIS_OK;
}

void mis_nest_free(mis_nest *nest)
{
    if (nest == NULL) {
        return;
    }
    for (size_t axis = 0; axis < MIS_SCENE_AXES; axis++) {
        mis_mesh_free(nest->axes[axis].mesh);
        mis_marker_clear(&nest->axes[axis].marker);
    }
    mis_arena_clear(&nest->arena);
    free(nest);
}

mis_status mis_nest_adapt(mis_nest *nest, double tolerance, mis_error *error)
{
    nest->tolerance = tolerance;
    if (nest->dimension > 1) {
        nest->pilot = true;
        MIS_TRY(adapt_axis(nest, 0, error));
        nest->pilot = false;
        for (size_t c = 0; c < nest->axes[0].base.count; c++) {
            const double mass = mis_mesh_integral(nest->axes[0].mesh, c).log_mass;
            nest->log_totals[c] = fmax(mass, nest->log_totals[c]);
        }
    }
    MIS_TRY(adapt_axis(nest, 0, error));
    if (nest->dimension == 1) {
        MIS_TRY(mis_nest_audit_rounding(nest, error));
    }
    return mis_scene_check_sign(nest->watcher.scene, &nest->watcher.extremes, error);
}

void mis_nest_ration(mis_nest *nest, double share, double reach)
{
    nest->reach = reach;
    nest->work = (1 - share) * MAX_WORK[nest->dimension - 1];
}

mis_status mis_nest_glance(mis_nest *nest, mis_error *error)
{
    nest->pilot = nest->glancing = true;
    MIS_TRY(adapt_axis(nest, 0, error));
    return mis_scene_check_sign(nest->watcher.scene, &nest->watcher.extremes, error);
}

mis_status mis_nest_sketch(mis_nest *nest, mis_error *error)
{
    nest->pilot = nest->sketching = true;
    mis_nest_ration(nest, SKETCH_SHARE, nest->reach);
    nest->tolerance = PILOT_TOLERANCE;
    return adapt_axis(nest, 0, error);
}

const char *mis_nest_evidence(const mis_nest *nest)
{
    return nest->dimension > 1 ? "the mass was sought only by sampling" : nest->evidence;
}

mis_integral mis_nest_integral(const mis_nest *nest, size_t watch)
{
    mis_integral integral = mis_mesh_integral(nest->axes[0].mesh, watch);
    if (nest->dimension > 1) {
        integral.log_mass = fmax(integral.log_mass, nest->log_totals[watch]);
        const double inner =
            mis_log_add(nest->log_stuck[watch], integral.log_mass + log(nest->tolerance));
        integral.log_error = mis_log_add(integral.log_error, inner);
        integral.log_stuck = mis_log_add(integral.log_stuck, nest->log_stuck[watch]);
    }
    return integral;
}
