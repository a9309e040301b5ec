/* Calls of families, and their arguments. */
#include "formula/bind/bind.h"

static mis_status bind_row(mis_binder *binder, mis_syntax *const *nodes, size_t count,
                           mis_constant *items, bool *fine)
{
    for (size_t k = 0; k < count; k++) {
        mis_literal value;
        MIS_TRY(mis_bind_constant(binder, nodes[k], &value));
        items[k] = mis_literal_constant(&value);
        *fine = *fine || value.fine;
    }
    return MIS_OK;
}

static mis_status bind_argument(mis_binder *binder, mis_syntax *node, mis_argument *argument,
                                bool *fine)
{
    const bool list = node->kind == MIS_SYNTAX_LIST;
    const bool matrix = list && node->count > 0 && node->items[0]->kind == MIS_SYNTAX_LIST;
    const size_t rows = matrix ? node->count : 1;
    const size_t columns = matrix ? node->items[0]->count : list ? node->count : 1;
    for (size_t r = 0; r < rows && matrix; r++) {
        if (node->items[r]->kind != MIS_SYNTAX_LIST || node->items[r]->count != columns) {
            return MIS_REJECT(
                binder, node->items[r], NULL,
                "each row of this matrix must be a list of %zu numbers, as the first is", columns);
        }
    }
    mis_constant *items = MIS_NEW(binder->builder.arena, mis_constant, rows * columns);
    if (items == NULL) {
        return MIS_FAIL_MEMORY(binder->error);
    }
    for (size_t r = 0; r < rows; r++) {
        mis_syntax *const *row = matrix ? node->items[r]->items : list ? node->items : &node;
        MIS_TRY(bind_row(binder, row, columns, items + r * columns, fine));
    }
    *argument = (mis_argument){(size_t)list + matrix, rows, columns, items};
    return MIS_OK;
}

mis_status mis_bind_family(mis_binder *binder, const mis_syntax *node, mis_arena *arena,
                           mis_bound_family *result)
{
    const mis_family *family = mis_family_find(node->text);
    if (mis_syntax_calls(node, "gamma") && node->count == 1) {
        return MIS_REJECT(binder, node, "the gamma function is tgamma(x)",
                          "gamma(shape, rate) is a density, and takes 2 arguments");
    }
    MIS_TRY(mis_bind_arity(binder, node, family->signature, family->argument_count,
                           family->argument_count));
    *result = (mis_bound_family){0};
    for (size_t k = 0; k < node->count; k++) {
        MIS_TRY(bind_argument(binder, node->items[k], &result->arguments[k], &result->fine));
    }
    const mis_status status = mis_family_create(arena, family, result->arguments, node->count,
                                                &result->density, binder->error);
    if (status != MIS_OK) {
        mis_source_locate(node->source, node->start, NULL, binder->error);
        return status;
    }
    return mis_bind_axes(binder, node, result->density->dimension, true);
}

/* As FAMILY(x | arguments), which keeps the fractions that the definition would lose. No family on
 * whole numbers has more than two arguments. */
static mis_status bind_at_point(mis_binder *binder, const mis_syntax *node,
                                const mis_expression **result)
{
    mis_syntax x = {.kind = MIS_SYNTAX_NAME, .source = node->source, .text = "x"};
    mis_syntax *items[3] = {&x};
    mis_syntax given = *node;
    given.kind = MIS_SYNTAX_GIVEN;
    given.items = items;
    for (given.count = 1; given.count <= node->count; given.count++) {
        items[given.count] = node->items[given.count - 1];
    }
    return mis_bind_given(binder, &given, result);
}

mis_status mis_bind_definition(mis_binder *binder, const mis_syntax *node,
                               const mis_expression **result)
{
    if (binder->point != NULL && mis_family_find(node->text)->whole) {
        return bind_at_point(binder, node, result);
    }
    mis_bound_family bound;
    MIS_TRY(mis_bind_family(binder, node, binder->builder.arena, &bound));
    mis_family_call call = {.family = mis_family_find(node->text)};
    if (call.family->whole && binder->scope->counted != NULL) {
        binder->scope->counted[binder->axes->first] = true;
    }
    if (call.family->definition != NULL) {
        for (size_t k = 0; k < node->count; k++) {
            call.arguments[k] = bound.arguments[k].items[0];
        }
        *result = mis_define_call(&binder->builder, &call, binder->axes->first);
    } else {
        *result =
            mis_define_density(&binder->builder, bound.density, binder->axes->first, bound.fine);
    }
    MIS_TRY(mis_binder_check(binder, node));
    if (binder->builder.arena->failed) {
        return MIS_FAIL_MEMORY(binder->error);
    }
    if (*result == NULL) {
        return MIS_FAIL_IN_TEXT(node->source, node->start, NULL, binder->error, MIS_UNSUPPORTED,
                                "%s has no definition that would let it be a factor", node->text);
    }
    return MIS_OK;
}
