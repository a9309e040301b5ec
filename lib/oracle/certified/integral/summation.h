/* Rigorous sums over all the whole numbers, which stand for integrals on a whole axis. */
#ifndef MIS_ORACLE_CERTIFIED_INTEGRAL_SUMMATION_H
#define MIS_ORACLE_CERTIFIED_INTEGRAL_SUMMATION_H

#include "oracle/certified/integral/quadrature.h"

/* As mis_quadrature. */
mis_integration mis_summation(mis_integrator *integrator, size_t count,
                              mis_symbol *const *integrals, slong bits);

#endif
