#include "cubature/boxes/cut.h"

/* A steep side is cut at this share, and not in half. A steeper one still is made logarithmic. */
static const double STEEP_SHARE = 1.0 / 256;
static const double STEEPEST = 1e30;

/* A coordinate below exp(-this) is lost in the rounding of a term of ordinary size. */
static const double NEGLIGIBLE_DEPTH = 40;

bool mis_box_replace_side(const mis_box *box, size_t i, const mis_side sides[2], mis_box parts[2])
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

bool mis_box_split_side(const mis_box *box, size_t i, double variation, double reach,
                        mis_box parts[2])
{
    const mis_side *side = &box->sides[i];
    mis_side sides[2];
    if (mis_side_ends_at_zero(side) && variation > STEEPEST) {
        const mis_side whole = mis_side_logarithmic(side, reach);
        return mis_side_split(&whole, sides) && mis_box_replace_side(box, i, sides, parts);
    }
    if (mis_side_ends_at_zero(side) && variation > MIS_STEEP_VARIATION) {
        sides[0] = (mis_side){mis_interval_scale(side->t, STEEP_SHARE), 0};
        sides[1] = mis_side_logarithmic(side, reach);
        sides[1].t.lower = sides[1].t.upper + log(STEEP_SHARE);
        return mis_box_replace_side(box, i, sides, parts);
    }
    return mis_side_split(side, sides) && mis_box_replace_side(box, i, sides, parts);
}

/* Whether the side lies far down on a logarithmic scale, where the function may not depend on it at
 * all. In z + cos(y) + sin(y) it is then a cut of y, and none of z, that shows which term leads. */
static bool may_be_negligible(const mis_box *box, const mis_model *model, size_t i)
{
    const mis_side *side = &box->sides[i];
    return side->sign != 0 && side->t.upper < -NEGLIGIBLE_DEPTH &&
           mis_interval_holds_zero(model->slope[i]);
}

/* MIS_MODEL_PARAMETERS unless the model varies by more than 1 along some linear side. */
static size_t steepest_linear_side(const mis_box *box, const mis_box_enclosure *enclosure,
                                   const mis_model *model)
{
    size_t best = MIS_MODEL_PARAMETERS;
    double most = 1;
    for (size_t i = 0; i < enclosure->offsets.count; i++) {
        const double variation = mis_model_variation(&enclosure->offsets, model, i);
        if (mis_box_uses_side(box, i) && box->sides[i].sign == 0 && variation > most) {
            best = i;
            most = variation;
        }
    }
    return best;
}

bool mis_box_split_steepest(const mis_box *box, const mis_box_enclosure *enclosure,
                            const mis_model *model, double reach, mis_box parts[2])
{
    size_t best = 0;
    double most = -1;
    for (size_t i = 0; i < enclosure->offsets.count; i++) {
        const double variation = mis_model_variation(&enclosure->offsets, model, i);
        if (mis_box_uses_side(box, i) &&
            (variation > most || (variation == most && mis_side_breadth(&box->sides[i]) >
                                                           mis_side_breadth(&box->sides[best])))) {
            best = i;
            most = variation;
        }
    }
    const size_t linear = may_be_negligible(box, model, best)
                              ? steepest_linear_side(box, enclosure, model)
                              : MIS_MODEL_PARAMETERS;
    return (linear < MIS_MODEL_PARAMETERS && mis_box_split_side(box, linear, 0, reach, parts)) ||
           mis_box_split_side(box, best, most, reach, parts);
}

/* For the levels on the sides from `first` up to `end`. */
static bool split_for_levels(const mis_box *box, size_t first, size_t end, mis_box parts[2])
{
    mis_interval axes[MIS_BOX_AXES];
    double shares[MIS_BOX_AXES] = {0};
    mis_box_axes(box, axes);
    for (size_t i = first; i < end; i++) {
        if (box->levels[i] == NULL) {
            continue;
        }
        const mis_level_bounds bounds = mis_level_enclose(box->levels[i], axes);
        double changes[MIS_BOX_AXES] = {0};
        for (size_t k = 0; k < box->dimension; k++) {
            changes[k] = mis_level_change(&bounds, axes, k);
        }
        for (size_t k = 0; k < box->dimension && changes[0] + changes[1] + changes[2] > 0; k++) {
            shares[k] += changes[k] / (changes[0] + changes[1] + changes[2]);
        }
    }
    size_t best = 0;
    for (size_t k = 1; k < box->dimension; k++) {
        best = shares[k] > shares[best] ? k : best;
    }
    return shares[best] > 0 && mis_box_split_side(box, best, 0, 0, parts);
}

bool mis_box_split_levels(const mis_box *box, mis_box parts[2])
{
    return split_for_levels(box, box->dimension, MIS_MODEL_PARAMETERS, parts);
}

bool mis_box_split_level(const mis_box *box, size_t i, mis_box parts[2])
{
    return split_for_levels(box, i, i + 1, parts);
}
