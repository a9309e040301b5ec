/* The public oracle, held against known integrals. */
#ifndef MIS_TEST_KNOWN_H
#define MIS_TEST_KNOWN_H

#include "base/buffer.h"
#include "support/inquiry.h"

/* A case with its I, and the log of the integral of u^2/q for its first proposal, which is infinite
 * if that diverges. The case ends with "proposals: [...]", and has one or two of them. */
typedef struct {
    const char *text;
    double integral;
    double log_second;
} mis_known_case;

/* Each truth must lie within the reported error, and that error within `accuracy` of the integral.
 * The second integral is I^2 plus the variance of the first proposal alone. */
void mis_test_known_case(const mis_known_case *known, double accuracy);

/* Writes the case with only its first (0) or second (1) proposal. False if there is no such one. */
bool mis_test_one_proposal(const char *text, size_t proposal, mis_buffer *alone);

/* What the oracle says of a scheme on a case. The strings are not kept, but `unbiased` tells
 * whether the bias was the fraction 0, which means that the proposals are known to leave no gap. */
typedef struct {
    mis_value variance;
    mis_value bias;
    bool unbiased;
    char reason[512]; /* the variance's */
} mis_test_solution;

mis_test_solution mis_test_solve(const char *text, mis_scheme scheme);

#endif
