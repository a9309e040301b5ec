/* What the `adaptive` mapping can name. */
#include "adaptive/denominator.h"
#include "adaptive/mover.h"

const mis_mover *const mis_movers[] = {
    &mis_mover_resample,   &mis_mover_local_resample, &mis_mover_metropolis,
    &mis_mover_local_mean, &mis_mover_moments,        &mis_mover_mixture,
};
const size_t mis_mover_count = MIS_COUNT(mis_movers);

const mis_adaptive_denominator *const mis_denominators[] = {
    &mis_denominator_own,      &mis_denominator_spatial, &mis_denominator_partition,
    &mis_denominator_temporal, &mis_denominator_full,    &mis_denominator_grouped,
};
const size_t mis_denominator_count = MIS_COUNT(mis_denominators);

/* The pairings of Elvira et al. (2019), section 7.3 and Table 7. */
const mis_method mis_methods[] = {
    {"PMC", NULL, &mis_mover_resample, &mis_denominator_own, MIS_N3},
    {"DM-PMC", NULL, &mis_mover_resample, &mis_denominator_spatial, MIS_N3},
    {"M-PMC", "mixture-PMC", &mis_mover_mixture, &mis_denominator_spatial, MIS_R3},
    {"LAIS", NULL, &mis_mover_metropolis, &mis_denominator_spatial, MIS_N3},
    {"APIS", NULL, &mis_mover_local_mean, &mis_denominator_spatial, MIS_N3},
    {"AMIS", NULL, &mis_mover_moments, &mis_denominator_temporal, MIS_N3},
};
const size_t mis_method_count = MIS_COUNT(mis_methods);
