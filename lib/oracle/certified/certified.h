/* The certified oracle: enclosures of variances on the line that are proved, with tails, poles and
 * rounding included. It reads the case's text for itself and shares no integration with the other
 * oracle, so each is a test of the other. */
#ifndef MIS_ORACLE_CERTIFIED_CERTIFIED_H
#define MIS_ORACLE_CERTIFIED_CERTIFIED_H

#include "problem/problem.h"

enum {
    MIS_DEFAULT_CERTIFIED_DIGITS = 12,
    MIS_MOST_CERTIFIED_DIGITS = 10000
};

/* It keeps what it has found. It must be used and freed by the thread that made it. */
typedef struct mis_certifier mis_certifier;

/* If the value is undecided, its reason says why nothing was proved. Otherwise the truth lies
 * between the two decimal numbers, or both are "inf". They agree to the digits that were asked for,
 * unless they hold 0. The strings belong to the certifier. */
typedef struct {
    mis_value value;
    const char *lower;
    const char *upper;
} mis_certified;

/* The problem must outlive it. */
mis_status mis_certifier_create(const mis_problem *problem, size_t g, mis_estimator estimator,
                                size_t digits, mis_certifier **result, mis_error *error);
void mis_certifier_free(mis_certifier *certifier);

/* I, Z, N, or a scheme's variance, bias or mean squared error. For the self-normalised estimator,
 * the variance is that to first order. */
mis_status mis_certifier_enclose(mis_certifier *certifier, mis_quantity quantity,
                                 mis_certified *certified, mis_error *error);

/* Of a value that is already known as a fraction. */
mis_status mis_certifier_enclose_fraction(mis_certifier *certifier, const mis_value *value,
                                          mis_certified *certified, mis_error *error);

/* Replaces the outcome that the other oracle gave a claim by one that rests on enclosures, and says
 * whether that could be done. An outcome in fractions stays. If it could not, a claim that held is
 * undecided, and one that failed still fails. The reason tells which of these happened. */
mis_status mis_certifier_decide(mis_certifier *certifier, const mis_claim *claim,
                                mis_claim_outcome *outcome, bool *proved, mis_error *error);

#endif
