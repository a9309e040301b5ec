/* Numerical evidence on the tails of an integrand in two or three dimensions. */
#ifndef MIS_ORACLE_SURVEY_SHELLS_H
#define MIS_ORACLE_SURVEY_SHELLS_H

#include "cubature/monitor.h"

/* Integrates |f| over the surfaces of ever larger boxes, which every ray and ridge must cross. It
 * says yes or no only if those integrals settle into a clear and steady trend. */
mis_truth mis_shells_converge(const mis_integrand_set *set,
                              const mis_monitored_integrand *integrand);

#endif
