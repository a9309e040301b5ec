/* Rows for a program to read: CSV and JSON. */
#include "base/file.h"
#include "reports/format/text.h"

#include <inttypes.h>
#include <jansson.h>
#include <math.h>

enum {
    OUTPUT_FORMAT = 1,
    DIGITS = 15 /* the 16th and 17th of a value that was kept as a logarithm are noise */
};

static bool write_csv(const mis_rows *rows, FILE *stream)
{
    mis_buffer line = {0};
    for (size_t row = 0; row <= mis_rows_length(rows) && !line.failed; row++) {
        line.size = 0;
        for (size_t column = 0; column < rows->column_count; column++) {
            const mis_cell name = {.kind = MIS_CELL_TEXT, .text = rows->columns[column]};
            const mis_cell *cell = row == 0 ? &name : mis_rows_cell(rows, row - 1, column);
            if (cell->kind == MIS_CELL_TEXT) {
                mis_escape_append(&line, MIS_ESCAPE_CSV, cell->text);
            } else {
                mis_cell_append_number(&line, cell, DIGITS);
            }
            mis_buffer_append(&line, column + 1 < rows->column_count ? "," : "\n", 1);
        }
        fputs(mis_buffer_text(&line), stream);
    }
    const bool written = !line.failed;
    mis_buffer_clear(&line);
    return written;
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

/* A row at a time, so that the table is not held twice. */
static bool write_json(const mis_rows *rows, uint64_t seed, FILE *stream)
{
    fprintf(stream, "{\"format\": %d, \"version\": \"%s\", \"seed\": %" PRIu64 ", \"results\": [",
            OUTPUT_FORMAT, mis_version(), seed);
    bool written = true;
    for (size_t row = 0; written && row < mis_rows_length(rows); row++) {
        json_t *object = json_object();
        for (size_t column = 0; written && column < rows->column_count; column++) {
            written = json_object_set_new(object, rows->columns[column],
                                          to_json(mis_rows_cell(rows, row, column))) == 0;
        }
        fputs(row == 0 ? "\n  " : ",\n  ", stream);
        written = written &&
                  json_dumpf(object, stream, JSON_REAL_PRECISION(DIGITS) | JSON_ENSURE_ASCII) == 0;
        json_decref(object);
    }
    fputs("\n]}\n", stream);
    return written;
}

mis_status mis_rows_write(const mis_rows *rows, const mis_rows_style *style, FILE *stream,
                          const char *label, mis_error *error)
{
    bool written = !rows->arena.failed;
    if (written && style->format == MIS_FORMAT_JSON) {
        written = write_json(rows, style->seed, stream);
    } else if (written && style->format == MIS_FORMAT_CSV) {
        written = write_csv(rows, stream);
    } else if (written) {
        written = mis_rows_write_text(rows, style->colour, stream);
    }
    if (fflush(stream) != 0 || ferror(stream)) {
        return mis_file_fail("write", label, error);
    }
    return written ? MIS_OK : MIS_FAIL_MEMORY(error);
}
