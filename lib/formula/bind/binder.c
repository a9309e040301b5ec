/* The state of a binding, and the checks on a node that need none of its operands bound. */
#include "formula/bind/bind.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

mis_binder mis_binder_open(mis_arena *arena, const mis_formula *formula, const mis_scope *scope,
                           mis_error *error)
{
    static const mis_scope empty = {0};
    return (mis_binder){.builder = {.arena = arena},
                        .source = &formula->source,
                        .scope = scope != NULL ? scope : &empty,
                        .error = error};
}

mis_status mis_binder_check(const mis_binder *binder, const mis_syntax *node)
{
    if (binder->builder.status == MIS_OK) {
        return MIS_OK;
    }
    return MIS_FAIL_IN_TEXT(node->source, node->start, NULL, binder->error, binder->builder.status,
                            "%s", binder->builder.cause);
}

size_t mis_name_axis(const char *name)
{
    if (name[0] != 'x' || name[1] < '1' || name[1] > '9' ||
        name[1 + strspn(name + 1, "0123456789")] != '\0') {
        return 0;
    }
    return strtoul(name + 1, NULL, 10);
}

bool mis_syntax_has_parts(const mis_syntax *node)
{
    return mis_syntax_calls(node, "product") || mis_syntax_calls(node, "iid");
}

bool mis_bind_varies(const mis_syntax *node)
{
    if (node->kind == MIS_SYNTAX_NAME) {
        return strcmp(node->text, "x") == 0 || mis_name_axis(node->text) > 0;
    }
    bool varies = mis_syntax_has_parts(node) ||
                  (mis_syntax_calls(node, "between") && node->count == 2) ||
                  (node->kind == MIS_SYNTAX_CALL && mis_family_find(node->text) != NULL);
    for (size_t k = 0; k < node->count && !varies; k++) {
        varies = mis_bind_varies(node->items[k]);
    }
    return varies;
}

mis_status mis_bind_axes(mis_binder *binder, const mis_syntax *node, size_t count, bool fixed)
{
    mis_axes *axes = binder->axes;
    if (axes == NULL) {
        return MIS_REJECT(binder, node, NULL, "a constant is needed here, but %.40s depends on x",
                          node->kind == MIS_SYNTAX_NAME ? "this" : node->text);
    }
    if (count > MIS_MAX_DIMENSION || axes->first + count > MIS_MAX_DIMENSION) {
        return MIS_FAIL_IN_TEXT(node->source, node->start, NULL, binder->error, MIS_LIMIT,
                                "the dimension is past the limit of %d", MIS_MAX_DIMENSION);
    }
    if ((axes->fixer != NULL && count > axes->count) || (fixed && count < axes->count)) {
        return MIS_REJECT(binder, node,
                          "in several dimensions write x1, x2, ... and between(x1, a, b), and join "
                          "families with product(d1, d2)",
                          "mismatched dimensions: %.40s has %zu, but %.40s has %zu", node->text,
                          count, axes->highest->text, axes->count);
    }
    if (count >= axes->count) {
        axes->count = count;
        axes->highest = axes->fixer != NULL ? axes->fixer : node;
    }
    axes->fixer = fixed ? node : axes->fixer;
    return MIS_OK;
}

size_t mis_decimal_comma(const mis_syntax *node)
{
    const char *text = node->source->clean;
    size_t place = 0;
    for (size_t k = 1; k < node->count; k++) {
        const size_t comma = node->items[k - 1]->end;
        if (node->items[k - 1]->source == node->source && text[comma] == ',' &&
            isdigit((uint8_t)text[comma - 1]) && isdigit((uint8_t)text[comma + 1])) {
            place = comma;
        }
    }
    return place;
}

mis_status mis_bind_arity(const mis_binder *binder, const mis_syntax *node, const char *signature,
                          size_t least, size_t most)
{
    if (node->count >= least && node->count <= most) {
        return MIS_OK;
    }
    const size_t comma = node->count > most ? mis_decimal_comma(node) : 0;
    char hint[160];
    snprintf(hint, sizeof hint, "%swrite %s",
             comma > 0 ? "decimals take a point, as in 1.5, and not a comma; " : "", signature);
    const size_t wanted = node->count < least ? least : most;
    return MIS_FAIL_IN_TEXT(node->source, comma > 0 ? comma : node->start, hint, binder->error,
                            MIS_INVALID, "%s takes %zu argument%s, but has %zu", node->text, wanted,
                            wanted == 1 ? "" : "s", node->count);
}
