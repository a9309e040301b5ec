/* Writing out definitions. What is then bound is what would be if they had been typed in place. */
#include "formula/glossary.h"

#include "formula/limits.h"
#include "formula/syntax/syntax.h"

#include <string.h>

typedef struct {
    mis_arena *arena;
    const mis_glossary *glossary;
    size_t nodes;
    mis_error *error;
} expansion;

static const mis_syntax *definition_of(const mis_glossary *glossary, const mis_syntax *node)
{
    for (size_t k = 0; node->kind == MIS_SYNTAX_NAME && k < glossary->definition_count; k++) {
        if (strcmp(node->text, glossary->definitions[k].name) == 0) {
            return glossary->definitions[k].formula->root;
        }
    }
    return NULL;
}

/* Whether it has a defined name, and, unless `name` is null, one whose definition mentions that. */
static bool reaches(const mis_glossary *glossary, const mis_syntax *node, const char *name)
{
    const mis_syntax *meaning = definition_of(glossary, node);
    bool found = meaning != NULL && (name == NULL || mis_syntax_mentions(meaning, name));
    for (size_t k = 0; k < node->count && !found; k++) {
        found = reaches(glossary, node->items[k], name);
    }
    return found;
}

static mis_status copy(expansion *work, const mis_syntax *node, size_t depth, mis_syntax **result)
{
    if (++work->nodes > MIS_FORMULA_OPERATIONS || depth > MIS_FORMULA_DEPTH) {
        return MIS_FAIL(work->error, MIS_LIMIT,
                        "with its definitions written out, the formula is past the limit on %s",
                        depth > MIS_FORMULA_DEPTH ? "nesting" : "operations");
    }
    const mis_syntax *meaning = definition_of(work->glossary, node);
    const mis_syntax *model = meaning != NULL ? meaning : node;
    mis_syntax *own = MIS_NEW(work->arena, mis_syntax, 1);
    mis_syntax **items = MIS_NEW(work->arena, mis_syntax *, model->count);
    if (own == NULL || items == NULL) {
        return MIS_FAIL_MEMORY(work->error);
    }
    *own = *model;
    own->inverse = node->inverse;
    own->items = items;
    *result = own;
    for (size_t k = 0; k < model->count; k++) {
        MIS_TRY(copy(work, model->items[k], depth + 1, &items[k]));
    }
    return MIS_OK;
}

mis_status mis_formula_expand(mis_arena *arena, const mis_formula *formula,
                              const mis_glossary *glossary, const mis_formula **expanded,
                              mis_error *error)
{
    if (glossary == NULL || !reaches(glossary, formula->root, NULL)) {
        *expanded = formula;
        return MIS_OK;
    }
    mis_formula *result = MIS_NEW(arena, mis_formula, 1);
    if (result == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_syntax *root = NULL;
    const mis_status status =
        copy(&(expansion){arena, glossary, 0, error}, formula->root, 0, &root);
    if (status != MIS_OK) {
        mis_source_locate(formula->root->source, formula->root->start, NULL, error);
        return status;
    }
    *result = (mis_formula){formula->source, root};
    *expanded = result;
    return MIS_OK;
}

bool mis_formula_uses(const mis_formula *formula, const mis_glossary *glossary, const char *name)
{
    return mis_formula_mentions(formula, name) ||
           (glossary != NULL && reaches(glossary, formula->root, name));
}

bool mis_glossary_defines(const mis_glossary *glossary, const char *name)
{
    for (size_t k = 0; glossary != NULL && k < glossary->definition_count; k++) {
        if (strcmp(glossary->definitions[k].name, name) == 0) {
            return true;
        }
    }
    return false;
}
