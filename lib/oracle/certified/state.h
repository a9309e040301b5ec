/* The inside of a certifier. */
#ifndef MIS_ORACLE_CERTIFIED_STATE_H
#define MIS_ORACLE_CERTIFIED_STATE_H

#include "oracle/certified/certified.h"
#include "oracle/certified/integral/enclose.h"
#include "oracle/certified/reading/case.h"

struct mis_certifier {
    mis_symbols table;
    mis_translator translator;
    mis_integrator integrator;
    mis_exact_case read;
    const char *refusal; /* null, or why nothing of the case can be certified */
    mis_estimator estimator;
    size_t digits;
    slong bits; /* the relative accuracy that gives those digits, with some to spare */
};

/* A quantity as a constant whose ball has been found, or as the symbol for infinity. It is null if
 * neither is proved, and then there is a reason. */
mis_status mis_certifier_find(mis_certifier *certifier, mis_quantity quantity, mis_symbol **found,
                              const char **reason, mis_error *error);

/* decimal.c. The ball must be finite. */
mis_value mis_ball_value(const arb_t ball);

/* One end of the ball, rounded outwards to so many significant digits. */
const char *mis_ball_decimal(mis_arena *arena, const arb_t ball, bool upper, size_t digits);

#endif
