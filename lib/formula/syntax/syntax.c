#include "formula/syntax/syntax.h"

#include <string.h>

bool mis_syntax_calls(const mis_syntax *node, const char *name)
{
    return node->kind == MIS_SYNTAX_CALL && strcmp(node->text, name) == 0;
}

bool mis_syntax_mentions(const mis_syntax *node, const char *name)
{
    const bool call = node->kind == MIS_SYNTAX_CALL || node->kind == MIS_SYNTAX_GIVEN;
    bool found = strcmp(node->text, name) == 0 && (!call || strcmp(name, "rand") == 0);
    for (size_t k = 0; k < node->count && !found; k++) {
        found = mis_syntax_mentions(node->items[k], name);
    }
    return found;
}

const char *mis_formula_text(const mis_formula *formula)
{
    return formula->source.typed;
}

bool mis_formula_mentions(const mis_formula *formula, const char *name)
{
    return mis_syntax_mentions(formula->root, name);
}
