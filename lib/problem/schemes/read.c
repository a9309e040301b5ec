/* Reading the keys `schemes` and `costs`. */
#include "problem/schemes/entry.h"

#include <string.h>
#include <strings.h>

enum {
    SELECT,
    DRAWS,
    SHARES,
    WEIGHTING,
    COUNTS,
    DENOMINATOR,
    WITH,
    KEY_COUNT
};

enum {
    LONGEST_NAME = 30
};

static const char *const KEY_NAMES[KEY_COUNT] = {"select", "draws",       "shares", "weighting",
                                                 "counts", "denominator", "with"};

static bool is_parameter(const mis_case *source, const char *name)
{
    for (size_t k = 0; k < source->parameter_count; k++) {
        if (strcmp(source->parameters[k].name, name) == 0) {
            return true;
        }
    }
    return strcmp(name, "rand_seed") == 0 || strcmp(name, "blocks") == 0;
}

/* `what` is "a scheme" or "a list". */
static mis_status check_name(const mis_case *source, const mis_yaml *key, const char *what,
                             mis_error *error)
{
    const char *name = key->text;
    if (!mis_case_is_identifier(name) || strlen(name) > LONGEST_NAME) {
        return MIS_FAIL_AT(key, error, MIS_INVALID,
                           "'%.60s' cannot name %s; use up to %d letters, digits and _, and begin "
                           "with a letter",
                           name, what, LONGEST_NAME);
    }
    const bool built_in = mis_formula_reserves(name) || strcmp(name, "N") == 0;
    if (built_in || is_parameter(source, name)) {
        return MIS_FAIL_AT(key, error, MIS_INVALID,
                           "the name '%s' is already taken %s, so it cannot name %s", name,
                           built_in ? "in formulas" : "by a parameter", what);
    }
    return MIS_OK;
}

static mis_status read_list(mis_arena *arena, const char *name, const mis_yaml *node,
                            mis_list_entry *list, mis_error *error)
{
    *list = (mis_list_entry){.name = name, .node = node};
    if (node == NULL) {
        return MIS_OK;
    }
    const size_t count = mis_yaml_length(node);
    mis_case_field *items = MIS_NEW(arena, mis_case_field, count);
    if (items == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    list->fields = (mis_case_fields){count, items};
    const char *what = mis_arena_format(arena, "an entry of '%s'", name);
    for (size_t k = 0; k < count; k++) {
        MIS_TRY(mis_case_read_field(arena, mis_yaml_item(node, k), what, &items[k], error));
    }
    return MIS_OK;
}

static mis_status read_lists(mis_case *source, const mis_yaml *mapping, mis_scheme_entry *entry,
                             mis_error *error)
{
    if (mapping->kind != MIS_YAML_MAPPING || mapping->count / 2 > MIS_MOST_LISTS) {
        return MIS_FAIL_AT(mapping, error, MIS_INVALID,
                           "with must be a mapping of up to %d lists, such as {a: [0.8, 0.2]}",
                           MIS_MOST_LISTS);
    }
    mis_list_entry *lists = MIS_NEW(&source->arena, mis_list_entry, mapping->count / 2);
    if (lists == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    entry->lists = lists;
    entry->form.list_count = mapping->count / 2;
    for (size_t k = 0; k < entry->form.list_count; k++) {
        const mis_yaml *key = mapping->items[2 * k];
        MIS_TRY(check_name(source, key, "a list", error));
        if (mis_scheme_variable_named(key->text) != MIS_VARIABLE_COUNT) {
            return MIS_FAIL_AT(key, error, MIS_INVALID,
                               "the name '%s' is already taken in a scheme's formula, so it cannot "
                               "name a list",
                               key->text);
        }
        MIS_TRY(read_list(&source->arena, key->text, mapping->items[2 * k + 1], &lists[k], error));
    }
    return MIS_OK;
}

static mis_status read_selection(const mis_yaml *node, mis_selection *selection, mis_error *error)
{
    static const char *const words[] = {[MIS_SELECT_EACH] = "each",
                                        [MIS_SELECT_RANDOM] = "random",
                                        [MIS_SELECT_SUBSET] = "subset",
                                        [MIS_SELECT_SYSTEMATIC] = "systematic"};
    for (size_t k = 0; k < MIS_COUNT(words); k++) {
        if (words[k] != NULL && strcasecmp(node->text, words[k]) == 0) {
            *selection = (mis_selection)k;
            return MIS_OK;
        }
    }
    return MIS_FAIL_AT(node, error, MIS_INVALID,
                       "select must be each, random, subset or systematic, and not '%.60s'",
                       node->text);
}

static mis_status read_formula(mis_arena *arena, const mis_yaml *const *values,
                               mis_scheme_descriptor *form, mis_error *error)
{
    const mis_yaml *counts = values[COUNTS];
    const size_t key = values[DENOMINATOR] != NULL ? DENOMINATOR : WEIGHTING;
    if (key == DENOMINATOR && values[WEIGHTING] != NULL) {
        return MIS_FAIL_AT(values[key], error, MIS_INVALID,
                           "a scheme has a weighting or a denominator, and not both");
    }
    if (counts != NULL && key == DENOMINATOR) {
        return MIS_FAIL_AT(counts, error, MIS_INVALID,
                           "counts says what n is in a weighting; in a denominator, choose between "
                           "mixture and drawn_mixture");
    }
    form->counts_drawn = counts != NULL && strcasecmp(counts->text, "drawn") == 0;
    if (counts != NULL && !form->counts_drawn && strcasecmp(counts->text, "expected") != 0) {
        return MIS_FAIL_AT(counts, error, MIS_INVALID,
                           "counts must be expected or drawn, and not '%.60s'", counts->text);
    }
    mis_case_field field = {0};
    MIS_TRY(mis_case_read_field(arena, values[key], KEY_NAMES[key], &field, error));
    form->weighting = key == DENOMINATOR ? MIS_WEIGH_DENOMINATOR : MIS_WEIGH_HEURISTIC;
    form->formula = field.node != NULL ? field.node->text : "n*q";
    form->origin = field.node != NULL ? field.node->origin : form->origin;
    return MIS_OK;
}

static mis_status read_entry(mis_case *source, const mis_yaml *key, const mis_yaml *mapping,
                             mis_scheme_entry *entry, mis_error *error)
{
    if (mapping->kind != MIS_YAML_MAPPING) {
        return MIS_FAIL_AT(mapping, error, MIS_INVALID,
                           "a scheme is a mapping, such as %s: {weighting: sqrt(n*q)}", key->text);
    }
    const mis_yaml *values[KEY_COUNT] = {NULL};
    MIS_TRY(mis_case_match_keys(mapping, KEY_COUNT, KEY_NAMES, values, error));
    mis_arena *arena = &source->arena;
    *entry = (mis_scheme_entry){key, .form = {key->text, MIS_SELECT_EACH, .origin = key->origin}};
    if (values[SELECT] != NULL) {
        MIS_TRY(read_selection(values[SELECT], &entry->form.selection, error));
    }
    MIS_TRY(mis_case_read_field(arena, values[DRAWS], "draws", &entry->draws, error));
    MIS_TRY(read_list(arena, "shares", values[SHARES], &entry->shares, error));
    MIS_TRY(values[WITH] != NULL ? read_lists(source, values[WITH], entry, error) : MIS_OK);
    return read_formula(arena, values, &entry->form, error);
}

/* --scheme ignores letter case, so names must differ by more than that. */
static mis_status check_scheme_name(const mis_case *source, const mis_yaml *key, mis_error *error)
{
    const mis_texts *earlier = &source->own_scheme_names;
    mis_scheme other;
    bool taken = mis_scheme_find(earlier, key->text, &other, NULL) == MIS_OK;
    if (!taken) {
        other = mis_scheme_number(key->text);
        taken = strcmp(mis_scheme_name_among(earlier, other), "?") != 0;
    }
    if (taken) {
        return MIS_FAIL_AT(key, error, MIS_INVALID,
                           "the name '%.60s' is already taken by the %sscheme %s; call this one "
                           "my_%.60s, say",
                           key->text, mis_scheme_describe(other) != NULL ? "built-in " : "",
                           mis_scheme_name_among(earlier, other), key->text);
    }
    return check_name(source, key, "a scheme", error);
}

mis_status mis_case_read_schemes(mis_case *source, const mis_yaml *mapping, mis_error *error)
{
    if (mapping->kind != MIS_YAML_MAPPING) {
        return MIS_FAIL_AT(mapping, error, MIS_INVALID,
                           "schemes must be a mapping, such as {root: {weighting: sqrt(n*q)}}; to "
                           "choose among the built-in schemes, use --scheme");
    }
    const size_t count = mapping->count / 2;
    if (count > MIS_MAX_OWN_SCHEMES) {
        return MIS_FAIL_AT(mapping, error, MIS_LIMIT, "there are more schemes than the limit of %d",
                           MIS_MAX_OWN_SCHEMES);
    }
    mis_scheme_entry *entries = MIS_NEW(&source->arena, mis_scheme_entry, count);
    source->own_schemes = entries;
    for (size_t k = 0; k < count && !source->arena.failed; k++) {
        const mis_yaml *key = mapping->items[2 * k];
        MIS_TRY(check_scheme_name(source, key, error));
        MIS_TRY(read_entry(source, key, mapping->items[2 * k + 1], &entries[k], error));
        mis_texts_add(&source->arena, &source->own_scheme_names, key->text);
    }
    return source->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_case_read_costs(mis_case *source, const mis_yaml *mapping, mis_error *error)
{
    static const char *const names[] = {"target", "proposal"};
    if (mapping->kind != MIS_YAML_MAPPING) {
        return MIS_FAIL_AT(mapping, error, MIS_INVALID,
                           "costs must be a mapping, such as {target: 10, proposal: 1}");
    }
    const mis_yaml *values[MIS_COUNT(names)] = {NULL};
    MIS_TRY(mis_case_match_keys(mapping, MIS_COUNT(names), names, values, error));
    MIS_TRY(mis_case_read_field(&source->arena, values[0], "a cost", &source->target_cost, error));
    return mis_case_read_field(&source->arena, values[1], "a cost", &source->proposal_cost, error);
}
