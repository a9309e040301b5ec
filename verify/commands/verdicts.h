/* How `verify` and `check` give their verdicts. */
#ifndef MIS_PROGRAM_VERDICTS_H
#define MIS_PROGRAM_VERDICTS_H

#include "study/verify/verify.h"
#include "verify/invocation.h"

/* The options that the two commands share, for their lists. */
#define MIS_VERDICT_OPTIONS                                                                        \
    {"--alpha", "A", "the chance that the whole run fails correct code (default 1e-6)"},           \
        {"--strict", NULL, "exit with 3 if any check is undecided"},                               \
    {                                                                                              \
        "--junit", "FILE", "write the checks as JUnit XML"                                         \
    }

/* Reads --alpha, and finds out before the work starts whether --junit can be written. */
mis_status mis_verdicts_prepare(const mis_invocation *invocation, double *alpha, mis_error *error);

/* Prints the rows and a summary, tells of bad cases, writes --junit and sets the exit code. */
mis_status mis_verdicts_give(mis_invocation *invocation, const mis_verified_case *cases,
                             size_t count, double alpha, mis_error *error);

#endif
