#include "cubature/boxes/split.h"

#include "cubature/boxes/cut.h"
#include "cubature/boxes/zeros.h"

/* The most by which the logarithm of a whole integrand may vary along a side. It is more than a
 * term of a sum may, since the estimate of a rule's error is then of that very variation. */
static const double WHOLE_VARIATION = 64;

/* A bound above exp(VAST), on a side that is everywhere deeper than DEEP, is no longer just loose.
 */
static const double VAST = 100;
static const double DEEP = 30;

/* The breadth of a box that is too small for the zeros of a level to bulge into it. */
static const double SMALL = 1e-6;

/* In two and in three dimensions, the least distance at which two edges are told apart by cuts. */
static const double APART[] = {1e-3, 0.1};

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

/* Wide sides are cut in turn, so that they reach each depth together. */
static bool split_wide(const mis_box *box, const mis_box_enclosure *enclosure,
                       const mis_model *weighed, mis_box parts[2])
{
    size_t best = 0;
    double most = 0;
    for (size_t i = 0; i < enclosure->offsets.count; i++) {
        const mis_side *side = &box->sides[i];
        if (mis_box_uses_side(box, i) && mis_side_is_wide(side) && mis_side_breadth(side) > most &&
            mis_model_variation(&enclosure->offsets, weighed, i) > MIS_SMOOTH_VARIATION) {
            best = i;
            most = mis_side_breadth(side);
        }
    }
    return most > MIS_NARROW_BREADTH && mis_box_split_side(box, best, 0, 0, parts);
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
            deep |= mis_side_is_wide(side) && mis_interval_mignitude(side->t) > DEEP;
            linear = mis_side_ends_at_zero(side) ? i : linear;
        } else {
            edged |= box->levels[i] != NULL;
        }
    }
    return edged && deep && linear < MIS_BOX_AXES &&
           mis_box_integral_bound(enclosure, weighed) > VAST &&
           mis_box_split_side(box, linear, INFINITY, reach, parts);
}

/* Enclosures take levels as independent, so two curved edges seem to meet in any box that holds a
 * part of each. No depth beside one of them shows otherwise, but shorter axes do. */
static bool split_between_edges(const mis_box *box, const mis_model *weighed, mis_box parts[2])
{
    size_t edges = weighed->switches;
    bool deep = false;
    for (size_t i = 0; i < MIS_MODEL_PARAMETERS; i++) {
        if (mis_box_uses_side(box, i)) {
            edges += i >= box->dimension && !box->levels[i]->affine;
            deep |= box->sides[i].sign != 0 && box->sides[i].t.upper < -2 * DEEP;
        }
    }
    size_t longest = MIS_BOX_AXES;
    double most = APART[box->dimension - 2];
    for (size_t k = 0; k < box->dimension; k++) {
        if (box->sides[k].sign == 0 && mis_interval_width(box->sides[k].t) > most) {
            longest = k;
            most = mis_interval_width(box->sides[k].t);
        }
    }
    return edges > 1 && deep && longest < MIS_BOX_AXES &&
           mis_box_split_side(box, longest, 0, 0, parts);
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
            small &= (level->axes >> k & 1) == 0 || mis_side_breadth(&box->sides[k]) < SMALL;
        }
        const double value = mis_level_tangent(level, x, 0).value;
        above |= !(value < side.lower);
        below |= !(value > side.upper);
    }
    return small || (above && below);
}

bool mis_box_split(mis_arena *arena, const mis_box *box, const mis_box_enclosure *enclosure,
                   const mis_model *weighed, double reach, mis_box parts[2])
{
    const mis_roughness rough = mis_box_roughness(enclosure, weighed);
    for (size_t i = box->dimension; i < MIS_MODEL_PARAMETERS; i++) {
        if (box->levels[i] != NULL && !box->levels[i]->affine && !is_attained(box, i) &&
            mis_box_split_level(box, i, parts)) {
            return true;
        }
    }
    if ((rough.size > 0 &&
         mis_box_split_at_zeros(arena, box, enclosure, weighed, rough, reach, parts)) ||
        split_between_edges(box, weighed, parts) ||
        split_beside_edge(box, enclosure, weighed, reach, parts) ||
        split_wide(box, enclosure, weighed, parts)) {
        return true;
    }
    const double variation = mis_model_largest_variation(&enclosure->offsets, weighed);
    const bool as_a_whole =
        variation > WHOLE_VARIATION && (variation < INFINITY || rough.cause == MIS_ROUGH_VARIATION);
    const mis_model *model =
        as_a_whole || rough.size == 0 ? weighed : &enclosure->models[rough.culprit];
    return mis_box_split_steepest(box, enclosure, model, reach, parts);
}
