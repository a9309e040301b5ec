/* A product over rows, as some factors times the exponential of a sum over them. */
#include "formula/algebra/functions.h"
#include "formula/polynomial/normal_form.h"
#include "formula/rows/rows.h"

/* factor * exp(exponent) */
typedef struct {
    mis_builder *builder;
    const mis_row_set *rows;
    const mis_expression *factor;
    const mis_expression *exponent;
} row_product;

static const mis_expression *times(const row_product *work, const mis_expression *a,
                                   const mis_expression *b)
{
    return mis_build_binary(work->builder, MIS_OP_MULTIPLY, a, b);
}

static void multiply(row_product *work, const mis_expression *base, const mis_expression *power)
{
    const bool repeats =
        mis_operation_compares(base->operation) && power->constant.value.mantissa > 0;
    work->factor =
        times(work, work->factor,
              repeats ? base : mis_build_binary(work->builder, MIS_OP_POWER, base, power));
}

static void add_to_exponent(row_product *work, const mis_expression *term,
                            const mis_expression *power)
{
    work->exponent =
        mis_build_binary(work->builder, MIS_OP_ADD, work->exponent,
                         times(work, power, mis_rowwise_sum(work->builder, work->rows, term)));
}

/* A condition that is linear in one function of the row holds in every row if it does where that is
 * least and greatest. False for any other. */
static bool take_extremes(row_product *work, mis_arena *scratch, const mis_expression *test)
{
    mis_separated sum;
    if (!mis_rowwise_separate(work->builder, work->rows, test->a, &sum)) {
        return false;
    }
    size_t varying = 0;
    size_t found = 0;
    for (size_t k = 0; k < sum.count; k++) {
        if (!mis_expression_is_constant(sum.of_row[k])) {
            varying = k;
            found++;
        }
    }
    const mis_wide *values =
        found == 1 ? mis_rowwise_values(scratch, work->rows, sum.of_row[varying]) : NULL;
    size_t ends[2] = {0, 0};
    for (size_t row = 0; values != NULL && row < work->rows->count; row++) {
        if (!isfinite(values[row].mantissa)) {
            return false;
        }
        ends[0] = mis_wide_less(values[row], values[ends[0]]) ? row : ends[0];
        ends[1] = mis_wide_less(values[ends[1]], values[row]) ? row : ends[1];
    }
    const size_t needed = values == NULL ? 0 : mis_expression_equals(sum.of_x[varying], 1) ? 1 : 2;
    for (size_t k = 0; k < needed; k++) {
        work->factor =
            times(work, work->factor, mis_rowwise_at(work->builder, work->rows, ends[k], test));
    }
    return values != NULL;
}

/* It holds in every row if the number of rows in which it fails is below a half. */
static void take_condition(row_product *work, const mis_expression *test)
{
    mis_builder *builder = work->builder;
    const mis_expression *failures = mis_rowwise_loop(
        builder, work->rows, mis_build_difference(builder, mis_build_integer(builder, 1), test));
    work->factor =
        times(work, work->factor,
              mis_build_below(builder, failures, mis_build_rounded(builder, 0.5), false));
}

/* Its sign is that of the number of negative rows. */
static void take_data(row_product *work, const mis_expression *node, const mis_expression *power)
{
    mis_builder *builder = work->builder;
    const mis_expression *negatives = mis_rowwise_total(
        builder, work->rows, mis_build_below(builder, node, mis_build_integer(builder, 0), false));
    const mis_expression *log_size = mis_rowwise_total(
        builder, work->rows,
        mis_build_unary(builder, MIS_OP_LOG, mis_build_unary(builder, MIS_OP_ABS, node)));
    multiply(
        work,
        times(work,
              mis_build_binary(builder, MIS_OP_POWER, mis_build_integer(builder, -1), negatives),
              mis_build_unary(builder, MIS_OP_EXP, log_size)),
        power);
}

static bool is_multiple(const mis_expression *power, double of)
{
    return fmod(mis_wide_to_double(power->constant.value), of) == 0;
}

/* Logarithms serve for a factor that is not negative. A sum of densities is taken to be so wherever
 * it matters, as a mixture is where its weights are from 0 to 1. Elsewhere it is undefined. */
static void take_whole(row_product *work, const mis_expression *node, const mis_expression *power)
{
    mis_builder *builder = work->builder;
    mis_arena scratch = {0};
    const mis_row_set distinct = mis_rowwise_distinct(&scratch, work->rows, node);
    const bool data = mis_rowwise_alone(work->rows, node);
    const bool test =
        !data && mis_operation_compares(node->operation) && power->constant.value.mantissa > 0;
    const bool signed_factor = !data && !node->exponential && is_multiple(power, 1) &&
                               !(mis_rowwise_range(&distinct, node).lower.mantissa >= 0);
    if (test && take_extremes(work, &scratch, node)) {
        mis_arena_clear(&scratch);
        return;
    }
    if (mis_rowwise_fit(&distinct, node) &&
        (distinct.count <= MIS_FEW_ROWS || test || (signed_factor && !is_multiple(power, 2)))) {
        multiply(work, mis_rowwise_write_out(builder, &distinct, MIS_OP_MULTIPLY, node), power);
    } else if (test) {
        take_condition(work, node);
    } else if (data) {
        take_data(work, node, power);
    } else if (signed_factor && is_multiple(power, 2)) {
        const mis_expression *two = mis_build_integer(builder, 2);
        add_to_exponent(work,
                        mis_build_unary(builder, MIS_OP_LOG,
                                        mis_build_binary(builder, MIS_OP_POWER, node, two)),
                        mis_build_binary(builder, MIS_OP_DIVIDE, power, two));
    } else if (node->operation == MIS_OP_MULTIPLY || node->operation == MIS_OP_DIVIDE) {
        const mis_expression *logs =
            mis_rowwise_loop(builder, work->rows, mis_build_unary(builder, MIS_OP_LOG, node));
        work->exponent =
            mis_build_binary(builder, MIS_OP_ADD, work->exponent, times(work, power, logs));
    } else {
        add_to_exponent(work, mis_build_unary(builder, MIS_OP_LOG, node), power);
    }
    builder->arena->failed |= scratch.failed;
    mis_arena_clear(&scratch);
}

/* The product of p^y is p to the sum of the y. */
static void take_exponential(row_product *work, const mis_expression *a,
                             const mis_expression *power)
{
    if (a->operation == MIS_OP_MULTIPLY && a->b->operation == MIS_OP_LOG &&
        mis_rowwise_alone(work->rows, a->a) && !mis_rowwise_in(work->rows, a->b)) {
        multiply(work, a->b->a,
                 times(work, power, mis_rowwise_total(work->builder, work->rows, a->a)));
    } else {
        add_to_exponent(work, a, power);
    }
}

/* A middle class of an ordered logistic model has the chance F(a) - F(b), whose terms cancel in the
 * upper tail. That is F(a) F(-b) (1 - exp(b - a)), and has the sign of a - b, which is often the
 * same in every row. Null unless the node is such a chance, or a comparison of one with 0. */
static const mis_expression *ordered_logistic(const row_product *work, const mis_expression *node)
{
    mis_builder *builder = work->builder;
    const bool test = mis_operation_compares(node->operation);
    const mis_expression *a = NULL;
    const mis_expression *b = NULL;
    if (!mis_logistic_difference_match(builder, test ? node->a : node, &a, &b)) {
        return NULL;
    }
    const mis_expression *gap =
        mis_expression_normal_form(builder, mis_build_difference(builder, a, b));
    if (test) {
        return mis_build_unary(builder, node->operation, gap);
    }
    const mis_expression *tails =
        times(work, mis_build_inv_logit(builder, a),
              mis_build_inv_logit(builder, mis_build_unary(builder, MIS_OP_NEGATE, b)));
    const mis_expression *change =
        mis_build_expm1(builder, mis_build_unary(builder, MIS_OP_NEGATE, gap));
    return times(work, tails, mis_build_unary(builder, MIS_OP_NEGATE, change));
}

/* The node to a constant power, in each row. Only a whole power passes to the node's factors. */
static void take(row_product *work, const mis_expression *node, const mis_expression *power)
{
    mis_builder *builder = work->builder;
    const mis_operation operation = node->operation;
    const bool whole = is_multiple(power, 1);
    if (operation == MIS_OP_EXP) {
        take_exponential(work, node->a, power);
    } else if (whole && (operation == MIS_OP_MULTIPLY || operation == MIS_OP_DIVIDE)) {
        take(work, node->a, power);
        take(work, node->b,
             operation == MIS_OP_DIVIDE ? mis_build_unary(builder, MIS_OP_NEGATE, power) : power);
    } else if (!mis_rowwise_in(work->rows, node)) {
        multiply(work, node,
                 times(work, power,
                       mis_build_integer(builder, (long)mis_rowwise_total_weight(work->rows))));
    } else if (whole && operation == MIS_OP_POWER) {
        take(work, node->a, times(work, power, node->b));
    } else {
        const mis_expression *factored = ordered_logistic(work, node);
        if (factored != NULL) {
            take(work, factored, power);
        } else {
            take_whole(work, node, power);
        }
    }
}

static row_product factorise(mis_builder *builder, const mis_row_set *rows,
                             const mis_expression *term)
{
    row_product work = {builder, rows, mis_build_integer(builder, 1),
                        mis_build_integer(builder, 0)};
    take(&work, term, work.factor);
    return work;
}

const mis_expression *mis_rowwise_product(mis_builder *builder, const mis_row_set *rows,
                                          const mis_expression *term)
{
    const row_product work = factorise(builder, rows, term);
    return times(&work, work.factor, mis_build_unary(builder, MIS_OP_EXP, work.exponent));
}

const mis_expression *mis_rowwise_sum_of_logs(mis_builder *builder, const mis_row_set *rows,
                                              const mis_expression *term)
{
    const row_product work = factorise(builder, rows, term);
    return mis_build_binary(builder, MIS_OP_ADD, work.exponent,
                            mis_build_unary(builder, MIS_OP_LOG, work.factor));
}
