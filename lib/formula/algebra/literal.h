/* Arithmetic on constants, which stays exact for as long as the results are fractions. */
#ifndef MIS_FORMULA_ALGEBRA_LITERAL_H
#define MIS_FORMULA_ALGEBRA_LITERAL_H

#include "density/family.h"
#include "formula/algebra/operation.h"

typedef struct {
    mis_wide value;
    mpq_srcptr exact; /* null if the value is not known as a fraction */
    bool fine;        /* it has digits that a double would lose: see mis_asymptote_inexact */
} mis_literal;

/* Each of these leaves its fraction in the arena. If that fails, the result is merely rounded. */
mis_literal mis_literal_from_text(mis_arena *arena, const char *number);
mis_literal mis_literal_from_cell(mis_arena *arena, double cell);
mis_literal mis_literal_from_integer(mis_arena *arena, long value);
mis_literal mis_literal_from_constant(mis_arena *arena, mis_constant constant);
mis_literal mis_literal_apply(mis_arena *arena, mis_operation operation, const mis_literal *a,
                              const mis_literal *b);
mis_literal mis_literal_gamma(mis_arena *arena, const mis_literal *a);

/* The decimal of at most 15 digits that rounds to a cell of a table, which is then what was typed.
 * False if there is none, and the fraction is then the double itself. */
bool mis_fraction_from_cell(double cell, mpq_ptr fraction);

/* It refers to the fraction, and does not copy it. */
mis_literal mis_literal_from_fraction(mpq_srcptr fraction);

mis_constant mis_literal_constant(const mis_literal *literal);

/* The relative error of its value: 0 for a fraction that a double holds. */
double mis_literal_rounding(const mis_literal *literal);

/* Of its numerator and its denominator together. */
size_t mis_fraction_bits(mpq_srcptr x);

/* The work that its fraction costs: its machine words, and more for a very long one, because
 * reducing it takes more than linear time. */
size_t mis_literal_size(const mis_literal *literal);

#endif
