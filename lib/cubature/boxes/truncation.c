#include "cubature/boxes/truncation.h"

#include <math.h>

static const double FIRST_DEPTH = 3;
static const double GROWTH = 1.4;
static const double OUTER_SHARE = 0.83;

/* A bound is high if it is exp(this) times the integral. */
static const double HIGH = 20;

/* So many cuts start a truncation, and so many more end it once the mass has fallen. */
static const size_t MANY_CUTS = 2500;

void mis_truncation_count(mis_truncation *truncation, double depth, double log_share)
{
    truncation->cuts += depth > FIRST_DEPTH && !(log_share < HIGH);
}

bool mis_truncation_is_outer(const mis_truncation *truncation, double depth)
{
    return depth > OUTER_SHARE * truncation->settled;
}

bool mis_truncation_update(mis_truncation *truncation, mis_truncation_errors errors)
{
    const double before = truncation->depth;
    const bool costly = truncation->cuts > MANY_CUTS;
    const bool fallen = truncation->settled > 0 && errors.outer < 0;
    if (before == INFINITY ? !costly : truncation->final && fallen) {
        return false;
    }
    if (before == INFINITY) {
        *truncation = (mis_truncation){.depth = FIRST_DEPTH};
    } else if (!(errors.open > 0)) {
        *truncation = (mis_truncation){.depth = errors.beyond > 0 ? before * GROWTH : INFINITY,
                                       .settled = before,
                                       .cuts = fallen ? truncation->cuts : 0};
    } else if (costly && fallen) {
        truncation->depth = truncation->settled;
        truncation->final = true;
    }
    return truncation->depth != before;
}
