/* A case on the line, as symbols. */
#ifndef MIS_ORACLE_CERTIFIED_READING_CASE_H
#define MIS_ORACLE_CERTIFIED_READING_CASE_H

#include "oracle/certified/reading/translate.h"

typedef struct {
    mis_symbol *integrand; /* u, in units that spare it the division by Z */
    mis_symbol *unit;      /* u is the integrand times this constant */
    mis_symbol *normaliser;
    mis_symbol **densities; /* of each technique */

    /* A constant that holds each integral by which these were scaled. They must all be finite
     * before an infinite integral can be taken for a second moment. */
    mis_symbol *scales;
} mis_exact_case;

/* The translator says if it was refused. */
mis_exact_case mis_exact_case_read(mis_translator *translator, size_t g, mis_estimator estimator);

#endif
