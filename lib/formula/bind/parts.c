/* product(d1, d2, ...) and iid(d, count): independent parts over consecutive axes. */
#include "base/hash.h"
#include "formula/bind/bind.h"

static mis_status bind_count(mis_binder *binder, const mis_syntax *node, size_t *count)
{
    mis_literal literal;
    MIS_TRY(mis_bind_constant(binder, node, &literal));
    const double value = mis_wide_to_double(literal.value);
    if (value < 0 || value != floor(value)) {
        return MIS_REJECT(binder, node, NULL, "the count of iid must be a whole number, but is %g",
                          value);
    }
    *count = (size_t)fmin(value, MIS_MAX_DIMENSION + 1);
    return MIS_OK;
}

static mis_status open_out(mis_binder *binder, const mis_syntax *node, uint64_t copy,
                           mis_product_parts *parts)
{
    mis_builder_spend(&binder->builder, 1);
    MIS_TRY(mis_binder_check(binder, node));
    if (mis_syntax_calls(node, "product")) {
        for (size_t k = 0; k < node->count; k++) {
            MIS_TRY(open_out(binder, node->items[k], copy, parts));
        }
        return MIS_OK;
    }
    if (mis_syntax_calls(node, "iid")) {
        size_t count = 0;
        MIS_TRY(mis_bind_arity(binder, node, mis_call_signature("iid"), 2, 2));
        MIS_TRY(bind_count(binder, node->items[1], &count));
        for (size_t k = 0; k < count; k++) {
            MIS_TRY(open_out(binder, node->items[0], mis_hash_integer(copy, k + 1), parts));
        }
        return MIS_OK;
    }
    if (parts->count == MIS_MAX_DIMENSION) {
        return mis_bind_axes(binder, node, MIS_MAX_DIMENSION + 1, true);
    }
    parts->items = MIS_GROW(binder->builder.arena, mis_product_part, parts->items, parts->count);
    if (parts->items == NULL) {
        return MIS_FAIL_MEMORY(binder->error);
    }
    parts->items[parts->count++] = (mis_product_part){node, copy};
    return MIS_OK;
}

mis_status mis_bind_parts(mis_binder *binder, const mis_syntax *node, mis_product_parts *parts)
{
    *parts = (mis_product_parts){0};
    MIS_TRY(mis_bind_axes(binder, node, 1, false));
    MIS_TRY(open_out(binder, node, binder->copy, parts));
    if (parts->count == 0) {
        return MIS_REJECT(binder, node,
                          "a count of 0 can stand only beside other parts of a product",
                          "%s has no axes", node->text);
    }
    return MIS_OK;
}

static size_t lowest_axis(const mis_syntax *node)
{
    const size_t named = node->kind == MIS_SYNTAX_NAME ? mis_name_axis(node->text) : 0;
    size_t lowest = named > 0 ? named : SIZE_MAX;
    for (size_t k = 0; k < node->count && !mis_syntax_has_parts(node); k++) {
        const size_t axis = lowest_axis(node->items[k]);
        lowest = axis < lowest ? axis : lowest;
    }
    return lowest;
}

/* A part numbers its axes from 1, unless it plainly goes on from the parts before it. */
mis_axes mis_part_axes(const mis_product_part *part, size_t first, size_t before)
{
    return (mis_axes){.first = first,
                      .skipped = lowest_axis(part->syntax) == before + 1 ? before : 0};
}

mis_status mis_bind_product(mis_binder *binder, const mis_syntax *node,
                            const mis_expression **result)
{
    mis_product_parts parts;
    MIS_TRY(mis_bind_parts(binder, node, &parts));
    const mis_expression **factors =
        MIS_NEW(binder->builder.arena, const mis_expression *, parts.count);
    if (factors == NULL) {
        return MIS_FAIL_MEMORY(binder->error);
    }
    size_t dimension = 0;
    for (size_t k = 0; k < parts.count; k++) {
        mis_axes axes = mis_part_axes(&parts.items[k], binder->axes->first + dimension, dimension);
        mis_binder inner = *binder;
        inner.axes = &axes;
        inner.copy = parts.items[k].copy;
        MIS_TRY(mis_bind(&inner, parts.items[k].syntax, &factors[k]));
        binder->builder = inner.builder;
        dimension += axes.count > 0 ? axes.count : 1;
    }
    *result = mis_build_chain(&binder->builder, MIS_OP_MULTIPLY, parts.count, factors);
    return mis_bind_axes(binder, node, dimension, true);
}
