/* Terms that are sums of a function of the row times a function of x, as a linear predictor is. */
#include "formula/rows/rows.h"

static bool include(mis_builder *builder, mis_separated *sum, const mis_expression *of_row,
                    const mis_expression *of_x)
{
    size_t k = 0;
    while (k < sum->count && sum->of_x[k]->key != of_x->key) {
        k++;
    }
    if (k == MIS_SEPARATED_TERMS) {
        return false;
    }
    sum->of_row[k] =
        k < sum->count ? mis_build_binary(builder, MIS_OP_ADD, sum->of_row[k], of_row) : of_row;
    sum->of_x[k] = of_x;
    sum->count += k == sum->count;
    return true;
}

/* What a part of a term is multiplied by. */
typedef struct {
    const mis_expression *of_row;
    const mis_expression *of_x;
} multiplier;

/* Takes a factor or a divisor that is a function of the row alone, or of x alone. */
static multiplier absorb(mis_builder *builder, const mis_row_set *rows, multiplier by,
                         mis_operation operation, const mis_expression *node)
{
    const mis_expression **part = mis_rowwise_alone(rows, node) ? &by.of_row : &by.of_x;
    *part = mis_build_binary(builder, operation, *part, node);
    return by;
}

static bool is_pure(const mis_row_set *rows, const mis_expression *node)
{
    return mis_rowwise_alone(rows, node) || !mis_rowwise_in(rows, node);
}

static bool gather(mis_builder *builder, const mis_row_set *rows, const mis_expression *node,
                   multiplier by, mis_separated *sum)
{
    const mis_operation operation =
        mis_rowwise_alone(rows, node) ? MIS_OP_CONSTANT : node->operation;
    const bool mixed = !is_pure(rows, node);
    if (operation == MIS_OP_ADD) {
        return gather(builder, rows, node->a, by, sum) && gather(builder, rows, node->b, by, sum);
    }
    if (operation == MIS_OP_NEGATE) {
        by.of_row = mis_build_unary(builder, MIS_OP_NEGATE, by.of_row);
        return gather(builder, rows, node->a, by, sum);
    }
    if (operation == MIS_OP_MULTIPLY || operation == MIS_OP_DIVIDE) {
        const bool commutes = operation == MIS_OP_MULTIPLY;
        const bool first = commutes && !mis_rowwise_alone(rows, node->b) &&
                           (mis_rowwise_alone(rows, node->a) || !is_pure(rows, node->b));
        const mis_expression *factor = first ? node->a : node->b;
        if (mis_rowwise_alone(rows, factor) || (mixed && is_pure(rows, factor))) {
            return gather(builder, rows, first ? node->b : node->a,
                          absorb(builder, rows, by, operation, factor), sum);
        }
    }
    if (mixed) {
        return false;
    }
    by = absorb(builder, rows, by, MIS_OP_MULTIPLY, node);
    return include(builder, sum, by.of_row, by.of_x);
}

bool mis_rowwise_separate(mis_builder *builder, const mis_row_set *rows, const mis_expression *term,
                          mis_separated *result)
{
    const mis_expression *one = mis_build_integer(builder, 1);
    result->count = 0;
    return gather(builder, rows, term, (multiplier){one, one}, result);
}

/* Whether a function of x multiplies a sum, as in (y - x1)/x2. Multiplied out, its terms could
 * cancel. */
static bool scales_a_sum(const mis_row_set *rows, const mis_expression *node)
{
    if (is_pure(rows, node) || node->a == NULL) {
        return false;
    }
    if (node->operation == MIS_OP_MULTIPLY || node->operation == MIS_OP_DIVIDE) {
        const bool by_x = !mis_rowwise_alone(rows, node->a) && !mis_rowwise_alone(rows, node->b);
        if (by_x) {
            return true;
        }
    }
    return scales_a_sum(rows, node->a) || (node->b != NULL && scales_a_sum(rows, node->b));
}

const mis_expression *mis_rowwise_collect(mis_builder *builder, const mis_row_set *rows,
                                          const mis_expression *term)
{
    if (is_pure(rows, term)) {
        return term;
    }
    mis_separated sum;
    if (!scales_a_sum(rows, term) && mis_rowwise_separate(builder, rows, term, &sum)) {
        const mis_expression *result = mis_build_integer(builder, 0);
        for (size_t k = 0; k < sum.count; k++) {
            result = mis_build_binary(
                builder, MIS_OP_ADD, result,
                mis_build_binary(builder, MIS_OP_MULTIPLY, sum.of_x[k], sum.of_row[k]));
        }
        return result;
    }
    const mis_expression *a = mis_rowwise_collect(builder, rows, term->a);
    return mis_build_like(builder, term, a,
                          term->b != NULL ? mis_rowwise_collect(builder, rows, term->b) : a);
}
