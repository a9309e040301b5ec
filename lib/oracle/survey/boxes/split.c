#include "oracle/survey/boxes/split.h"

#include "oracle/survey/boxes/culprit.h"
#include "oracle/survey/boxes/root.h"

#include <float.h>

/* The most by which the logarithm of a whole integrand may vary along a side. It is more than a
 * term of a sum may, since the estimate of a rule's error is then of that very variation. */
static const double WHOLE_VARIATION = 64;

/* A divisor that may fall by exp(this) is approached on a logarithmic side, as a pole is. */
static const double POLE_DIP = 30;

/* An oblique ridge gets a coordinate of its own when its exponent varies by this much, since
 * halving would double the boxes along it at each step. */
static const double SHARP_RIDGE = 3e3;

/* A ridge across one axis gets one when its side is this share of the coordinate, so that doubles
 * would soon be too coarse. */
static const double CROWDED = 1e-3;

/* A side that ends at the zero of so steep a function is cut at this share, and not in half. For a
 * steeper one still, it is made logarithmic. */
static const double STEEP = 1e6;
static const double STEEP_SHARE = 1.0 / 256;
static const double STEEPEST = 1e30;

/* A level set is a graph over the other axes if its least change along one is this share of its
 * greatest along any. */
static const double GRAPH_SHARE = 0.1;

/* A wide side is cut until it is this share of its depth, before ridges are sought along it. */
static const double DEPTH_SHARE = 0.3;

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

mis_roughness mis_box_roughness(const mis_box_enclosure *enclosure, const mis_model *weighed)
{
    mis_roughness rough = mis_roughness_add(weighed->rough, enclosure->boundary);
    if (rough.size < 1 &&
        mis_model_largest_variation(&enclosure->offsets, weighed) > WHOLE_VARIATION) {
        rough = (mis_roughness){1, MIS_ROUGH_VARIATION, weighed->source};
    }
    rough.size = mis_least(rough.size, 1);
    return rough;
}

static bool replace_side(const mis_box *box, size_t i, const mis_side sides[2], mis_box parts[2])
{
    for (size_t k = 0; k < 2; k++) {
        parts[k] = *box;
        parts[k].sides[i] = sides[k];
        parts[k].cuts[i][0] = parts[k].cuts[i][1] = true;
        for (size_t end = 0; end < 2; end++) {
            const bool kept = end == 0 ? sides[k].t.lower == box->sides[i].t.lower
                                       : sides[k].t.upper == box->sides[i].t.upper;
            parts[k].jumps[i][end] = kept ? box->jumps[i][end] : 0;
        }
    }
    return true;
}

/* The parts lie below and above a jump, which rounding may have moved so far. */
static bool mark_jump(size_t i, double rounding, mis_box parts[2])
{
    parts[0].jumps[i][1] = parts[1].jumps[i][0] = rounding < FLT_MAX ? (float)rounding : 0;
    return true;
}

static bool has_end_at_zero(const mis_side *side)
{
    return side->sign == 0 && (side->t.lower == 0 || side->t.upper == 0);
}

static bool split_side(const mis_box *box, size_t i, double variation, double reach,
                       mis_box parts[2])
{
    const mis_side *side = &box->sides[i];
    mis_side sides[2];
    if (has_end_at_zero(side) && variation > STEEPEST) {
        const mis_side whole = mis_side_logarithmic(side, reach);
        return mis_side_split(&whole, sides) && replace_side(box, i, sides, parts);
    }
    if (has_end_at_zero(side) && variation > STEEP) {
        sides[0] = (mis_side){mis_interval_scale(side->t, STEEP_SHARE), 0};
        sides[1] = mis_side_logarithmic(side, reach);
        sides[1].t.lower = sides[1].t.upper + log(STEEP_SHARE);
        return replace_side(box, i, sides, parts);
    }
    return mis_side_split(side, sides) && replace_side(box, i, sides, parts);
}

/* How far a side is from being narrow, in its own terms. */
static double breadth(const mis_side *side)
{
    const double size = side->sign != 0 ? mis_greatest(mis_interval_mignitude(side->t), 2)
                                        : mis_interval_magnitude(side->t);
    return mis_interval_width(side->t) / size;
}

/* Cuts the side along which a model varies most. */
static bool split_steepest(const mis_box *box, const mis_box_enclosure *enclosure,
                           const mis_model *model, double reach, mis_box parts[2])
{
    size_t best = 0;
    double most = -1;
    for (size_t i = 0; i < enclosure->offsets.count; i++) {
        const double variation = mis_model_variation(&enclosure->offsets, model, i);
        const bool used = i < box->dimension || box->levels[i] != NULL;
        if (used && (variation > most ||
                     (variation == most && breadth(&box->sides[i]) > breadth(&box->sides[best])))) {
            best = i;
            most = variation;
        }
    }
    return split_side(box, best, most, reach, parts);
}

/* Wide sides are cut in turn, so that they reach each depth together. */
static bool split_wide(const mis_box *box, const mis_box_enclosure *enclosure,
                       const mis_model *weighed, mis_box parts[2])
{
    size_t best = 0;
    double most = 0;
    for (size_t i = 0; i < enclosure->offsets.count; i++) {
        const mis_side *side = &box->sides[i];
        const bool used = i < box->dimension || box->levels[i] != NULL;
        if (used && mis_side_is_wide(side) && breadth(side) > most &&
            mis_model_variation(&enclosure->offsets, weighed, i) > MIS_SMOOTH_VARIATION) {
            best = i;
            most = breadth(side);
        }
    }
    return most > DEPTH_SHARE && split_side(box, best, 0, 0, parts);
}

/* An edge such as x2 < x1^2 may run into a pole or a tail. The part of the box that it leaves then
 * shrinks along another axis too, which enclosures see only if that is logarithmic. */
static bool split_beside_edge(const mis_box *box, const mis_box_enclosure *enclosure,
                              const mis_model *weighed, double reach, mis_box parts[2])
{
    bool edged = weighed->switches;
    bool deep = false;
    size_t linear = MIS_BOX_AXES;
    for (size_t i = 0; i < enclosure->offsets.count; i++) {
        const mis_side *side = &box->sides[i];
        if (i < box->dimension) {
            deep |= mis_side_is_wide(side) && mis_interval_mignitude(side->t) > POLE_DIP;
            linear = has_end_at_zero(side) ? i : linear;
        } else {
            edged |= box->levels[i] != NULL;
        }
    }
    return edged && deep && linear < MIS_BOX_AXES &&
           mis_box_integral_bound(enclosure, weighed) > LINEAR_LOG &&
           split_side(box, linear, INFINITY, reach, parts);
}

/* A linear side that holds a zero is cut there, and then made logarithmic if that is a pole. */
static bool split_at_zero(const mis_box *box, size_t i, bool pole, double reach, mis_box parts[2])
{
    const mis_side *side = &box->sides[i];
    if (!has_end_at_zero(side)) {
        mis_side sides[2];
        mis_side_cut(side, 0, sides);
        return replace_side(box, i, sides, parts);
    }
    return pole && split_side(box, i, INFINITY, reach, parts);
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

/* Whether the values of a curved level at the corners reach into its side. If not, a loose
 * enclosure may be all that keeps the box from being empty. A very small or a wide box passes. */
static bool is_attained(const mis_box *box, size_t i)
{
    const mis_level *level = box->levels[i];
    const mis_interval side = mis_side_values(&box->sides[i]);
    mis_interval axes[MIS_BOX_AXES];
    mis_box_axes(box, axes);
    bool above = false;
    bool below = false;
    bool small = true;
    for (size_t corner = 0; corner < (size_t)1 << box->dimension; corner++) {
        double x[MIS_BOX_AXES] = {0};
        for (size_t k = 0; k < box->dimension; k++) {
            x[k] = (corner >> k & 1) != 0 ? axes[k].upper : axes[k].lower;
            if ((level->axes >> k & 1) != 0 && mis_side_is_wide(&box->sides[k])) {
                return true;
            }
            small &= (level->axes >> k & 1) == 0 || breadth(&box->sides[k]) < CROWDED * CROWDED;
        }
        const double value = mis_level_tangent(level, x, 0).value;
        above |= !(value < side.lower);
        below |= !(value > side.upper);
    }
    return small || (above && below);
}

static bool is_too_wide(const mis_box *box, const mis_level *level)
{
    bool wide = false;
    for (size_t k = 0; k < box->dimension; k++) {
        wide |= (level->axes >> k & 1) != 0 && mis_side_is_wide(&box->sides[k]) &&
                breadth(&box->sides[k]) > DEPTH_SHARE;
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
        const double change =
            mis_times(mis_interval_magnitude(bounds->gradient[k]), mis_interval_width(axes[k]));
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
    x[k] = mis_least(mis_greatest(root, axes[k].lower), axes[k].upper);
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
        return split_side(&cut, slot, 2 * STEEP, reach, parts);
    }
    return top > -reach && replace_side(&cut, slot, sides, parts) &&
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
        return split_side(box, i, 0, 0, parts);
    }
    double x[MIS_BOX_AXES] = {0};
    x[0] = mis_level_solve(function, 0, x, 0, side->t, slope.lower > 0 ? 1 : -1);
    const mis_tangent tangent = mis_level_tangent(function, x, 0);
    const double rounding = tangent.rounding / fabs(tangent.derivative);
    const mis_interval inside = {side->t.lower + SLIVER * rounding,
                                 side->t.upper - SLIVER * rounding};
    mis_side sides[2];
    mis_side_cut(side, mis_least(mis_greatest(x[0], inside.lower), inside.upper), sides);
    return inside.lower < inside.upper && sides[0].t.upper > side->t.lower &&
           sides[1].t.lower < side->t.upper && replace_side(box, i, sides, parts) &&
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
    return split_side(&cut, slot, 0, 0, parts);
}

static rough_zeros find_zeros(const mis_box *box, const mis_box_enclosure *enclosure,
                              const mis_model *weighed)
{
    const mis_roughness rough = mis_box_roughness(enclosure, weighed);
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
               split_side(box, axis, 0, reach, parts);
    }
    if (aligned && !zeros->needed &&
        mis_interval_width(axes[axis]) > CROWDED * mis_interval_magnitude(axes[axis])) {
        return zeros->pole && split_side(box, axis, 0, reach, parts);
    }
    return add_level(box, level, model, zeros, reach, parts);
}

static bool split_at_zeros(mis_arena *arena, const mis_box *box, const mis_box_enclosure *enclosure,
                           const mis_model *weighed, double reach, mis_box parts[2])
{
    const rough_zeros zeros = find_zeros(box, enclosure, weighed);
    if (zeros.instruction == MIS_NO_INSTRUCTION) {
        return false;
    }
    const size_t side = mis_box_side_of(box, enclosure->program, zeros.instruction);
    if (side < MIS_MODEL_PARAMETERS) {
        return (zeros.needed || zeros.pole) && split_at_zero(box, side, zeros.pole, reach, parts);
    }
    return split_at_level(arena, box, enclosure, &zeros, reach, parts) ||
           (zeros.pole && zeros.needed &&
            split_steepest(box, enclosure, &enclosure->models[zeros.instruction], reach, parts));
}

bool mis_box_split(mis_arena *arena, const mis_box *box, const mis_box_enclosure *enclosure,
                   const mis_model *weighed, double reach, mis_box parts[2])
{
    const mis_roughness rough = mis_box_roughness(enclosure, weighed);
    for (size_t i = box->dimension; i < MIS_MODEL_PARAMETERS; i++) {
        if (box->levels[i] != NULL && !box->levels[i]->affine && !is_attained(box, i) &&
            mis_box_split_levels(box, parts)) {
            return true;
        }
    }
    if ((rough.size > 0 && split_at_zeros(arena, box, enclosure, weighed, reach, parts)) ||
        split_beside_edge(box, enclosure, weighed, reach, parts) ||
        split_wide(box, enclosure, weighed, parts)) {
        return true;
    }
    const double variation = mis_model_largest_variation(&enclosure->offsets, weighed);
    const bool as_a_whole =
        variation > WHOLE_VARIATION && (variation < INFINITY || rough.cause == MIS_ROUGH_VARIATION);
    const mis_model *model =
        as_a_whole || rough.size == 0 ? weighed : &enclosure->models[rough.culprit];
    return split_steepest(box, enclosure, model, reach, parts);
}

bool mis_box_split_levels(const mis_box *box, mis_box parts[2])
{
    mis_interval axes[MIS_BOX_AXES];
    double shares[MIS_BOX_AXES] = {0};
    mis_box_axes(box, axes);
    for (size_t i = box->dimension; i < MIS_MODEL_PARAMETERS; i++) {
        if (box->levels[i] == NULL) {
            continue;
        }
        const mis_level_bounds bounds = mis_level_enclose(box->levels[i], axes);
        double changes[MIS_BOX_AXES] = {0};
        for (size_t k = 0; k < box->dimension; k++) {
            changes[k] = mis_least(
                mis_times(mis_interval_magnitude(bounds.gradient[k]), mis_interval_width(axes[k])),
                1e300);
        }
        for (size_t k = 0; k < box->dimension && changes[0] + changes[1] + changes[2] > 0; k++) {
            shares[k] += changes[k] / (changes[0] + changes[1] + changes[2]);
        }
    }
    size_t best = 0;
    for (size_t k = 1; k < box->dimension; k++) {
        best = shares[k] > shares[best] ? k : best;
    }
    return shares[best] > 0 && split_side(box, best, 0, 0, parts);
}
