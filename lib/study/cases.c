#include "study/cases.h"

#include "base/hash.h"

#include <string.h>

mis_status mis_case_list_add(mis_arena *arena, mis_case_list *list, mis_case_entry entry,
                             mis_error *error)
{
    mis_case_entry *entries = MIS_GROW(arena, mis_case_entry, list->entries, list->count);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    entries[list->count++] = entry;
    list->entries = entries;
    return MIS_OK;
}

mis_status mis_case_list_read(const mis_case_list *list, size_t index, mis_open_case *open,
                              mis_error *error)
{
    const mis_case_entry *entry = &list->entries[index];
    *open = (mis_open_case){.source = entry->source, .problem = entry->problem};
    if (open->source == NULL && open->problem == NULL) {
        MIS_TRY(entry->text != NULL ? mis_case_parse(entry->text, entry->size, entry->label,
                                                     &open->own_source, error)
                                    : mis_case_read(entry->label, &open->own_source, error));
        open->source = open->own_source;
    }
    if (list->schemes != NULL && open->source == NULL) {
        return MIS_FAIL(error, MIS_INVALID, "schemes cannot be added to a problem; give its case");
    }
    if (list->schemes != NULL) {
        MIS_TRY(mis_scheme_file_extend(list->schemes, open->source, &open->own_extended, error));
        open->source = open->own_extended;
    }
    return MIS_OK;
}

static void add_name(mis_arena *arena, mis_texts *names, const char *name)
{
    if (strcmp(mis_scheme_name_among(names, mis_scheme_number(name)), name) != 0) {
        mis_texts_add(arena, names, mis_arena_format(arena, "%s", name));
    }
}

mis_status mis_case_list_schemes(mis_arena *arena, const mis_case_list *list, mis_texts *names,
                                 mis_error *error)
{
    mis_status status = MIS_OK;
    for (size_t index = 0; status != MIS_NO_MEMORY && index < list->count; index++) {
        mis_open_case open;
        status = mis_case_list_read(list, index, &open, NULL);
        for (size_t k = 0; open.source != NULL && k < mis_case_schemes(open.source)->count; k++) {
            add_name(arena, names, mis_case_schemes(open.source)->items[k]);
        }
        for (size_t k = 0; open.problem != NULL && k < open.problem->own_scheme_count; k++) {
            add_name(arena, names, open.problem->own_schemes[k].name);
        }
        mis_open_case_close(&open);
    }
    for (size_t k = 0; list->schemes != NULL && k < mis_scheme_file_names(list->schemes)->count;
         k++) {
        add_name(arena, names, mis_scheme_file_names(list->schemes)->items[k]);
    }
    return status == MIS_NO_MEMORY || arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static bool has_parameter(const mis_open_case *open, const mis_setting *setting)
{
    return open->source != NULL && mis_case_has_parameter(open->source, setting->name);
}

mis_status mis_case_list_key(const mis_case_list *list, uint64_t *key, mis_error *error)
{
    mis_arena arena = {0};
    bool *taken = MIS_NEW(&arena, bool, list->setting_count);
    mis_status status = taken == NULL ? MIS_NO_MEMORY : MIS_OK;
    size_t readable = 0;
    *key = 0;
    for (size_t index = 0; status != MIS_NO_MEMORY && index < list->count; index++) {
        mis_open_case open;
        status = mis_case_list_read(list, index, &open, NULL);
        readable += status == MIS_OK;
        if (open.source != NULL) {
            mis_buffer text = {0};
            mis_case_write(open.source, &text);
            *key = mis_hash_text(mis_hash_integer(*key, index), mis_case_name(open.source));
            *key = mis_hash_text(*key, mis_buffer_text(&text));
            status = text.failed ? MIS_NO_MEMORY : status;
            mis_buffer_clear(&text);
        } else if (open.problem != NULL) {
            *key = mis_hash_integer(*key, open.problem->key);
        }
        for (size_t k = 0; k < list->setting_count; k++) {
            taken[k] |= has_parameter(&open, &list->settings[k]);
        }
        mis_open_case_close(&open);
    }
    status = status == MIS_NO_MEMORY ? MIS_FAIL_MEMORY(error) : MIS_OK;
    for (size_t k = 0; status == MIS_OK && k < list->setting_count; k++) {
        const mis_setting *setting = &list->settings[k];
        *key = mis_hash_text(mis_hash_text(*key, setting->name), setting->value);
        if (!taken[k] && readable > 0 && list->count > 1) {
            status = MIS_FAIL(error, MIS_INVALID, "--set %s: none of the cases has this parameter",
                              setting->name);
        }
    }
    mis_arena_clear(&arena);
    return status;
}

mis_status mis_case_list_bind(const mis_case_list *list, size_t index, mis_open_case *open,
                              mis_error *error)
{
    MIS_TRY(mis_case_list_read(list, index, open, error));
    if (open->problem != NULL) {
        return list->count > 1 || list->setting_count == 0
                   ? MIS_OK
                   : MIS_FAIL(error, MIS_INVALID,
                              "a problem has no parameters to set; give its case");
    }
    mis_arena arena = {0};
    mis_setting *settings = MIS_NEW(&arena, mis_setting, list->setting_count);
    if (settings == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    size_t count = 0;
    for (size_t k = 0; k < list->setting_count; k++) {
        /* A lone case gets them all, so that binding can say what was probably meant. */
        if (list->count == 1 || has_parameter(open, &list->settings[k])) {
            settings[count++] = list->settings[k];
        }
    }
    const mis_status status =
        mis_case_bind(open->source, settings, count, &open->own_problem, error);
    open->problem = open->own_problem;
    mis_arena_clear(&arena);
    return status;
}

mis_status mis_case_open_text(const char *text, const char *label, mis_open_case *open,
                              mis_error *error)
{
    mis_case_entry entry = {label, text, .size = strlen(text)};
    return mis_case_list_bind(&(mis_case_list){&entry, .count = 1}, 0, open, error);
}

void mis_open_case_remark(const mis_open_case *open, mis_result *result)
{
    if (open->problem != NULL && open->problem->remark != NULL) {
        mis_result_remark(result, "%s", open->problem->remark);
    }
}

void mis_open_case_close(mis_open_case *open)
{
    mis_problem_free(open->own_problem);
    mis_case_free(open->own_extended);
    mis_case_free(open->own_source);
    *open = (mis_open_case){0};
}

size_t mis_g_count(const mis_problem *problem, mis_estimator estimator)
{
    return estimator == MIS_ESTIMATOR_Z ? 1 : problem->g_count;
}

const char *mis_g_text(const mis_problem *problem, mis_estimator estimator, size_t g)
{
    return estimator == MIS_ESTIMATOR_Z ? NULL : problem->g[g].text;
}
