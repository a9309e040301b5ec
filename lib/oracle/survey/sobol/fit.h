/* Fitting a mixture to points. */
#ifndef MIS_ORACLE_SURVEY_SOBOL_FIT_H
#define MIS_ORACLE_SURVEY_SOBOL_FIT_H

#include "oracle/survey/sobol/mixture.h"

enum {
    MIS_FIT_COMPONENTS = 64
};

/* Its shares add up to 1. The count is 0 if the points span too few directions. */
typedef struct {
    size_t count;
    mis_sobol_component items[MIS_FIT_COMPONENTS];
} mis_sobol_fit;

/* With up to `most` components, for a multiple of MIS_BATCH points. */
void mis_sobol_fit_points(const mis_points *y, size_t most, mis_random *random, mis_sobol_fit *fit);

#endif
