#include "cubature/boxes/cut.h"

/* A steep side is cut at this share, and not in half. A steeper one still is made logarithmic. */
static const double STEEP_SHARE = 1.0 / 256;
static const double STEEPEST = 1e30;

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
    return mis_box_split_side(box, best, most, reach, parts);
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
    return shares[best] > 0 && mis_box_split_side(box, best, 0, 0, parts);
}
