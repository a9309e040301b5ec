/* A polynomial in one variable that was multiplied out loses its digits where its roots lie close
 * together. This writes it as a product of powers if it has a multiple root, or else about the mean
 * of its roots if they are all near that. */
#include "formula/polynomial/normaliser.h"

enum {
    LOWEST_DEGREE = 3, /* a quadratic has its square completed instead */
    HIGHEST_DEGREE = 24
};

/* The sum of c[k] x^k over k < count, whose last coefficient is not zero. */
typedef struct {
    size_t count;
    mpq_srcptr c[HIGHEST_DEGREE + 1];
} dense;

static void trim(dense *p)
{
    while (p->count > 0 && mpq_sgn(p->c[p->count - 1]) == 0) {
        p->count--;
    }
}

/* Gives the quotient, and leaves the remainder in `a`. */
static dense divide(mis_collector *collector, dense *a, const dense *b)
{
    dense quotient = {.count = a->count >= b->count ? a->count - b->count + 1 : 0};
    for (size_t k = quotient.count; k-- > 0;) {
        quotient.c[k] = mis_collector_divide(collector, a->c[--a->count], b->c[b->count - 1]);
        mpq_srcptr factor = mis_collector_multiply(collector, quotient.c[k], collector->minus_one);
        for (size_t j = 0; j + 1 < b->count; j++) {
            a->c[k + j] = mis_collector_cancel(collector, a->c[k + j],
                                               mis_collector_multiply(collector, factor, b->c[j]));
        }
    }
    trim(a);
    return quotient;
}

static dense quotient_of(mis_collector *collector, dense a, const dense *b)
{
    return divide(collector, &a, b);
}

/* The monic greatest common divisor, by Euclid's algorithm. `a` is not zero. */
static dense common_divisor(mis_collector *collector, dense a, dense b)
{
    while (b.count > 0) {
        dense remainder = a;
        divide(collector, &remainder, &b);
        a = b;
        b = remainder;
    }
    return quotient_of(collector, a, &(dense){1, {a.c[a.count - 1]}});
}

static dense derivative_of(mis_collector *collector, const dense *p)
{
    dense slope = {.count = p->count - 1};
    for (size_t k = 1; k < p->count; k++) {
        slope.c[k - 1] =
            mis_collector_multiply(collector, mis_collector_integer(collector, (long)k), p->c[k]);
    }
    return slope;
}

static mis_combination evaluate(mis_normaliser *work, const dense *p, const mis_expression *at)
{
    mis_collector *collector = &work->collector;
    mis_combination sum = {0};
    for (size_t k = 0; k < p->count; k++) {
        const mis_combination power = mis_normalise_product(work, k > 0, &(mis_atom_power){at, k});
        mis_polynomial_append(collector, &sum, p->c[k], power.count, power.terms);
    }
    mis_polynomial_tidy(collector, &sum);
    return sum;
}

/* Musser's (1971) square-free factorisation. With p the product of the powers f_i^i, gcd(p, p') is
 * that of the f_i^(i - 1). False unless some root other than 0 is multiple. */
static bool factorise(mis_normaliser *work, const dense *p, const mis_expression *x,
                      mis_combination *result)
{
    mis_collector *collector = &work->collector;
    dense repeated = common_divisor(collector, *p, derivative_of(collector, p));
    bool elsewhere = false;
    for (size_t k = 0; k + 1 < repeated.count; k++) {
        elsewhere = elsewhere || mpq_sgn(repeated.c[k]) != 0;
    }
    if (!elsewhere) {
        return false;
    }
    mis_atom_power factors[HIGHEST_DEGREE];
    size_t count = 0;
    size_t degree = 0;
    dense distinct = quotient_of(collector, *p, &repeated);
    for (; distinct.count > 1 && count < HIGHEST_DEGREE; count++) {
        const dense higher = common_divisor(collector, distinct, repeated);
        const dense factor = quotient_of(collector, distinct, &higher);
        const mis_combination sum = evaluate(work, &factor, x);
        factors[count] = (mis_atom_power){mis_combination_build(work, &sum), count + 1};
        degree += (count + 1) * (factor.count - 1);
        repeated = quotient_of(collector, repeated, &higher);
        distinct = higher;
    }
    if (degree + 1 != p->count) { /* coefficients that were rounded tied in one step alone */
        return false;
    }
    *result = mis_normalise_product(work, count, factors);
    return true;
}

static double log_size(mpq_srcptr x)
{
    return mis_wide_log(mis_wide_from_fraction(x));
}

/* Taylor's shift to the mean m of the roots, by Horner's rule. The roots of the shifted polynomial
 * are within twice the largest |c[n - k]/c[n]|^(1/k) of 0 (Fujiwara 1916). False unless that is
 * less than |m|. */
static bool centre(mis_normaliser *work, dense p, const mis_expression *x, mis_combination *result)
{
    mis_collector *collector = &work->collector;
    const size_t n = p.count - 1;
    mpq_srcptr mean = mis_collector_divide(
        collector, p.c[n - 1],
        mis_collector_multiply(collector, mis_collector_integer(collector, -(long)n), p.c[n]));
    for (size_t first = 0; first < n; first++) {
        for (size_t k = n; k-- > first;) {
            p.c[k] = mis_collector_cancel(collector, p.c[k],
                                          mis_collector_multiply(collector, mean, p.c[k + 1]));
        }
    }
    for (size_t k = 1; k <= n; k++) {
        if (M_LN2 + (log_size(p.c[n - k]) - log_size(p.c[n])) / (double)k >= log_size(mean)) {
            return false;
        }
    }
    *result = evaluate(
        work, &p,
        mis_build_difference(collector->builder, x, mis_collector_constant(collector, mean)));
    return true;
}

/* The k of a term c x^k, or SIZE_MAX for any other. The first variable that is met becomes x. */
static size_t degree_of(const mis_monomial *term, const mis_expression **x)
{
    if (term->count == 0) {
        return 0;
    }
    const mis_expression *atom = term->factors->atom;
    const bool raised = atom->operation == MIS_OP_POWER;
    const mis_expression *base = raised ? atom->a : atom;
    const double power = raised ? mis_expression_power(atom) : 1;
    if (base->operation != MIS_OP_VARIABLE || (*x != NULL && base->key != (*x)->key) ||
        !(power >= 1 && power <= HIGHEST_DEGREE && power == floor(power))) {
        return SIZE_MAX;
    }
    *x = base;
    return (size_t)power;
}

bool mis_normalise_univariate(mis_normaliser *work, const mis_combination *sum,
                              mis_combination *result)
{
    mis_collector *collector = &work->collector;
    const mis_expression *x = NULL;
    dense p = {.count = HIGHEST_DEGREE + 1};
    mpq_srcptr zero = mis_collector_integer(collector, 0);
    for (size_t k = 0; k < p.count; k++) {
        p.c[k] = zero;
    }
    *result = (mis_combination){0};
    for (const mis_monomial *term = sum->terms; term < sum->terms + sum->count; term++) {
        const size_t degree = degree_of(term, &x);
        if (degree != SIZE_MAX) {
            p.c[degree] = term->coefficient;
        } else if (term->factors->atom->b != NULL &&
                   isfinite(mis_expression_written_degree(term->factors->atom))) {
            return false; /* it may cancel against these terms, or complete a square with them */
        } else {
            mis_polynomial_append(collector, result, collector->one, 1, term);
        }
    }
    trim(&p);
    mis_combination better;
    if (p.count <= LOWEST_DEGREE ||
        !(factorise(work, &p, x, &better) || centre(work, p, x, &better))) {
        return false;
    }
    mis_polynomial_append(collector, result, collector->one, better.count, better.terms);
    mis_polynomial_tidy(collector, result);
    return true;
}
