#include "formula/bind/bind.h"

#include "formula/algebra/functions.h"

#include <string.h>

/* 1 - inv_logit(a) or 1 - Phi(a), which is the same function of -a. */
static bool is_upper_tail(const mis_syntax *sum)
{
    return sum->count == 2 && strcmp(sum->items[0]->text, "1") == 0 && !sum->items[0]->inverse &&
           sum->items[1]->inverse &&
           (mis_syntax_calls(sum->items[1], "inv_logit") || mis_syntax_calls(sum->items[1], "phi"));
}

static mis_status bind_sum(mis_binder *binder, const mis_syntax *node,
                           const mis_expression **result)
{
    mis_builder *builder = &binder->builder;
    if (is_upper_tail(node)) {
        MIS_TRY(mis_bind(binder, node->items[1], result));
        *result = mis_build_complement(builder, *result);
        return MIS_OK;
    }
    const mis_expression **terms = MIS_NEW(builder->arena, const mis_expression *, node->count);
    if (terms == NULL) {
        return MIS_FAIL_MEMORY(binder->error);
    }
    for (size_t k = 0; k < node->count; k++) {
        MIS_TRY(mis_bind(binder, node->items[k], &terms[k]));
        if (node->items[k]->inverse) {
            terms[k] = mis_build_unary(builder, MIS_OP_NEGATE, terms[k]);
        }
    }
    *result = mis_build_chain(builder, MIS_OP_ADD, node->count, terms);
    return MIS_OK;
}

/* All the divisors are taken together, after the factors, of which the first item is one. */
static mis_status bind_product(mis_binder *binder, const mis_syntax *node,
                               const mis_expression **result)
{
    mis_builder *builder = &binder->builder;
    const mis_expression **items = MIS_NEW(builder->arena, const mis_expression *, node->count);
    if (items == NULL) {
        return MIS_FAIL_MEMORY(binder->error);
    }
    size_t factors = 0;
    size_t divisors = 0;
    for (size_t k = 0; k < node->count; k++) {
        const size_t place = node->items[k]->inverse ? node->count - ++divisors : factors++;
        MIS_TRY(mis_bind(binder, node->items[k], &items[place]));
    }
    *result = mis_build_chain(builder, MIS_OP_MULTIPLY, factors, items);
    if (divisors > 0) {
        *result =
            mis_build_binary(builder, MIS_OP_DIVIDE, *result,
                             mis_build_chain(builder, MIS_OP_MULTIPLY, divisors, items + factors));
    }
    return MIS_OK;
}

static const mis_expression *compare(mis_builder *builder, mis_relation relation,
                                     const mis_expression *a, const mis_expression *b)
{
    switch (relation) {
    case MIS_LESS:
    case MIS_LESS_EQUAL:
        return mis_build_below(builder, a, b, relation == MIS_LESS_EQUAL);
    case MIS_GREATER:
    case MIS_GREATER_EQUAL:
        return mis_build_below(builder, b, a, relation == MIS_GREATER_EQUAL);
    default: {
        const bool equal = relation == MIS_EQUAL;
        return mis_build_binary(builder, equal ? MIS_OP_MULTIPLY : MIS_OP_ADD,
                                mis_build_below(builder, a, b, equal),
                                mis_build_below(builder, b, a, equal));
    }
    }
}

mis_status mis_bind_pair(mis_binder *binder, const mis_syntax *node, const mis_expression **result)
{
    const mis_expression *a = NULL;
    const mis_expression *b = NULL;
    MIS_TRY(mis_bind(binder, node->items[0], &a));
    MIS_TRY(mis_bind(binder, node->items[1], &b));
    if (node->kind == MIS_SYNTAX_COMPARISON) {
        *result = compare(&binder->builder, node->relation, a, b);
    } else if (a->constant.exact == NULL && a->constant.value.mantissa == M_E) {
        *result = mis_build_unary(&binder->builder, MIS_OP_EXP, b);
    } else {
        *result = mis_build_binary(&binder->builder, MIS_OP_POWER, a, b);
    }
    return MIS_OK;
}

static mis_status bind_node(mis_binder *binder, const mis_syntax *node,
                            const mis_expression **result)
{
    switch (node->kind) {
    case MIS_SYNTAX_NUMBER:
        *result = mis_build_constant(&binder->builder,
                                     mis_literal_from_text(binder->builder.arena, node->text));
        return MIS_OK;
    case MIS_SYNTAX_NAME:
        return mis_bind_name(binder, node, result);
    case MIS_SYNTAX_CALL:
        return mis_bind_call(binder, node, result);
    case MIS_SYNTAX_GIVEN:
        return mis_bind_given(binder, node, result);
    case MIS_SYNTAX_SUM:
        return bind_sum(binder, node, result);
    case MIS_SYNTAX_PRODUCT:
        return bind_product(binder, node, result);
    case MIS_SYNTAX_LIST:
        return MIS_REJECT(binder, node,
                          "group with round brackets; lists are for piecewise, multi_normal and "
                          "multi_student_t",
                          "expected a number, not a list");
    default:
        return mis_bind_pair(binder, node, result);
    }
}

mis_status mis_bind(mis_binder *binder, const mis_syntax *node, const mis_expression **result)
{
    MIS_TRY(bind_node(binder, node, result));
    return mis_binder_check(binder, node);
}

mis_status mis_bind_constant(mis_binder *binder, const mis_syntax *node, mis_literal *result)
{
    mis_axes *axes = binder->axes;
    binder->axes = NULL;
    const mis_expression *value = NULL;
    const mis_status status = mis_bind(binder, node, &value);
    binder->axes = axes;
    MIS_TRY(status);
    if (!mis_expression_is_constant(value)) {
        return MIS_REJECT(binder, node, "give the family a value, as in normal(y | mu, sd)",
                          "a constant is needed here, but this varies");
    }
    if (isnan(value->constant.value.mantissa)) {
        return MIS_REJECT(binder, node, NULL, "this has no value (it is NaN)");
    }
    *result = value->constant;
    return MIS_OK;
}
