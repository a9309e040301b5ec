/* The inside of a sampled integration. */
#ifndef MIS_ORACLE_SURVEY_SOBOL_STATE_H
#define MIS_ORACLE_SURVEY_SOBOL_STATE_H

#include "oracle/survey/sobol/axes.h"
#include "oracle/survey/sobol/mixture.h"
#include "oracle/survey/sobol/sobol.h"

struct mis_sobol {
    const mis_integrand_set *set;
    const mis_monitored_integrand *integrands;
    size_t count;
    bool *lost; /* by integrand */
    uint64_t key;
    mis_sobol_axes axes;
    mis_sobol_mixture mixture; /* each share is a power of 2: its points at level 0 */
};

#endif
