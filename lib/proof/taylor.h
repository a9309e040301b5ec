/* Taylor models of degree 2 (Makino and Berz 2003). A model encloses a function of e in [-1, 1]^4:
 *
 *     | function - (c_0 + sum c_i e_i + sum over i <= j of c_ij e_i e_j) |  <=  radius.
 *
 * The numbers are doubles, and every rounding is added to the radius. Each result, the radius too,
 * is a sum of under 2^13 products, whose factors are exact or within 2^-50 of their size. Its error
 * is then under 2^-39 of the sum of their sizes, in any rounding mode (Higham 2002, section 3.1).
 * An overflow gives an infinite radius or NaN, and such a model is never found positive. */
#ifndef MIS_PROOF_TAYLOR_H
#define MIS_PROOF_TAYLOR_H

#include "proof/proof.h"

#include <math.h>

#ifdef __FAST_MATH__
#error "the checker needs IEEE arithmetic"
#endif

#define MIS_PROOF_ROUNDING  0x1p-37
#define MIS_PROOF_UNDERFLOW 0x1p-400

enum {
    MIS_PROOF_AXES = MIS_PROOF_MAX_N - 1,
    MIS_PROOF_COEFFICIENTS = 16 /* c_0, the c_i, the c_ij by rows, and a spare that is 0 */
};

typedef struct {
    double c[MIS_PROOF_COEFFICIENTS];
    double radius;
    double linear;    /* the sum of the |c_i| */
    double quadratic; /* the sum of the |c_ij| */
    double size;      /* the sum of all the |c|, and the radius */
} mis_proof_model;

/* Finishes an operation whose products had this total size. */
static inline void mis_proof_finish(mis_proof_model *x, double size)
{
    x->radius += MIS_PROOF_ROUNDING * size + MIS_PROOF_UNDERFLOW;
    double linear = 0;
    double quadratic = 0;
#pragma GCC unroll 4
    for (size_t i = 1; i <= MIS_PROOF_AXES; i++) {
        linear += fabs(x->c[i]);
    }
#pragma GCC unroll 16
    for (size_t i = 1 + MIS_PROOF_AXES; i < MIS_PROOF_COEFFICIENTS; i++) {
        quadratic += fabs(x->c[i]);
    }
    x->linear = linear;
    x->quadratic = quadratic;
    x->size = fabs(x->c[0]) + linear + quadratic + x->radius;
}

/* middle + half e_axis. */
static inline mis_proof_model mis_proof_variable(double middle, double half, size_t axis)
{
    mis_proof_model x = {.c = {middle}};
    x.c[1 + axis] = half;
    mis_proof_finish(&x, 0);
    return x;
}

/* constant + sum k_j x_j. */
static inline mis_proof_model mis_proof_sum(double constant, size_t count, const double *k,
                                            const mis_proof_model *x)
{
    mis_proof_model sum = {.c = {constant}};
    double size = fabs(constant);
    for (size_t j = 0; j < count; j++) {
#pragma GCC unroll 16
        for (size_t i = 0; i < MIS_PROOF_COEFFICIENTS; i++) {
            sum.c[i] += k[j] * x[j].c[i];
        }
        sum.radius += fabs(k[j]) * x[j].radius;
        size += fabs(k[j]) * x[j].size;
    }
    mis_proof_finish(&sum, size);
    return sum;
}

/* constant + k x + l y. */
static inline mis_proof_model mis_proof_add(double constant, double k, mis_proof_model x, double l,
                                            mis_proof_model y)
{
    return mis_proof_sum(constant, 2, (const double[]){k, l}, (const mis_proof_model[]){x, y});
}

/* The terms of degree 3 and 4 go into the radius. */
static inline mis_proof_model mis_proof_multiply(mis_proof_model x, mis_proof_model y)
{
    mis_proof_model product;
#pragma GCC unroll 16
    for (size_t i = 0; i < MIS_PROOF_COEFFICIENTS; i++) {
        product.c[i] = x.c[0] * y.c[i] + y.c[0] * x.c[i];
    }
    product.c[0] = x.c[0] * y.c[0];
    size_t place = 1 + MIS_PROOF_AXES;
#pragma GCC unroll 4
    for (size_t i = 1; i <= MIS_PROOF_AXES; i++) {
#pragma GCC unroll 4
        for (size_t j = i; j <= MIS_PROOF_AXES; j++) {
            product.c[place++] += x.c[i] * y.c[j] + (i < j ? x.c[j] * y.c[i] : 0);
        }
    }
    product.radius = x.linear * y.quadratic + x.quadratic * (y.linear + y.quadratic) +
                     x.size * y.radius + y.size * x.radius;
    mis_proof_finish(&product, x.size * y.size);
    return product;
}

/* With any k, and d = 1 - k x:  1/x = k (1 + d + d^2 + d^3/(1 - d)). */
static inline mis_proof_model mis_proof_invert(mis_proof_model x)
{
    const double k = 1 / x.c[0];
    const mis_proof_model d = mis_proof_sum(1, 1, &(const double){-k}, &x);
    mis_proof_model inverse = mis_proof_add(k, k, d, k, mis_proof_multiply(d, d));
    inverse.radius += d.size < 0.9 ? fabs(k) * d.size * d.size * d.size / (1 - d.size) : HUGE_VAL;
    mis_proof_finish(&inverse, inverse.radius);
    return inverse;
}

/* The polynomial is a weighted mean of its 3^4 Bernstein coefficients. These are its values with
 * each e_i as -1, 0 or 1, except that e_i^2 is -1 where e_i is 0. */
static inline bool mis_proof_is_positive(const mis_proof_model *x)
{
    for (int32_t code = 0; code < 81; code++) {
        const double e[MIS_PROOF_AXES] = {code % 3 - 1, code / 3 % 3 - 1, code / 9 % 3 - 1,
                                          code / 27 - 1};
        double value = x->c[0];
        size_t place = 1 + MIS_PROOF_AXES;
        for (size_t i = 0; i < MIS_PROOF_AXES; i++) {
            value += x->c[1 + i] * e[i];
            for (size_t j = i; j < MIS_PROOF_AXES; j++) {
                value += x->c[place++] * (i == j ? 2 * e[i] * e[i] - 1 : e[i] * e[j]);
            }
        }
        if (!(value > x->radius + MIS_PROOF_ROUNDING * x->size)) {
            return false;
        }
    }
    return true;
}

#endif
