/* Where terms of one order compete in an exponent, enclosures bound a tail only on narrow boxes, of
 * which it has no end. The integral is then truncated, at a depth log |z| that grows for as long as
 * that is cheap, and at least until the mass has long been negligible. */
#ifndef MIS_CUBATURE_BOXES_TRUNCATION_H
#define MIS_CUBATURE_BOXES_TRUNCATION_H

#include <stdbool.h>
#include <stddef.h>

/* Start as {.depth = INFINITY}. */
typedef struct {
    double depth;   /* boxes beyond it are left alone */
    double settled; /* the last depth within which the integral met its tolerance, or 0 */
    size_t cuts;    /* of far boxes with high bounds */
    bool final;     /* what lies beyond is taken to be negligible, on evidence alone */
} mis_truncation;

/* Counts a box that is to be cut, whose bound is exp(log_share) times the integral so far. */
void mis_truncation_count(mis_truncation *truncation, double depth, double log_share);

/* Whether mass at this depth would show that the integrand has not yet fallen. */
bool mis_truncation_is_outer(const mis_truncation *truncation, double depth);

/* Logarithms of shares of what the tolerance allows. */
typedef struct {
    double open;   /* the error within the depth */
    double beyond; /* the bounds beyond it */
    double outer;  /* the mass that was found at outer depths */
} mis_truncation_errors;

/* True if the depth has changed. */
bool mis_truncation_update(mis_truncation *truncation, mis_truncation_errors errors);

#endif
