/* Signed logarithms, which hold 2.9e1566 and exp(-1500), and values that carry their error. */
#ifndef MISLAB_NUMBER_H
#define MISLAB_NUMBER_H

#include <mislab/export.h>

#include <stdint.h>

/* sign * exp(log_abs). A sign of 0 is zero whatever log_abs holds, so {0} is zero. */
typedef struct {
    double log_abs;
    int32_t sign;
} mis_number;

MIS_API mis_number mis_number_from_double(double x);
MIS_API mis_number mis_number_from_log(double log_x);

/* Rounds to 0 or an infinity beyond the range of a double. */
MIS_API double mis_number_to_double(mis_number x);

/* log |x|, which is -infinity for zero. */
MIS_API double mis_number_log(mis_number x);

typedef enum {
    MIS_UNDECIDED = 0,
    MIS_FINITE,
    MIS_INFINITE
} mis_finiteness;

/* A quantity as the oracle knows it. The strings belong to whatever produced the value. */
typedef struct {
    mis_finiteness status;
    mis_number number;    /* meaningful when finite; when infinite, only its sign is */
    mis_number error;     /* an estimated bound on |number - truth|; zero for a fraction */
    const char *rational; /* such as "77/256" or "6" when the value is exact, and otherwise null */
    const char *reason;   /* why it is infinite or undecided; otherwise a caveat, or null */
} mis_value;

/* What a value rests on, from the weakest to the strongest. */
typedef enum {
    MIS_BASIS_NONE = 0,  /* the value is undecided */
    MIS_BASIS_HEURISTIC, /* sampling, a callback's word or numerical evidence: see the reason */
    MIS_BASIS_ESTIMATED, /* it is finite or infinite by a rule, and its error is an estimate */
    MIS_BASIS_PROVED,    /* its error is rigorous too; only `certify` gives it */
    MIS_BASIS_EXACT      /* it is a fraction */
} mis_basis;

/* Of any value that the oracle gives, the expected value of a check among them. */
MIS_API mis_basis mis_value_basis(const mis_value *value);

/* "heuristic", "estimated", "proved" or "exact", and otherwise null. */
MIS_API const char *mis_basis_name(mis_basis basis);

#endif
