#include "cubature/boxes/zeros.h"

#include "cubature/boxes/culprit.h"
#include "cubature/boxes/cut.h"
#include "cubature/boxes/root.h"

#include <float.h>

/* A divisor that may fall by exp(this) is approached on a logarithmic side, as a pole is. */
static const double POLE_DIP = 30;

/* An oblique ridge gets a coordinate of its own when its exponent varies by this much, since
 * halving would double the boxes along it at each step. */
static const double SHARP_RIDGE = 3e3;

/* A ridge across one axis gets one when its side is this share of the coordinate, so that doubles
 * would soon be too coarse. */
static const double CROWDED = 1e-3;

/* A level set is a graph over the other axes if its least change along one is this share of its
 * greatest along any. */
static const double GRAPH_SHARE = 0.1;

/* A level's side is linear if its values lie within exp(+-this). */
static const double LINEAR_LOG = 100;

/* A root is kept this many of its roundings from the end of a side. */
static const double SLIVER = 8;

/* A logarithmic side is halved down to this width before a jump on it becomes a level. */
static const double NARROW_LOG = 0.5;

/* The axes are cut if a level's range over them is this many times its range on the box. */
static const double LOOSE_AXES = 4;

/* What is known of the zeros that make a function rough. */
typedef struct {
    uint32_t instruction;
    bool pole;        /* or as good as one */
    bool needed;      /* no box that holds them can be smooth, however small */
    double sharpness; /* by how much an exponent or a divisor varies across them */
} rough_zeros;

/* The parts lie below and above a jump, which rounding may have moved so far. */
static bool mark_jump(size_t i, double rounding, mis_box parts[2])
{
    parts[0].jumps[i][1] = parts[1].jumps[i][0] = rounding < FLT_MAX ? (float)rounding : 0;
    return true;
}

/* A linear side that holds a zero is cut there, and then made logarithmic if that is a pole. */
static bool split_at_zero(const mis_box *box, size_t i, bool pole, double reach, mis_box parts[2])
{
    const mis_side *side = &box->sides[i];
    if (!mis_side_ends_at_zero(side)) {
        mis_side sides[2];
        mis_side_cut(side, 0, sides);
        return mis_box_replace_side(box, i, sides, parts);
    }
    return pole && mis_box_split_side(box, i, INFINITY, reach, parts);
}

static bool is_graph(const mis_box *box, const mis_level_bounds *bounds, const mis_interval *axes)
{
    double least = 0;
    double greatest = 0;
    for (size_t k = 0; k < box->dimension; k++) {
        const double width = mis_greatest(mis_interval_width(axes[k]), 1e-300);
        least = mis_greatest(least, mis_times(mis_interval_mignitude(bounds->gradient[k]), width));
        greatest =
            mis_greatest(greatest, mis_times(mis_interval_magnitude(bounds->gradient[k]), width));
    }
    return least > 0 && least >= GRAPH_SHARE * greatest;
}

static bool is_too_wide(const mis_box *box, const mis_level *level)
{
    bool wide = false;
    for (size_t k = 0; k < box->dimension; k++) {
        wide |= (level->axes >> k & 1) != 0 && mis_side_is_wide(&box->sides[k]) &&
                mis_side_breadth(&box->sides[k]) > MIS_NARROW_BREADTH;
    }
    return wide;
}

/* The axis along which a level changes most. */
static size_t steepest_axis(const mis_box *box, const mis_level_bounds *bounds,
                            const mis_interval *axes)
{
    size_t best = 0;
    double most = 0;
    for (size_t k = 0; k < box->dimension; k++) {
        const double change = mis_level_change(bounds, axes, k);
        best = change > most ? k : best;
        most = mis_greatest(change, most);
    }
    return best;
}

/* The rounding error of a level that is a graph, at about its zeros. */
static double rounding_at_zero(const mis_box *box, const mis_level *level)
{
    mis_interval axes[MIS_BOX_AXES];
    double x[MIS_BOX_AXES] = {0};
    mis_box_axes(box, axes);
    for (size_t k = 0; k < box->dimension; k++) {
        x[k] = mis_side_value(&box->sides[k], mis_side_origin(&box->sides[k]));
    }
    const mis_level_bounds bounds = mis_level_enclose(level, axes);
    const size_t k = steepest_axis(box, &bounds, axes);
    const double root =
        mis_level_solve(level, 0, x, k, axes[k], bounds.gradient[k].lower > 0 ? 1 : -1);
    x[k] = mis_interval_clamp(root, axes[k]);
    return mis_level_tangent(level, x, k).rounding;
}

/* MIS_MODEL_PARAMETERS if every side is in use. */
static size_t free_side(const mis_box *box)
{
    size_t slot = box->dimension;
    while (slot < MIS_MODEL_PARAMETERS && box->levels[slot] != NULL) {
        slot++;
    }
    return slot;
}

/* The two parts have the level as a coordinate: one its negative values, and one its positive. */
static bool add_level(const mis_box *box, const mis_level *level, const mis_model *model,
                      const rough_zeros *zeros, double reach, mis_box parts[2])
{
    const size_t slot = free_side(box);
    if (slot == MIS_MODEL_PARAMETERS) {
        return false;
    }
    const double log_size =
        model->logarithmic ? model->range.upper : log(mis_interval_magnitude(model->range));
    const double top = mis_least(log_size + 1, 64 * reach);
    mis_side sides[2] = {{{-reach, top}, -1}, {{-reach, top}, 1}};
    if (!zeros->pole && fabs(log_size) < LINEAR_LOG) {
        sides[0] = (mis_side){{-exp(top), 0}, 0};
        sides[1] = (mis_side){{0, exp(top)}, 0};
    }
    mis_box cut = *box;
    cut.levels[slot] = level;
    cut.jumps[slot][0] = cut.jumps[slot][1] = 0;
    const int8_t sign = mis_model_sign(model);
    if (sign != 0 && sides[0].sign == 0) { /* one part would be empty, and the other the whole */
        cut.sides[slot] = sides[sign > 0];
        return mis_box_split_side(&cut, slot, 2 * MIS_STEEP_VARIATION, reach, parts);
    }
    return top > -reach && mis_box_replace_side(&cut, slot, sides, parts) &&
           mark_jump(slot, zeros->needed ? rounding_at_zero(box, level) : 0, parts);
}

/* A jump or a kink in a function of one coordinate needs only a cut at its root. If rounding has
 * left the root beside an end, a sliver that holds it is cut off. */
static bool split_at_root(const mis_box *box, size_t i, const mis_level *function, mis_box parts[2])
{
    const mis_side *side = &box->sides[i];
    const mis_interval values[MIS_BOX_AXES] = {mis_side_values(side)};
    const mis_interval slope = mis_level_enclose(function, values).gradient[0];
    if (side->sign != 0 || mis_interval_holds_zero(slope)) {
        return mis_box_split_side(box, i, 0, 0, parts);
    }
    double x[MIS_BOX_AXES] = {0};
    x[0] = mis_level_solve(function, 0, x, 0, side->t, slope.lower > 0 ? 1 : -1);
    const mis_tangent tangent = mis_level_tangent(function, x, 0);
    const double rounding = tangent.rounding / fabs(tangent.derivative);
    const mis_interval inside = {side->t.lower + SLIVER * rounding,
                                 side->t.upper - SLIVER * rounding};
    mis_side sides[2];
    mis_side_cut(side, mis_interval_clamp(x[0], inside), sides);
    return inside.lower < inside.upper && sides[0].t.upper > side->t.lower &&
           sides[1].t.lower < side->t.upper && mis_box_replace_side(box, i, sides, parts) &&
           mark_jump(i, rounding, parts);
}

/* Where a switch depends on x through one argument, that becomes a coordinate. A strip such as
 * cos(x1 + x2) > 0.999 is then found by halving one side, however thin and oblique it is. */
static bool split_argument(const mis_box *box, const mis_box_enclosure *enclosure,
                           const mis_composition *composition, mis_box parts[2])
{
    const mis_level *inner = composition->inner;
    const size_t slot = free_side(box);
    mis_interval axes[MIS_BOX_AXES];
    mis_box_axes(box, axes);
    const mis_level_bounds bounds = mis_level_enclose(inner, axes);
    const mis_model *model = &enclosure->models[inner->instruction];
    const double width = mis_interval_width(model->range);
    if (slot == MIS_MODEL_PARAMETERS || model->logarithmic || !(width < INFINITY) ||
        !is_graph(box, &bounds, axes)) {
        return false;
    }
    mis_box cut = *box;
    cut.levels[slot] = inner;
    cut.jumps[slot][0] = cut.jumps[slot][1] = 0;
    cut.sides[slot] = (mis_side){mis_interval_add(model->range, (mis_interval){-width, width}), 0};
    return mis_box_split_side(&cut, slot, 0, 0, parts);
}

static rough_zeros find_zeros(const mis_box *box, const mis_box_enclosure *enclosure,
                              const mis_model *weighed, mis_roughness rough)
{
    const mis_model *culprit = &enclosure->models[rough.culprit];
    if (rough.cause == MIS_ROUGH_VARIATION) {
        const bool in_sum = weighed->rough.size >= rough.size;
        const bool step = in_sum && !culprit->logarithmic && mis_model_sign(culprit) == 0;
        return (rough_zeros){
            step ? rough.culprit : mis_culprit_ridge(box, enclosure, rough.culprit, in_sum), false,
            false, mis_model_largest_variation(&enclosure->offsets, culprit)};
    }
    mis_model room;
    const double dip = mis_model_as_logarithm(&enclosure->offsets, culprit, &room)->dip;
    const bool pole = rough.cause == MIS_ROUGH_POLE && dip > POLE_DIP;
    return (rough_zeros){mis_culprit_zero(box, enclosure, rough.culprit), pole, dip == INFINITY,
                         exp(dip)};
}

static bool split_at_level(mis_arena *arena, const mis_box *box, const mis_box_enclosure *enclosure,
                           const rough_zeros *zeros, double reach, mis_box parts[2])
{
    const mis_level *level =
        zeros->sharpness > SHARP_RIDGE
            ? mis_level_extract(arena, enclosure->program, enclosure->models, zeros->instruction)
            : NULL;
    if (level == NULL || (is_too_wide(box, level) && !(zeros->pole && zeros->needed))) {
        return false;
    }
    const mis_model *model = &enclosure->models[zeros->instruction];
    mis_interval axes[MIS_BOX_AXES];
    mis_box_axes(box, axes);
    const mis_level_bounds bounds = mis_level_enclose(level, axes);
    const bool aligned = (level->axes & (level->axes - 1)) == 0;
    const bool graph = is_graph(box, &bounds, axes);
    mis_composition composition;
    if (zeros->needed && !zeros->pole && mis_level_decompose(arena, level, &composition)) {
        const size_t side =
            mis_box_side_of(box, enclosure->program, composition.inner->instruction);
        const bool narrow = side < MIS_MODEL_PARAMETERS && box->sides[side].sign != 0 &&
                            mis_interval_width(box->sides[side].t) <= NARROW_LOG;
        if (side < MIS_MODEL_PARAMETERS
                ? !narrow && split_at_root(box, side, composition.outer, parts)
                : !graph && split_argument(box, enclosure, &composition, parts)) {
            return true;
        }
    }
    const size_t axis = steepest_axis(box, &bounds, axes);
    if (!graph) { /* the axes may reach far beyond what other levels leave of the box */
        mis_model room;
        const mis_interval range = mis_model_as_plain(&enclosure->offsets, model, &room)->range;
        return zeros->needed && enclosure->offsets.count > box->dimension &&
               mis_interval_width(bounds.range) > LOOSE_AXES * mis_interval_width(range) &&
               mis_box_split_side(box, axis, 0, reach, parts);
    }
    if (aligned && !zeros->needed &&
        mis_interval_width(axes[axis]) > CROWDED * mis_interval_magnitude(axes[axis])) {
        return zeros->pole && mis_box_split_side(box, axis, 0, reach, parts);
    }
    return add_level(box, level, model, zeros, reach, parts);
}

bool mis_box_split_at_zeros(mis_arena *arena, const mis_box *box,
                            const mis_box_enclosure *enclosure, const mis_model *weighed,
                            mis_roughness rough, double reach, mis_box parts[2])
{
    const rough_zeros zeros = find_zeros(box, enclosure, weighed, rough);
    if (zeros.instruction == MIS_NO_INSTRUCTION) {
        return false;
    }
    const size_t side = mis_box_side_of(box, enclosure->program, zeros.instruction);
    if (side < MIS_MODEL_PARAMETERS) {
        return (zeros.needed || zeros.pole) && split_at_zero(box, side, zeros.pole, reach, parts);
    }
    return split_at_level(arena, box, enclosure, &zeros, reach, parts) ||
           (zeros.pole && zeros.needed &&
            mis_box_split_steepest(box, enclosure, &enclosure->models[zeros.instruction], reach,
                                   parts));
}
