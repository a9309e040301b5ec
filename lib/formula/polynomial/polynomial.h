/* Polynomials with exact coefficients, in atoms: variables, and any expression that is not taken
 * apart. A double counts as the fraction that it is. But where coefficients that came from doubles
 * cancel to within their rounding, as sqrt(0.5)^2 and 1/2 do, the term is taken to cancel. */
#ifndef MIS_FORMULA_POLYNOMIAL_POLYNOMIAL_H
#define MIS_FORMULA_POLYNOMIAL_POLYNOMIAL_H

#include "formula/algebra/expression.h"

typedef struct {
    mpq_t value;
    bool inexact; /* a rounded constant went into it */
} mis_coefficient;

typedef struct mis_coefficient_block mis_coefficient_block;

/* The arithmetic's memory, from mis_collector_open to mis_collector_close. After a failure, which
 * is noted in the builder, results are harmless and mean nothing. */
typedef struct {
    mis_builder *builder;
    mis_arena scratch;
    size_t products;        /* of terms, so far */
    size_t longest_product; /* the most pairs of terms in one product; the caller may lower it */
    mis_coefficient_block *blocks;
    mis_coefficient fixed[3]; /* 1, -1, and a spare for when memory has run out */
    mpq_srcptr one;
    mpq_srcptr minus_one;
} mis_collector;

void mis_collector_open(mis_collector *collector, mis_builder *builder);

/* False after a failure. */
bool mis_collector_close(mis_collector *collector);

/* fraction.c. Every fraction that is handed in must have come from here. Results are exact until
 * both of their parts pass 2,048 bits, and are then rounded to 1,024, so that a sum over many
 * different denominators takes linear time. */
mpq_srcptr mis_collector_integer(mis_collector *collector, long value);
mpq_srcptr mis_collector_add(mis_collector *collector, mpq_srcptr a, mpq_srcptr b);
mpq_srcptr mis_collector_multiply(mis_collector *collector, mpq_srcptr a, mpq_srcptr b);
mpq_srcptr mis_collector_divide(mis_collector *collector, mpq_srcptr a, mpq_srcptr b);

/* The same sum, but zero if that is all that the rounding of a and b can tell. */
mpq_srcptr mis_collector_cancel(mis_collector *collector, mpq_srcptr a, mpq_srcptr b);

/* Null unless the node is a finite constant, of a size that a fraction can have. */
mpq_srcptr mis_collector_fraction(mis_collector *collector, const mis_expression *node);
const mis_expression *mis_collector_constant(mis_collector *collector, mpq_srcptr value);

typedef struct {
    const mis_expression *atom;
    size_t power;
} mis_atom_power;

/* The variables come first, in the order of their axes. A constant has no factors. */
typedef struct {
    mpq_srcptr coefficient;
    size_t count;
    const mis_atom_power *factors;
} mis_monomial;

/* {0} is zero. Once it is tidy, its terms are unlike, not zero, and in graded lexicographic order
 * from the highest degree. */
typedef struct {
    size_t count;
    mis_monomial *terms;
} mis_polynomial;

double mis_monomial_coefficient(const mis_monomial *a);
size_t mis_monomial_degree(const mis_monomial *a);
size_t mis_monomial_power(const mis_monomial *a, const mis_expression *atom);

/* Negative if a comes first, and 0 if the two are alike. */
int32_t mis_monomial_compare(const mis_monomial *a, const mis_monomial *b);

/* A null atom gives a constant. */
mis_monomial mis_monomial_of(mis_collector *collector, mpq_srcptr coefficient,
                             const mis_expression *atom);

/* Adds factor * the terms, and leaves `sum` untidy. It must have been grown this way from {0}. */
void mis_polynomial_append(mis_collector *collector, mis_polynomial *sum, mpq_srcptr factor,
                           size_t count, const mis_monomial *terms);
void mis_polynomial_tidy(mis_collector *collector, mis_polynomial *sum);

/* Adds factor * a * b, likewise. False, with nothing added, if that is too much work. */
bool mis_polynomial_append_product(mis_collector *collector, mis_polynomial *sum, mpq_srcptr factor,
                                   const mis_polynomial *a, const mis_polynomial *b);

/* The node multiplied out, and tidy. A product that is too long is left as an atom. So is a sum
 * with a comparison in it, when it is a factor: its zeros may be what wins over an undefined value.
 */
mis_polynomial mis_polynomial_collect(mis_collector *collector, const mis_expression *node);

/* Of a tidy polynomial, the exact degree. Infinite if it has an atom that is no variable. */
double mis_polynomial_degree(const mis_polynomial *a);

/* The node about a point, as a polynomial in the offsets from it. */
mis_polynomial mis_polynomial_collect_about(mis_collector *collector, const mis_expression *node,
                                            const double *centre);

/* The degree as it is written, which is only an upper bound, for terms may cancel. Infinite unless
 * the node is written as a polynomial in the variables. */
double mis_expression_written_degree(const mis_expression *node);

#endif
