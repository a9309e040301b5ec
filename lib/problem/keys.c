/* The keys of a case file, and the form that each one's value takes. */
#include "problem/schemes/entry.h"

#include "base/hash.h"

#include <strings.h>

static mis_status read_text(const mis_yaml *node, const char *what, const char **text,
                            mis_error *error)
{
    if (node->kind != MIS_YAML_SCALAR) {
        return MIS_FAIL_AT(
            node, error, MIS_INVALID,
            "%s must be text; put it in quotes if it holds ': ' or begins with a bracket", what);
    }
    if (node->text[0] != '\0') {
        *text = node->text;
    }
    return MIS_OK;
}

static mis_status read_name(mis_case *source, const mis_yaml *node, mis_error *error)
{
    return read_text(node, "name", &source->name, error);
}

static mis_status read_description(mis_case *source, const mis_yaml *node, mis_error *error)
{
    return read_text(node, "description", &source->description, error);
}

static mis_status read_flag(const mis_yaml *node, const char *what, bool *flag, mis_error *error)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (size_t k = 0; k < MIS_COUNT(words); k++) {
        if (strcasecmp(node->text, words[k]) == 0) {
            *flag = k % 2 == 1;
            return MIS_OK;
        }
    }
    return MIS_FAIL_AT(node, error, MIS_INVALID, "%s must be true or false", what);
}

static mis_status read_redraw(mis_case *source, const mis_yaml *node, mis_error *error)
{
    return read_flag(node, "redraw", &source->redraw, error);
}

static mis_status read_fields(mis_arena *arena, const mis_yaml *node, const char *what,
                              mis_case_fields *fields, mis_error *error)
{
    const size_t count = mis_yaml_length(node);
    mis_case_field *items = MIS_NEW(arena, mis_case_field, count);
    if (items == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    if (count == 0) {
        return MIS_FAIL_AT(node, error, MIS_INVALID, "the list is empty, but it needs %s", what);
    }
    *fields = (mis_case_fields){count, items};
    for (size_t k = 0; k < count; k++) {
        MIS_TRY(mis_case_read_field(arena, mis_yaml_item(node, k), what, &items[k], error));
    }
    return MIS_OK;
}

static mis_status read_integrals(mis_case *source, const mis_yaml *node, mis_error *error)
{
    return read_fields(&source->arena, node, "a value of I", &source->integrals, error);
}

static mis_status read_functions(mis_case *source, const mis_yaml *node, const char *what,
                                 mis_error *error)
{
    if (mis_yaml_length(node) > MIS_MAX_FUNCTIONS) {
        return MIS_FAIL_AT(node, error, MIS_LIMIT, "there are more functions than the limit of %d",
                           MIS_MAX_FUNCTIONS);
    }
    MIS_TRY(mis_case_check_commas(node, error));
    return read_fields(&source->arena, node, what, &source->g, error);
}

static mis_status read_g(mis_case *source, const mis_yaml *node, mis_error *error)
{
    return read_functions(source, node, "a function g", error);
}

static mis_status read_integrand(mis_case *source, const mis_yaml *node, mis_error *error)
{
    return read_functions(source, node, "an integrand", error);
}

static mis_status read_entry(mis_arena *arena, const mis_yaml *node, mis_proposal_entry *entry,
                             mis_error *error)
{
    static const char *const names[] = {"density", "count",     "samples",
                                        "cost",    "normalise", "normalize"};
    if (node->kind != MIS_YAML_MAPPING) {
        return mis_case_read_field(arena, node, "a proposal", &entry->density, error);
    }
    const mis_yaml *values[MIS_COUNT(names)] = {NULL};
    MIS_TRY(mis_case_match_keys(node, MIS_COUNT(names), names, values, error));
    if (values[0] == NULL) {
        return MIS_FAIL_AT(node, error, MIS_INVALID, "this proposal has no 'density'");
    }
    if (values[4] != NULL && values[5] != NULL) {
        return MIS_FAIL_AT(values[5], error, MIS_INVALID, "normalize repeats the key normalise");
    }
    if (values[4] != NULL || values[5] != NULL) {
        bool scaled = true;
        MIS_TRY(read_flag(values[values[4] != NULL ? 4 : 5], names[4], &scaled, error));
        entry->normalise = scaled ? MIS_YES : MIS_NO;
    }
    MIS_TRY(mis_case_read_field(arena, values[0], names[0], &entry->density, error));
    MIS_TRY(mis_case_read_field(arena, values[1], names[1], &entry->count, error));
    MIS_TRY(mis_case_read_field(arena, values[3], names[3], &entry->cost, error));
    return mis_case_read_field(arena, values[2], names[2], &entry->samples, error);
}

static mis_status read_proposals(mis_case *source, const mis_yaml *node, mis_error *error)
{
    source->entry_count = mis_yaml_length(node);
    if (source->entry_count == 0 || (node->kind == MIS_YAML_SCALAR && node->text[0] == '\0')) {
        return MIS_FAIL_AT(node, error, MIS_INVALID,
                           "proposals is empty, but a case needs at least one");
    }
    mis_proposal_entry *entries = MIS_NEW(&source->arena, mis_proposal_entry, source->entry_count);
    if (entries == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    source->entries = entries;
    MIS_TRY(mis_case_check_commas(node, error));
    for (size_t k = 0; k < source->entry_count; k++) {
        MIS_TRY(read_entry(&source->arena, mis_yaml_item(node, k), &entries[k], error));
    }
    return MIS_OK;
}

static mis_status read_partition(mis_case *source, const mis_yaml *node, mis_error *error)
{
    if (node->kind == MIS_YAML_SCALAR) {
        return mis_case_read_field(&source->arena, node, "partition",
                                   &source->fields[MIS_KEY_PARTITION], error);
    }
    mis_case_fields *subsets = MIS_NEW(&source->arena, mis_case_fields, node->count);
    if (subsets == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    bool nested = false;
    for (size_t k = 0; node->kind == MIS_YAML_LIST && k < node->count; k++) {
        nested |= node->items[k]->kind == MIS_YAML_LIST;
    }
    if (!nested) {
        return MIS_FAIL_AT(node, error, MIS_INVALID,
                           "partition must be lists of proposal numbers, such as [[1, 2], [3, 4]], "
                           "or a number of random subsets");
    }
    source->subset_count = node->count;
    source->subsets = subsets;
    for (size_t k = 0; k < node->count; k++) {
        MIS_TRY(read_fields(&source->arena, node->items[k], "a proposal number of the partition",
                            &subsets[k], error));
    }
    return MIS_OK;
}

static mis_status read_schemes(mis_case *source, const mis_yaml *node, mis_error *error)
{
    if (source->nodes[MIS_KEY_PARTITION] == NULL) {
        return MIS_FAIL_AT(node, error, MIS_INVALID, "partition_schemes needs a partition");
    }
    source->scheme_count = mis_yaml_length(node);
    mis_scheme *schemes = MIS_NEW(&source->arena, mis_scheme, source->scheme_count);
    if (schemes == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    source->schemes = schemes;
    for (size_t k = 0; k < source->scheme_count; k++) {
        const mis_yaml *item = mis_yaml_item(node, k);
        if (mis_scheme_parse(item->text, &schemes[k], NULL) != MIS_OK ||
            (size_t)schemes[k] >= MIS_BASIC_SCHEME_COUNT) {
            return MIS_FAIL_AT(
                item, error, MIS_INVALID,
                "a subset's scheme must be R1, R2, R3, N1, N2 or N3, and not '%.60s'", item->text);
        }
    }
    return MIS_OK;
}

static mis_status read_adaptive(mis_case *source, const mis_yaml *node, mis_error *error)
{
    (void)source;
    if (node->kind != MIS_YAML_MAPPING || node->count == 0) {
        return MIS_FAIL_AT(node, error, MIS_INVALID,
                           "adaptive must be a mapping, such as {method: PMC, iterations: 20}");
    }
    for (size_t k = 0; k < node->count; k += 2) {
        for (size_t earlier = 0; earlier < k; earlier += 2) {
            if (strcasecmp(node->items[k]->text, node->items[earlier]->text) == 0) {
                return MIS_FAIL_AT(node->items[k], error, MIS_INVALID,
                                   "the key '%.60s' is repeated; it was first given on line %zu",
                                   node->items[k]->text, node->items[earlier]->origin.line);
            }
        }
    }
    return MIS_OK;
}

static mis_status read_expect(mis_case *source, const mis_yaml *node, mis_error *error)
{
    (void)source;
    for (size_t k = 0; k < mis_yaml_length(node); k++) {
        const mis_yaml *item = mis_yaml_item(node, k);
        if (item->kind != MIS_YAML_SCALAR || item->text[0] == '\0') {
            return MIS_FAIL_AT(
                item, error, MIS_INVALID,
                "each entry of expect must be a claim, such as R2 <= R1 or N3 == 1/2");
        }
    }
    return MIS_OK;
}

static const struct {
    const char *name;
    mis_status (*read)(mis_case *source, const mis_yaml *node,
                       mis_error *error); /* null for one formula */
    bool may_be_blank;
    bool remark; /* it does not bear on the numbers */
} keys[MIS_KEY_COUNT] = {
    [MIS_KEY_NAME] = {"name", read_name, true, true},
    [MIS_KEY_DESCRIPTION] = {"description", read_description, true, true},
    [MIS_KEY_DATA] = {"data", mis_case_read_data, true, false},
    [MIS_KEY_DEFINE] = {"define", mis_case_read_definitions, true, false},
    [MIS_KEY_PARAMS] = {"params", mis_case_read_parameters, true, false},
    [MIS_KEY_RAND_SEED] = {.name = "rand_seed"},
    [MIS_KEY_REDRAW] = {.name = "redraw", .read = read_redraw},
    [MIS_KEY_DOMAIN] = {.name = "domain", .read = mis_case_read_domain},
    [MIS_KEY_INTEGER] = {"integer", mis_case_read_integer, true, false},
    [MIS_KEY_TARGET] = {.name = "target"},
    [MIS_KEY_Z] = {.name = "Z"},
    [MIS_KEY_G] = {.name = "g", .read = read_g},
    [MIS_KEY_INTEGRAND] = {.name = "integrand", .read = read_integrand},
    [MIS_KEY_I] = {"I", read_integrals, false, true},
    [MIS_KEY_PROPOSALS] = {.name = "proposals", .read = read_proposals},
    [MIS_KEY_BLOCKS] = {.name = "blocks"},
    [MIS_KEY_PARTITION] = {.name = "partition", .read = read_partition},
    [MIS_KEY_PARTITION_SCHEMES] = {.name = "partition_schemes", .read = read_schemes},
    [MIS_KEY_POWER_EXPONENT] = {.name = "power_exponent"},
    [MIS_KEY_HERETICAL_FRACTION] = {.name = "heretical_fraction"},
    [MIS_KEY_CUTOFF_FRACTION] = {.name = "cutoff_fraction"},
    [MIS_KEY_SCHEMES] = {"schemes", mis_case_read_schemes, true, false},
    [MIS_KEY_COSTS] = {.name = "costs", .read = mis_case_read_costs},
    [MIS_KEY_ADAPTIVE] = {.name = "adaptive", .read = read_adaptive},
    [MIS_KEY_EXPECT] = {"expect", read_expect, true, true},
};

const char *mis_case_key_name(mis_case_key_index key)
{
    return keys[key].name;
}

static mis_status check_presence(const mis_case *source, const mis_yaml *root, mis_error *error)
{
    static const mis_case_key_index replaced[] = {MIS_KEY_TARGET, MIS_KEY_G, MIS_KEY_Z};
    const mis_yaml *const *nodes = source->nodes;
    for (size_t k = 0; nodes[MIS_KEY_INTEGRAND] != NULL && k < MIS_COUNT(replaced); k++) {
        if (nodes[replaced[k]] != NULL) {
            return MIS_FAIL_AT(
                nodes[replaced[k]], error, MIS_INVALID,
                "'%s' cannot go with 'integrand', which is the whole of target * g / Z",
                keys[replaced[k]].name);
        }
    }
    if (nodes[MIS_KEY_INTEGRAND] == NULL && nodes[MIS_KEY_TARGET] == NULL) {
        return MIS_FAIL_AT(root, error, MIS_INVALID, "the case has no 'target' and no 'integrand'");
    }
    if (nodes[MIS_KEY_PROPOSALS] == NULL) {
        return MIS_FAIL_AT(root, error, MIS_INVALID, "the case has no 'proposals'");
    }
    return MIS_OK;
}

mis_status mis_case_interpret(mis_case *source, const mis_yaml *root, mis_error *error)
{
    if (root->kind != MIS_YAML_MAPPING) {
        return MIS_FAIL_AT(
            root, error, MIS_INVALID,
            "this is not a case, which is a mapping with lines such as 'target: normal(0, 1)'");
    }
    const char *names[MIS_KEY_COUNT];
    for (size_t k = 0; k < MIS_KEY_COUNT; k++) {
        names[k] = keys[k].name;
    }
    MIS_TRY(mis_case_match_keys(root, MIS_KEY_COUNT, names, source->nodes, error));
    MIS_TRY(check_presence(source, root, error));
    for (size_t k = 0; k < MIS_KEY_COUNT; k++) {
        const mis_yaml *node = source->nodes[k];
        if (node == NULL || (keys[k].may_be_blank && node->count == 0 && node->text[0] == '\0')) {
            source->nodes[k] = NULL;
            continue;
        }
        MIS_TRY(keys[k].read != NULL ? keys[k].read(source, node, error)
                                     : mis_case_read_field(&source->arena, node, keys[k].name,
                                                           &source->fields[k], error));
        if (!keys[k].remark) {
            source->key = mis_hash_integer(mis_hash_text(source->key, keys[k].name),
                                           mis_yaml_hash(node, k <= MIS_KEY_PARAMS));
        }
    }
    if (source->g.count > 0) {
        return MIS_OK;
    }
    mis_yaml *one = MIS_NEW(&source->arena, mis_yaml, 1);
    if (one == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *one = (mis_yaml){.origin = root->origin, .text = "1"};
    return read_g(source, one, error);
}
