#include "formula/polynomial/normal_form.h"

#include "formula/algebra/functions.h"
#include "formula/polynomial/normaliser.h"
#include "formula/rows/rows.h"

/* An expression with the sign of the combination. */
static const mis_expression *signed_part(mis_normaliser *work, const mis_combination *sum)
{
    const mis_factored parts = mis_combination_factor(work, sum);
    return mis_collector_scale(&work->collector,
                               mis_collector_integer(&work->collector, mpq_sgn(parts.scale)),
                               parts.rest);
}

static mis_combination of_abs(mis_normaliser *work, const mis_combination *a)
{
    mis_collector *collector = &work->collector;
    mis_builder *builder = collector->builder;
    const mis_factored parts = mis_combination_factor(work, a);
    const mis_expression *size = parts.rest->operation == MIS_OP_ABS
                                     ? parts.rest
                                     : mis_build_unary(builder, MIS_OP_ABS, parts.rest);
    if (parts.exponent != NULL) {
        size = mis_build_binary(builder, MIS_OP_MULTIPLY, size,
                                mis_build_unary(builder, MIS_OP_EXP, parts.exponent));
    }
    mpq_srcptr sign = mpq_sgn(parts.scale) < 0 ? collector->minus_one : collector->one;
    return mis_combination_of(work, mis_collector_multiply(collector, sign, parts.scale), size);
}

/* The constant stays inside, and 1 + exp(z) as it is: log(1 + small) would lose its digits. */
static mis_combination of_log(mis_normaliser *work, const mis_combination *a)
{
    mis_collector *collector = &work->collector;
    const mis_factored parts = mis_combination_factor(work, a);
    const mis_expression *argument =
        a->count > 1 && isinf(mis_expression_written_degree(parts.rest))
            ? mis_combination_build(work, a)
            : mis_collector_scale(collector, parts.scale, parts.rest);
    mis_combination sum = mis_combination_of(
        work, collector->one, mis_build_unary(collector->builder, MIS_OP_LOG, argument));
    if (parts.exponent == NULL) {
        return sum;
    }
    mis_normalise_terms(work, &sum, collector->one, parts.exponent);
    return mis_normalise_sum(work, &sum);
}

static mis_combination of_max(mis_normaliser *work, const mis_expression *node)
{
    mis_builder *builder = work->collector.builder;
    const mis_combination sides[] = {mis_normalise(work, node->a), mis_normalise(work, node->b)};
    const mis_expression *a = mis_combination_build(work, &sides[0]);
    const mis_expression *b = mis_combination_build(work, &sides[1]);
    if (work->keeps_max || isinf(a->constant.value.mantissa) || isinf(b->constant.value.mantissa)) {
        return mis_combination_of(work, work->collector.one,
                                  mis_build_binary(builder, MIS_OP_MAX, a, b));
    }
    const mis_expression *excess = mis_build_difference(builder, a, b);
    const mis_expression *first = mis_build_unary(builder, MIS_OP_POSITIVE, excess);
    const mis_expression *second = mis_build_unary(builder, MIS_OP_NOT_NEGATIVE,
                                                   mis_build_unary(builder, MIS_OP_NEGATE, excess));
    return mis_normalise(work,
                         mis_build_binary(builder, MIS_OP_ADD,
                                          mis_build_binary(builder, MIS_OP_MULTIPLY, first, a),
                                          mis_build_binary(builder, MIS_OP_MULTIPLY, second, b)));
}

/* An argument that is a sum shares its canonical form with the rest of the formula. */
static mis_combination of_rows(mis_normaliser *work, const mis_expression *node)
{
    const mis_expression *arguments[MIS_ROW_AXES];
    mis_expression_arguments(node, arguments);
    for (size_t k = 0; k < node->rows->argument_count; k++) {
        const mis_combination form = mis_normalise(work, arguments[k]);
        const mis_factored parts = mis_combination_factor(work, &form);
        arguments[k] = form.count > 1
                           ? mis_collector_scale(&work->collector, parts.scale, parts.rest)
                           : mis_combination_build(work, &form);
    }
    return mis_combination_of(work, work->collector.one,
                              mis_rowwise_loop_at(work->collector.builder, node, arguments));
}

static mis_combination of_node(mis_normaliser *work, const mis_expression *node)
{
    mis_collector *collector = &work->collector;
    mis_combination a = {0};
    switch (node->operation) {
    case MIS_OP_CONSTANT:
    case MIS_OP_VARIABLE:
        return mis_combination_of(work, collector->one, node);
    case MIS_OP_ADD:
        mis_normalise_terms(work, &a, collector->one, node);
        return mis_normalise_sum(work, &a);
    case MIS_OP_NEGATE:
    case MIS_OP_MULTIPLY:
    case MIS_OP_DIVIDE:
    case MIS_OP_POWER:
    case MIS_OP_EXP:
        return mis_normalise_product(work, 1, &(mis_atom_power){node, 1});
    case MIS_OP_MAX:
        return of_max(work, node);
    case MIS_OP_ROW_SUM:
        return of_rows(work, node);
    default:
        break;
    }
    a = mis_normalise(work, node->a);
    if (node->operation == MIS_OP_ABS || node->operation == MIS_OP_LOG) {
        return (node->operation == MIS_OP_ABS ? of_abs : of_log)(work, &a);
    }
    if (node->operation == MIS_OP_FLOOR) {
        return mis_combination_of(
            work, collector->one,
            mis_build_floor(collector->builder, mis_combination_build(work, &a)));
    }
    const mis_expression *argument = mis_operation_compares(node->operation)
                                         ? signed_part(work, &a)
                                         : mis_combination_build(work, &a);
    return mis_combination_of(work, collector->one,
                              mis_build_unary(collector->builder, node->operation, argument));
}

mis_combination mis_normalise(mis_normaliser *work, const mis_expression *node)
{
    const size_t known = mis_node_map_find(&work->seen, node->key);
    if (known != SIZE_MAX) {
        return work->forms[known];
    }
    if (work->collector.scratch.failed || !mis_builder_spend(work->collector.builder, 1)) {
        return (mis_combination){0};
    }
    const mis_combination form = of_node(work, node);
    mis_combination_remember(work, node, &form);
    return form;
}

static const mis_expression *normal_form(mis_builder *builder, const mis_expression *node,
                                         bool keeps_max)
{
    mis_builder own = {.arena = builder->arena};
    mis_normaliser work = {.keeps_max = keeps_max};
    mis_collector_open(&work.collector, &own);
    work.seen.arena = &work.collector.scratch;
    const mis_combination form = mis_normalise(&work, node);
    const mis_expression *result = mis_combination_build(&work, &form);
    return mis_collector_close(&work.collector) ? result : node;
}

const mis_expression *mis_expression_normal_form(mis_builder *builder, const mis_expression *node)
{
    return normal_form(builder, node, false);
}

const mis_expression *mis_expression_normal_form_with_max(mis_builder *builder,
                                                          const mis_expression *node)
{
    return normal_form(builder, node, true);
}
