/* Sufficient statistics. They are found in fractions, so that data far from 0 lose no digits, and
 * columns that are collinear are exactly so. */
#include "base/context.h"
#include "formula/rows/rows.h"

static bool are_doubles(size_t count, const mis_wide *values)
{
    bool ordinary = values != NULL;
    for (size_t row = 0; row < count && ordinary; row++) {
        ordinary = values[row].exponent == 0 && isfinite(values[row].mantissa);
    }
    return ordinary;
}

/* A long fraction is rounded, as its digits are not the user's, and only slow what follows. */
static const mis_expression *constant_of(mis_builder *builder, mpq_srcptr value, bool exact)
{
    const mis_literal literal = mis_literal_from_fraction(value);
    return mis_build_constant(
        builder, exact && !literal.fine
                     ? mis_literal_from_constant(builder->arena, mis_literal_constant(&literal))
                     : (mis_literal){.value = literal.value});
}

const mis_expression *mis_rowwise_total(mis_builder *builder, const mis_row_set *rows,
                                        const mis_expression *term)
{
    mis_arena scratch = {0};
    const mis_row_set distinct = mis_rowwise_distinct(&scratch, rows, term);
    const mis_wide *values = mis_rowwise_values(&scratch, &distinct, term);
    mpq_ptr sum = mis_arena_fractions(&scratch, 3);
    const mis_expression *result = NULL;
    if (distinct.count <= MIS_FEW_ROWS) {
        result = mis_rowwise_write_out(builder, &distinct, MIS_OP_ADD, term);
    } else if (sum != NULL && are_doubles(distinct.count, values)) {
        bool exact = true;
        for (size_t row = 0; row < distinct.count; row++) {
            exact &= mis_fraction_from_cell(values[row].mantissa, sum + 1);
            mpq_set_d(sum + 2, mis_rowwise_weight(&distinct, row));
            mpq_mul(sum + 1, sum + 1, sum + 2);
            mpq_add(sum, sum, sum + 1);
        }
        result = constant_of(builder, sum, exact);
    } else {
        mis_wide total = mis_wide_of(values != NULL ? 0 : NAN);
        for (size_t row = 0; values != NULL && row < distinct.count; row++) {
            total = mis_wide_add(total,
                                 mis_wide_scale(values[row], mis_rowwise_weight(&distinct, row)));
        }
        result = mis_build_constant(builder, (mis_literal){.value = total});
    }
    builder->arena->failed |= scratch.failed;
    mis_arena_clear(&scratch);
    return result;
}

/* G[j][k], for k >= j, is the sum over the rows of the products of coefficients j and k. */
typedef struct {
    size_t count;
    const mis_expression *of_x[MIS_SEPARATED_TERMS]; /* with the constant last */
    mpq_ptr entries;
    mpq_ptr spare;
    bool exact;
} gram_matrix;

static bool accumulate(mis_arena *scratch, const mis_row_set *rows, const mis_separated *base,
                       gram_matrix *gram)
{
    const size_t n = base->count;
    const mis_wide *values[MIS_SEPARATED_TERMS];
    for (size_t k = 0, next = 0; k < n; k++) {
        const size_t place = mis_expression_is_constant(base->of_x[k]) ? n - 1 : next++;
        gram->of_x[place] = base->of_x[k];
        values[place] = mis_rowwise_values(scratch, rows, base->of_row[k]);
        if (!are_doubles(rows->count, values[place])) {
            return false;
        }
    }
    mpq_ptr cells = gram->spare + 2;
    for (size_t row = 0; row < rows->count && !mis_cancel_requested(); row++) {
        for (size_t j = 0; j < n; j++) {
            gram->exact &= mis_fraction_from_cell(values[j][row].mantissa, cells + j);
        }
        for (size_t j = 0; j < n; j++) {
            for (size_t k = j; k < n; k++) {
                mpq_mul(gram->spare, cells + j, cells + k);
                mpq_add(gram->entries + j * n + k, gram->entries + j * n + k, gram->spare);
            }
        }
    }
    return true;
}

/* With G = L D L', the sum is that over j of D[j] (X[j] + the sum over k > j of L[k][j] X[k])^2.
 * G is positive semidefinite, so a pivot of 0 has a row of zeros. */
static const mis_expression *complete_squares(mis_builder *builder, const gram_matrix *gram)
{
    const size_t n = gram->count;
    mpq_ptr ratio = gram->spare + 1;
    const mis_expression *sum = mis_build_integer(builder, 0);
    for (size_t j = 0; j < n; j++) {
        mpq_srcptr pivot_row = gram->entries + j * n;
        const mis_expression *base = gram->of_x[j];
        for (size_t k = j + 1; k < n && mpq_sgn(pivot_row + j) != 0; k++) {
            mpq_div(ratio, pivot_row + k, pivot_row + j);
            for (size_t i = k; i < n; i++) {
                mpq_mul(gram->spare, ratio, pivot_row + i);
                mpq_sub(gram->entries + k * n + i, gram->entries + k * n + i, gram->spare);
            }
            base = mis_build_binary(
                builder, MIS_OP_ADD, base,
                mis_build_binary(builder, MIS_OP_MULTIPLY,
                                 constant_of(builder, ratio, gram->exact || mpq_sgn(ratio) == 0),
                                 gram->of_x[k]));
        }
        const mis_expression *square =
            mis_build_binary(builder, MIS_OP_POWER, base, mis_build_integer(builder, 2));
        sum = mis_build_binary(
            builder, MIS_OP_ADD, sum,
            mis_build_binary(
                builder, MIS_OP_MULTIPLY,
                constant_of(builder, pivot_row + j, gram->exact || mpq_sgn(pivot_row + j) == 0),
                square));
    }
    return sum;
}

const mis_expression *mis_rowwise_sum_of_squares(mis_builder *builder, const mis_row_set *rows,
                                                 const mis_separated *base)
{
    mis_arena scratch = {0};
    gram_matrix gram = {.count = base->count,
                        .entries = mis_arena_fractions(&scratch, base->count * base->count),
                        .spare = mis_arena_fractions(&scratch, base->count + 2),
                        .exact = true};
    const mis_expression *result =
        rows->weights == NULL && !scratch.failed && accumulate(&scratch, rows, base, &gram)
            ? complete_squares(builder, &gram)
            : NULL;
    builder->arena->failed |= scratch.failed;
    mis_arena_clear(&scratch);
    return result;
}
