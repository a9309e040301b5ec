/* sum(TABLE, F) and prod(TABLE, F), the columns that they bring into scope, and tests on those. */
#include "base/suggest.h"
#include "formula/bind/bind.h"
#include "formula/rows/rows.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

struct mis_row_scope {
    const mis_named_table *table;
    mis_row_set rows;
    bool numbered_axes; /* the term has x1, x2, ..., so a bare x can only be a column */
    const mis_row_scope *outer;
};

static mis_status find_table(const mis_binder *binder, const mis_syntax *node,
                             const mis_named_table **table)
{
    const mis_syntax *name = node->items[0];
    const mis_glossary *glossary = binder->scope->glossary;
    mis_suggestion suggestion = {.typed = name->text};
    for (size_t k = 0; glossary != NULL && k < glossary->table_count; k++) {
        *table = &glossary->tables[k];
        if (name->kind == MIS_SYNTAX_NAME && strcmp(name->text, (*table)->name) == 0) {
            return MIS_OK;
        }
        mis_suggestion_offer(&suggestion, (*table)->name);
    }
    char hint[128] = "name one in the case, as in data: {obs: trial.csv}";
    if (suggestion.nearest != NULL) {
        snprintf(hint, sizeof hint, "did you mean '%.60s'?", suggestion.nearest);
    }
    return name->kind == MIS_SYNTAX_NAME
               ? MIS_REJECT(binder, name, hint, "unknown table '%.60s'", name->text)
               : MIS_REJECT(binder, name, hint, "%s takes the name of a table first", node->text);
}

static bool numbers_axes(const mis_syntax *node)
{
    bool found = node->kind == MIS_SYNTAX_NAME && mis_name_axis(node->text) > 0;
    for (size_t k = 0; k < node->count && !found; k++) {
        found = numbers_axes(node->items[k]);
    }
    return found;
}

mis_status mis_bind_over_rows(mis_binder *binder, const mis_syntax *node,
                              const mis_expression **result)
{
    const mis_named_table *table = NULL;
    MIS_TRY(find_table(binder, node, &table));
    const double **columns = MIS_NEW(binder->builder.arena, const double *, table->column_count);
    if (columns == NULL) {
        return MIS_FAIL_MEMORY(binder->error);
    }
    for (size_t k = 0; k < table->column_count; k++) {
        columns[k] = table->columns[k].values;
    }
    const mis_row_scope *outer = binder->rows;
    const size_t first_axis =
        outer != NULL ? outer->rows.first_axis + outer->rows.column_count : MIS_FIRST_COLUMN_AXIS;
    const mis_row_scope scope = {
        table,
        {first_axis, table->column_count, columns, .count = table->row_count},
        numbers_axes(node->items[1]),
        outer};
    const mis_expression *term = NULL;
    binder->rows = &scope;
    const mis_status status = mis_bind(binder, node->items[1], &term);
    binder->rows = outer;
    MIS_TRY(status);
    *result =
        mis_rowwise_over_table(&binder->builder, &scope.rows,
                               mis_syntax_calls(node, "sum") ? MIS_OP_ADD : MIS_OP_MULTIPLY, term);
    return binder->builder.arena->failed ? MIS_FAIL_MEMORY(binder->error) : MIS_OK;
}

/* What else a column's name would stand for, or null. It hides constants, such as e and i. */
static const char *rival(const mis_binder *binder, const mis_row_scope *scope, const char *name)
{
    for (size_t k = 0; k < binder->scope->parameter_count; k++) {
        if (strcmp(name, binder->scope->parameters[k].name) == 0) {
            return "a parameter";
        }
    }
    const bool variable =
        mis_name_axis(name) > 0 || (strcmp(name, "x") == 0 && !scope->numbered_axes);
    return variable && binder->axes != NULL ? "a variable" : NULL;
}

mis_status mis_bind_column(mis_binder *binder, const mis_syntax *node, bool any_case,
                           const mis_expression **result)
{
    *result = NULL;
    for (const mis_row_scope *scope = binder->rows; scope != NULL; scope = scope->outer) {
        const mis_named_table *table = scope->table;
        size_t matches = 0;
        size_t found = 0;
        for (size_t k = 0; k < table->column_count; k++) {
            if ((any_case ? strcasecmp : strcmp)(node->text, table->columns[k].name) == 0) {
                matches++;
                found = k;
            }
        }
        if (matches == 0) {
            continue;
        }
        const char *other = matches > 1 ? "another column" : rival(binder, scope, node->text);
        if (other != NULL) {
            return MIS_REJECT(binder, node, "rename the column",
                              "'%.60s' is both a column of %s and %s", node->text, table->file,
                              other);
        }
        if (table->columns[found].values == NULL) {
            return MIS_REJECT(binder, node, "use it in a definition",
                              "the column '%.60s' was not read, as the case does not name it",
                              node->text);
        }
        *result = mis_build_variable(&binder->builder, scope->rows.first_axis + found);
        return MIS_OK;
    }
    return MIS_OK;
}

mis_status mis_bind_reject_column(const mis_binder *binder, const mis_syntax *node)
{
    const mis_named_table *table = binder->rows->table;
    char hint[256] = "its columns are";
    for (size_t k = 0, shown = 0; k < table->column_count; k++) {
        const size_t used = strlen(hint);
        if (table->columns[k].name[0] != '\0') {
            snprintf(hint + used, sizeof hint - used, "%s %.40s", shown++ > 0 ? "," : "",
                     table->columns[k].name);
        }
    }
    return MIS_REJECT(binder, node, hint,
                      "unknown name '%.60s': the table '%.60s', in %s, has no such column",
                      node->text, table->name, table->file);
}

/* The scope whose columns are the only variables of the node, or null. */
static const mis_row_scope *scope_of(const mis_binder *binder, const mis_expression *node)
{
    const mis_row_scope *scope = binder->rows;
    while (scope != NULL && !mis_rowwise_in(&scope->rows, node)) {
        scope = scope->outer;
    }
    return scope != NULL && mis_rowwise_alone(&scope->rows, node) ? scope : NULL;
}

bool mis_bind_has_variables(const mis_binder *binder, const mis_expression *node)
{
    return !mis_expression_is_constant(node) && scope_of(binder, node) == NULL;
}

mis_span mis_bind_range(const mis_binder *binder, const mis_expression *node)
{
    return mis_rowwise_range(binder->rows != NULL ? &binder->rows->rows : &(mis_row_set){0}, node);
}

mis_status mis_bind_require(mis_binder *binder, const mis_syntax *node, const mis_expression *test,
                            const mis_expression *subject, const char *demand)
{
    MIS_TRY(mis_binder_check(binder, node));
    const mis_row_scope *scope = scope_of(binder, test);
    if (scope == NULL) {
        return mis_expression_equals(test, 1)
                   ? MIS_OK
                   : MIS_REJECT(binder, node, NULL, "%s: %s, but is %.15g", node->text, demand,
                                mis_wide_to_double(subject->constant.value));
    }
    mis_arena scratch = {0};
    const mis_wide *values = mis_rowwise_values(&scratch, &scope->rows, test);
    size_t row = 0;
    while (values != NULL && row < scope->rows.count && values[row].mantissa == 1) {
        row++;
    }
    mis_arena_clear(&scratch);
    if (values == NULL || row == scope->rows.count) {
        return values == NULL ? MIS_FAIL_MEMORY(binder->error) : MIS_OK;
    }
    const mis_expression *shown = mis_rowwise_at(&binder->builder, &scope->rows, row, subject);
    return MIS_REJECT(binder, node, NULL, "%s: %s, but is %.15g at %s:%u, in row %zu of '%.60s'",
                      node->text, demand, mis_wide_to_double(shown->constant.value),
                      scope->table->file, scope->table->lines[row], row + 1, scope->table->name);
}
