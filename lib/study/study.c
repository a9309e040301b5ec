/* The life of a study. */
#include "study/study.h"

#include "base/context.h"
#include "base/hash.h"
#include "base/loop.h"
#include "base/vector.h"
#include "study/locate.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum {
    ROWS_IN_A_BATCH = 4096
};

void mis_study_free(mis_study *study)
{
    if (study != NULL) {
        mis_result_clear(&study->result);
        mis_outputs_clear(&study->outputs);
        mis_arena_clear(&study->arena);
        free(study);
    }
}

mis_status mis_study_on_progress(mis_study *study, mis_progress_callback *callback, void *context,
                                 mis_error *error)
{
    MIS_REQUIRE(error, study != NULL);
    study->threads.on_progress = callback;
    study->threads.progress_context = context;
    return MIS_OK;
}

mis_status mis_study_on_rows(mis_study *study, mis_rows_callback *callback, void *context,
                             mis_error *error)
{
    MIS_REQUIRE(error, study != NULL);
    study->on_rows = callback;
    study->rows_context = context;
    return MIS_OK;
}

void mis_study_cancel(mis_study *study)
{
    if (study != NULL) {
        study->cancelled = true;
    }
}

mis_exit mis_study_exit(const mis_study *study)
{
    return study != NULL && study->finished ? study->result.exit_code : MIS_EXIT_ERROR;
}

const mis_rows *mis_study_rows(const mis_study *study)
{
    return study != NULL && study->finished && !study->streamed ? &study->result.rows : NULL;
}

const mis_rows *mis_study_table(const mis_study *study, const char *name)
{
    const mis_rows *rows =
        study != NULL && name != NULL ? mis_result_find(&study->result, name) : NULL;
    return rows != NULL && rows->column_count > 0 ? rows : NULL;
}

static mis_status check_operands(const mis_study *study, mis_error *error)
{
    const mis_command *command = &study->type->command;
    for (const mis_option *option = study->type->options; option->name != NULL; option++) {
        const bool operand = (option->traits & MIS_OPTION_OPERAND) != 0;
        size_t count = 0;
        for (size_t k = 0; k < study->given_count; k++) {
            count += study->given[k].option == option;
            if (count > 1 && operand && (option->traits & MIS_OPTION_REPEATS) == 0) {
                return MIS_FAIL(error, MIS_INVALID, "unexpected \"%s\"; the usage is mislab %s %s",
                                study->given[k].value, command->name, command->operands);
            }
        }
        if (count == 0 && (option->traits & MIS_OPTION_REQUIRED) != 0) {
            return MIS_FAIL(error, MIS_INVALID, "%s needs %s%s, as in: %s", command->name,
                            mis_option_dashes(option), operand ? command->operands : option->name,
                            command->example);
        }
    }
    return MIS_OK;
}

const char *mis_study_scheme_name(const mis_study *study, mis_scheme scheme)
{
    return mis_scheme_name_among(&study->own_schemes, scheme);
}

/* A name may be unknown only because its case cannot be read, which is then the fault to tell. */
static mis_status find_scheme(const mis_study *study, const char *name, mis_scheme *scheme,
                              mis_error *error)
{
    const mis_status found = mis_scheme_find(&study->own_schemes, name, scheme, error);
    for (size_t k = 0; found != MIS_OK && k < study->cases.count; k++) {
        mis_open_case open;
        const mis_status status = mis_case_list_read(&study->cases, k, &open, error);
        mis_open_case_close(&open);
        MIS_TRY(status);
    }
    return found;
}

static mis_status read_schemes(mis_study *study, mis_error *error)
{
    const char *path = mis_study_text(study, "schemes");
    if (path != NULL) {
        MIS_TRY(mis_scheme_file_read(&study->arena, path, &study->cases.schemes, error));
    }
    MIS_TRY(mis_case_list_schemes(&study->arena, &study->cases, &study->own_schemes, error));
    const mis_texts names = mis_study_texts(study, "scheme", ", ");
    for (size_t k = 0; k < names.count; k++) {
        mis_scheme scheme = MIS_R1;
        MIS_TRY(find_scheme(study, names.items[k], &scheme, error));
        mis_scheme_list_add(&study->schemes, scheme);
    }
    return MIS_OK;
}

static mis_status read_settings(mis_study *study, mis_error *error)
{
    const mis_texts texts = mis_study_texts(study, "set", "");
    mis_setting *settings = MIS_NEW(&study->arena, mis_setting, texts.count);
    study->cases.settings = settings;
    for (size_t k = 0; settings != NULL && k < texts.count; k++) {
        const char *text = texts.items[k];
        const size_t length = strcspn(text, "= ");
        const char *equals = text + length + strspn(text + length, " ");
        if (length == 0 || *equals != '=' || equals[1] == '\0') {
            return MIS_FAIL(error, MIS_INVALID, "--set takes NAME=VALUE, not \"%s\"", text);
        }
        settings[study->cases.setting_count++] =
            (mis_setting){mis_arena_format(&study->arena, "%.*s", (int)length, text), equals + 1};
    }
    return MIS_OK;
}

static mis_status find_cases(mis_study *study, mis_error *error)
{
    for (size_t k = 0; k < study->given_count; k++) {
        const mis_given_option *given = &study->given[k];
        if (strcmp(given->option->name, "case") != 0) {
            continue;
        }
        const bool folders = (given->option->traits & MIS_OPTION_REPEATS) != 0;
        MIS_TRY(given->entry.label != NULL
                    ? mis_case_list_add(&study->arena, &study->cases, given->entry, error)
                    : mis_cases_locate(&study->arena, given->value, folders, &study->cases, error));
    }
    return MIS_OK;
}

mis_status mis_study_start(mis_study *study, mis_error *error)
{
    static const mis_effort efforts[] = {MIS_EFFORT_QUICK, MIS_EFFORT_DEFAULT, MIS_EFFORT_THOROUGH};
    if (study->started) {
        return MIS_FAIL(error, MIS_INVALID, "the study has run already");
    }
    study->started = true;
    study->estimator = (mis_estimator)mis_study_choice(study, "estimator", MIS_ESTIMATOR_I);
    study->replicates = mis_study_count(study, "replicates", 0);
    study->effort = efforts[mis_study_choice(study, "effort", 1)];
    study->seed = mis_study_count(study, "seed", 1);
    const char *out = mis_study_text(study, "out");
    study->folder = out != NULL ? out : study->default_folder;
    study->reports = study->writes && study->folder != NULL && !mis_study_has(study, "no-report") &&
                     (out != NULL || study->type->reports);
    study->draws = study->reports || study->default_folder == NULL;
    mis_rows_columns(&study->result.rows, "%s", study->type->command.columns);
    if (mis_study_count(study, "digits", 0) > DBL_DECIMAL_DIG && !mis_study_has(study, "certify")) {
        return MIS_FAIL(error, MIS_INVALID,
                        "--digits must be from 1 to %d; only --certify gives more",
                        DBL_DECIMAL_DIG);
    }
    MIS_TRY(read_settings(study, error));
    MIS_TRY(check_operands(study, error));
    MIS_TRY(mis_vector_check_kernel(error));
    MIS_TRY(find_cases(study, error));
    MIS_TRY(read_schemes(study, error));
    return study->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_study_key(mis_study *study, uint64_t *key, mis_error *error)
{
    MIS_TRY(mis_case_list_key(&study->cases, key, error));
    *key = mis_hash_text(*key, mis_study_command_line(study));
    return study->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_study_stream(mis_study *study, mis_error *error)
{
    mis_rows *rows = &study->result.rows;
    if (study->on_rows == NULL || mis_rows_length(rows) < ROWS_IN_A_BATCH) {
        return MIS_OK;
    }
    MIS_TRY(mis_result_check(&study->result, error));
    MIS_TRY(study->on_rows(rows, false, study->rows_context, error));
    const mis_rows none = mis_rows_slice(rows, 0, 0);
    mis_rows emptied = {0};
    mis_rows_append(&emptied, &none);
    mis_rows_clear(rows);
    *rows = emptied;
    study->streamed = true;
    return MIS_OK;
}

mis_status mis_study_compute(mis_study *study, mis_error *error)
{
    study->threads.count = (int32_t)mis_loop_workers();
    mis_executor *const given = study->executor;
    study->executor = given != NULL ? given : &study->threads.executor;
    const mis_call call = mis_call_begin();
    mis_status status = mis_cancel_check(error);
    status = mis_call_end(call, status == MIS_OK ? study->type->run(study, error) : status, error);
    study->executor = given;
    MIS_TRY(status);
    MIS_TRY(mis_result_check(&study->result, error));
    return study->on_rows != NULL
               ? study->on_rows(&study->result.rows, true, study->rows_context, error)
               : MIS_OK;
}
