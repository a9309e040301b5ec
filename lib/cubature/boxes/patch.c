#include "cubature/boxes/patch.h"

#include "cubature/boxes/root.h"

#include <float.h>
#include <gsl/gsl_sort.h>
#include <string.h>

enum {
    GRID = 16,     /* the outermost axis is searched for meetings between this many steps */
    MAX_CUTS = 96, /* of that axis */
    CLOSER_LOOKS = 24
};

/* Beyond exp(+-this), a coordinate is handed on as its logarithm. */
static const double EXTREME = 300;

/* The parameter of a layer's lead where its axis has a given value. */
static double lead_at(const mis_chart *chart, const mis_layer *layer, double height,
                      const double *x)
{
    const mis_side *side = &chart->box->sides[layer->lead];
    double value = height;
    if (layer->lead != layer->axis) {
        double at[MIS_BOX_AXES];
        memcpy(at, x, sizeof at);
        at[layer->axis] = mis_interval_clamp(height, chart->axes[layer->axis]);
        value = mis_level_tangent(chart->box->levels[layer->lead], at, layer->axis).value;
    }
    return mis_interval_clamp(mis_side_parameter(side, value), side->t);
}

/* The range of a layer's lead between its bounds, and between two of its cuts in rising order. */
static mis_interval range_of(const mis_chart *chart, size_t index, size_t segment, const double *x)
{
    const mis_layer *layer = &chart->layers[index];
    const mis_side *side = &chart->box->sides[layer->lead];
    const int32_t direction = layer->direction * (side->sign < 0 ? -1 : 1);
    mis_interval range = side->t;
    double cuts[MIS_LAYER_SURFACES];
    size_t count = 0;
    for (size_t k = layer->lead == layer->axis ? 2 : 0; k < layer->count; k++) {
        const mis_surface *surface = &layer->surfaces[k];
        if ((surface->kind == MIS_SURFACE_LEVEL && surface->parameter == layer->lead) ||
            (surface->kind == MIS_SURFACE_MEETING && surface->direction == 0)) {
            continue;
        }
        const double t = lead_at(chart, layer, mis_chart_height(chart, index, k, x), x);
        if (surface->bound == 0) {
            cuts[count++] = t;
        } else if (surface->bound * direction < 0) {
            range.lower = mis_greatest(t, range.lower);
        } else {
            range.upper = mis_least(t, range.upper);
        }
    }
    gsl_sort(cuts, 1, count);
    if (segment > count) {
        return mis_interval_point(range.lower);
    }
    range.lower = segment > 0 ? mis_greatest(cuts[segment - 1], range.lower) : range.lower;
    range.upper = segment < count ? mis_least(cuts[segment], range.upper) : range.upper;
    return range.lower < range.upper ? range
                                     : mis_interval_point(mis_interval_clamp(range.lower, side->t));
}

/* Sets a layer's axis from its lead's parameter, and gives log |d axis/d parameter|. */
static double place(const mis_chart *chart, const mis_layer *layer, double t, double *x)
{
    const mis_side *side = &chart->box->sides[layer->lead];
    const double value = mis_side_value(side, t);
    const double log_scale = side->sign != 0 ? t : 0;
    if (layer->lead == layer->axis) {
        x[layer->axis] = value;
        return log_scale;
    }
    const mis_level *level = chart->box->levels[layer->lead];
    const mis_interval along = chart->axes[layer->axis];
    x[layer->axis] = mis_interval_clamp(
        mis_level_solve(level, value, x, layer->axis, along, layer->direction), along);
    return log_scale - log(fabs(mis_level_tangent(level, x, layer->axis).derivative));
}

/* The gap between two surfaces of the second layer, along the outermost lead. With first = second
 * it is the residual of a meeting that has no height. */
typedef struct {
    mis_equation base;
    const mis_chart *chart;
    size_t first;
    size_t second;
    double height; /* of `second`, at the last call */
    size_t count;
    double cuts[MAX_CUTS + 2];
} gap_equation;

static double gap_residual(mis_equation *equation, double t)
{
    gap_equation *self = (gap_equation *)equation;
    double x[MIS_BOX_AXES] = {0};
    place(self->chart, &self->chart->layers[0], t, x);
    self->height = mis_chart_height(self->chart, 1, self->second, x);
    return self->first == self->second
               ? self->height
               : self->height - mis_chart_height(self->chart, 1, self->first, x);
}

static void add_cut(gap_equation *gap, mis_interval bracket, double at_lower, double at_upper)
{
    const double t = mis_equation_solve(&gap->base, bracket, at_lower, at_upper);
    const mis_interval side = gap->chart->axes[gap->chart->layers[1].axis];
    const double margin = 1e-6 * mis_interval_width(side);
    gap_residual(&gap->base, t);
    const bool inside = gap->height > side.lower - margin && gap->height < side.upper + margin;
    if (inside || gap->first < 2 || gap->first == gap->second) {
        gap->cuts[gap->count < MAX_CUTS ? gap->count : MAX_CUTS] = t;
        gap->count++;
    }
}

/* Three gaps of one sign, of which the middle is the least, may hide two meetings. They are halved
 * for as long as the parabola through them comes near zero. */
static void look_closer(gap_equation *gap, const double *t, const double *values)
{
    double at[5] = {t[0], 0, t[1], 0, t[2]};
    double v[5] = {values[0], 0, values[1], 0, values[2]};
    for (size_t look = 0; look < CLOSER_LOOKS; look++) {
        if (!(fabs(v[0] + v[4] - 2 * v[2]) > fabs(v[2]))) {
            return;
        }
        size_t least = 2;
        for (size_t k = 1; k < 5; k += 2) {
            at[k] = (at[k - 1] + at[k + 1]) / 2;
            v[k] = gap_residual(&gap->base, at[k]);
            if ((v[k] < 0) != (v[2] < 0)) {
                add_cut(gap, (mis_interval){at[k - 1], at[k]}, v[k - 1], v[k]);
                add_cut(gap, (mis_interval){at[k], at[k + 1]}, v[k], v[k + 1]);
                return;
            }
            least = fabs(v[k]) < fabs(v[least]) ? k : least;
        }
        const size_t centre = fabs(v[0]) < fabs(v[least])   ? 1
                              : fabs(v[4]) < fabs(v[least]) ? 3
                                                            : least;
        const double kept[2][3] = {{at[centre - 1], at[centre], at[centre + 1]},
                                   {v[centre - 1], v[centre], v[centre + 1]}};
        for (size_t k = 0; k < 3; k++) {
            at[2 * k] = kept[0][k];
            v[2 * k] = kept[1][k];
        }
    }
}

static void find_meetings(gap_equation *gap, const double *t, const double *values)
{
    for (size_t n = 0; n < GRID; n++) {
        if ((values[n] < 0) != (values[n + 1] < 0)) {
            add_cut(gap, (mis_interval){t[n], t[n + 1]}, values[n], values[n + 1]);
        } else if (n > 0 && (values[n - 1] < 0) == (values[n] < 0) &&
                   (n == 1 || fabs(values[n]) <= fabs(values[n - 1])) &&
                   (n == GRID - 1 || fabs(values[n]) < fabs(values[n + 1]))) {
            look_closer(gap, t + n - 1, values + n - 1);
        }
    }
}

static bool is_flat(const mis_surface *surface)
{
    return surface->kind == MIS_SURFACE_MEETING && surface->direction == 0;
}

static bool may_meet(const mis_surface *first, const mis_surface *second)
{
    if (first == second || is_flat(first) || is_flat(second)) {
        return first == second && is_flat(first);
    }
    return first->kind != MIS_SURFACE_LEVEL || second->kind != MIS_SURFACE_LEVEL ||
           first->parameter != second->parameter;
}

/* The ends of the outermost range, and between them the places where the next layer has a kink. */
static void cut_outermost(gap_equation *gap, mis_interval range)
{
    const mis_layer *next = &gap->chart->layers[1];
    double t[GRID + 1];
    double heights[MIS_LAYER_SURFACES][GRID + 1];
    gap->cuts[gap->count++] = range.lower;
    gap->cuts[gap->count++] = range.upper;
    for (size_t n = 0; n <= GRID && next->count > 2; n++) {
        double x[MIS_BOX_AXES] = {0};
        t[n] = n < GRID ? range.lower + mis_interval_width(range) * (double)n / GRID : range.upper;
        place(gap->chart, &gap->chart->layers[0], t[n], x);
        for (size_t k = 0; k < next->count; k++) {
            heights[k][n] = mis_chart_height(gap->chart, 1, k, x);
        }
    }
    for (gap->second = 2; gap->second < next->count; gap->second++) {
        for (gap->first = 0; gap->first <= gap->second; gap->first++) {
            double values[GRID + 1];
            for (size_t n = 0; n <= GRID; n++) {
                values[n] = heights[gap->second][n] -
                            (gap->first < gap->second ? heights[gap->first][n] : 0);
            }
            if (may_meet(&next->surfaces[gap->first], &next->surfaces[gap->second])) {
                find_meetings(gap, t, values);
            }
        }
    }
}

static bool is_empty(const mis_chart *chart, const mis_patch *patch)
{
    for (int32_t k = 1; k < 6; k += 2) {
        double x[MIS_BOX_AXES] = {0};
        mis_interval range = patch->ranges[0];
        for (size_t index = 1; index < chart->box->dimension && range.lower < range.upper;
             index++) {
            place(chart, &chart->layers[index - 1], range.lower + mis_interval_width(range) * k / 6,
                  x);
            range = range_of(chart, index, index == 1 ? patch->segment : 0, x);
        }
        if (range.lower < range.upper) {
            return false;
        }
    }
    return true;
}

bool mis_chart_patches(const mis_chart *chart, mis_patch *patches, size_t *count)
{
    const double origin[MIS_BOX_AXES] = {0};
    gap_equation gap = {.base = {gap_residual}, .chart = chart};
    cut_outermost(&gap, range_of(chart, 0, 0, origin));
    if (gap.count > MAX_CUTS) {
        return false;
    }
    gsl_sort(gap.cuts, 1, gap.count);
    size_t segments = 1;
    for (size_t k = 0; k < chart->layers[1].count; k++) {
        const mis_surface *surface = &chart->layers[1].surfaces[k];
        segments += surface->bound == 0 && !is_flat(surface);
    }
    *count = 0;
    for (size_t k = 1; k < gap.count; k++) {
        mis_patch patch = {0, {{gap.cuts[k - 1], gap.cuts[k]}, {0, 1}, {0, 1}}};
        for (; patch.segment < segments; patch.segment++) {
            if (is_empty(chart, &patch)) {
                continue;
            }
            if (*count == MIS_CHART_PATCHES) {
                return false;
            }
            patches[(*count)++] = patch;
        }
    }
    return true;
}

bool mis_patch_nodes_open(mis_arena *arena, size_t dimension, mis_patch_nodes *nodes)
{
    const size_t most = dimension < 3 ? MIS_PATCH_NODES / MIS_RULE_ORDERS : MIS_PATCH_NODES;
    *nodes = (mis_patch_nodes){
        .points = {.stride = most, .x = MIS_NEW(arena, double, most *MIS_MODEL_PARAMETERS)},
        .log_weight = MIS_NEW(arena, double, most),
        .anchors = MIS_NEW(arena, mis_anchored, most * MIS_MODEL_PARAMETERS)};
    return !arena->failed;
}

/* A walk over the nodes of a patch, from the outermost layer in. */
typedef struct {
    const mis_chart *chart;
    const mis_patch *patch;
    const mis_rules *rules;
    const uint8_t *orders;
    mis_patch_nodes *nodes;
    double x[MIS_BOX_AXES];
    mis_interval insides[MIS_BOX_AXES];
    double t[MIS_MODEL_PARAMETERS]; /* of the sides that lead */
    bool leads[MIS_MODEL_PARAMETERS];
} node_walk;

/* A level that does not lead is computed, and kept inside its side, so that rounding cannot put a
 * node that is next to a pole on the wrong side of another surface there. */
static double given_value(const node_walk *walk, size_t i)
{
    const mis_side *side = &walk->chart->box->sides[i];
    if (walk->leads[i]) {
        return mis_side_value(side, walk->t[i]);
    }
    const mis_interval values = mis_side_values(side);
    return mis_interval_clamp(mis_level_value(walk->chart->box->levels[i], walk->x),
                              (mis_interval){values.lower + DBL_MIN, values.upper - DBL_MIN});
}

static void write_node(node_walk *walk, double log_weight)
{
    mis_patch_nodes *nodes = walk->nodes;
    mis_points *points = &nodes->points;
    const mis_box *box = walk->chart->box;
    const size_t n = points->count++;
    nodes->log_weight[n] = log_weight;
    for (size_t k = 0; k < points->dimension; k++) {
        const size_t i = k < box->dimension ? k : nodes->givens[k - box->dimension];
        points->x[k * points->stride + n] = k < box->dimension
                                                ? mis_interval_clamp(walk->x[k], walk->insides[k])
                                                : given_value(walk, i);
        if (points->anchored != NULL) {
            const bool extreme =
                walk->leads[i] && box->sides[i].sign != 0 && fabs(walk->t[i]) > EXTREME;
            points->anchored[k * points->stride + n] =
                (mis_anchored){0, {walk->t[i], extreme ? box->sides[i].sign : 0}};
        }
    }
}

static void walk_layer(node_walk *walk, size_t index, double log_weight)
{
    const mis_chart *chart = walk->chart;
    const mis_layer *layer = &chart->layers[index];
    mis_interval range = walk->patch->ranges[index];
    if (index > 0) {
        const mis_interval whole =
            range_of(chart, index, index == 1 ? walk->patch->segment : 0, walk->x);
        range = mis_interval_add(mis_interval_point(whole.lower),
                                 mis_interval_scale(range, mis_interval_width(whole)));
    }
    const mis_rule *rule = &walk->rules->of[walk->orders[index]];
    const double width = mis_interval_width(range);
    log_weight += log(width);
    for (size_t k = 0; k < walk->orders[index]; k++) {
        const double t = walk->t[layer->lead] = range.lower + width * rule->at[k];
        const double own = log_weight + rule->log_weight[k] + place(chart, layer, t, walk->x);
        if (index + 1 < MIS_BOX_AXES && index + 1 < chart->box->dimension) {
            walk_layer(walk, index + 1, own);
        } else {
            write_node(walk, own < INFINITY ? own : -INFINITY);
        }
    }
}

/* A node that rounded onto a face would fail a condition that holds all through the box. */
static mis_interval inside_of(mis_interval axis)
{
    const mis_interval inside = {
        axis.lower + mis_greatest(2 * DBL_EPSILON * fabs(axis.lower), DBL_MIN),
        axis.upper - mis_greatest(2 * DBL_EPSILON * fabs(axis.upper), DBL_MIN)};
    return inside.lower < inside.upper ? inside : axis;
}

void mis_patch_fill(const mis_chart *chart, const mis_patch *patch, const mis_rules *rules,
                    const uint8_t *orders, double log_scale, mis_patch_nodes *nodes)
{
    const mis_box *box = chart->box;
    node_walk walk = {
        .chart = chart, .patch = patch, .rules = rules, .orders = orders, .nodes = nodes};
    bool extreme = false;
    bool near_pole = false;
    for (size_t index = 0; index < box->dimension; index++) {
        const size_t lead = chart->layers[index].lead;
        const mis_side *side = &box->sides[lead];
        walk.insides[index] = inside_of(chart->axes[index]);
        walk.leads[lead] = true;
        extreme |= side->sign != 0 && mis_interval_magnitude(side->t) > EXTREME;
        near_pole |= side->sign != 0 && lead >= box->dimension;
    }
    nodes->given_count = 0;
    for (size_t i = box->dimension; i < MIS_MODEL_PARAMETERS; i++) {
        if (box->levels[i] != NULL && (walk.leads[i] || near_pole)) {
            nodes->givens[nodes->given_count++] = i;
        }
    }
    nodes->points.count = 0;
    nodes->points.dimension = box->dimension + nodes->given_count;
    nodes->points.anchored = extreme ? nodes->anchors : NULL;
    walk_layer(&walk, 0, log_scale);
}
