#include "cubature/boxes/chart.h"

#include "cubature/boxes/root.h"

#include <string.h>

/* No surface may be steeper than this, as a graph over the sides of the box. */
static const double STEEPEST = 50;

/* A level leads its layer if the box is exp(this) times thinner in it than along the axis. */
static const double LEADING_GAIN = 7;

/* Only the lead has values of its own, so any other level must be this thick beside the axis. */
static const double THINNEST = 1e-7;

/* Two surfaces whose heights differ by less than this share of the side are one. */
static const double COINCIDENT = 1e-11;

typedef struct {
    mis_equation base;
    const mis_chart *chart;
    size_t layer;
    const mis_surface *meeting;
    double x[MIS_BOX_AXES];
} meeting_equation;

static double meeting_residual(mis_equation *equation, double at)
{
    meeting_equation *self = (meeting_equation *)equation;
    const mis_chart *chart = self->chart;
    const mis_layer *inner = &chart->layers[self->layer + 1];
    const mis_surface *first = &inner->surfaces[self->meeting->first];
    const mis_surface *second = &inner->surfaces[self->meeting->second];
    self->x[chart->layers[self->layer].axis] = at;
    if (first->kind == MIS_SURFACE_FACE) {
        self->x[inner->axis] = first->value;
        return mis_level_value(chart->box->levels[second->parameter], self->x) - second->value;
    }
    return mis_chart_height(chart, self->layer + 1, self->meeting->first, self->x) -
           mis_chart_height(chart, self->layer + 1, self->meeting->second, self->x);
}

static double residual_at(const mis_chart *chart, size_t layer, const mis_surface *meeting,
                          const double *x)
{
    meeting_equation equation = {{meeting_residual}, chart, layer, meeting, {0}};
    memcpy(equation.x, x, sizeof equation.x);
    return meeting_residual(&equation.base, x[chart->layers[layer].axis]);
}

double mis_chart_height(const mis_chart *chart, size_t layer, size_t surface, const double *x)
{
    const size_t axis = chart->layers[layer].axis;
    const mis_surface *own = &chart->layers[layer].surfaces[surface];
    if (own->kind == MIS_SURFACE_FACE) {
        return own->value;
    }
    if (own->kind == MIS_SURFACE_LEVEL) {
        return mis_level_solve(chart->box->levels[own->parameter], own->value, x, axis,
                               chart->axes[axis], own->direction);
    }
    meeting_equation equation = {{meeting_residual}, chart, layer, own, {0}};
    memcpy(equation.x, x, sizeof equation.x);
    return own->direction != 0
               ? mis_equation_zero(&equation.base, chart->axes[axis], own->direction)
               : meeting_residual(&equation.base, chart->axes[axis].lower);
}

/* How steep the zeros of a function are as a graph along an axis: infinite if they are no graph. */
static double steepness(const mis_chart *chart, const mis_interval *gradient, size_t axis)
{
    double across = 0;
    for (size_t k = 0; k < chart->box->dimension; k++) {
        const double change =
            mis_times(mis_interval_magnitude(gradient[k]), mis_interval_width(chart->axes[k]));
        across = k != axis ? mis_greatest(across, change) : across;
    }
    const double slope = mis_interval_mignitude(gradient[axis]);
    const double along = slope * mis_interval_width(chart->axes[axis]);
    const double bending = mis_interval_magnitude(gradient[axis]) / slope / STEEPEST;
    return slope == 0    ? INFINITY
           : across == 0 ? 0
                         : mis_least(across / along, INFINITY) + mis_least(bending, 1);
}

static void add_bounds(const mis_box *box, size_t i, int8_t direction, mis_layer *layer)
{
    const mis_side *side = &box->sides[i];
    for (size_t end = 0; end < 2; end++) {
        if (box->cuts[i][end]) {
            const double value = mis_side_value(side, end == 0 ? side->t.lower : side->t.upper);
            const int32_t bound = (end == 0 ? -1 : 1) * direction * (side->sign < 0 ? -1 : 1);
            layer->surfaces[layer->count++] = (mis_surface){.kind = MIS_SURFACE_LEVEL,
                                                            .parameter = i,
                                                            .value = value,
                                                            .direction = direction,
                                                            .bound = (int8_t)bound};
        }
    }
}

/* Gives a layer the levels that depend on its axis and on none further in. It returns the steepness
 * of the steepest. */
static double fill_layer(mis_chart *chart, const mis_level_bounds *bounds, size_t index,
                         bool *placed)
{
    const mis_box *box = chart->box;
    mis_layer *layer = &chart->layers[index];
    const mis_interval side = chart->axes[layer->axis];
    layer->lead = layer->axis;
    layer->direction = 1;
    layer->surfaces[0] = (mis_surface){.value = side.lower, .bound = -1};
    layer->surfaces[1] = (mis_surface){.value = side.upper, .bound = 1};
    layer->count = 2;
    double steepest = 0;
    double lead_gain = -INFINITY;
    size_t thin_count = 0;
    for (size_t i = box->dimension; i < MIS_MODEL_PARAMETERS; i++) {
        const mis_interval slope = bounds[i].gradient[layer->axis];
        if (box->levels[i] == NULL || placed[i] || mis_interval_magnitude(slope) == 0) {
            continue;
        }
        const int8_t direction = slope.lower > 0 ? 1 : -1;
        const double log_thickness =
            mis_side_log_length(&box->sides[i]) - log(mis_interval_magnitude(slope));
        const double gain = mis_side_log_length(&box->sides[layer->axis]) - log_thickness;
        const bool thin = log_thickness < log(THINNEST * mis_interval_magnitude(side));
        placed[i] = true;
        thin_count += thin;
        steepest = mis_greatest(steepest, steepness(chart, bounds[i].gradient, layer->axis));
        add_bounds(box, i, direction, layer);
        if (gain > lead_gain && (thin || gain > (box->sides[i].sign != 0 ? 0 : LEADING_GAIN))) {
            lead_gain = gain;
            layer->lead = i;
            layer->direction = direction;
        }
    }
    return thin_count > 1 ? INFINITY : steepest;
}

/* The range and the gradient of the equation of two levels' meeting. A height h has the gradient
 * -(d level/d x) / (d level/d h), and the mean value theorem gives the range. */
static mis_level_bounds enclose_crossing(const mis_chart *chart, const mis_level_bounds *bounds,
                                         const mis_surface *meeting)
{
    const mis_layer *inner = &chart->layers[2];
    const mis_interval *a = bounds[inner->surfaces[meeting->first].parameter].gradient;
    const mis_interval *b = bounds[inner->surfaces[meeting->second].parameter].gradient;
    double x[MIS_BOX_AXES];
    for (size_t k = 0; k < MIS_BOX_AXES; k++) {
        x[k] = chart->axes[k].lower + mis_interval_width(chart->axes[k]) / 2;
    }
    mis_level_bounds result = {.range = mis_interval_point(residual_at(chart, 1, meeting, x))};
    double largest = fabs(result.range.lower);
    for (size_t layer = 0; layer < 2; layer++) {
        const size_t k = chart->layers[layer].axis;
        const double half = mis_interval_width(chart->axes[k]) / 2;
        result.gradient[k] =
            mis_interval_subtract(mis_interval_multiply(b[k], mis_interval_invert(b[inner->axis])),
                                  mis_interval_multiply(a[k], mis_interval_invert(a[inner->axis])));
        result.range = mis_interval_add(
            result.range, mis_interval_multiply(result.gradient[k], (mis_interval){-half, half}));
        x[k] += half * (layer == 0 ? 0.62 : -0.77);
        largest = mis_greatest(fabs(residual_at(chart, 1, meeting, x)), largest);
    }
    if (largest < COINCIDENT * mis_interval_width(chart->axes[inner->axis])) {
        result.range = mis_interval_point(1);
    }
    return result;
}

static mis_level_bounds enclose_meeting(const mis_chart *chart, const mis_level_bounds *bounds,
                                        const mis_surface *meeting)
{
    const mis_layer *inner = &chart->layers[2];
    const mis_surface *first = &inner->surfaces[meeting->first];
    const mis_surface *second = &inner->surfaces[meeting->second];
    if (first->kind != MIS_SURFACE_FACE) {
        return enclose_crossing(chart, bounds, meeting);
    }
    mis_interval face[MIS_BOX_AXES];
    memcpy(face, chart->axes, sizeof face);
    face[inner->axis] = mis_interval_point(first->value);
    mis_level_bounds result = mis_level_enclose(chart->box->levels[second->parameter], face);
    result.range = mis_interval_add(result.range, mis_interval_point(-second->value));
    result.gradient[inner->axis] = mis_interval_point(0);
    return result;
}

/* In three dimensions, the meetings of the innermost bounds are curves over the outer two axes. */
static double add_meetings(mis_chart *chart, const mis_level_bounds *bounds)
{
    const mis_layer *inner = &chart->layers[2];
    mis_layer *middle = &chart->layers[1];
    double steepest = 0;
    for (size_t second = 2; second < inner->count; second++) {
        for (size_t first = 0; first < second; first++) {
            mis_surface meeting = {.kind = MIS_SURFACE_MEETING, .first = first, .second = second};
            if (first >= 2 &&
                inner->surfaces[first].parameter == inner->surfaces[second].parameter) {
                continue;
            }
            const mis_level_bounds own = enclose_meeting(chart, bounds, &meeting);
            const mis_interval slope = own.gradient[middle->axis];
            if (own.range.lower >= 0 || own.range.upper <= 0) {
                continue;
            }
            if (middle->count == MIS_LAYER_SURFACES) {
                return INFINITY;
            }
            if (mis_interval_magnitude(slope) > 0) {
                const double steep = steepness(chart, own.gradient, middle->axis);
                const bool straight =
                    mis_interval_mignitude(slope) > mis_interval_magnitude(slope) / 2;
                meeting.direction = slope.lower > 0 ? 1 : -1;
                steepest = mis_greatest(steepest, straight ? mis_least(steep, 2) : steep);
            }
            middle->surfaces[middle->count++] = meeting;
        }
    }
    return steepest;
}

static double try_order(mis_chart *chart, const mis_level_bounds *bounds, const uint8_t *order)
{
    const size_t dimension = chart->box->dimension;
    bool placed[MIS_MODEL_PARAMETERS] = {false};
    double steepest = 0;
    for (size_t index = dimension; index-- > 0;) {
        chart->layers[index].axis = order[index];
        steepest = mis_greatest(fill_layer(chart, bounds, index, placed), steepest);
    }
    return dimension == 3 && steepest < INFINITY
               ? mis_greatest(add_meetings(chart, bounds), steepest)
               : steepest;
}

bool mis_chart_make(const mis_box *box, mis_chart *chart)
{
    static const uint8_t orders[][MIS_BOX_AXES] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                                   {2, 0, 1}, {1, 2, 0}, {2, 1, 0}};
    mis_level_bounds bounds[MIS_MODEL_PARAMETERS] = {0};
    chart->box = box;
    mis_box_axes(box, chart->axes);
    for (size_t i = box->dimension; i < MIS_MODEL_PARAMETERS; i++) {
        if (box->levels[i] != NULL) {
            bounds[i] = mis_level_enclose(box->levels[i], chart->axes);
        }
    }
    size_t best = 0;
    double least = INFINITY;
    for (size_t k = 0; k < (box->dimension == 3 ? 6 : box->dimension) && least > 0; k++) {
        const double steepest = try_order(chart, bounds, orders[k]);
        best = steepest < least ? k : best;
        least = mis_least(steepest, least);
    }
    return least < STEEPEST && try_order(chart, bounds, orders[best]) < STEEPEST;
}
