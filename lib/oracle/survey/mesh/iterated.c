#include "oracle/survey/mesh/iterated_state.h"

#include "density/window.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const size_t LINE_PANELS = 200000; /* shared among the integrands, in one dimension */
static const size_t LEAF_PANELS = 128; /* more for each leaf of a tree code, which may hold poles */

/* How often a first panel's integrands are evaluated, with the tables and the sums over them. */
static const size_t PANEL_WORK = 200;

/* How far tails and poles are followed on several axes, in log distance. */
static const double NESTED_REACH = 4000;

/* The first pass over several axes only learns the size of each integral. */
static const double PILOT_TOLERANCE = 1e-2;

/* A sketch may take this share of the budget. */
static const double SKETCH_SHARE = 2e-4;

/* The lines share one tolerance, as if about exp(this) of them had errors that count. */
static const double LOG_SHARERS = 2;

static mis_status evaluate_line(mis_integrands *self, const mis_node *nodes, size_t count,
                                double *log_abs, int8_t *sign, mis_error *error)
{
    mis_iterated_mesh *iterated = ((mis_iterated_axis *)self)->iterated;
    MIS_TRY(mis_iterated_mesh_spend(iterated, count, error));
    mis_iterated_batch room;
    const mis_points points = mis_iterated_mesh_points(iterated, nodes, count, &room);
    return mis_monitor_evaluate(&iterated->monitor, &points, log_abs, sign, error);
}

static mis_mesh_options options_for(const mis_iterated_mesh *iterated, size_t axis)
{
    if (iterated->glancing) {
        return (mis_mesh_options){.tolerance = 1, .max_panels = 1, .reach = 1};
    }
    if (iterated->sketching) {
        return (mis_mesh_options){.tolerance = iterated->tolerance,
                                  .max_panels = 100,
                                  .reach = iterated->reach,
                                  .brief = true,
                                  .vagueness = 1e-2};
    }
    if (iterated->dimension == 1) {
        const mis_treecode *tree = iterated->monitor.set->treecode;
        return (mis_mesh_options){.tolerance = iterated->tolerance,
                                  .max_panels = 500 +
                                                LINE_PANELS / (8 + iterated->monitor.cost / 8) +
                                                (tree != NULL ? LEAF_PANELS * tree->leaf_count : 0),
                                  .max_start = 1 + (size_t)mis_iterated_mesh_budget(iterated) /
                                                       (PANEL_WORK * iterated->monitor.cost),
                                  .scout = 40};
    }
    return (mis_mesh_options){.tolerance = iterated->pilot ? PILOT_TOLERANCE : iterated->tolerance,
                              .max_panels = iterated->pilot ? 100 : 400,
                              .scout = axis == 0 && !iterated->pilot ? 5 : 0,
                              .reach = iterated->reach,
                              .brief = true,
                              .log_scales = iterated->axes[axis].log_scales};
}

/* On a line, the marks within the window that bounds allow. Where terms cancel, as two lgamma do in
 * the tail of a model's degrees of freedom, the bounds are vast and leave no window. Those are then
 * set aside. */
static mis_status mark_window(mis_iterated_mesh *iterated, mis_interval seen, mis_stretch *range,
                              mis_error *error)
{
    static const double x[MIS_TABLE_AXES] = {0};
    mis_marker *marker = &iterated->axes[0].marker;
    for (size_t attempt = 0; attempt < 2 && marker->incomplete != NULL; attempt++) {
        iterated->window = mis_iterated_mesh_window(iterated, seen, attempt > 0);
        if (iterated->window.lower < iterated->window.upper) {
            MIS_TRY(mis_marker_range(marker, x, iterated->window, range, error));
        }
    }
    return MIS_OK;
}

/* A function such as sin(x) > 0 cannot list all its jumps, but can those where the mass is. */
static mis_status adapt_axis(mis_iterated_mesh *iterated, size_t axis, mis_error *error)
{
    mis_iterated_axis *state = &iterated->axes[axis];
    const mis_mesh_options options = options_for(iterated, axis);
    double x[MIS_TABLE_AXES] = {0};
    for (size_t k = 0; k < axis; k++) {
        x[k] = iterated->axes[k].node.x;
    }
    mis_stretch range;
    MIS_TRY(mis_marker_range(&state->marker, x, state->marker.range, &range, error));
    const bool windowed =
        state->marker.incomplete != NULL && iterated->dimension == 1 && !iterated->pilot;
    const mis_mesh_options first = windowed ? mis_window_pilot(options) : options;
    MIS_TRY(windowed ? mis_mesh_adapt(state->mesh, &range, &state->base, &first, error)
                     : mis_iterated_mesh_follow(iterated, axis, &range, &options, error));
    if (state->marker.incomplete == NULL || iterated->pilot) {
        return MIS_OK;
    }
    const mis_interval seen = mis_window_seen(state->mesh, MIS_ITERATED_NEGLIGIBLE);
    if (seen.lower > seen.upper && axis > 0) {
        return MIS_OK;
    }
    if (seen.lower < seen.upper) {
        MIS_TRY(iterated->dimension == 1
                    ? mark_window(iterated, seen, &range, error)
                    : mis_marker_range(&state->marker, x, seen, &range, error));
    }
    if (state->marker.incomplete != NULL) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "%s", state->marker.incomplete);
    }
    return mis_iterated_mesh_follow(iterated, axis, &range, &options, error);
}

mis_status mis_iterated_mesh_descend(mis_iterated_mesh *iterated, size_t axis, const mis_node *node,
                                     mis_error *error)
{
    mis_iterated_axis *state = &iterated->axes[axis];
    state->node = *node;
    state->node.log_weight += axis > 0 ? iterated->axes[axis - 1].node.log_weight : 0;
    const double discount = state->node.log_weight + (double)(axis + 1) * LOG_SHARERS;
    for (size_t c = 0; c < state->base.count; c++) {
        iterated->axes[axis + 1].log_scales[c] = iterated->log_totals[c] - discount;
    }
    return adapt_axis(iterated, axis + 1, error);
}

static mis_status evaluate_inner(mis_integrands *self, const mis_node *nodes, size_t count,
                                 double *log_abs, int8_t *sign, mis_error *error)
{
    const mis_iterated_axis *state = (const mis_iterated_axis *)self;
    mis_iterated_mesh *iterated = state->iterated;
    const size_t axis = state->marker.axis;
    for (size_t n = 0; n < count; n++) {
        MIS_TRY(mis_iterated_mesh_descend(iterated, axis, &nodes[n], error));
        const double log_weight = state->node.log_weight;
        for (size_t c = 0; c < self->count; c++) {
            const mis_integral inner = mis_mesh_integral(iterated->axes[axis + 1].mesh, c);
            log_abs[c * count + n] = mis_number_log(inner.value);
            sign[c * count + n] = inner.value.sign < 0 ? -1 : 1;
            if (iterated->pilot) {
                iterated->log_totals[c] =
                    fmax(iterated->log_totals[c], inner.log_mass + log_weight);
            } else if (inner.log_stuck > -INFINITY) {
                iterated->log_stuck[c] =
                    mis_log_add(iterated->log_stuck[c], inner.log_stuck + log_weight);
            }
        }
    }
    return MIS_OK;
}

mis_status mis_iterated_mesh_create(const mis_integrand_set *set,
                                    const mis_monitored_integrand *integrands, size_t count,
                                    mis_iterated_mesh **result, mis_error *error)
{
    mis_iterated_mesh *iterated = calloc(1, sizeof *iterated);
    if (iterated == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    iterated->dimension = set->dimension;
    iterated->reach = NESTED_REACH;
    iterated->log_totals = MIS_NEW(&iterated->arena, double, count);
    iterated->log_stuck = MIS_NEW(&iterated->arena, double, count);
    bool held = mis_monitor_open(&iterated->arena, set, integrands, count, &iterated->monitor,
                                 NULL) == MIS_OK;
    for (size_t axis = 0; held && axis < iterated->dimension; axis++) {
        mis_iterated_axis *state = &iterated->axes[axis];
        *state = (mis_iterated_axis){
            .base = {count, axis + 1 == iterated->dimension ? evaluate_line : evaluate_inner},
            .iterated = iterated,
            .mesh = mis_mesh_create(),
            .marker.axis = axis,
            .log_scales = axis > 0 ? MIS_NEW(&iterated->arena, double, count) : NULL};
        mis_marker_add_set(&state->marker, set, iterated->monitor.needed);
        const mis_guide *guide = iterated->monitor.guide;
        for (size_t k = 0; guide != NULL && k < guide->function_count; k++) {
            mis_marker_add(&state->marker, guide->functions[k], false);
        }
        held = state->mesh != NULL;
    }
    if (!held || iterated->arena.failed) {
        mis_iterated_mesh_free(iterated);
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t c = 0; c < count; c++) {
        iterated->log_totals[c] = iterated->log_stuck[c] = -INFINITY;
    }
    *result = iterated;
    return MIS_OK;
}

void mis_iterated_mesh_free(mis_iterated_mesh *iterated)
{
    if (iterated == NULL) {
        return;
    }
    for (size_t axis = 0; axis < MIS_TABLE_AXES; axis++) {
        mis_mesh_free(iterated->axes[axis].mesh);
        mis_marker_clear(&iterated->axes[axis].marker);
    }
    mis_arena_clear(&iterated->arena);
    free(iterated);
}

mis_status mis_iterated_mesh_adapt(mis_iterated_mesh *iterated, double tolerance, mis_error *error)
{
    iterated->tolerance = tolerance;
    if (iterated->dimension > 1) {
        iterated->pilot = true;
        MIS_TRY(adapt_axis(iterated, 0, error));
        iterated->pilot = false;
        for (size_t c = 0; c < iterated->axes[0].base.count; c++) {
            const double mass = mis_mesh_integral(iterated->axes[0].mesh, c).log_mass;
            iterated->log_totals[c] = fmax(mass, iterated->log_totals[c]);
        }
    }
    MIS_TRY(adapt_axis(iterated, 0, error));
    if (iterated->dimension == 1) {
        MIS_TRY(mis_iterated_mesh_audit_rounding(iterated, error));
    }
    return mis_integrand_set_check_sign(iterated->monitor.set, &iterated->monitor.extremes, error);
}

void mis_iterated_mesh_ration(mis_iterated_mesh *iterated, double share, double reach)
{
    iterated->reach = reach;
    iterated->work = (1 - share) * mis_iterated_mesh_budget(iterated);
}

mis_status mis_iterated_mesh_glance(mis_iterated_mesh *iterated, mis_error *error)
{
    iterated->pilot = iterated->glancing = true;
    MIS_TRY(adapt_axis(iterated, 0, error));
    return mis_integrand_set_check_sign(iterated->monitor.set, &iterated->monitor.extremes, error);
}

mis_status mis_iterated_mesh_sketch(mis_iterated_mesh *iterated, mis_error *error)
{
    iterated->pilot = iterated->sketching = true;
    mis_iterated_mesh_ration(iterated, SKETCH_SHARE, iterated->reach);
    iterated->tolerance = PILOT_TOLERANCE;
    return adapt_axis(iterated, 0, error);
}

const char *mis_iterated_mesh_evidence(const mis_iterated_mesh *iterated)
{
    return iterated->dimension > 1 ? "the mass was sought only by sampling" : iterated->evidence;
}

mis_integral mis_iterated_mesh_integral(const mis_iterated_mesh *iterated, size_t integrand)
{
    mis_integral integral = mis_mesh_integral(iterated->axes[0].mesh, integrand);
    if (iterated->dimension > 1) {
        integral.log_mass = fmax(integral.log_mass, iterated->log_totals[integrand]);
        const double inner = mis_log_add(iterated->log_stuck[integrand],
                                         integral.log_mass + log(iterated->tolerance));
        integral.log_error = mis_log_add(integral.log_error, inner);
        integral.log_stuck = mis_log_add(integral.log_stuck, iterated->log_stuck[integrand]);
    }
    return integral;
}
