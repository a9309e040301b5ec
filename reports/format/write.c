/* The formats, and those of them that programs read: CSV and JSON. */
#include "reports/format/format.h"

#include "base/file.h"
#include "base/suggest.h"

#include <inttypes.h>
#include <jansson.h>
#include <math.h>
#include <string.h>

enum {
    OUTPUT_FORMAT = 1,
    DIGITS = 15 /* the 16th and 17th of a value that was kept as a logarithm are noise */
};

static bool is_first(const mis_writer *writer, const mis_rows *rows)
{
    return writer->row_count == mis_rows_length(rows);
}

static mis_status add_csv(mis_writer *writer, const mis_rows *rows, bool last, mis_error *error)
{
    (void)last;
    (void)error;
    for (size_t line = is_first(writer, rows) ? 0 : 1;
         line <= mis_rows_length(rows) && mis_writer_pass_on(writer); line++) {
        for (size_t column = 0; column < rows->column_count; column++) {
            const mis_cell name = {.kind = MIS_CELL_TEXT, .text = rows->columns[column]};
            const mis_cell *cell = line == 0 ? &name : mis_rows_cell(rows, line - 1, column);
            if (cell->kind == MIS_CELL_TEXT) {
                mis_escape_append(&writer->out, MIS_ESCAPE_CSV, cell->text);
            } else {
                mis_cell_append_number(&writer->out, cell, DIGITS);
            }
            mis_buffer_append(&writer->out, column + 1 < rows->column_count ? "," : "\n", 1);
        }
    }
    return MIS_OK;
}

static json_t *to_json(const mis_cell *cell)
{
    if (cell->kind == MIS_CELL_TEXT) {
        mis_buffer text = {0};
        mis_escape_append(&text, MIS_ESCAPE_UNICODE, cell->text);
        json_t *string = text.failed ? NULL : json_string(mis_buffer_text(&text));
        mis_buffer_clear(&text);
        return string;
    }
    if (cell->kind == MIS_CELL_COUNT) {
        return cell->count <= INT64_MAX ? json_integer((json_int_t)cell->count)
                                        : json_real((double)cell->count);
    }
    return cell->kind == MIS_CELL_DOUBLE && isfinite(cell->real) ? json_real(cell->real)
                                                                 : json_null();
}

static int append_json(const char *bytes, size_t size, void *buffer)
{
    mis_buffer_append(buffer, bytes, size);
    return 0;
}

/* Many readers hold an integer in 64 bits with a sign. A seed beyond that is a string, which unlike
 * a real keeps every digit. */
static mis_status add_json(mis_writer *writer, const mis_rows *rows, bool last, mis_error *error)
{
    const bool first = is_first(writer, rows);
    const char *quote = writer->seed > INT64_MAX ? "\"" : "";
    if (first) {
        mis_buffer_format(&writer->out,
                          "{\"format\": %d, \"version\": \"%s\", \"seed\": %s%" PRIu64
                          "%s, \"results\": [",
                          OUTPUT_FORMAT, mis_version(), quote, writer->seed, quote);
    }
    bool written = true;
    for (size_t row = 0; written && row < mis_rows_length(rows) && mis_writer_pass_on(writer);
         row++) {
        json_t *object = json_object();
        for (size_t column = 0; written && column < rows->column_count; column++) {
            written = json_object_set_new(object, rows->columns[column],
                                          to_json(mis_rows_cell(rows, row, column))) == 0;
        }
        mis_buffer_format(&writer->out, "%s", first && row == 0 ? "\n  " : ",\n  ");
        written =
            written && json_dump_callback(object, append_json, &writer->out,
                                          JSON_REAL_PRECISION(DIGITS) | JSON_ENSURE_ASCII) == 0;
        json_decref(object);
    }
    mis_buffer_format(&writer->out, "%s", last && written ? "\n]}\n" : "");
    return written ? MIS_OK : MIS_FAIL_MEMORY(error);
}

static mis_status add_html(mis_writer *writer, const mis_rows *rows, bool last, mis_error *error)
{
    (void)last;
    (void)error;
    mis_html_table(&writer->out, rows, writer->fields.count > 0);
    return MIS_OK;
}

static mis_status add_latex(mis_writer *writer, const mis_rows *rows, bool last, mis_error *error)
{
    mis_rows_append(&writer->gathered, rows);
    if (writer->gathered.arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    if (last) {
        mis_latex_table(writer, &writer->gathered, &writer->out);
    }
    return MIS_OK;
}

mis_status mis_fields_check(mis_texts fields, const mis_rows *rows, mis_error *error)
{
    for (size_t k = 0; k < fields.count; k++) {
        mis_suggestion suggestion = {.typed = fields.items[k]};
        mis_buffer all = {0};
        bool known = false;
        for (size_t column = 0; column < rows->column_count; column++) {
            mis_suggestion_offer(&suggestion, rows->columns[column]);
            mis_buffer_format(&all, " %s", rows->columns[column]);
            known |= strcmp(rows->columns[column], fields.items[k]) == 0;
        }
        if (!known) {
            mis_error_set(
                error, MIS_INVALID,
                "--fields: there is no field \"%.60s\"; did you mean %s? The fields are:%s",
                fields.items[k], suggestion.nearest != NULL ? suggestion.nearest : "none",
                mis_buffer_text(&all));
        }
        mis_buffer_clear(&all);
        MIS_TRY(known ? MIS_OK : MIS_INVALID);
    }
    return MIS_OK;
}

static const struct {
    const char *name;
    mis_status (*add)(mis_writer *writer, const mis_rows *rows, bool last, mis_error *error);
} formats[] = {{"text", mis_text_table_add},
               {"csv", add_csv},
               {"json", add_json},
               {"html", add_html},
               {"latex", add_latex}};

mis_status mis_writer_add(mis_writer *writer, const mis_rows *rows, bool last, mis_error *error)
{
    size_t k = 0;
    while (k < MIS_COUNT(formats) && strcmp(formats[k].name, writer->format) != 0) {
        k++;
    }
    if (k == MIS_COUNT(formats)) {
        return MIS_FAIL(error, MIS_INVALID,
                        "the format is text, csv, json, html or latex, and not \"%.60s\"",
                        writer->format);
    }
    MIS_TRY(mis_fields_check(writer->fields, rows, error));
    mis_rows chosen = {0};
    for (size_t field = 0; field < writer->fields.count; field++) {
        mis_rows_columns(&chosen, "%s", writer->fields.items[field]);
    }
    if (writer->fields.count > 0) {
        mis_rows_append(&chosen, rows);
        rows = &chosen;
    }
    writer->row_count += mis_rows_length(rows);
    const mis_status status =
        rows->arena.failed ? MIS_FAIL_MEMORY(error) : formats[k].add(writer, rows, last, error);
    mis_rows_clear(&chosen);
    mis_writer_pass_on(writer);
    if (writer->stream != NULL && (fflush(writer->stream) != 0 || ferror(writer->stream))) {
        return mis_file_fail("write", writer->label, error);
    }
    return writer->out.failed ? MIS_FAIL_MEMORY(error) : status;
}

void mis_writer_clear(mis_writer *writer)
{
    mis_text_table_free(writer->text);
    mis_buffer_clear(&writer->out);
    mis_rows_clear(&writer->gathered);
    writer->text = NULL;
    writer->row_count = 0;
}
