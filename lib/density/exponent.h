/* The part of a logarithm that grows without bound as t tends to infinity: a short sum of terms,
 * ordered by how fast they grow. */
#ifndef MIS_DENSITY_EXPONENT_H
#define MIS_DENSITY_EXPONENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* exp(rate * t^rate_power) * t^power * (log t)^log_power * (log log t)^log_log_power */
typedef struct {
    double rate;
    double rate_power;
    double power;
    double log_power;
    double log_log_power;
} mis_pace;

/* (coefficient +- error) * pace. An infinite error makes it O(pace). */
typedef struct {
    double coefficient;
    double error;
    mis_pace pace;
} mis_exponent_term;

enum {
    MIS_EXPONENT_TERMS = 7,
    MIS_SIGN_UNSURE = 2
};

/* {0} is the empty sum. Coefficients that cancel to within their rounding errors cancel exactly:
 * numbers written with a dozen digits cannot come that close in any other way. Where finer numbers
 * went in, the sum is `inexact`, and such a term stays, with a sign that is unsure. */
typedef struct {
    size_t count;
    bool inexact;
    mis_exponent_term terms[MIS_EXPONENT_TERMS]; /* the fastest first */
} mis_exponent;

/* -1, 0 or 1 as a grows more slowly than b, as fast, or faster. */
int32_t mis_pace_compare(const mis_pace *a, const mis_pace *b);

/* Adds a term. One that does not grow is left out. */
void mis_exponent_include(mis_exponent *sum, mis_exponent_term term);

/* Adds factor * other. */
void mis_exponent_add(mis_exponent *sum, const mis_exponent *other, double factor);

/* -1, 0 or 1 as the sum tends to -infinity, is empty, or tends to infinity; or MIS_SIGN_UNSURE. */
int32_t mis_exponent_sign(const mis_exponent *sum);

/* The sign of a - b, likewise. */
int32_t mis_exponent_compare(const mis_exponent *a, const mis_exponent *b);

mis_exponent mis_exponent_larger(const mis_exponent *a, const mis_exponent *b);

#endif
