#include "engine/recipe.h"

static mis_denominator denominator_of(mis_selection selection, mis_weighting_kind law)
{
    switch (law) {
    case MIS_WEIGH_W1:
        if (selection == MIS_SELECT_SHUFFLED) {
            return MIS_AGAINST_REMAINING; /* any proposal not yet used is as likely to be next */
        }
        return denominator_of(selection, MIS_WEIGH_W3); /* the earlier indices say nothing */
    case MIS_WEIGH_W3:
        return selection == MIS_SELECT_EACH ? MIS_AGAINST_OWN : MIS_AGAINST_ALL;
    case MIS_WEIGH_W4:
        return MIS_AGAINST_SELECTED;
    case MIS_WEIGH_W5:
        return MIS_AGAINST_ALL;
    case MIS_WEIGH_UNUSED:
        return MIS_AGAINST_REMAINING;
    default:
        return MIS_AGAINST_OWN;
    }
}

mis_recipe mis_recipe_of(const mis_scheme_descriptor *scheme)
{
    const bool heretical = scheme->partition == MIS_PARTITION_HERETICAL;
    return (mis_recipe){scheme->selection,
                        heretical ? MIS_AGAINST_OWN
                                  : denominator_of(scheme->selection, scheme->weighting)};
}

uint64_t mis_recipe_evaluations(mis_recipe recipe, uint64_t size, uint64_t distinct)
{
    switch (recipe.denominator) {
    case MIS_AGAINST_OWN:
        return size;
    case MIS_AGAINST_REMAINING:
        return size * (size + 1) / 2;
    case MIS_AGAINST_SELECTED:
        return size * distinct;
    default:
        return size * size;
    }
}
