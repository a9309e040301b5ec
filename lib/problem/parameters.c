/* Reading `params` and `define`. They may use one another in any order, for many writers sort their
 * keys. */
#include "problem/problem.h"
#include "problem/source.h"

#include <ctype.h>
#include <string.h>

typedef enum {
    UNSEEN,
    OPEN,
    PLACED
} progress;

typedef struct {
    const char *kind; /* "parameter" or "definition" */
    const mis_glossary *glossary;
    size_t count;
    mis_definition *given;
    progress *states;
    size_t placed_count;
    mis_definition *placed;
} ordering;

bool mis_case_is_identifier(const char *name)
{
    for (const unsigned char *c = (const unsigned char *)name; *c != '\0'; c++) {
        if (!isalnum(*c) && *c != '_' && *c < 0x80) {
            return false;
        }
    }
    return name[0] != '\0' && !isdigit((unsigned char)name[0]);
}

/* A parameter may hide a scheme that is not in the public enumeration, so that old cases still
 * read. */
static bool is_built_in(const char *name)
{
    bool quantity = strcmp(name, "I") == 0 || strcmp(name, "Z") == 0;
    for (size_t k = 0; k < MIS_SCHEME_COUNT; k++) {
        quantity |= strcmp(name, mis_scheme_name((mis_scheme)k)) == 0;
    }
    return quantity || strcmp(name, "rand_seed") == 0 ||
           (strcmp(name, "N") != 0 && mis_formula_reserves(name));
}

static mis_status read_definition(mis_arena *arena, const char *kind, const mis_yaml *key,
                                  const mis_yaml *value, mis_definition *definition,
                                  mis_error *error)
{
    if (!mis_case_is_identifier(key->text)) {
        const char *hint = strpbrk(key->text, ":=") != NULL
                               ? "write 'name: value', with a space after the colon"
                           : isdigit((unsigned char)key->text[0]) && value->text[0] == '\0'
                               ? "write decimals with a point, for a comma parts the entries"
                               : "use letters, digits and _, and begin with a letter";
        return MIS_FAIL_AT(key, error, MIS_INVALID, "'%.60s' cannot name a %s; %s", key->text, kind,
                           hint);
    }
    if (is_built_in(key->text)) {
        return MIS_FAIL_AT(key, error, MIS_INVALID,
                           "a %s cannot take the built-in name '%s'; call it %s_0, say", kind,
                           key->text, key->text);
    }
    definition->name = key->text;
    const char *what = mis_arena_format(arena, "the %s '%.60s'", kind, key->text);
    return mis_case_read_field(arena, value, what, &definition->value, error);
}

/* `user` is what has asked for it, if anything has. */
static mis_status place(ordering *self, size_t index, size_t user, mis_error *error)
{
    const mis_definition *definition = &self->given[index];
    if (self->states[index] == OPEN) {
        return MIS_FAIL_AT(definition->value.node, error, MIS_INVALID,
                           "the %s '%.60s' depends on itself%s%.60s%s", self->kind,
                           definition->name, user != index ? ", through '" : "",
                           user != index ? self->given[user].name : "", user != index ? "'" : "");
    }
    if (self->states[index] == UNSEEN) {
        self->states[index] = OPEN;
        for (size_t k = 0; k < self->count; k++) {
            if (mis_formula_uses(definition->value.formula, self->glossary, self->given[k].name)) {
                MIS_TRY(place(self, k, index, error));
            }
        }
        self->states[index] = PLACED;
        self->placed[self->placed_count++] = *definition;
    }
    return MIS_OK;
}

/* Each comes after those that it uses. */
static mis_status read_in_order(mis_case *source, const char *kind, const mis_yaml *mapping,
                                const mis_definition **placed, mis_error *error)
{
    mis_arena *arena = &source->arena;
    const size_t count = mapping->count / 2;
    ordering order = {.kind = kind,
                      .glossary = &source->glossary,
                      .count = count,
                      .given = MIS_NEW(arena, mis_definition, count),
                      .states = MIS_NEW(arena, progress, count),
                      .placed = MIS_NEW(arena, mis_definition, count)};
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < count; k++) {
        MIS_TRY(read_definition(arena, kind, mapping->items[2 * k], mapping->items[2 * k + 1],
                                &order.given[k], error));
    }
    for (size_t k = 0; k < count; k++) {
        MIS_TRY(place(&order, k, k, error));
    }
    *placed = order.placed;
    return MIS_OK;
}

/* Each use of a definition is bound afresh, so each would draw another number. */
static mis_status define(mis_case *source, const mis_definition *given, mis_named_formula *named,
                         mis_error *error)
{
    if (mis_formula_mentions(given->value.formula, "rand")) {
        return MIS_FAIL_AT(given->value.node, error, MIS_INVALID,
                           "a definition cannot use rand; draw the number in a parameter");
    }
    named->name = given->name;
    MIS_TRY(mis_formula_expand(&source->arena, given->value.formula, &source->glossary,
                               &named->formula, error));
    if (source->arena.bytes > MIS_MAX_BOUND_BYTES / 4) {
        return MIS_FAIL_AT(given->value.node, error, MIS_LIMIT,
                           "written out, the definitions are beyond the limit of %d MiB",
                           MIS_MAX_BOUND_BYTES / 4 >> 20);
    }
    return MIS_OK;
}

mis_status mis_case_read_definitions(mis_case *source, const mis_yaml *mapping, mis_error *error)
{
    if (mapping->kind != MIS_YAML_MAPPING) {
        return MIS_FAIL_AT(mapping, error, MIS_INVALID,
                           "define must be a mapping, such as {eta: x1 + dose*x2}");
    }
    const mis_definition *placed = NULL;
    MIS_TRY(read_in_order(source, "definition", mapping, &placed, error));
    mis_named_formula *named = MIS_NEW(&source->arena, mis_named_formula, mapping->count / 2);
    if (named == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    source->glossary.definitions = named;
    for (size_t k = 0; k < mapping->count / 2; k++) {
        MIS_TRY(define(source, &placed[k], &named[k], error));
        source->glossary.definition_count++;
    }
    return MIS_OK;
}

mis_status mis_case_read_parameters(mis_case *source, const mis_yaml *mapping, mis_error *error)
{
    if (mapping->kind != MIS_YAML_MAPPING) {
        return MIS_FAIL_AT(mapping, error, MIS_INVALID,
                           "params must be a mapping, such as {mu: 3, sd: 1}");
    }
    for (size_t j = 0; j < mapping->count; j += 2) {
        for (size_t k = 0; k < source->glossary.definition_count; k++) {
            if (strcmp(mapping->items[j]->text, source->glossary.definitions[k].name) == 0) {
                return MIS_FAIL_AT(mapping->items[j], error, MIS_INVALID,
                                   "'%.60s' is both a parameter and a definition",
                                   mapping->items[j]->text);
            }
        }
    }
    MIS_TRY(read_in_order(source, "parameter", mapping, &source->parameters, error));
    source->parameter_count = mapping->count / 2;
    return MIS_OK;
}
