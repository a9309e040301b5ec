/* Sums and products over the rows of a table.
 *
 * They start from a term: an expression in which each column is a variable, on an axis beyond those
 * of x. Whatever can be summed once and for all is, as the sufficient statistics of a normal model
 * are. Equal rows are then merged. What is left is written out if few rows remain, and is otherwise
 * a loop (algebra/row_sum.h), whose size does not grow with the table. */
#ifndef MIS_FORMULA_ROWS_ROWS_H
#define MIS_FORMULA_ROWS_ROWS_H

#include "formula/algebra/row_sum.h"

/* Some rows of a table. Column k is the variable on the axis first_axis + k. */
typedef struct {
    size_t first_axis;
    size_t column_count;
    const double *const *columns; /* null for one that no term uses */
    size_t count;
    const uint32_t *chosen; /* null for the first `count` */
    const double *weights;  /* how often each of those counts; null for once */
} mis_row_set;

/* strata.c: the sum or the product, as `operation` says, over all the rows of a table. The result
 * does not refer to the rows. */
const mis_expression *mis_rowwise_over_table(mis_builder *builder, const mis_row_set *table,
                                             mis_operation operation, const mis_expression *term);

/* sum.c and product.c: the same over some rows, without strata. */
const mis_expression *mis_rowwise_sum(mis_builder *builder, const mis_row_set *rows,
                                      const mis_expression *term);
const mis_expression *mis_rowwise_product(mis_builder *builder, const mis_row_set *rows,
                                          const mis_expression *term);

/* set.c */
static inline bool mis_rowwise_in(const mis_row_set *rows, const mis_expression *node)
{
    return node->end_axis > rows->first_axis;
}

/* Whether it has no variables but columns. */
static inline bool mis_rowwise_alone(const mis_row_set *rows, const mis_expression *node)
{
    return node->first_axis >= rows->first_axis;
}

double mis_rowwise_weight(const mis_row_set *rows, size_t row);
double mis_rowwise_total_weight(const mis_row_set *rows);

/* The rows that differ in the columns of a term, each with the weight of those like it. */
mis_row_set mis_rowwise_distinct(mis_arena *arena, const mis_row_set *rows,
                                 const mis_expression *term);

/* The value in each row of a term in the columns alone. Null without memory. */
mis_wide *mis_rowwise_values(mis_arena *arena, const mis_row_set *rows, const mis_expression *term);

/* The term in one row. */
const mis_expression *mis_rowwise_at(mis_builder *builder, const mis_row_set *rows, size_t row,
                                     const mis_expression *term);

/* The weighted sum, or the product of powers, with a node for each row. */
const mis_expression *mis_rowwise_write_out(mis_builder *builder, const mis_row_set *rows,
                                            mis_operation operation, const mis_expression *term);

/* Bounds on a term, for every row and every x. Empty if it may be undefined. */
mis_span mis_rowwise_range(const mis_row_set *rows, const mis_expression *term);

/* separate.c: a term as the sum of of_row[k] of_x[k], in which the of_x differ. One may be 1. */
enum {
    MIS_SEPARATED_TERMS = 24
};

typedef struct {
    size_t count;
    const mis_expression *of_row[MIS_SEPARATED_TERMS];
    const mis_expression *of_x[MIS_SEPARATED_TERMS];
} mis_separated;

bool mis_rowwise_separate(mis_builder *builder, const mis_row_set *rows, const mis_expression *term,
                          mis_separated *result);

/* The term with each part that separates written as such a sum, in which intervals meet each
 * function of x once. */
const mis_expression *mis_rowwise_collect(mis_builder *builder, const mis_row_set *rows,
                                          const mis_expression *term);

/* statistics.c: the sum of a term in the columns alone, and that of the square of a separated one.
 * The second is null if a coefficient is beyond doubles. */
const mis_expression *mis_rowwise_total(mis_builder *builder, const mis_row_set *rows,
                                        const mis_expression *term);
const mis_expression *mis_rowwise_sum_of_squares(mis_builder *builder, const mis_row_set *rows,
                                                 const mis_separated *base);

/* loop.c. So many distinct rows are written out, where analyses and fractions see each of them. */
enum {
    MIS_FEW_ROWS = 32
};

/* Whether the rows can be written out, and leave room in the formula for other terms. */
bool mis_rowwise_fit(const mis_row_set *rows, const mis_expression *term);

/* The sum of a term that has both x and columns, written out or as a loop. */
const mis_expression *mis_rowwise_loop(mis_builder *builder, const mis_row_set *rows,
                                       const mis_expression *term);

/* A loop at new arguments, with what is linear in them collected afresh. */
const mis_expression *mis_rowwise_loop_at(mis_builder *builder, const mis_expression *loop,
                                          const mis_expression *const *arguments);

/* A part of a loop's body, in one row and as a function of x. */
const mis_expression *mis_rowwise_part_at(mis_builder *builder, const mis_expression *loop,
                                          size_t row, const mis_expression *part);

/* clusters.c: gives a long table its clusters. */
void mis_rowwise_cluster(mis_arena *arena, mis_row_sum *rows);

/* product.c: the sum of the logarithm of a product, a quotient or a power. */
const mis_expression *mis_rowwise_sum_of_logs(mis_builder *builder, const mis_row_set *rows,
                                              const mis_expression *term);

#endif
