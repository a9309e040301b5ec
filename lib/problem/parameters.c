/* Reading `params`. They may use one another in any order, for many writers sort their keys. */
#include "problem/source.h"

#include <ctype.h>
#include <string.h>

typedef enum {
    UNSEEN,
    OPEN,
    PLACED
} progress;

typedef struct {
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

static mis_status read_definition(mis_arena *arena, const mis_yaml *key, const mis_yaml *value,
                                  mis_definition *definition, mis_error *error)
{
    if (!mis_case_is_identifier(key->text)) {
        const char *hint = strpbrk(key->text, ":=") != NULL
                               ? "write 'name: value', with a space after the colon"
                           : isdigit((unsigned char)key->text[0]) && value->text[0] == '\0'
                               ? "write decimals with a point, for a comma parts the entries"
                               : "use letters, digits and _, and begin with a letter";
        return MIS_FAIL_AT(key, error, MIS_INVALID, "'%.60s' cannot name a parameter; %s",
                           key->text, hint);
    }
    if (is_built_in(key->text)) {
        return MIS_FAIL_AT(key, error, MIS_INVALID,
                           "a parameter cannot take the built-in name '%s'; call it %s_0, say",
                           key->text, key->text);
    }
    definition->name = key->text;
    const char *what = mis_arena_format(arena, "the parameter '%.60s'", key->text);
    return mis_case_read_field(arena, value, what, &definition->value, error);
}

static mis_status place(ordering *self, size_t index, mis_error *error)
{
    const mis_definition *definition = &self->given[index];
    if (self->states[index] == OPEN) {
        return MIS_FAIL_AT(definition->value.node, error, MIS_INVALID,
                           "the parameter '%.60s' depends on itself", definition->name);
    }
    if (self->states[index] == UNSEEN) {
        self->states[index] = OPEN;
        for (size_t k = 0; k < self->count; k++) {
            if (mis_formula_mentions(definition->value.formula, self->given[k].name)) {
                MIS_TRY(place(self, k, error));
            }
        }
        self->states[index] = PLACED;
        self->placed[self->placed_count++] = *definition;
    }
    return MIS_OK;
}

mis_status mis_case_read_parameters(mis_case *source, const mis_yaml *mapping, mis_error *error)
{
    if (mapping->kind != MIS_YAML_MAPPING) {
        return MIS_FAIL_AT(mapping, error, MIS_INVALID,
                           "params must be a mapping, such as {mu: 3, sd: 1}");
    }
    mis_arena *arena = &source->arena;
    const size_t count = mapping->count / 2;
    ordering order = {.count = count,
                      .given = MIS_NEW(arena, mis_definition, count),
                      .states = MIS_NEW(arena, progress, count),
                      .placed = MIS_NEW(arena, mis_definition, count)};
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < count; k++) {
        MIS_TRY(read_definition(arena, mapping->items[2 * k], mapping->items[2 * k + 1],
                                &order.given[k], error));
    }
    for (size_t k = 0; k < count; k++) {
        MIS_TRY(place(&order, k, error));
    }
    source->parameter_count = count;
    source->parameters = order.placed;
    return MIS_OK;
}
