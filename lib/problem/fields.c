/* The pieces that the keys of a case are read from. */
#include "problem/source.h"

#include "base/hash.h"
#include "base/suggest.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

size_t mis_yaml_length(const mis_yaml *node)
{
    return node->kind == MIS_YAML_LIST ? node->count : 1;
}

const mis_yaml *mis_yaml_item(const mis_yaml *node, size_t index)
{
    return node->kind == MIS_YAML_LIST ? node->items[index] : node;
}

bool mis_yaml_is_null(const mis_yaml *node)
{
    return node->plain && (strcasecmp(node->text, "null") == 0 || strcmp(node->text, "~") == 0);
}

static uint64_t hash_words(const char *text, bool fold_case)
{
    uint64_t key = 0;
    for (const unsigned char *c = (const unsigned char *)text; *c != '\0'; c++) {
        if (!isspace(*c)) {
            key = mis_hash_integer(key, fold_case ? (uint64_t)tolower(*c) : *c);
        }
    }
    return key;
}

uint64_t mis_yaml_hash(const mis_yaml *node, bool exact_keys)
{
    if (node->kind == MIS_YAML_SCALAR) {
        return hash_words(node->text, false);
    }
    if (node->kind == MIS_YAML_LIST && node->count == 1) {
        return mis_yaml_hash(node->items[0], exact_keys);
    }
    uint64_t key = node->kind;
    for (size_t k = 0; node->kind == MIS_YAML_LIST && k < node->count; k++) {
        key = mis_hash_integer(key, mis_yaml_hash(node->items[k], exact_keys));
    }
    for (size_t k = 0; node->kind == MIS_YAML_MAPPING && k < node->count; k += 2) {
        key += mis_hash_integer(hash_words(node->items[k]->text, !exact_keys),
                                mis_yaml_hash(node->items[k + 1], exact_keys));
    }
    return key;
}

static mis_status refuse_key(const mis_yaml *key, size_t count, const char *const *names,
                             mis_error *error)
{
    if (strpbrk(key->text, ":=") != NULL) {
        return MIS_FAIL_AT(key, error, MIS_INVALID,
                           "unknown key '%.60s'; write 'key: value', with a space after the colon",
                           key->text);
    }
    mis_suggestion suggestion = {.typed = key->text};
    for (size_t k = 0; k < count; k++) {
        mis_suggestion_offer(&suggestion, names[k]);
    }
    /* "parameters" is many edits from "params", and yet nothing else is meant. */
    for (size_t k = 0; suggestion.distance > 2 && k < count; k++) {
        if (strncasecmp(key->text, names[k], 4) == 0) {
            suggestion = (mis_suggestion){.nearest = names[k]};
        }
    }
    return MIS_FAIL_AT(key, error, MIS_INVALID, "unknown key '%.60s'; did you mean '%s'?",
                       key->text, suggestion.nearest);
}

mis_status mis_case_match_keys(const mis_yaml *mapping, size_t count, const char *const *names,
                               const mis_yaml **values, mis_error *error)
{
    for (size_t j = 0; j < mapping->count; j += 2) {
        const mis_yaml *key = mapping->items[j];
        const mis_yaml *value = mapping->items[j + 1];
        size_t k = 0;
        while (k < count && strcasecmp(key->text, names[k]) != 0) {
            k++;
        }
        if (k == count) {
            return refuse_key(key, count, names, error);
        }
        for (size_t earlier = 0; earlier < j; earlier += 2) {
            if (strcasecmp(key->text, mapping->items[earlier]->text) == 0) {
                return MIS_FAIL_AT(key, error, MIS_INVALID,
                                   "the key '%s' is repeated; it was first given on line %zu",
                                   names[k], mapping->items[earlier]->origin.line);
            }
        }
        values[k] = mis_yaml_is_null(value) ? NULL : value;
    }
    return MIS_OK;
}

/* A comma between digits is suspect after a lone 0, or if the list has spaces after its others. */
mis_status mis_case_check_commas(const mis_yaml *list, mis_error *error)
{
    const mis_yaml *suspect = NULL;
    bool likely = false;
    for (size_t k = 1; k < mis_yaml_length(list); k++) {
        const mis_yaml *left = list->items[k - 1];
        const mis_yaml *right = list->items[k];
        const size_t length = strlen(left->text);
        const bool tight = left->origin.line == right->origin.line &&
                           left->origin.column + length + 1 == right->origin.column;
        likely |= !tight && left->plain;
        if (tight && length > 0 && isdigit((unsigned char)left->text[length - 1]) &&
            isdigit((unsigned char)right->text[0])) {
            suspect = right;
            likely |= left->text[length - 1] == '0' &&
                      (length == 1 || strchr(" +-*/^(", left->text[length - 2]) != NULL);
        }
    }
    if (suspect != NULL && likely) {
        return MIS_FAIL_AT(suspect, error, MIS_INVALID,
                           "the comma before '%.30s' may be a decimal mark; write a point, or a "
                           "space after the comma",
                           suspect->text);
    }
    return MIS_OK;
}

/* YAML and JSON writers have their own spellings of infinity. */
static const char *formula_text(const char *text)
{
    const char *word = text + (*text == '-' || *text == '+');
    if (strcasecmp(word, ".inf") == 0 || strcmp(word, "Infinity") == 0) {
        return *text == '-' ? "-inf" : "inf";
    }
    return text;
}

mis_status mis_case_read_field(mis_arena *arena, const mis_yaml *node, const char *what,
                               mis_case_field *field, mis_error *error)
{
    if (node == NULL) {
        return MIS_OK;
    }
    if (node->kind != MIS_YAML_SCALAR) {
        return MIS_FAIL_AT(node, error, MIS_INVALID,
                           "%s must be one number or formula, and not a %s", what,
                           node->kind == MIS_YAML_LIST ? "list" : "mapping");
    }
    if (node->text[0] == '\0' || mis_yaml_is_null(node)) {
        return MIS_FAIL_AT(node, error, MIS_INVALID, "%s has no value", what);
    }
    field->node = node;
    return mis_formula_parse(arena, formula_text(node->text), node->origin, &field->formula, error);
}
