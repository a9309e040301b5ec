/* A polynomial as a sum of squares and a remainder. Each atom then occurs in few places, and terms
 * that would cancel in rounding, or overestimate an enclosure, have cancelled exactly. */
#include "formula/polynomial/normaliser.h"

#include <stdlib.h>

/* A square is not completed if that makes a coefficient so many times the largest one that was
 * written, or 1: in 1e-12 x^2 + x it would bring two terms of 1e11, whose difference is wanted. */
static const double most_magnified = 1e3;

enum {
    LONGEST_SQUARE = 64 /* terms of a polynomial that is tried as one perfect square */
};

typedef struct {
    mis_normaliser *work;
    mis_polynomial rest;
    mis_combination done;
    mis_wide limit; /* on the coefficients of the rest */
} completion;

static mis_wide size_of(mpq_srcptr x)
{
    return mis_wide_abs(mis_wide_from_fraction(x));
}

static mis_wide largest_coefficient(const mis_polynomial *a)
{
    mis_wide largest = mis_wide_of(1);
    for (size_t k = 0; k < a->count; k++) {
        largest = mis_wide_max(largest, size_of(a->terms[k].coefficient));
    }
    return largest;
}

/* a / b, with a null coefficient unless b divides a. */
static mis_monomial divide_terms(mis_collector *collector, const mis_monomial *a,
                                 const mis_monomial *b)
{
    mis_atom_power *factors = MIS_NEW(&collector->scratch, mis_atom_power, a->count);
    mis_monomial quotient = {NULL, 0, factors};
    for (size_t k = 0; k < a->count && factors != NULL; k++) {
        const size_t below = mis_monomial_power(b, a->factors[k].atom);
        if (a->factors[k].power > below) {
            factors[quotient.count++] =
                (mis_atom_power){a->factors[k].atom, a->factors[k].power - below};
        }
    }
    if (factors != NULL &&
        mis_monomial_degree(&quotient) + mis_monomial_degree(b) == mis_monomial_degree(a)) {
        quotient.coefficient = mis_collector_divide(collector, a->coefficient, b->coefficient);
    }
    return quotient;
}

/* rest - lead * base^2. False if that is too much work, or magnifies rounding. */
static bool subtract_square(const completion *c, mpq_srcptr lead, const mis_polynomial *base,
                            mis_polynomial *rest)
{
    mis_collector *collector = &c->work->collector;
    *rest = (mis_polynomial){0};
    mis_polynomial_append(collector, rest, collector->one, c->rest.count, c->rest.terms);
    if (!mis_polynomial_append_product(
            collector, rest, mis_collector_multiply(collector, lead, collector->minus_one), base,
            base)) {
        return false;
    }
    mis_polynomial_tidy(collector, rest);
    return !mis_wide_less(c->limit, largest_coefficient(rest));
}

static void keep_square(completion *c, mpq_srcptr lead, const mis_polynomial *base,
                        const mis_polynomial *rest)
{
    bool rough = false;
    const mis_combination form = mis_normalise_polynomial(c->work, base, &rough);
    const mis_combination square = mis_normalise_product(
        c->work, 1, &(mis_atom_power){mis_combination_build(c->work, &form), 2});
    mis_polynomial_append(&c->work->collector, &c->done, lead, square.count, square.terms);
    c->rest = *rest;
}

static bool has_like_term(const mis_polynomial *a, const mis_monomial *term)
{
    size_t k = 0;
    while (k < a->count && mis_monomial_compare(&a->terms[k], term) != 0) {
        k++;
    }
    return k < a->count;
}

/* Unless its base is affine in the variables, a square must take up terms that were there. Nor may
 * it bring a new product of functions: v^2 + 2 v exp(w) would become the difference of two terms in
 * exp(w)^2, which far out hide all the others. */
static bool takes_up_terms(const completion *c, const mis_polynomial *base,
                           const mis_polynomial *rest)
{
    const double degree = mis_polynomial_degree(base);
    for (size_t k = 0; k < rest->count && isinf(degree); k++) {
        if (mis_monomial_degree(&rest->terms[k]) > 1 && !has_like_term(&c->rest, &rest->terms[k])) {
            return false;
        }
    }
    return degree <= 1 || rest->count + base->count <= c->rest.count + 1;
}

/* a v^2 + b v + c = a (v + b/(2a))^2 + c - b^2/(4a), where a is a constant, and b and c are free of
 * v. */
static bool complete_square(completion *c, const mis_monomial *lead)
{
    mis_collector *collector = &c->work->collector;
    const mis_expression *v = lead->factors->atom;
    const mis_monomial root = mis_monomial_of(collector, collector->one, v);
    mis_monomial twice = root;
    twice.coefficient = mis_collector_add(collector, lead->coefficient, lead->coefficient);
    mis_polynomial base = {0};
    mis_polynomial_append(collector, &base, collector->one, 1, &root);
    for (const mis_monomial *term = c->rest.terms; term < c->rest.terms + c->rest.count; term++) {
        const size_t power = mis_monomial_power(term, v);
        if (power > 1 && term != lead) {
            return false;
        }
        const mis_monomial part = power == 1 ? divide_terms(collector, term, &twice) : root;
        if (power == 1 && part.coefficient != NULL) {
            mis_polynomial_append(collector, &base, collector->one, 1, &part);
        }
    }
    mis_polynomial_tidy(collector, &base);
    mis_polynomial rest;
    if (base.count < 2 || !subtract_square(c, lead->coefficient, &base, &rest) ||
        !takes_up_terms(c, &base, &rest)) {
        return false;
    }
    keep_square(c, lead->coefficient, &base, &rest);
    return true;
}

/* Pivots are tried from the largest, which keeps the multipliers below 1 in a definite form. */
static int by_size(const void *left, const void *right)
{
    const mis_monomial *a = *(const mis_monomial *const *)left;
    const mis_monomial *b = *(const mis_monomial *const *)right;
    const mis_wide sizes[] = {size_of(a->coefficient), size_of(b->coefficient)};
    return mis_wide_less(sizes[1], sizes[0])   ? -1
           : mis_wide_less(sizes[0], sizes[1]) ? 1
                                               : mis_monomial_compare(a, b);
}

static bool complete_some_square(completion *c)
{
    mis_collector *collector = &c->work->collector;
    const mis_monomial **leads = MIS_NEW(&collector->scratch, const mis_monomial *, c->rest.count);
    size_t count = 0;
    for (size_t k = 0; k < c->rest.count && leads != NULL; k++) {
        if (c->rest.terms[k].count == 1 && c->rest.terms[k].factors->power == 2) {
            leads[count++] = &c->rest.terms[k];
        }
    }
    if (count > 1) {
        qsort((void *)leads, count, sizeof(const mis_monomial *), by_size);
    }
    for (size_t k = 0; k < count && mis_builder_spend(collector->builder, c->rest.count / 16);
         k++) {
        if (complete_square(c, leads[k])) {
            return true;
        }
    }
    return false;
}

/* The square root term by term, as in long division, if it leaves no more than a constant. */
static void take_perfect_square(completion *c)
{
    mis_collector *collector = &c->work->collector;
    const mis_monomial *lead = c->rest.terms;
    if (c->rest.count < 3 || c->rest.count > LONGEST_SQUARE || mis_monomial_degree(lead) < 4) {
        return;
    }
    mis_atom_power *halves = MIS_NEW(&collector->scratch, mis_atom_power, lead->count);
    for (size_t k = 0; k < lead->count; k++) {
        if (halves == NULL || lead->factors[k].power % 2 != 0) {
            return;
        }
        halves[k] = (mis_atom_power){lead->factors[k].atom, lead->factors[k].power / 2};
    }
    const mis_monomial twice = {mis_collector_add(collector, lead->coefficient, lead->coefficient),
                                lead->count, halves};
    mis_monomial next = {collector->one, lead->count, halves};
    mis_polynomial base = {0};
    while (next.coefficient != NULL && base.count < c->rest.count) {
        mis_polynomial rest;
        mis_polynomial_append(collector, &base, collector->one, 1, &next);
        const bool safe = subtract_square(c, lead->coefficient, &base, &rest);
        if (rest.count == 0 || rest.terms->count == 0) {
            if (safe) {
                keep_square(c, lead->coefficient, &base, &rest);
            }
            return;
        }
        next = divide_terms(collector, rest.terms, &twice);
    }
}

/* The factors of a term that are no variables. */
static mis_monomial cofactor_of(const mis_monomial *term)
{
    mis_monomial cofactor = *term;
    while (cofactor.count > 0 && cofactor.factors->atom->operation == MIS_OP_VARIABLE) {
        cofactor.factors++;
        cofactor.count--;
    }
    return cofactor;
}

static int by_cofactor(const void *left, const void *right)
{
    const mis_monomial a = cofactor_of(left);
    const mis_monomial b = cofactor_of(right);
    const int32_t order = mis_monomial_compare(&a, &b);
    return order != 0 ? order : mis_monomial_compare(left, right);
}

/* Terms with one cofactor, as the cofactor times a polynomial in the variables. */
static mis_combination factor_out(mis_normaliser *work, size_t count, const mis_monomial *terms,
                                  bool *rough)
{
    mis_collector *collector = &work->collector;
    const mis_monomial cofactor = cofactor_of(terms);
    mis_polynomial inner = {0};
    mis_polynomial_append(collector, &inner, collector->one, count, terms);
    for (size_t k = 0; k < inner.count; k++) {
        inner.terms[k].count -= cofactor.count;
    }
    const mis_combination form = mis_normalise_polynomial(work, &inner, rough);
    mis_atom_power *factors = MIS_NEW(&collector->scratch, mis_atom_power, cofactor.count + 1);
    if (factors == NULL) {
        return form;
    }
    for (size_t k = 0; k < cofactor.count; k++) {
        factors[k] = cofactor.factors[k];
    }
    factors[cofactor.count] = (mis_atom_power){mis_combination_build(work, &form), 1};
    return mis_normalise_product(work, cofactor.count + 1, factors);
}

/* Whether two terms have an atom in common that is not merely linear in both. */
static bool overlap(const mis_polynomial *a)
{
    for (const mis_monomial *high = a->terms; high < a->terms + a->count; high++) {
        for (size_t k = 0; k < high->count && mis_monomial_degree(high) > 1; k++) {
            for (const mis_monomial *other = high + 1; other < a->terms + a->count; other++) {
                if (mis_monomial_power(other, high->factors[k].atom) > 0) {
                    return true;
                }
            }
        }
    }
    return false;
}

mis_combination mis_normalise_polynomial(mis_normaliser *work, const mis_polynomial *polynomial,
                                         bool *rough)
{
    mis_collector *collector = &work->collector;
    completion c = {
        work, {0}, {0}, mis_wide_scale(largest_coefficient(polynomial), most_magnified)};
    mis_polynomial_append(collector, &c.rest, collector->one, polynomial->count, polynomial->terms);
    while (complete_some_square(&c)) {
    }
    take_perfect_square(&c);
    if (c.rest.count > 1) {
        qsort(c.rest.terms, c.rest.count, sizeof *c.rest.terms, by_cofactor);
    }
    mis_polynomial single = {0};
    for (size_t first = 0, end = 0; first < c.rest.count; first = end) {
        const mis_monomial *term = &c.rest.terms[first];
        const mis_monomial cofactor = cofactor_of(term);
        for (end = first + 1; end < c.rest.count && cofactor.count > 0; end++) {
            const mis_monomial other = cofactor_of(&c.rest.terms[end]);
            if (mis_monomial_compare(&cofactor, &other) != 0) {
                break;
            }
        }
        const bool alone = end == first + 1;
        const mis_combination part = alone ? mis_normalise_product(work, term->count, term->factors)
                                           : factor_out(work, end - first, term, rough);
        mis_polynomial_append(collector, &c.done, alone ? term->coefficient : collector->one,
                              part.count, part.terms);
        mis_polynomial_append(collector, &single, collector->one, 1, alone ? term : &cofactor);
    }
    mis_polynomial_tidy(collector, &single);
    *rough = *rough || (single.count > 1 && overlap(&single));
    mis_polynomial_tidy(collector, &c.done);
    return c.done;
}
