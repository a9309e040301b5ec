/* Finding where an integrand has its mass. */
#ifndef MIS_ORACLE_SURVEY_SOBOL_TEMPER_H
#define MIS_ORACLE_SURVEY_SOBOL_TEMPER_H

#include "oracle/survey/sobol/axes.h"
#include "oracle/survey/sobol/fit.h"

typedef enum {
    MIS_TEMPERED_COVERED, /* the mixture serves it already */
    MIS_TEMPERED_FITTED,
    MIS_TEMPERED_ZERO, /* it was zero at every point that was tried */
    MIS_TEMPERED_LOST
} mis_tempered_outcome;

typedef struct {
    mis_tempered_outcome outcome;
    mis_sobol_fit fit;   /* if it was fitted */
    mis_sobol_fit whole; /* likewise, with one component */
} mis_tempered;

/* From points of the mixture to a fit of the size of the evaluator's one integrand. `again` is
 * for one whose earlier fit is still in the result. */
mis_status mis_sobol_temper(mis_sobol_evaluator *evaluator, const mis_sobol_mixture *mixture,
                            bool again, mis_random *random, mis_tempered *result, mis_error *error);

#endif
