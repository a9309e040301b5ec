#include "study/reproduce/fields.h"

#include "base/file.h"

#include <string.h>

static const char *const field_names[MIS_FIELD_COUNT] = {
    "label",      "case",    "set",    "quick",       "vary",      "axis",  "values",
    "subsets",    "schemes", "order",  "measures",    "published", "mean",  "runs",
    "paper_runs", "title",   "source", "assumptions", "parts",     "cases",
};

static mis_status read_cases(mis_experiment *experiment, const mis_yaml *list, mis_error *error)
{
    const size_t count = mis_yaml_length(list);
    experiment->cases = MIS_NEW(&experiment->arena, mis_case, count);
    if (experiment->cases == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    experiment->case_count = count;
    for (size_t k = 0; k < count; k++) {
        const mis_yaml *node = mis_yaml_item(list, k);
        mis_case *source = &experiment->cases[k];
        *source =
            (mis_case){.path = node->origin.file, .name = experiment->name, .description = ""};
        MIS_TRY(mis_case_interpret(source, node, error));
        if (source->arena.failed) {
            return MIS_FAIL_MEMORY(error);
        }
        for (size_t other = 0; other < k; other++) {
            if (strcmp(experiment->cases[other].name, source->name) == 0) {
                return MIS_FAIL_AT(node, error, MIS_INVALID, "each case needs a name of its own");
            }
        }
    }
    return MIS_OK;
}

static mis_status read_parts(mis_experiment *experiment, const mis_yaml *const *shared,
                             mis_error *error)
{
    const mis_yaml *list = shared[MIS_FIELD_PARTS];
    experiment->part_count = mis_yaml_length(list);
    experiment->parts = MIS_NEW(&experiment->arena, mis_part, experiment->part_count);
    if (experiment->parts == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < experiment->part_count; k++) {
        const mis_yaml *node = mis_yaml_item(list, k);
        if (node->kind != MIS_YAML_MAPPING) {
            return MIS_FAIL_AT(node, error, MIS_INVALID, "a part is a mapping of keys to values");
        }
        const mis_yaml *fields[MIS_PART_FIELD_COUNT] = {0};
        MIS_TRY(mis_case_match_keys(node, MIS_PART_FIELD_COUNT, field_names, fields, error));
        for (size_t field = 0; field < MIS_PART_FIELD_COUNT; field++) {
            fields[field] = fields[field] != NULL ? fields[field] : shared[field];
        }
        MIS_TRY(mis_part_read(experiment, node, fields, &experiment->parts[k], error));
    }
    return MIS_OK;
}

static mis_status read_prose(mis_experiment *experiment, const mis_yaml *const *fields,
                             mis_error *error)
{
    experiment->title = experiment->name;
    experiment->source = "";
    MIS_TRY(mis_experiment_text(fields[MIS_FIELD_TITLE], &experiment->title, error));
    MIS_TRY(mis_experiment_text(fields[MIS_FIELD_SOURCE], &experiment->source, error));
    const mis_yaml *list = fields[MIS_FIELD_ASSUMPTIONS];
    const size_t count = list != NULL ? mis_yaml_length(list) : 0;
    experiment->assumptions = MIS_NEW(&experiment->arena, const char *, count);
    if (experiment->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    experiment->assumption_count = count;
    for (size_t k = 0; k < count; k++) {
        MIS_TRY(mis_experiment_text(mis_yaml_item(list, k), &experiment->assumptions[k], error));
    }
    return MIS_OK;
}

mis_status mis_experiment_parse(const char *text, size_t size, const char *path,
                                mis_experiment *experiment, mis_error *error)
{
    *experiment = (mis_experiment){0};
    mis_arena *arena = &experiment->arena;
    experiment->name = mis_file_stem(arena, path);
    const mis_yaml *root = NULL;
    MIS_TRY(mis_yaml_parse(arena, (const uint8_t *)text, size, mis_arena_format(arena, "%s", path),
                           &root, error));
    if (root == NULL || root->kind != MIS_YAML_MAPPING) {
        return MIS_FAIL(error, MIS_INVALID, "%s:1: an experiment needs `parts` and `cases`", path);
    }
    for (size_t k = 0; k < root->count; k += 2) {
        if (strcmp(root->items[k]->text, "proposals") == 0) {
            return MIS_FAIL_AT(root->items[k], error, MIS_INVALID,
                               "this is a case; an experiment lists its cases under `cases`");
        }
    }
    const mis_yaml *fields[MIS_FIELD_COUNT] = {0};
    MIS_TRY(mis_case_match_keys(root, MIS_FIELD_COUNT, field_names, fields, error));
    for (size_t field = MIS_FIELD_PARTS; field <= MIS_FIELD_CASES; field++) {
        if (fields[field] == NULL || mis_yaml_length(fields[field]) == 0) {
            return MIS_FAIL_AT(root, error, MIS_INVALID, "an experiment needs `%s`",
                               field_names[field]);
        }
    }
    MIS_TRY(read_prose(experiment, fields, error));
    MIS_TRY(read_cases(experiment, fields[MIS_FIELD_CASES], error));
    return read_parts(experiment, fields, error);
}

mis_status mis_experiment_read(const char *path, mis_experiment *experiment, mis_error *error)
{
    *experiment = (mis_experiment){0};
    mis_buffer text = {0};
    mis_status status = mis_case_load(path, &text, error);
    if (status == MIS_OK) {
        status = mis_experiment_parse(mis_buffer_text(&text), text.size, path, experiment, error);
    }
    mis_buffer_clear(&text);
    return status;
}

void mis_experiment_clear(mis_experiment *experiment)
{
    for (size_t k = 0; k < experiment->case_count; k++) {
        mis_arena_clear(&experiment->cases[k].arena);
    }
    mis_arena_clear(&experiment->arena);
    *experiment = (mis_experiment){0};
}
