/* Rigorous integrals over the whole line, several on one mesh. */
#ifndef MIS_ORACLE_CERTIFIED_INTEGRAL_QUADRATURE_H
#define MIS_ORACLE_CERTIFIED_INTEGRAL_QUADRATURE_H

#include "oracle/certified/integral/breaks.h"
#include "oracle/certified/integral/gauss.h"

/* Start as {.table = ..., .guesses = ...}, and clear the rules. */
typedef struct {
    mis_symbols *table;
    bool whole; /* x is a whole number, and an integral is a sum */
    mis_root_guesses guesses;
    mis_ball_rules rules;
} mis_integrator;

/* With neither member set, all went well. */
typedef struct {
    bool diverges;       /* one of the integrals is proved infinite; the others were left */
    const char *refusal; /* or why they could not be had. It lies in the table's arena */
} mis_integration;

/* The precision that goes with an accuracy. */
slong mis_working_precision(slong bits);

/* Gives each of the integrals its value, to about 2^-bits of the integral of its size. Those that
 * stand inside them must have theirs. */
mis_integration mis_quadrature(mis_integrator *integrator, size_t count,
                               mis_symbol *const *integrals, slong bits);

#endif
