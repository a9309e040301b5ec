#include "data/datafile.h"

#include "data/reader.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    HEAD_LINES = 2000,
    HEAD_BYTES = 1 << 18,
    HEAD_LEAST_LINES = 8 /* unless they pass the limit of one line */
};

static mis_substring keep(mis_arena *arena, mis_substring span)
{
    char *copy = MIS_NEW(arena, char, span.length + 1);
    if (copy == NULL || span.length == 0) {
        return (mis_substring){"", 0};
    }
    return (mis_substring){memcpy(copy, span.start, span.length), span.length};
}

static mis_status fill_head(mis_datafile *file, mis_error *error)
{
    mis_data_head *head = &file->head;
    head->lines = MIS_NEW(&file->arena, mis_line, HEAD_LINES);
    head->comments = MIS_NEW(&file->arena, mis_substring, HEAD_LINES);
    mis_buffer comment = {0};
    mis_status status = MIS_OK;
    for (size_t bytes = 0;
         !file->arena.failed && head->count < HEAD_LINES &&
         bytes < (head->count < HEAD_LEAST_LINES ? MIS_DATA_LINE_BYTES : HEAD_BYTES);) {
        mis_line line = {{0}, 0};
        status = mis_lines_next(&file->lines, &line, error);
        head->complete = line.text.start == NULL;
        if (head->complete) {
            break;
        }
        mis_substring said = {0};
        if ((status = mis_datafile_strip(file, &line, &said, error)) != MIS_OK) {
            break;
        }
        if (said.length > 0) {
            comment.size = 0;
            mis_buffer_append(&comment, said.start, said.length);
        } else if (line.text.length > 0) {
            head->comments[head->count] =
                keep(&file->arena, (mis_substring){mis_buffer_text(&comment), comment.size});
            head->lines[head->count++] = (mis_line){keep(&file->arena, line.text), line.number};
            bytes += line.text.length + comment.size;
            comment.size = 0;
        }
    }
    mis_buffer_clear(&comment);
    return file->arena.failed ? MIS_FAIL_MEMORY(error) : status;
}

static mis_status find_slots(mis_datafile *file, mis_error *error)
{
    const mis_layout *layout = &file->layout;
    mis_buffer summary = {0};
    mis_layout_describe(&file->head, layout, &summary);
    file->summary = mis_arena_take(&file->arena, &summary);
    file->slots = MIS_NEW(&file->arena, size_t, layout->width);
    if (file->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < layout->chosen_count; k++) {
        file->slots[layout->chosen[k]] = k + 1;
    }
    mis_splitter splitter = {.rest = file->head.lines[layout->body].text,
                             .separator = layout->dialect.separator};
    mis_substring cell;
    for (size_t k = 0; !file->options.observations && file->scheme.length == 0 &&
                       mis_splitter_next(&splitter, &cell);
         k++) {
        if (mis_heading_is_scheme(cell)) {
            file->scheme = cell;
            file->scheme_column = k;
        }
    }
    file->layout.content.binary = file->head.array_rows > 0;
    file->replayed = layout->body;
    return MIS_OK;
}

static mis_status find_layout(mis_datafile *file, mis_error *error)
{
    const char *label = file->head.label;
    MIS_TRY(fill_head(file, error));
    if (file->head.count == 0) {
        return MIS_FAIL(error, MIS_INVALID,
                        "%s: there is no data: the file is empty, or all comments", label);
    }
    MIS_TRY(mis_layout_find_dialect(&file->head, &file->options, &file->layout.dialect, error));
    MIS_TRY(mis_layout_find_table(&file->arena, &file->head, &file->layout, error));
    const mis_status status =
        mis_layout_choose(&file->arena, &file->head, &file->options, &file->layout, error);
    if (status != MIS_OK && file->head.array_rows > 0) {
        mis_error_prefix(error, "%s: ", label);
    } else if (status != MIS_OK) {
        mis_error_prefix(error, "%s:%zu: ", label, file->head.lines[file->layout.body].number);
    }
    return status == MIS_OK ? find_slots(file, error) : status;
}

/* The first rows are written out as text, from which the layout is found as usual. There are more
 * of them than the sample takes, unless they are all the rows. */
static void write_head(const mis_data_array *array, mis_buffer *text)
{
    for (size_t k = 0; array->names != NULL && k < array->column_count; k++) {
        for (const char *at = array->names[k]; *at != '\0'; at++) {
            mis_buffer_append(text, strchr("\t\r\n\"#", *at) != NULL ? "_" : at, 1);
        }
        mis_buffer_append(text, k + 1 < array->column_count ? "\t" : "\n", 1);
    }
    const size_t row_count = array->row_count;
    for (size_t row = 0; row < row_count && row <= HEAD_LINES &&
                         (row <= HEAD_LEAST_LINES || text->size < (size_t)2 * HEAD_BYTES);
         row++) {
        for (size_t k = 0; k < array->column_count; k++) {
            mis_buffer_format(text, "%.16e%c", array->values[row * array->column_count + k],
                              k + 1 < array->column_count ? '\t' : '\n');
        }
    }
}

static mis_status start_array(mis_datafile *file, size_t row_count, mis_error *error)
{
    if (file->array.column_count > MIS_DATA_COLUMNS) {
        return MIS_FAIL(error, MIS_LIMIT, "%s has more columns than the limit of %d",
                        file->head.label, MIS_DATA_COLUMNS);
    }
    file->head.array_rows = row_count;
    mis_buffer text = {0};
    write_head(&file->array, &text);
    FILE *stream = text.failed ? NULL : fmemopen(text.bytes, text.size, "r");
    file->lines.stream = stream;
    const mis_status status = stream != NULL ? find_layout(file, error) : MIS_FAIL_MEMORY(error);
    if (stream != NULL) {
        fclose(stream);
    }
    mis_buffer_clear(&text);
    return status;
}

/* An array of three axes may hold a sample along its last, unless that axis is a block of terms. */
static mis_status start_npy(mis_datafile *file, FILE *stream, mis_error *error)
{
    const mis_data_options *options = &file->options;
    const size_t width = MIS_SAMPLE_NUMBERS + options->dimension + 1;
    const bool samples = options->form == MIS_DATA_SAMPLES ||
                         (options->form == MIS_DATA_UNKNOWN && options->term_count % width != 0);
    mis_status status = mis_npy_open(&file->arena, stream, samples ? width : 0, &file->npy, error);
    status = status == MIS_OK ? mis_npy_next(file->npy, &file->array, error) : status;
    if (status != MIS_OK) {
        mis_error_prefix(error, "%s: ", file->head.label);
        return status;
    }
    return start_array(file, mis_npy_row_count(file->npy), error);
}

static mis_status start_stream(mis_datafile *file, FILE *stream, mis_error *error)
{
    mis_lines *lines = &file->lines;
    const size_t length = strlen(MIS_NPY_MAGIC);
    const size_t size = fread(lines->piece, 1, length, stream);
    if (size == length && memcmp(lines->piece, MIS_NPY_MAGIC, length) == 0) {
        return start_npy(file, stream, error);
    }
    lines->stream = stream;
    lines->pending = size;
    return find_layout(file, error);
}

/* From the array, or else from the stream. */
static mis_status open_source(FILE *stream, const mis_data_array *array, const char *label,
                              const mis_data_options *options, mis_datafile **result,
                              mis_error *error)
{
    *result = NULL;
    mis_datafile *file = calloc(1, sizeof *file);
    if (file == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    file->options = *options;
    file->head.observations = options->observations;
    file->head.label = file->lines.label = mis_arena_format(&file->arena, "%s", label);
    if (array != NULL) {
        file->array = *array;
    }
    const mis_status status = array != NULL ? start_array(file, array->row_count, error)
                                            : start_stream(file, stream, error);
    if (status == MIS_OK) {
        *result = file;
    } else {
        mis_datafile_close(file);
    }
    return status;
}

mis_status mis_datafile_open_stream(FILE *stream, const char *label,
                                    const mis_data_options *options, mis_datafile **result,
                                    mis_error *error)
{
    return open_source(stream, NULL, label, options, result, error);
}

mis_status mis_datafile_open(const char *path, const mis_data_options *options,
                             mis_datafile **result, mis_error *error)
{
    if (strcmp(path, "-") == 0) {
        return mis_datafile_open_stream(stdin, "standard input", options, result, error);
    }
    *result = NULL;
    FILE *stream = fopen(path, "rb");
    if (stream == NULL) {
        return MIS_FAIL(error, MIS_IO, "%s: cannot be opened: %s", path, strerror(errno));
    }
    const mis_status status = mis_datafile_open_stream(stream, path, options, result, error);
    if (status == MIS_OK) {
        (*result)->own_stream = stream;
    } else {
        fclose(stream);
    }
    return status;
}

mis_status mis_datafile_open_array(const mis_data_array *array, const mis_data_options *options,
                                   mis_datafile **result, mis_error *error)
{
    return open_source(NULL, array, "the array", options, result, error);
}

void mis_datafile_close(mis_datafile *file)
{
    if (file == NULL) {
        return;
    }
    if (file->own_stream != NULL) {
        fclose(file->own_stream);
    }
    mis_npy_close(file->npy);
    mis_buffer_clear(&file->lines.text);
    mis_arena_clear(&file->arena);
    free(file->values);
    free(file->wide);
    free(file->written);
    free(file);
}

mis_number mis_data_row_number(const mis_data_row *row, size_t index)
{
    return row->wide != NULL ? row->wide[index] : mis_number_from_double(row->values[index]);
}

const mis_data_content *mis_datafile_content(const mis_datafile *file)
{
    return &file->layout.content;
}

mis_data_form mis_datafile_form(const mis_datafile *file)
{
    return file->layout.content.form;
}

const char *mis_datafile_label(const mis_datafile *file)
{
    return file->head.label;
}

const char *mis_datafile_summary(const mis_datafile *file)
{
    return file->summary;
}
