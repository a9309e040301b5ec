/* A constant that may hold integrals, to a given accuracy. */
#ifndef MIS_ORACLE_CERTIFIED_INTEGRAL_ENCLOSE_H
#define MIS_ORACLE_CERTIFIED_INTEGRAL_ENCLOSE_H

#include "oracle/certified/integral/quadrature.h"

/* Gives each integral in the constant its value, as mis_quadrature does. */
mis_integration mis_symbol_integrate(mis_integrator *integrator, mis_symbol *constant, slong bits);

/* The accuracy that mis_symbol_enclose first asks of the integrals. */
slong mis_first_accuracy(slong bits);

/* If all goes well, the constant's `value` is finite. It is good to 2^-bits of itself, or else it
 * holds 0 although the integrals were found to far more bits than that. */
mis_integration mis_symbol_enclose(mis_integrator *integrator, mis_symbol *constant, slong bits);

#endif
