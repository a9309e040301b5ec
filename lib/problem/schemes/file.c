#include "problem/schemes/file.h"

#include "problem/schemes/entry.h"

#include <string.h>
#include <strings.h>

struct mis_scheme_file {
    const mis_yaml *schemes;
    mis_yaml parameters; /* only those that the schemes use */
    mis_texts names;
};

static const mis_yaml *value_of(const mis_yaml *mapping, const char *key,
                                int compare(const char *, const char *))
{
    for (size_t k = 0; mapping != NULL && mapping->kind == MIS_YAML_MAPPING && k < mapping->count;
         k += 2) {
        if (compare(mapping->items[k]->text, key) == 0) {
            return mapping->items[k + 1];
        }
    }
    return NULL;
}

static void add_pair(mis_arena *arena, mis_yaml *mapping, const mis_yaml *key,
                     const mis_yaml *value)
{
    const mis_yaml *const pair[] = {key, value};
    for (size_t k = 0; k < MIS_COUNT(pair) && !arena->failed; k++) {
        mapping->items = MIS_GROW(arena, const mis_yaml *, mapping->items, mapping->count);
        if (mapping->items != NULL) {
            mapping->items[mapping->count++] = pair[k];
        }
    }
}

static bool mentions(mis_arena *arena, const mis_yaml *node, const char *name)
{
    const mis_formula *formula = NULL;
    if (node->kind == MIS_YAML_SCALAR) {
        return strstr(node->text, name) != NULL &&
               mis_formula_parse(arena, node->text, node->origin, &formula, NULL) == MIS_OK &&
               mis_formula_mentions(formula, name);
    }
    const size_t step = node->kind == MIS_YAML_MAPPING ? 2 : 1;
    for (size_t k = step - 1; k < node->count; k += step) {
        if (mentions(arena, node->items[k], name)) {
            return true;
        }
    }
    return false;
}

/* Parameters may use one another, so this goes on until no more are found. */
static void keep_used(mis_arena *arena, const mis_yaml *given, mis_scheme_file *file)
{
    mis_yaml *kept = &file->parameters;
    for (size_t before = SIZE_MAX; kept->count != before && !arena->failed;) {
        before = kept->count;
        for (size_t k = 0; k < given->count && !arena->failed; k += 2) {
            const char *name = given->items[k]->text;
            const bool hidden = mis_scheme_variable_named(name) != MIS_VARIABLE_COUNT;
            if (value_of(kept, name, strcmp) == NULL &&
                ((!hidden && mentions(arena, file->schemes, name)) ||
                 mentions(arena, kept, name))) {
                add_pair(arena, kept, given->items[k], given->items[k + 1]);
            }
        }
    }
}

/* The schemes are read once by themselves, so that a fault is told once and not for each case. */
static mis_status interpret(mis_arena *arena, const mis_yaml *root, const char *label,
                            mis_scheme_file *file, mis_error *error)
{
    file->schemes = value_of(root, mis_case_key_name(MIS_KEY_SCHEMES), strcasecmp);
    if (file->schemes == NULL) {
        return MIS_FAIL(error, MIS_INVALID,
                        "%s:1: the file has no 'schemes'; write, for example, schemes: {root: "
                        "{weighting: sqrt(n*q)}}",
                        label);
    }
    mis_case trial = {.path = label};
    const mis_status status = mis_case_read_schemes(&trial, file->schemes, error);
    for (size_t k = 0; k < trial.own_scheme_names.count; k++) {
        mis_texts_add(arena, &file->names, trial.own_scheme_names.items[k]);
    }
    mis_arena_clear(&trial.arena);
    const mis_yaml *parameters = value_of(root, mis_case_key_name(MIS_KEY_PARAMS), strcasecmp);
    file->parameters = (mis_yaml){.kind = MIS_YAML_MAPPING, .origin = root->origin, .text = ""};
    if (parameters != NULL && parameters->kind == MIS_YAML_MAPPING) {
        keep_used(arena, parameters, file);
    }
    return status;
}

mis_status mis_scheme_file_read(mis_arena *arena, const char *path, const mis_scheme_file **file,
                                mis_error *error)
{
    const char *label = mis_arena_format(arena, "%s", mis_case_label(path));
    const mis_yaml *root = NULL;
    mis_buffer text = {0};
    mis_status status = mis_case_load(path, &text, error);
    if (status == MIS_OK) {
        status = mis_yaml_parse(arena, (const uint8_t *)mis_buffer_text(&text), text.size, label,
                                &root, error);
    }
    mis_buffer_clear(&text);
    MIS_TRY(status);
    mis_scheme_file *read = MIS_NEW(arena, mis_scheme_file, 1);
    MIS_TRY(read != NULL ? interpret(arena, root, label, read, error) : MIS_OK);
    *file = read;
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

const mis_texts *mis_scheme_file_names(const mis_scheme_file *file)
{
    return &file->names;
}

void mis_scheme_file_write(const mis_scheme_file *file, const mis_texts *names, mis_buffer *text)
{
    size_t written = 0;
    for (size_t k = 0; k < file->schemes->count; k += 2) {
        const char *name = file->schemes->items[k]->text;
        if (strcmp(mis_scheme_name_among(names, mis_scheme_number(name)), name) == 0) {
            mis_buffer_format(text, "%s  %s: ", written++ == 0 ? "schemes:\n" : "", name);
            mis_yaml_write_flow(file->schemes->items[k + 1], false, text);
            mis_buffer_format(text, "\n");
        }
    }
    if (written > 0 && file->parameters.count > 0) {
        mis_buffer_format(text, "params: ");
        mis_yaml_write_flow(&file->parameters, false, text);
        mis_buffer_format(text, "\n");
    }
}

/* The case's entries and then the file's. The case's value stands where the two have a key in
 * common, unless `strict` and they differ: the key is then repeated, for the reader to refuse. */
static const mis_yaml *join(mis_arena *arena, const mis_yaml *own, const mis_yaml *added,
                            bool strict)
{
    mis_yaml *joined = added->count > 0 ? MIS_NEW(arena, mis_yaml, 1) : NULL;
    if (joined == NULL) {
        return own;
    }
    *joined = (mis_yaml){.kind = MIS_YAML_MAPPING, .origin = added->origin, .text = ""};
    for (size_t k = 0; own != NULL && k < own->count; k += 2) {
        add_pair(arena, joined, own->items[k], own->items[k + 1]);
    }
    for (size_t k = 0; k < added->count; k += 2) {
        const mis_yaml *same = value_of(own, added->items[k]->text, strcmp);
        if (same == NULL ||
            (strict && mis_yaml_hash(same, true) != mis_yaml_hash(added->items[k + 1], true))) {
            add_pair(arena, joined, added->items[k], added->items[k + 1]);
        }
    }
    return joined;
}

mis_status mis_scheme_file_extend(const mis_scheme_file *file, const mis_case *source,
                                  mis_case **result, mis_error *error)
{
    mis_arena arena = {0};
    mis_case *extended = MIS_NEW(&arena, mis_case, 1);
    mis_yaml *keys = MIS_NEW(&arena, mis_yaml, MIS_KEY_COUNT);
    mis_yaml root = {.kind = MIS_YAML_MAPPING, .origin = {source->path, 1, 1}, .text = ""};
    for (size_t k = 0; k < MIS_KEY_COUNT && !arena.failed; k++) {
        const mis_yaml *own = source->nodes[k];
        const mis_yaml *value = k == MIS_KEY_SCHEMES  ? join(&arena, own, file->schemes, true)
                                : k == MIS_KEY_PARAMS ? join(&arena, own, &file->parameters, false)
                                                      : own;
        keys[k] =
            (mis_yaml){.origin = root.origin, .text = mis_case_key_name((mis_case_key_index)k)};
        if (value != NULL) {
            add_pair(&arena, &root, &keys[k], value);
        }
    }
    if (arena.failed) {
        mis_arena_clear(&arena);
        return MIS_FAIL_MEMORY(error);
    }
    *extended = (mis_case){arena, source->path, source->name, .description = source->description};
    mis_status status = mis_case_interpret(extended, &root, error);
    if (status == MIS_OK && extended->arena.failed) {
        status = MIS_FAIL_MEMORY(error);
    }
    if (status == MIS_OK) {
        *result = extended;
    } else {
        mis_case_free(extended);
    }
    return status;
}
