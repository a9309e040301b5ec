#include "adaptive/denominator.h"

#include "adaptive/mover.h"

mis_scheme mis_denominator_scheme(const mis_adaptive_settings *settings)
{
    if (settings->denominator == &mis_denominator_spatial) {
        return settings->scheme;
    }
    if (settings->denominator == &mis_denominator_partition) {
        return MIS_PDM;
    }
    return settings->denominator == &mis_denominator_full ? MIS_N3 : MIS_N1;
}

double mis_denominator_size(const mis_adaptive_settings *settings, size_t count)
{
    const mis_adaptive_denominator *denominator = settings->denominator;
    const mis_scheme scheme = mis_denominator_scheme(settings);
    const double span = denominator->pooled ? (double)settings->iterations : 1;
    if (denominator->has_subsets && settings->subsets > 0) {
        return span * (double)count / (double)settings->subsets;
    }
    return span * (scheme == MIS_N1 || scheme == MIS_R1 ? 1 : (double)count);
}

bool mis_denominator_is_biased(const mis_adaptive_settings *settings)
{
    return settings->denominator->pooled && !settings->mover->leads &&
           settings->iterations > settings->epoch;
}
