#include "reports/report.h"

#include "base/context.h"
#include "base/file.h"
#include "base/threads.h"
#include "problem/case.h"
#include "reports/format/fields.h"
#include "reports/page/pages.h"
#include "reports/plot/style.h"

#include <float.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

typedef struct {
    const char *command;
    void (*compose)(mis_page *page, const mis_study *study);
    const char *(*answer)(mis_arena *arena, const mis_study *study);
    bool judges; /* its page gives a verdict, which must not outlive a later run that stops */
} page_type;

static const page_type *page_type_of(const mis_study *study)
{
    static const page_type types[] = {
        {"verify", mis_page_verify, mis_answer_verify, true},
        {"check", mis_page_check, mis_answer_check, true},
        {"exact", mis_page_exact, mis_answer_exact, false},
        {"run", mis_page_run, mis_answer_run, false},
        {"sweep", mis_page_sweep, mis_answer_sweep, false},
        {"optimise", mis_page_optimise, mis_answer_optimise, false},
        {"probe", mis_page_probe, mis_answer_probe, false},
        {"reproduce", mis_page_reproduce, mis_answer_reproduce, false},
        {0},
    };
    const page_type *type = types;
    while (type->command != NULL && strcmp(type->command, study->type->command.name) != 0) {
        type++;
    }
    return type;
}

const char *mis_study_answer(mis_study *study)
{
    const page_type *type = page_type_of(study);
    return type->answer != NULL ? type->answer(&study->arena, study) : study->summary;
}

mis_writer mis_study_writer(mis_study *study, const char *format)
{
    return (mis_writer){format, .seed = mis_study_count(study, "seed", 1),
                        .fields = mis_study_texts(study, "fields", ", "),
                        .digits =
                            (int32_t)mis_min(mis_study_count(study, "digits", 0), DBL_DECIMAL_DIG)};
}

/* Some commands add columns as they run, so a field that is known to any is passed for now. */
static mis_status check_fields(mis_study *study, mis_error *error)
{
    const mis_texts fields = mis_study_texts(study, "fields", ", ");
    for (size_t k = 0; k < fields.count; k++) {
        if (mis_field_find(fields.items[k])->name == NULL) {
            MIS_TRY(mis_fields_check((mis_texts){fields.items + k, 1}, &study->result.rows, error));
        }
    }
    return MIS_OK;
}

static mis_status read_page_options(mis_study *study, const char *folder, mis_page_options *options,
                                    mis_error *error)
{
    *options = (mis_page_options){folder, mis_study_command_line(study), study->seed,
                                  .settings = mis_study_texts(study, "figure", "")};
    const mis_texts names = mis_study_texts(study, "plot-format", ", ");
    for (size_t k = 0; k < names.count; k++) {
        bool svg = false;
        bool *wanted = strcasecmp(names.items[k], "svg") == 0   ? &svg
                       : strcasecmp(names.items[k], "png") == 0 ? &options->png
                       : strcasecmp(names.items[k], "pdf") == 0 ? &options->pdf
                       : strcasecmp(names.items[k], "tex") == 0 ? &options->tex
                                                                : NULL;
        if (wanted == NULL) {
            return MIS_FAIL(error, MIS_INVALID,
                            "--plot-format takes svg, png, pdf and tex, not \"%s\"",
                            names.items[k]);
        }
        *wanted = true;
    }
    return mis_style_check(options->settings, error);
}

/* A case that cannot be read is left for the command to tell of. */
static mis_status check_tables(const mis_study *study, size_t index, const mis_outputs *outputs,
                               mis_error *error)
{
    mis_open_case open;
    mis_status status = MIS_OK;
    if (mis_case_list_read(&study->cases, index, &open, NULL) == MIS_OK && open.source != NULL) {
        const mis_texts *files = mis_case_files(open.source);
        for (size_t k = 0; k < files->count && status == MIS_OK; k++) {
            status =
                mis_outputs_check_input(outputs, "a table of the case", files->items[k], error);
        }
    }
    mis_open_case_close(&open);
    return status;
}

static mis_status check_outputs(mis_study *study, const char *report, mis_outputs *outputs,
                                mis_error *error)
{
    static const char *const patterns[] = {"index.html",    "figures/*.svg", "figures/*.png",
                                           "figures/*.pdf", "figures/*.dat", "figures/*.gp",
                                           "figures/*.tex"};
    for (size_t k = 0; k < MIS_COUNT(patterns); k++) {
        MIS_TRY(mis_outputs_add_pattern(outputs, "the report", report, patterns[k], error));
    }
    const mis_option *option = NULL;
    for (size_t k = 0; (option = mis_command_option(&study->type->command, k)) != NULL; k++) {
        if ((option->traits & MIS_OPTION_OUTPUT) != 0) {
            MIS_TRY(mis_outputs_add(outputs, mis_arena_format(&study->arena, "--%s", option->name),
                                    mis_study_text(study, option->name), error));
        }
    }
    for (size_t k = 0; k < study->cases.count; k++) {
        MIS_TRY(mis_outputs_check_input(outputs, "the case", study->cases.entries[k].path, error));
        MIS_TRY(check_tables(study, k, outputs, error));
    }
    for (size_t k = 0; k < study->given_count; k++) {
        const mis_given_option *given = &study->given[k];
        if ((given->option->traits & MIS_OPTION_INPUT) != 0 && given->entry.label == NULL &&
            strcmp(given->option->name, "case") != 0) {
            MIS_TRY(mis_outputs_check_input(
                outputs, mis_arena_format(&study->arena, "the %s", given->option->name),
                given->value, error));
        }
    }
    return report != NULL ? mis_page_prepare(report, error) : MIS_OK;
}

static mis_status prepare(mis_study *study, mis_outputs *outputs, mis_error *error)
{
    MIS_TRY(mis_study_start(study, error));
    MIS_TRY(read_page_options(study, NULL, &(mis_page_options){0}, error));
    MIS_TRY(check_fields(study, error));
    MIS_TRY(study->writes && study->default_folder != NULL ? mis_outputs_add_streams(outputs, error)
                                                           : MIS_OK);
    MIS_TRY(study->type->prepare != NULL ? study->type->prepare(study, outputs, error) : MIS_OK);
    if (!study->writes) {
        return MIS_OK;
    }
    MIS_TRY(check_outputs(study, study->reports ? study->folder : NULL, outputs, error));
    return mis_study_has(study, "junit") ? mis_file_prepare(mis_study_text(study, "junit"), error)
                                         : MIS_OK;
}

mis_status mis_study_prepare(mis_study *study, mis_error *error)
{
    const mis_call call = mis_call_begin();
    const mis_status status = mis_call_end(call, prepare(study, &study->outputs, error), error);
    study->prepared = status == MIS_OK;
    return status;
}

/* The table "figures" lists what was drawn. */
static mis_status write_report(mis_study *study, const char *folder, mis_error *error)
{
    const page_type *type = page_type_of(study);
    mis_page page = {.title = study->type->command.name};
    MIS_TRY(read_page_options(study, folder, &page.options, error));
    const mis_call call = mis_call_begin();
    page.answer = mis_study_answer(study);
    if (type->compose != NULL) {
        type->compose(&page, study);
    } else {
        mis_page_table(&page, &study->result.rows);
    }
    mis_page_key(&page);
    mis_status status = mis_call_end(call, MIS_OK, error);
    status = status == MIS_OK ? mis_page_write(&page, error) : status;
    mis_rows *figures = mis_result_table(&study->result, "figures", "path caption");
    for (size_t k = 0; status == MIS_OK && k < page.figure_count; k++) {
        mis_rows_text(figures, mis_arena_format(&figures->arena, "%s/figures/%s.svg", folder,
                                                page.figures[k].stem));
        mis_rows_text(figures, page.figures[k].caption);
    }
    mis_page_clear(&page);
    MIS_TRY(status);
    mis_result_remark(&study->result, "Report: %s/index.html", folder);
    return mis_result_check(&study->result, error);
}

/* Replaces the verdict of an earlier run, if there is one, by the reason why this one has none. */
static void withdraw_verdict(mis_study *study, const mis_error *cause)
{
    const char *text =
        mis_arena_format(&study->arena, "There is no verdict, because %s stopped: %s",
                         study->type->command.name, cause->message);
    mis_page page = {.title = "No verdict", .answer = text, .tone = MIS_TONE_BAD};
    if (study->reports &&
        access(mis_arena_format(&study->arena, "%s/index.html", study->folder), F_OK) == 0 &&
        read_page_options(study, study->folder, &page.options, NULL) == MIS_OK) {
        mis_page_write(&page, NULL);
    }
    mis_page_clear(&page);
    const char *junit = mis_study_text(study, "junit");
    if (study->writes && junit != NULL && access(junit, F_OK) == 0) {
        mis_rows cases = {0};
        mis_rows_columns(&cases, "case decided error");
        mis_rows_text(&cases, study->type->command.name);
        mis_rows_count(&cases, 1);
        mis_rows_text(&cases, text);
        if (!cases.arena.failed) {
            mis_junit_write(junit, &cases, &(mis_rows){0}, false, NULL);
        }
        mis_rows_clear(&cases);
    }
}

static mis_status run(mis_study *study, mis_error *error)
{
    MIS_TRY(study->prepared ? MIS_OK : mis_study_prepare(study, error));
    study->prepared = false;
    mis_error fault = {0};
    const mis_status status = mis_study_compute(study, &fault);
    if (status != MIS_OK) {
        if (page_type_of(study)->judges && status != MIS_CANCELLED) {
            withdraw_verdict(study, &fault);
        }
        return MIS_FAIL(error, status, "%s", fault.message);
    }
    const mis_rows *cases = mis_result_find(&study->result, "cases");
    if (study->writes && mis_study_has(study, "junit") && mis_rows_length(cases) > 0) {
        MIS_TRY(mis_junit_write(mis_study_text(study, "junit"), cases, &study->result.rows,
                                mis_study_has(study, "strict"), error));
    }
    return study->reports ? write_report(study, study->folder, error) : MIS_OK;
}

/* The program gives a study its executor, and has set the context for that. */
mis_status mis_study_run(mis_study *study, mis_error *error)
{
    MIS_REQUIRE(error, study != NULL);
    const mis_context outer = mis_context_get();
    if (study->executor == NULL) {
        const mis_threads threads =
            mis_threads_make((uint32_t)mis_study_count(study, "threads", 0));
        mis_context_set((mis_context){&study->cancelled, threads.count, false});
    }
    const mis_call call = mis_call_begin();
    const mis_status status = mis_call_end(call, run(study, error), error);
    mis_context_set(outer);
    study->finished = study->finished || status == MIS_OK;
    return status;
}

static mis_status check_finished(const mis_study *study, mis_error *error)
{
    return study->finished ? MIS_OK
                           : MIS_FAIL(error, MIS_INVALID, "the study has not run to its end");
}

mis_status mis_study_report(mis_study *study, const char *folder, mis_error *error)
{
    MIS_REQUIRE(error, study != NULL && folder != NULL && folder[0] != '\0');
    MIS_TRY(check_finished(study, error));
    mis_outputs outputs = {0};
    const mis_status status = check_outputs(study, folder, &outputs, error);
    mis_outputs_clear(&outputs);
    return status == MIS_OK ? write_report(study, folder, error) : status;
}

mis_status mis_study_format(mis_study *study, const char *format, const char **text,
                            mis_error *error)
{
    MIS_REQUIRE(error, study != NULL && format != NULL && text != NULL);
    MIS_TRY(check_finished(study, error));
    if (study->streamed) {
        return MIS_FAIL(error, MIS_INVALID, "the rows went to the callback, and were not kept");
    }
    mis_writer writer = mis_study_writer(study, format);
    const mis_status status = mis_writer_add(&writer, &study->result.rows, true, error);
    *text = mis_arena_format(&study->arena, "%s", mis_buffer_text(&writer.out));
    mis_writer_clear(&writer);
    return study->arena.failed ? MIS_FAIL_MEMORY(error) : status;
}
