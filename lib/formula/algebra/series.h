/* Asymptotic series in t, which tends to infinity as x approaches an end or a point. A term is a
 * coefficient times exp(exponent), so powers, logarithms and exponentials of t are all terms. */
#ifndef MIS_FORMULA_ALGEBRA_SERIES_H
#define MIS_FORMULA_ALGEBRA_SERIES_H

#include "formula/algebra/expression.h"

enum {
    MIS_SERIES_TERMS = 8
};

/* A coefficient that is not one number is a function of t that ends up within the span. Such a
 * vague term is the last of its series, and stands for all that follows it too. */
typedef struct {
    mis_span coefficient;
    double rounding; /* its relative error */
    bool wavy;       /* it is vague because it oscillates, and not because terms were dropped */
    mis_exponent size;
} mis_series_term;

/* The largest term comes first. With none, the function is identically zero: {0}. */
struct mis_series {
    bool unknown;
    size_t count;
    mis_series_term terms[MIS_SERIES_TERMS];
};

bool mis_series_term_is_vague(const mis_series_term *term);

/* The sign of the function near the end, or MIS_SIGN_UNSURE. */
int32_t mis_series_sign(const mis_series *a);

/* The results may be the operands. */
void mis_series_set(mis_series *result, mis_span constant);
void mis_series_include(mis_series *sum, const mis_series_term *term);
void mis_series_add(mis_series *sum, const mis_series *other);
void mis_series_scale(mis_series *a, double factor);
void mis_series_multiply(mis_series *product, const mis_series *other);
void mis_series_power(mis_series *a, double power);

/* The sum of coefficients[k] a^k, for a series that tends to zero; then O(a^count) unless `ends`.
 */
void mis_series_compose(mis_series *a, const mis_wide *coefficients, size_t count, bool ends);

void mis_series_add_constant(mis_series *a, double lower, double upper);
void mis_series_abs(mis_series *a);

/* A smooth function of the series, by the function's descriptor. */
void mis_series_apply(mis_series *a, mis_operation operation);

/* The size t^power. */
mis_exponent mis_series_power_of_t(double power);

/* Whether it is unknown, or tends to infinity. */
bool mis_series_grows(const mis_series *a);

/* Leaves in `a` the terms that tend to zero, and gives the constant one. */
mis_series_term mis_series_take_constant(mis_series *a);

/* f(c), which is zero if the rounding of c could make it so. */
mis_wide mis_series_value_at(mis_operation operation, const mis_series_term *c);

/* Continues the Taylor coefficients of a function at a constant, of which `terms` holds the first
 * two, and gives their number. */
typedef size_t mis_taylor_rule(const mis_series_term *at, mis_wide *terms);

/* A smooth function of the part of the series that does not grow: to first order without a rule. */
void mis_series_near_constant(mis_series *a, mis_operation operation, mis_taylor_rule *taylor);

/* Bounds on the part of the series that grows. False if it is too irregular to be an exponent. */
bool mis_series_growth(const mis_series *a, mis_exponent *lower, mis_exponent *upper);

/* The sum at a given t, with an estimate of what was left out. False unless the terms fall fast. */
bool mis_series_sum(const mis_series *a, mis_wide t, mis_wide *sum, mis_wide *error);

/* expand.c */
void mis_series_expand(const mis_expression *node, mis_approach end, mis_series *result);

#endif
