/* The axes that a formula's families make whole. */
#include "formula/bind/bind.h"

static bool names_whole_family(const mis_syntax *node)
{
    const mis_family *family = node->kind == MIS_SYNTAX_CALL || node->kind == MIS_SYNTAX_GIVEN
                                   ? mis_family_find(node->text)
                                   : NULL;
    bool found = family != NULL && family->whole;
    for (size_t k = 0; k < node->count && !found; k++) {
        found = names_whole_family(node->items[k]);
    }
    return found;
}

mis_status mis_formula_whole_axes(const mis_formula *formula, const mis_scope *scope, bool *whole,
                                  mis_error *error)
{
    mis_arena scratch = {0};
    mis_status status = mis_formula_expand(&scratch, formula, scope->glossary, &formula, error);
    mis_scope noting = *scope;
    noting.counted = whole;
    mis_axes axes = {0};
    mis_binder binder = mis_binder_open(&scratch, formula, &noting, error);
    binder.axes = &axes;
    const mis_expression *root = NULL;
    if (status == MIS_OK && names_whole_family(formula->root)) {
        status = mis_bind(&binder, formula->root, &root);
    }
    mis_arena_clear(&scratch);
    return status;
}
