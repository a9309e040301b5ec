#include "oracle/patterns/pattern.h"

/* Elvira et al. (2019), Table 1: the three selections by the five weightings. */
static const mis_divisor DIVISORS[][MIS_WEIGH_W5 + 1] = {
    [MIS_SELECT_RANDOM] = {MIS_OVER_ALL, MIS_OVER_OWN, MIS_OVER_ALL, MIS_OVER_DRAWN, MIS_OVER_ALL},
    [MIS_SELECT_SHUFFLED] = {MIS_OVER_UNUSED, MIS_OVER_OWN, MIS_OVER_ALL, MIS_OVER_ALL,
                             MIS_OVER_ALL},
    [MIS_SELECT_EACH] = {MIS_OVER_OWN, MIS_OVER_OWN, MIS_OVER_OWN, MIS_OVER_ALL, MIS_OVER_ALL},
};

mis_pattern mis_pattern_of(const mis_scheme_descriptor *scheme)
{
    mis_pattern pattern = {scheme->selection == MIS_SELECT_RANDOM, MIS_OVER_ALL};
    if (scheme->weighting <= MIS_WEIGH_W5) {
        pattern.divisor = DIVISORS[scheme->selection][scheme->weighting];
    } else if (scheme->weighting == MIS_WEIGH_UNUSED) {
        pattern.divisor = MIS_OVER_UNUSED;
    }
    return pattern;
}

bool mis_pattern_is_ordered(const mis_scheme_descriptor *scheme)
{
    return scheme->weighting == MIS_WEIGH_UNUSED && scheme->selection == MIS_SELECT_EACH;
}
