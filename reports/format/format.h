/* Rows as text, CSV, JSON, HTML or LaTeX. They may come in batches, which only LaTeX keeps. */
#ifndef MIS_REPORTS_FORMAT_FORMAT_H
#define MIS_REPORTS_FORMAT_FORMAT_H

#include "reports/format/escape.h"
#include "study/rows.h"

#include <stdio.h>

typedef struct mis_text_table mis_text_table;

/* Set the members above the blank line, and leave the rest zero. */
typedef struct {
    const char *format; /* its name, such as "csv" */
    FILE *stream;       /* null to leave the text in `out` */
    const char *label;  /* names the stream in a message */
    uint64_t seed;
    mis_texts fields; /* the only ones to write, if there are any */
    int32_t digits;   /* 0 for each field's own */
    bool colour;
    size_t width; /* of a terminal, on which text puts the answer first and leaves details out */

    size_t row_count; /* in the batches so far */
    mis_buffer out;   /* what has not gone to the stream yet */
    mis_text_table *text;
    mis_rows gathered;
} mis_writer;

/* Writes a batch, and flushes. Only the last may be empty, and all have the same columns. */
mis_status mis_writer_add(mis_writer *writer, const mis_rows *rows, bool last, mis_error *error);
void mis_writer_clear(mis_writer *writer);

/* For a format: moves `out` to the stream, if there is one. False once writing has failed. */
static inline bool mis_writer_pass_on(mis_writer *writer)
{
    if (writer->stream != NULL) {
        fwrite(mis_buffer_text(&writer->out), 1, writer->out.size, writer->stream);
        writer->out.size = 0;
    }
    return !writer->out.failed && (writer->stream == NULL || !ferror(writer->stream));
}

/* Aligned columns. Empty columns are left out, those that never change stand once above the table,
 * and reasons become numbered notes below it. Batches wait for the last in a temporary file. */
mis_status mis_text_table_add(mis_writer *writer, const mis_rows *rows, bool last,
                              mis_error *error);
void mis_text_table_free(mis_text_table *table);

/* Appends text and a line break, with more at spaces to keep within the width, unless that is 0. */
void mis_text_wrap(mis_buffer *out, const char *text, size_t width);

/* A booktabs table of the answers. A sweep has a column for each scheme or comparison. */
void mis_latex_table(const mis_writer *writer, const mis_rows *rows, mis_buffer *latex);

/* Refuses a field that is not among a table's columns, and lists those. */
mis_status mis_fields_check(mis_texts fields, const mis_rows *rows, mis_error *error);

/* A table with a reason under its row. Nothing if there are no rows. A column href_NAME holds
 * the links of the column NAME. If `whole`, every column is shown, in its place. */
void mis_html_table(mis_buffer *html, const mis_rows *rows, bool whole);

/* Appends a cell that is not text: nothing if it is missing, and "inf" or "-inf" if it is so. */
void mis_cell_append_number(mis_buffer *buffer, const mis_cell *cell, int32_t digits);

/* Appends a cell for a person to read. The digits are as for mis_cell_digits. */
void mis_cell_append(mis_buffer *buffer, mis_escape form, const mis_rows *rows, size_t row,
                     size_t column, int32_t digits);

typedef enum {
    MIS_TONE_PLAIN = 0,
    MIS_TONE_GOOD,
    MIS_TONE_DOUBTFUL,
    MIS_TONE_BAD
} mis_tone;

/* How a verdict or a status should stand out. */
mis_tone mis_cell_tone(const char *column, const char *text);

/* A test suite for each row of the table "cases", and a test for each of its checks. Undecided
 * checks are skipped tests, or failures if `strict`. A case that is bad input, or in which nothing
 * was decided, is an error. */
mis_status mis_junit_write(const char *path, const mis_rows *cases, const mis_rows *checks,
                           bool strict, mis_error *error);

#endif
