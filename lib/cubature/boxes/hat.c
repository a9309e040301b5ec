#include "cubature/boxes/hat.h"

#include "cubature/boxes/chart.h"
#include "cubature/boxes/root.h"

#include <float.h>

/* Coordinates stay within exp(+-this), so that a change of axes leaves them doubles. */
static const double LOG_RANGE = 600;

/* A coordinate must be this many roundings from zero for a point to keep its side of a pole. */
static const double ROUNDINGS = 4;

/* log f <= constant + sum over the layers of slopes[k] (t_k - origin_k) */
typedef struct {
    double constant;
    double slopes[MIS_BOX_AXES];
} plane;

static void choose_layers(mis_hat *hat)
{
    mis_chart chart;
    const bool charted = mis_chart_make(&hat->box, &chart);
    for (size_t k = 0; k < hat->box.dimension; k++) {
        mis_hat_layer *layer = &hat->layers[k];
        layer->axis = (uint8_t)(charted ? chart.layers[k].axis : k);
        layer->lead = (uint8_t)(charted ? chart.layers[k].lead : k);
        layer->direction = (int8_t)(charted ? chart.layers[k].direction : 1);
    }
}

/* Of a layer's lead along its axis. */
static mis_interval lead_slope(const mis_hat *hat, const mis_hat_layer *layer)
{
    if (layer->lead == layer->axis) {
        return mis_interval_point(1);
    }
    mis_interval axes[MIS_BOX_AXES];
    mis_box_axes(&hat->box, axes);
    return mis_level_enclose(hat->box.levels[layer->lead], axes).gradient[layer->axis];
}

/* With G the interval of slopes and s the offsets, G s <= b s + sup (G - b) s for any number b. */
static plane tilted_plane(const mis_hat *hat, const mis_model_box *offsets, const mis_model *log_f)
{
    plane bound = {log_f->centre.upper, {0}};
    for (size_t i = 0; i < offsets->count; i++) {
        const mis_interval s = offsets->offsets[i];
        mis_interval rest = log_f->slope[i];
        for (size_t k = 0; k < hat->box.dimension; k++) {
            const double b = s.lower >= 0   ? rest.upper
                             : s.upper <= 0 ? rest.lower
                                            : rest.lower / 2 + rest.upper / 2;
            if (hat->layers[k].lead == i && isfinite(b)) {
                bound.slopes[k] = b;
                rest = mis_interval_subtract(rest, mis_interval_point(b));
            }
        }
        bound.constant += mis_interval_multiply(rest, s).upper;
    }
    return bound;
}

/* Multiplies a bound on f by one on the volume per unit of the leading parameters. */
static plane with_jacobian(const mis_hat *hat, plane bound)
{
    for (size_t k = 0; k < hat->box.dimension; k++) {
        const mis_side *side = &hat->box.sides[hat->layers[k].lead];
        bound.constant -= log(mis_interval_mignitude(lead_slope(hat, &hat->layers[k])));
        if (side->sign != 0) {
            bound.constant += mis_side_origin(side);
            bound.slopes[k] += 1;
        }
    }
    return bound;
}

/* Lays the hat over a range of each lead. The mean of exp(-c v) for v in (0, 1) is (1 - e^-c)/c. */
static void lay(const plane *bound, const mis_interval *ranges, mis_hat *hat)
{
    double log_volume = 0;
    hat->log_top = bound->constant;
    for (size_t k = 0; k < hat->box.dimension; k++) {
        mis_hat_layer *layer = &hat->layers[k];
        const double width = mis_interval_width(ranges[k]);
        const double slope = bound->slopes[k];
        if (!(width > 0)) {
            hat->log_mass = -INFINITY;
            return;
        }
        layer->start = slope > 0 ? ranges[k].upper : ranges[k].lower;
        layer->step = slope > 0 ? -width : width;
        layer->fall = fabs(slope) * width;
        hat->log_top += slope * (layer->start - mis_side_origin(&hat->box.sides[layer->lead]));
        log_volume += log(layer->fall > 0 ? -expm1(-layer->fall) / fabs(slope) : width);
    }
    hat->log_mass = mis_least(hat->log_top + log_volume, INFINITY);
}

/* The part of a lead's range that doubles can tell from zero and from infinity. */
static mis_interval held_range(const mis_hat *hat, const mis_hat_layer *layer,
                               const double *offsets)
{
    const mis_side *side = &hat->box.sides[layer->lead];
    const double size = layer->lead == layer->axis
                            ? 0
                            : mis_interval_magnitude(mis_side_values(&hat->box.sides[layer->axis]));
    const double least = ROUNDINGS * DBL_EPSILON * (size + offsets[layer->axis]) *
                         mis_interval_magnitude(lead_slope(hat, layer));
    if (side->sign == 0) {
        return mis_interval_magnitude(side->t) > least ? side->t : mis_interval_point(0);
    }
    return (mis_interval){mis_greatest(side->t.lower, mis_greatest(log(least), -LOG_RANGE)),
                          mis_least(side->t.upper, LOG_RANGE)};
}

static void lay_within_doubles(const plane *bound, const double *offsets, mis_hat *hat)
{
    mis_interval whole[MIS_BOX_AXES] = {{0}};
    mis_interval held[MIS_BOX_AXES] = {{0}};
    for (size_t k = 0; k < hat->box.dimension; k++) {
        whole[k] = hat->box.sides[hat->layers[k].lead].t;
        held[k] = held_range(hat, &hat->layers[k], offsets);
    }
    lay(bound, whole, hat);
    const double log_whole = hat->log_mass;
    lay(bound, held, hat);
    hat->log_lost =
        log_whole > hat->log_mass ? log_whole + log(-expm1(hat->log_mass - log_whole)) : -INFINITY;
}

bool mis_hat_make(const mis_box *box, mis_box_enclosure *enclosure, const double *offsets,
                  mis_hat *hat)
{
    *hat = (mis_hat){.box = *box};
    if (!mis_box_enclose(&hat->box, enclosure)) {
        return false;
    }
    const mis_model *f = &enclosure->models[enclosure->program->outputs[0]];
    if (mis_model_is_zero(f)) {
        return false;
    }
    choose_layers(hat);
    mis_model room;
    const mis_model *log_f = mis_model_as_logarithm(&enclosure->offsets, f, &room);
    const plane flat = with_jacobian(hat, (plane){log_f->range.upper, {0}});
    const plane tilted = with_jacobian(hat, tilted_plane(hat, &enclosure->offsets, log_f));
    mis_hat other = *hat;
    lay_within_doubles(&flat, offsets, hat);
    lay_within_doubles(&tilted, offsets, &other);
    if (mis_log_add(other.log_mass, other.log_lost) < mis_log_add(hat->log_mass, hat->log_lost)) {
        *hat = other;
    }
    return true;
}

static bool holds(const mis_side *side, double value)
{
    const double t = mis_side_parameter(side, value);
    return t >= side->t.lower && t <= side->t.upper;
}

double mis_hat_place(const mis_hat *hat, const double *uniforms, double *z)
{
    const mis_box *box = &hat->box;
    bool leads[MIS_MODEL_PARAMETERS] = {false};
    double log_hat = hat->log_top;
    for (size_t k = 0; k < MIS_BOX_AXES; k++) {
        z[k] = k < box->dimension ? mis_side_value(&box->sides[k], mis_side_origin(&box->sides[k]))
                                  : 0;
    }
    for (size_t k = 0; k < box->dimension; k++) {
        const mis_hat_layer *layer = &hat->layers[k];
        const mis_side *side = &box->sides[layer->lead];
        const double fallen = -log1p(uniforms[k] * expm1(-layer->fall));
        const double t =
            layer->start + layer->step * (layer->fall > 0 ? fallen / layer->fall : uniforms[k]);
        log_hat -= fallen + (side->sign != 0 ? t : 0);
        leads[layer->lead] = true;
        z[layer->axis] = mis_side_value(side, t);
        if (layer->lead != layer->axis) {
            const mis_level *level = box->levels[layer->lead];
            const mis_interval along = mis_side_values(&box->sides[layer->axis]);
            z[layer->axis] =
                mis_level_solve(level, z[layer->axis], z, layer->axis, along, layer->direction);
            if (!(z[layer->axis] >= along.lower && z[layer->axis] <= along.upper)) {
                return INFINITY;
            }
            log_hat += log(fabs(mis_level_tangent(level, z, layer->axis).derivative));
        }
    }
    for (size_t i = box->dimension; i < MIS_MODEL_PARAMETERS; i++) {
        if (box->levels[i] != NULL && !leads[i] &&
            !holds(&box->sides[i], mis_level_value(box->levels[i], z))) {
            return INFINITY;
        }
    }
    return log_hat;
}
