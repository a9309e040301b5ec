#include "oracle/certified/reading/translate.h"

#include "formula/glossary.h"
#include "oracle/certified/reading/definitions.h"
#include "problem/domain.h"

#include <string.h>
#include <strings.h>

mis_symbol *mis_translator_refuse(mis_translator *self, const char *format, ...)
{
    if (self->refusal == NULL) {
        va_list arguments;
        va_start(arguments, format);
        self->refusal = mis_arena_vformat(&self->table->arena, format, arguments);
        va_end(arguments);
    }
    return &self->table->undefined;
}

mis_symbol *mis_translate_fraction(mis_translator *self, mpq_srcptr fraction, const char *what)
{
    if (fraction == NULL) {
        return mis_translator_refuse(self, "%s is not a fraction of modest length", what);
    }
    fmpq_t value;
    fmpq_init(value);
    fmpq_set_mpq(value, fraction);
    mis_symbol *result = mis_symbol_fraction(self->table, value);
    fmpq_clear(value);
    return result;
}

const mis_syntax *mis_translator_expand(mis_translator *self, const mis_formula *formula)
{
    mis_error error;
    if (mis_formula_expand(&self->table->arena, formula, self->problem->scope.glossary, &formula,
                           &error) != MIS_OK) {
        mis_translator_refuse(self, "%s", error.message);
        return NULL;
    }
    return formula->root;
}

mis_symbol *mis_translate_formula(mis_translator *self, const mis_formula *formula,
                                  const mis_names *names)
{
    const mis_syntax *root = mis_translator_expand(self, formula);
    return root != NULL ? mis_translate(self, root, names) : &self->table->undefined;
}

static mis_symbol *look_up(const mis_names *names, const char *name, mis_quantity_kind kind)
{
    for (; names != NULL; names = names->outer) {
        for (size_t k = 0; k < names->count; k++) {
            if (names->items[k].name.kind == kind && strcmp(names->items[k].name.name, name) == 0) {
                return names->items[k].value;
            }
        }
    }
    return NULL;
}

/* From its own formula, so that sqrt(0.5) stays exact. */
static mis_symbol *of_parameter(mis_translator *self, size_t k)
{
    const mis_problem *problem = self->problem;
    if (self->parameters == NULL) {
        self->parameters =
            MIS_NEW(&self->table->arena, mis_symbol *, problem->source->parameter_count);
    }
    if (self->parameters == NULL) {
        return mis_translator_refuse(self, "out of memory");
    }
    if (self->parameters[k] == NULL) {
        const mis_scope scope =
            mis_bind_scope(problem, problem->source->parameters[k].name, SIZE_MAX);
        self->parameters[k] = mis_translate_formula(self, problem->binding->definitions[k],
                                                    &(mis_names){.scope = &scope});
    }
    return self->parameters[k];
}

static mis_symbol *of_name(mis_translator *self, const char *name, const mis_names *names)
{
    mis_symbols *table = self->table;
    mis_symbol *local = look_up(names, name, MIS_QUANTITY_PLAIN);
    if (local != NULL) {
        return local;
    }
    if (strcmp(name, "x") == 0 || strcmp(name, "x1") == 0) {
        return mis_symbol_atom(table, MIS_SYMBOL_X);
    }
    for (size_t k = 0; k < self->problem->source->parameter_count; k++) {
        if (strcmp(name, self->problem->source->parameters[k].name) == 0) {
            return of_parameter(self, k);
        }
    }
    if (strcasecmp(name, "pi") == 0) {
        return mis_symbol_atom(table, MIS_SYMBOL_PI);
    }
    if (strcmp(name, "e") == 0) {
        return mis_symbol_apply(table, MIS_SYMBOL_EXP, mis_symbol_integer(table, 1));
    }
    if (strcasecmp(name, "inf") == 0 || strcasecmp(name, "infinity") == 0) {
        return mis_symbol_atom(table, MIS_SYMBOL_INFINITY);
    }
    if (strcmp(name, "i") == 0 && names->scope != NULL && names->scope->index > 0) {
        return mis_symbol_integer(table, (int64_t)names->scope->index);
    }
    return mis_translator_refuse(self, "the name %.60s has no exact meaning here", name);
}

/* By halves, which keeps a long product shallow. */
static mis_symbol *of_factors(mis_translator *self, mis_syntax *const *items, size_t count,
                              const mis_names *names)
{
    mis_symbols *table = self->table;
    if (count > 1) {
        mis_symbol *left = of_factors(self, items, count / 2, names);
        return mis_symbol_multiply(table, left,
                                   of_factors(self, items + count / 2, count - count / 2, names));
    }
    mis_symbol *factor = mis_translate(self, items[0], names);
    return items[0]->inverse ? mis_symbol_divide(table, mis_symbol_integer(table, 1), factor)
                             : factor;
}

static mis_symbol *of_sum(mis_translator *self, const mis_syntax *node, const mis_names *names)
{
    mis_symbol_sum sum = {.table = self->table};
    for (size_t k = 0; k < node->count; k++) {
        mis_symbol_sum_add_ratio(&sum, node->items[k]->inverse ? -1 : 1, 1,
                                 mis_translate(self, node->items[k], names));
    }
    return mis_symbol_reflect(self->table, mis_symbol_sum_finish(&sum));
}

static mis_symbol *compare(mis_symbols *table, mis_relation relation, mis_symbol *a, mis_symbol *b)
{
    const bool or_equal =
        relation == MIS_LESS_EQUAL || relation == MIS_GREATER_EQUAL || relation == MIS_EQUAL;
    mis_symbol *below = mis_symbol_below(table, a, b, or_equal);
    mis_symbol *above = mis_symbol_below(table, b, a, or_equal);
    return relation == MIS_EQUAL       ? mis_symbol_multiply(table, below, above)
           : relation == MIS_NOT_EQUAL ? mis_symbol_add(table, below, above)
           : relation == MIS_LESS || relation == MIS_LESS_EQUAL ? below
                                                                : above;
}

/* 1 where ends[0] <= y < ends[1]. */
static mis_symbol *between(mis_translator *self, mis_symbol *y, mis_syntax *const *ends,
                           const mis_names *names)
{
    mis_symbols *table = self->table;
    mis_symbol *past = mis_symbol_below(table, mis_translate(self, ends[0], names), y, true);
    return mis_symbol_multiply(
        table, past, mis_symbol_below(table, y, mis_translate(self, ends[1], names), false));
}

static mis_symbol *of_piecewise(mis_translator *self, mis_symbol *y, mis_syntax *const *lists,
                                const mis_names *names)
{
    mis_symbol_sum sum = {.table = self->table};
    for (size_t k = 0; k < lists[1]->count && k + 1 < lists[0]->count; k++) {
        mis_symbol *cell = between(self, y, lists[0]->items + k, names);
        mis_symbol *height = mis_translate(self, lists[1]->items[k], names);
        mis_symbol_sum_add(&sum, NULL, mis_symbol_multiply(self->table, height, cell));
    }
    return mis_symbol_sum_finish(&sum);
}

/* The greatest of the arguments, after each is multiplied by the sign. */
static mis_symbol *of_extreme(mis_translator *self, mis_syntax *const *items, size_t count,
                              int64_t sign, const mis_names *names)
{
    if (count == 1) {
        return mis_symbol_scale(self->table, sign, 1, mis_translate(self, items[0], names));
    }
    mis_symbol *left = of_extreme(self, items, count / 2, sign, names);
    return mis_symbol_max(self->table, left,
                          of_extreme(self, items + count / 2, count - count / 2, sign, names));
}

static mis_symbol *of_log_sum_exp(mis_translator *self, const mis_syntax *node,
                                  const mis_names *names)
{
    mis_symbol_sum sum = {.table = self->table};
    for (size_t k = 0; k < node->count; k++) {
        mis_symbol *term = mis_translate(self, node->items[k], names);
        mis_symbol_sum_add(&sum, NULL, mis_symbol_apply(self->table, MIS_SYMBOL_EXP, term));
    }
    return mis_symbol_apply(self->table, MIS_SYMBOL_LOG, mis_symbol_sum_finish(&sum));
}

/* The number that is drawn is a double, by its definition. */
static mis_symbol *of_rand(mis_translator *self, const mis_syntax *node, const mis_names *names)
{
    mis_arena scratch = {0};
    mis_literal drawn;
    mis_binder binder = {.builder = {.arena = &scratch}, .scope = names->scope};
    const bool bound = names->scope != NULL && names->count == 0 &&
                       mis_bind_constant(&binder, node, &drawn) == MIS_OK;
    mis_symbol *result = bound ? mis_symbol_double(self->table, mis_wide_to_double(drawn.value))
                               : mis_translator_refuse(self, "rand cannot stand in that place");
    mis_arena_clear(&scratch);
    return result;
}

/* A mass is defined here at whole numbers only. On a whole axis it would matter whether a density
 * takes in the ends of its support, which the language does not say. */
static bool suits_axis(const mis_translator *self, const mis_symbol_definition *family,
                       const mis_symbol *y)
{
    const bool whole = mis_problem_has_whole_axes(self->problem);
    if (y->degree == 0) {
        return true;
    }
    return family->kind == MIS_DEFINES_MASS ? whole && y->kind == MIS_SYMBOL_X
                                            : !whole || strstr(family->text, "(y >") == NULL;
}

static mis_symbol *of_defined(mis_translator *self, const mis_syntax *node, const mis_names *names)
{
    static const char *const letters[] = {"a", "b", "c"};
    mis_symbols *table = self->table;
    const bool given = node->kind == MIS_SYNTAX_GIVEN;
    size_t place = 0;
    const mis_symbol_definition *definition = mis_symbol_definition_find(node->text, &place);
    if (definition == NULL || node->count != definition->argument_count + given) {
        return mis_translator_refuse(self, "%.60s has no rigorous form", node->text);
    }
    if (definition->text == NULL) {
        return mis_symbol_apply(table, definition->symbol,
                                mis_translate(self, node->items[0], names));
    }
    mis_named_symbol locals[MIS_COUNT(letters) + 2] = {
        {{"pi", MIS_QUANTITY_PLAIN}, mis_symbol_atom(table, MIS_SYMBOL_PI)},
        {{"y", MIS_QUANTITY_PLAIN},
         given ? mis_translate(self, node->items[0], names)
               : mis_symbol_atom(table, MIS_SYMBOL_X)}};
    for (size_t k = 0; k < definition->argument_count; k++) {
        locals[k + 2] = (mis_named_symbol){{letters[k], MIS_QUANTITY_PLAIN},
                                           mis_translate(self, node->items[k + given], names)};
    }
    if (definition->kind != MIS_DEFINES_FUNCTION &&
        !suits_axis(self, definition, locals[1].value)) {
        return mis_translator_refuse(self, "%s is not enclosed at such points", node->text);
    }
    if (self->definitions == NULL) {
        self->definitions =
            MIS_NEW(&table->arena, const mis_formula *, mis_symbol_definition_count());
    }
    if (self->definitions == NULL ||
        (self->definitions[place] == NULL &&
         mis_formula_parse(&table->arena, definition->text, (mis_origin){0},
                           &self->definitions[place], NULL) != MIS_OK)) {
        return mis_translator_refuse(self, "out of memory");
    }
    return mis_translate(self, self->definitions[place]->root,
                         &(mis_names){.count = definition->argument_count + 2, .items = locals});
}

/* The sum or the product of a formula over some rows of a table, by halves. */
static mis_symbol *of_rows(mis_translator *self, const mis_syntax *node,
                           const mis_named_table *data, size_t first, size_t count,
                           const mis_names *names)
{
    if (count > 1) {
        mis_symbol *left = of_rows(self, node, data, first, count / 2, names);
        mis_symbol *right = of_rows(self, node, data, first + count / 2, count - count / 2, names);
        return (mis_syntax_calls(node, "sum") ? mis_symbol_add : mis_symbol_multiply)(self->table,
                                                                                      left, right);
    }
    mis_arena scratch = {0};
    mis_named_symbol *cells = MIS_NEW(&scratch, mis_named_symbol, data->column_count);
    mis_names row = {.scope = names->scope, .items = cells, .outer = names};
    for (size_t k = 0; cells != NULL && k < data->column_count; k++) {
        const mis_named_column *column = &data->columns[k];
        if (column->values != NULL) {
            const mis_literal cell = mis_literal_from_cell(&scratch, column->values[first]);
            cells[row.count++] = (mis_named_symbol){
                {column->name, MIS_QUANTITY_PLAIN},
                cell.exact != NULL ? mis_translate_fraction(self, cell.exact, "a cell")
                                   : mis_symbol_double(self->table, column->values[first])};
        }
    }
    mis_symbol *result = scratch.failed ? mis_translator_refuse(self, "out of memory")
                                        : mis_translate(self, node->items[1], &row);
    mis_arena_clear(&scratch);
    return result;
}

static const mis_named_table *table_of(const mis_translator *self, const mis_syntax *node)
{
    const mis_glossary *glossary = self->problem->scope.glossary;
    const bool over_rows = (mis_syntax_calls(node, "sum") || mis_syntax_calls(node, "prod")) &&
                           node->count == 2 && node->items[0]->kind == MIS_SYNTAX_NAME;
    for (size_t k = 0; over_rows && glossary != NULL && k < glossary->table_count; k++) {
        if (strcmp(glossary->tables[k].name, node->items[0]->text) == 0) {
            return &glossary->tables[k];
        }
    }
    return NULL;
}

static mis_symbol *of_call(mis_translator *self, const mis_syntax *node, const mis_names *names)
{
    mis_symbols *table = self->table;
    const char *name = node->text;
    const mis_quantity_kind kind = mis_quantity_kind_named(name);
    mis_symbol *quantity =
        kind != MIS_QUANTITY_PLAIN && node->count == 1 && node->items[0]->kind == MIS_SYNTAX_NAME
            ? look_up(names, node->items[0]->text, kind)
            : NULL;
    const mis_named_table *data = table_of(self, node);
    if (quantity != NULL || data != NULL) {
        return data != NULL ? of_rows(self, node, data, 0, data->row_count, names) : quantity;
    }
    if ((strcmp(name, "between") == 0 || strcmp(name, "piecewise") == 0) && node->count >= 2) {
        mis_symbol *y = node->count > 2 ? mis_translate(self, node->items[0], names)
                                        : mis_symbol_atom(table, MIS_SYMBOL_X);
        return (name[0] == 'b' ? between : of_piecewise)(self, y, node->items + node->count - 2,
                                                         names);
    }
    if ((strcmp(name, "max") == 0 || strcmp(name, "min") == 0) && node->count > 0) {
        const int64_t sign = strcmp(name, "max") == 0 ? 1 : -1;
        return mis_symbol_scale(table, sign, 1,
                                of_extreme(self, node->items, node->count, sign, names));
    }
    return (strcmp(name, "log_sum_exp") == 0 ? of_log_sum_exp
            : strcmp(name, "rand") == 0      ? of_rand
                                             : of_defined)(self, node, names);
}

mis_symbol *mis_translate(mis_translator *self, const mis_syntax *node, const mis_names *names)
{
    mis_symbols *table = self->table;
    if (self->refusal != NULL || table->full) {
        return &table->undefined;
    }
    switch (node->kind) {
    case MIS_SYNTAX_NUMBER: {
        mis_arena scratch = {0};
        mis_symbol *number = mis_translate_fraction(
            self, mis_literal_from_text(&scratch, node->text).exact, "a number");
        mis_arena_clear(&scratch);
        return number;
    }
    case MIS_SYNTAX_NAME:
        return of_name(self, node->text, names);
    case MIS_SYNTAX_CALL:
    case MIS_SYNTAX_GIVEN:
        return of_call(self, node, names);
    case MIS_SYNTAX_SUM:
        return of_sum(self, node, names);
    case MIS_SYNTAX_PRODUCT:
        return of_factors(self, node->items, node->count, names);
    case MIS_SYNTAX_POWER:
    case MIS_SYNTAX_COMPARISON: {
        mis_symbol *a = mis_translate(self, node->items[0], names);
        mis_symbol *b = mis_translate(self, node->items[1], names);
        return node->kind == MIS_SYNTAX_POWER ? mis_symbol_power(table, a, b)
                                              : compare(table, node->relation, a, b);
    }
    default: /* in one dimension, a vector or a matrix is its one entry */
        return node->kind == MIS_SYNTAX_LIST && node->count == 1
                   ? mis_translate(self, node->items[0], names)
                   : mis_translator_refuse(self, "a part of a formula has no rigorous form");
    }
}
