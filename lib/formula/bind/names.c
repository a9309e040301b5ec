/* Variables, constants, parameters, and the quantities of claims. */
#include "base/suggest.h"
#include "formula/bind/bind.h"
#include "formula/limits.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static const struct {
    const char *name;
    double value;
} constants[] = {{"pi", M_PI}, {"e", M_E}, {"inf", INFINITY}, {"infinity", INFINITY}};

bool mis_formula_reserves(const char *name)
{
    static const char *const others[] = {"x", "i", "I", "Z", "π"};
    static const char *const calls[] = {"exp",
                                        "log",
                                        "sin",
                                        "cos",
                                        "tanh",
                                        "erf",
                                        "erfc",
                                        "lgamma",
                                        "ln",
                                        "log1p",
                                        "sqrt",
                                        "abs",
                                        "tan",
                                        "tgamma",
                                        "min",
                                        "max",
                                        "between",
                                        "rand",
                                        "product",
                                        "iid",
                                        "bias",
                                        "near",
                                        "normal",
                                        "student_t",
                                        "cauchy",
                                        "laplace",
                                        "logistic",
                                        "gen_normal",
                                        "uniform",
                                        "exponential",
                                        "gamma",
                                        "beta",
                                        "lognormal",
                                        "pareto",
                                        "piecewise",
                                        "multi_normal",
                                        "multi_student_t"};
    bool reserved = mis_name_axis(name) > 0;
    for (size_t k = 0; k < MIS_COUNT(calls); k++) {
        reserved = reserved || strcasecmp(name, calls[k]) == 0;
    }
    for (size_t k = 0; k < MIS_COUNT(constants); k++) {
        reserved = reserved || strcmp(name, constants[k].name) == 0;
    }
    for (size_t k = 0; k < MIS_COUNT(others); k++) {
        reserved = reserved || strcmp(name, others[k]) == 0;
    }
    return reserved;
}

static mis_status bind_quantity(mis_binder *binder, const mis_syntax *node, mis_quantity_kind kind,
                                const mis_expression **result)
{
    mis_quantities *known = binder->quantities;
    size_t k = 0;
    while (k < known->count &&
           (known->names[k].kind != kind || strcmp(known->names[k].name, node->text) != 0)) {
        k++;
    }
    if (k == MIS_CLAIM_QUANTITIES) {
        return MIS_FAIL_IN_TEXT(node->source, node->start, NULL, binder->error, MIS_LIMIT,
                                "the claim is past the limit of %d quantities",
                                MIS_CLAIM_QUANTITIES);
    }
    if (k == known->count) {
        known->names = MIS_GROW(binder->builder.arena, mis_quantity, known->names, k);
        if (known->names == NULL) {
            return MIS_FAIL_MEMORY(binder->error);
        }
        known->names[known->count++] = (mis_quantity){node->text, kind};
    }
    *result = known->values != NULL ? known->values[k] : mis_build_variable(&binder->builder, k);
    return MIS_OK;
}

mis_status mis_bind_of_scheme(mis_binder *binder, const mis_syntax *node,
                              const mis_expression **result)
{
    if (binder->quantities == NULL) {
        return MIS_REJECT(binder, node, NULL, "%s has a meaning only in a claim", node->text);
    }
    if (node->count != 1 || node->items[0]->kind != MIS_SYNTAX_NAME) {
        char hint[64];
        snprintf(hint, sizeof hint, "write %s(N2), for example", node->text);
        return MIS_REJECT(binder, node->count == 1 ? node->items[0] : node, hint,
                          "%s takes the name of a scheme", node->text);
    }
    return bind_quantity(binder, node->items[0], mis_quantity_kind_named(node->text), result);
}

static mis_status reject_name(const mis_binder *binder, const mis_syntax *node)
{
    const char *name = node->text;
    char hint[160];
    if (strcmp(name, "i") == 0) {
        return MIS_REJECT(binder, node, "write the proposal as {density: FORMULA, count: K}",
                          "i has a value only in a proposal with a count");
    }
    if (mis_call_signature(name) != NULL) {
        snprintf(hint, sizeof hint, "write %s", mis_call_signature(name));
        return MIS_REJECT(binder, node, hint, "%s needs its arguments, in brackets", name);
    }
    const mis_glossary *glossary = binder->scope->glossary;
    for (size_t k = 0; glossary != NULL && k < glossary->table_count; k++) {
        const mis_named_table *table = &glossary->tables[k];
        for (size_t j = 0; j < table->column_count; j++) {
            if (strcmp(name, table->columns[j].name) == 0) {
                snprintf(hint, sizeof hint, "write sum(%.40s, ...) or prod(%.40s, ...)",
                         table->name, table->name);
                return MIS_REJECT(
                    binder, node, hint,
                    "the column '%.60s' has a value only in a sum or a product over its table",
                    name);
            }
        }
    }
    mis_suggestion suggestion = {.typed = name};
    for (size_t k = 0; k < binder->scope->parameter_count; k++) {
        mis_suggestion_offer(&suggestion, binder->scope->parameters[k].name);
    }
    for (size_t k = 0; glossary != NULL && k < glossary->definition_count; k++) {
        mis_suggestion_offer(&suggestion, glossary->definitions[k].name);
    }
    static const char *const variables[] = {"x", "x1", "x2", "x3"};
    for (size_t k = 0; k < MIS_COUNT(variables) && binder->axes != NULL; k++) {
        mis_suggestion_offer(&suggestion, variables[k]);
    }
    for (size_t k = 0; k < MIS_COUNT(constants); k++) {
        mis_suggestion_offer(&suggestion, constants[k].name);
    }
    if (2 * suggestion.distance <= strlen(name)) {
        snprintf(hint, sizeof hint, "did you mean '%.60s'?", suggestion.nearest);
    } else {
        snprintf(hint, sizeof hint, "give it a value under params%s",
                 binder->axes != NULL ? "; the variable is x, or x1, x2, ..." : "");
    }
    return MIS_REJECT(binder, node, hint, "unknown name '%.60s'", name);
}

static mis_status bind_variable(mis_binder *binder, const mis_syntax *node,
                                const mis_expression **result)
{
    const size_t named = mis_name_axis(node->text);
    const size_t skipped = binder->axes != NULL ? binder->axes->skipped : 0;
    const size_t count = named > skipped ? named - skipped : 1;
    MIS_TRY(mis_bind_axes(binder, node, count, named == 0));
    const size_t axis = binder->axes->first + count - 1;
    *result =
        binder->point != NULL ? binder->point[axis] : mis_build_variable(&binder->builder, axis);
    return MIS_OK;
}

mis_status mis_bind_name(mis_binder *binder, const mis_syntax *node, const mis_expression **result)
{
    mis_builder *builder = &binder->builder;
    const mis_scope *scope = binder->scope;
    MIS_TRY(mis_bind_column(binder, node, false, result));
    if (*result != NULL) {
        return MIS_OK;
    }
    for (size_t k = 0; k < binder->local_count; k++) {
        if (strcmp(node->text, binder->locals[k].name) == 0) {
            *result = binder->locals[k].value;
            return MIS_OK;
        }
    }
    if (mis_bind_varies(node)) {
        return bind_variable(binder, node, result);
    }
    mis_builder_spend(builder, scope->parameter_count / 64);
    for (size_t k = 0; k < scope->parameter_count; k++) {
        if (strcmp(node->text, scope->parameters[k].name) == 0) {
            *result = mis_build_constant(
                builder, mis_literal_from_constant(builder->arena, scope->parameters[k].value));
            return MIS_OK;
        }
    }
    for (size_t k = 0; k < MIS_COUNT(constants); k++) {
        if (strcasecmp(node->text, constants[k].name) == 0 && strcmp(node->text, "E") != 0) {
            *result = mis_build_rounded(builder, constants[k].value);
            return MIS_OK;
        }
    }
    if (strcmp(node->text, "i") == 0 && scope->index > 0) {
        *result = mis_build_integer(builder, (long)scope->index);
        return MIS_OK;
    }
    if (binder->rows != NULL) {
        MIS_TRY(mis_bind_column(binder, node, true, result));
        return *result != NULL ? MIS_OK : mis_bind_reject_column(binder, node);
    }
    if (binder->quantities != NULL &&
        !(mis_call_signature(node->text) != NULL && mis_formula_reserves(node->text))) {
        return bind_quantity(binder, node, MIS_QUANTITY_PLAIN, result);
    }
    return reject_name(binder, node);
}
