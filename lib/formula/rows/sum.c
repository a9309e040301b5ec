/* A sum over rows, taken apart into what can be summed once and what needs a loop. */
#include "formula/algebra/functions.h"
#include "formula/rows/rows.h"

static bool is_mixed(const mis_row_set *rows, const mis_expression *node)
{
    return mis_rowwise_in(rows, node) && !mis_rowwise_alone(rows, node);
}

static bool is_positive(const mis_row_set *rows, const mis_expression *node)
{
    return node->operation == MIS_OP_EXP || mis_rowwise_range(rows, node).lower.mantissa > 0;
}

/* log(e exp(eta)) is log(e) + eta, which separates, and log(1 + exp(eta)) is one operation. */
static const mis_expression *logarithm(mis_builder *builder, const mis_row_set *rows,
                                       const mis_expression *a)
{
    const bool quotient = a->operation == MIS_OP_DIVIDE;
    if (is_mixed(rows, a) && (quotient || a->operation == MIS_OP_MULTIPLY) &&
        (is_positive(rows, a->a) || is_positive(rows, a->b))) {
        const mis_expression *first = logarithm(builder, rows, a->a);
        const mis_expression *second = logarithm(builder, rows, a->b);
        return quotient ? mis_build_difference(builder, first, second)
                        : mis_build_binary(builder, MIS_OP_ADD, first, second);
    }
    if (a->operation == MIS_OP_ADD) {
        const mis_expression *other = mis_expression_equals(a->a, 1)   ? a->b
                                      : mis_expression_equals(a->b, 1) ? a->a
                                                                       : a;
        if (other->operation == MIS_OP_EXP) {
            return mis_build_unary(builder, MIS_OP_SOFTPLUS, other->a);
        }
        const mis_expression *opposite =
            other->operation == MIS_OP_NEGATE
                ? mis_build_scaled_link(builder, other->a, mis_build_integer(builder, -1))
                : NULL;
        if (opposite != NULL) {
            return logarithm(builder, rows, opposite);
        }
    }
    return mis_build_unary(builder, MIS_OP_LOG, a);
}

static const mis_expression *open_logarithms(mis_builder *builder, const mis_row_set *rows,
                                             const mis_expression *node)
{
    if (!is_mixed(rows, node)) {
        return node;
    }
    const mis_expression *a = open_logarithms(builder, rows, node->a);
    if (node->operation == MIS_OP_LOG) {
        return logarithm(builder, rows, a);
    }
    return mis_build_like(builder, node, a,
                          node->b != NULL ? open_logarithms(builder, rows, node->b) : a);
}

/* Null unless the base separates. A scale that has no columns is taken outside. */
static const mis_expression *sum_of_squares(mis_builder *builder, const mis_row_set *rows,
                                            const mis_expression *base)
{
    if (base->operation == MIS_OP_DIVIDE && !mis_rowwise_in(rows, base->b)) {
        const mis_expression *top = sum_of_squares(builder, rows, base->a);
        const mis_expression *square =
            mis_build_binary(builder, MIS_OP_POWER, base->b, mis_build_integer(builder, 2));
        return top != NULL ? mis_build_binary(builder, MIS_OP_DIVIDE, top, square) : NULL;
    }
    mis_separated separated;
    return mis_rowwise_separate(builder, rows, base, &separated)
               ? mis_rowwise_sum_of_squares(builder, rows, &separated)
               : NULL;
}

static const mis_expression *sum_of_separated(mis_builder *builder, const mis_row_set *rows,
                                              const mis_separated *term)
{
    const mis_expression *items[MIS_SEPARATED_TERMS];
    for (size_t k = 0; k < term->count; k++) {
        items[k] =
            mis_build_binary(builder, MIS_OP_MULTIPLY,
                             mis_rowwise_total(builder, rows, term->of_row[k]), term->of_x[k]);
    }
    return mis_build_chain(builder, MIS_OP_ADD, term->count, items);
}

/* `opened` is set once the logarithms in the term have been. */
static const mis_expression *sum(mis_builder *builder, const mis_row_set *rows,
                                 const mis_expression *term, bool opened)
{
    if (!mis_rowwise_in(rows, term)) {
        return mis_build_binary(builder, MIS_OP_MULTIPLY,
                                mis_build_integer(builder, (long)mis_rowwise_total_weight(rows)),
                                term);
    }
    if (mis_rowwise_alone(rows, term)) {
        return mis_rowwise_total(builder, rows, term);
    }
    const mis_operation operation = term->operation;
    const bool scales = operation == MIS_OP_MULTIPLY || operation == MIS_OP_DIVIDE;
    if (operation == MIS_OP_ADD || operation == MIS_OP_NEGATE) {
        const mis_expression *a = sum(builder, rows, term->a, opened);
        return mis_build_like(builder, term, a,
                              term->b != NULL ? sum(builder, rows, term->b, opened) : a);
    }
    if (scales && !mis_rowwise_in(rows, term->b)) {
        return mis_build_like(builder, term, sum(builder, rows, term->a, opened), term->b);
    }
    if (operation == MIS_OP_MULTIPLY && !mis_rowwise_in(rows, term->a)) {
        return mis_build_like(builder, term, term->a, sum(builder, rows, term->b, opened));
    }
    if (!opened) {
        const mis_operation inner = term->a->operation;
        const bool of_product =
            operation == MIS_OP_LOG && (inner == MIS_OP_MULTIPLY || inner == MIS_OP_DIVIDE);
        return of_product ? mis_rowwise_sum_of_logs(builder, rows, term->a)
                          : sum(builder, rows, open_logarithms(builder, rows, term), true);
    }
    mis_separated separated;
    if (mis_rowwise_separate(builder, rows, term, &separated)) {
        return sum_of_separated(builder, rows, &separated);
    }
    const mis_expression *squares = operation == MIS_OP_POWER && mis_expression_equals(term->b, 2)
                                        ? sum_of_squares(builder, rows, term->a)
                                        : NULL;
    return squares != NULL ? squares : mis_rowwise_loop(builder, rows, term);
}

const mis_expression *mis_rowwise_sum(mis_builder *builder, const mis_row_set *rows,
                                      const mis_expression *term)
{
    return sum(builder, rows, term, false);
}
