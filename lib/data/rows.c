/* Turning each line of the table into a row of numbers. */
#include "data/reader.h"

#include "base/context.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool same(mis_substring a, mis_substring b)
{
    return a.length == b.length && memcmp(a.start, b.start, a.length) == 0;
}

static bool may_be_row(mis_substring line)
{
    line = mis_substring_trim(line);
    bool separated = false;
    for (size_t k = 1; k + 1 < line.length && line.start[1] != ' '; k++) {
        separated |= strchr(",;\t", line.start[k]) != NULL &&
                     strchr("0123456789-.", line.start[k + 1]) != NULL;
    }
    return separated;
}

mis_status mis_datafile_strip(const mis_datafile *file, mis_line *line, mis_substring *comment,
                              mis_error *error)
{
    const mis_substring whole = line->text;
    *comment = (mis_substring){0};
    line->text = mis_line_content(whole, comment);
    if (file->options.observations && comment->length > 0 && may_be_row(whole)) {
        return MIS_FAIL(error, MIS_INVALID,
                        "%s:%zu: this line begins as a comment does, but looks like a row\nhint: "
                        "put a space after the mark of a comment, or change the label of a row",
                        file->lines.label, line->number);
    }
    return MIS_OK;
}

/* Files that were joined end to end repeat their header. A numbered one could be data. */
static mis_status next_line(mis_datafile *file, mis_line *line, mis_error *error)
{
    const mis_substring header = file->layout.header;
    do {
        if (file->replayed < file->head.count) {
            *line = file->head.lines[file->replayed++];
            continue;
        }
        MIS_TRY(mis_lines_next(&file->lines, line, error));
        if (line->text.start == NULL) {
            return MIS_OK;
        }
        mis_substring comment;
        MIS_TRY(mis_datafile_strip(file, line, &comment, error));
    } while (line->text.length == 0 || (same(line->text, header) && header.start[0] != '0'));
    return MIS_OK;
}

static mis_status reserve(mis_datafile *file, size_t count, mis_error *error)
{
    if (count <= file->capacity) {
        return MIS_OK;
    }
    if (count > MIS_DATA_COLUMNS) {
        return MIS_FAIL(error, MIS_LIMIT, "it has more cells than the limit of %d",
                        MIS_DATA_COLUMNS);
    }
    const size_t capacity = 2 * count < MIS_DATA_COLUMNS ? 2 * count : MIS_DATA_COLUMNS;
    double *values = realloc(file->values, capacity * sizeof *values);
    if (values == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    file->values = values;
    mis_number *wide = realloc(file->wide, capacity * sizeof *wide);
    if (wide == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    file->wide = wide;
    mis_written *written = realloc(file->written, capacity * sizeof *written);
    if (written == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    file->written = written;
    file->capacity = capacity;
    return MIS_OK;
}

static const char *log_advice(double x)
{
    return x == -INFINITY ? "; if the values are logarithms, say --log" : "";
}

static mis_status refuse_cell(const mis_datafile *file, size_t column, mis_substring cell,
                              mis_error *error)
{
    const char mark = file->layout.dialect.mark;
    const mis_numeral_kind kind = mis_numeral_read(cell, mark).kind;
    const mis_excerpt shown = mis_substring_excerpt(cell);
    if (kind == MIS_NUMERAL_EMPTY) {
        return MIS_FAIL(error, MIS_INVALID, "column %zu is empty", column + 1);
    }
    if (kind == MIS_NUMERAL_MISSING) {
        return MIS_FAIL(error, MIS_INVALID, "column %zu is %s, which is not a finite number%s",
                        column + 1, shown.text, log_advice(mis_numeral_read(cell, mark).value));
    }
    if (mis_numeral_read(cell, mark == '.' ? ',' : '.').kind == MIS_NUMERAL_NUMBER) {
        return MIS_FAIL(error, MIS_INVALID,
                        "column %zu is '%s', but the file's decimal mark is a %s", column + 1,
                        shown.text, mark == '.' ? "point" : "comma");
    }
    return MIS_FAIL(error, MIS_INVALID, "column %zu is '%s', which is not a number", column + 1,
                    shown.text);
}

/* The slots of a row, less its signs and its standard error. */
static size_t main_count(const mis_layout *layout)
{
    return layout->ragged ? SIZE_MAX
                          : layout->chosen_count - layout->sign_count - layout->has_std_error;
}

/* The logarithm of zero is -infinity, a draw that failed may have no point, and a ratio may be 0/0.
 */
static bool may_be_missing(const mis_datafile *file, size_t slot, double x)
{
    const mis_data_content *content = &file->layout.content;
    if (slot < content->number_count + content->dimension) {
        return slot >= content->number_count && file->options.draws_may_fail && isnan(x);
    }
    return slot < main_count(&file->layout) &&
           (isnan(x) ? file->options.ratios && content->form == MIS_DATA_ESTIMATES
                     : content->logarithms && x == -INFINITY);
}

/* Null if a finite number suits its slot, and otherwise what would. */
static const char *unmet_need(const mis_layout *layout, size_t slot, double x)
{
    if (slot < layout->content.number_count) {
        return x >= 0 && x <= 0x1p53 && x == floor(x)
                   ? NULL
                   : "replicate, block, n and proposal are whole numbers";
    }
    const bool sign = slot >= main_count(layout) && slot - main_count(layout) < layout->sign_count;
    return sign && x != 0 && fabs(x) != 1 ? "a sign is -1, 0 or 1" : NULL;
}

static mis_status read_cell(mis_datafile *file, size_t column, mis_substring cell, size_t slot,
                            mis_data_row *row, mis_error *error)
{
    mis_dialect *dialect = &file->layout.dialect;
    mis_numeral numeral = mis_numeral_read_cell(cell, dialect->mark, file->options.observations);
    if (!dialect->mark_seen && memchr(cell.start, '.', cell.length) != NULL) {
        dialect->mark_seen = true;
    } else if (!dialect->mark_seen && memchr(cell.start, ',', cell.length) != NULL &&
               !(file->layout.ragged && file->layout.width == 1)) {
        *dialect = (mis_dialect){dialect->separator, ',', true};
        numeral = mis_numeral_read(cell, ',');
    }
    numeral.value = numeral.kind == MIS_NUMERAL_EMPTY ? NAN : numeral.value;
    if (numeral.kind == MIS_NUMERAL_TEXT ||
        (numeral.kind != MIS_NUMERAL_NUMBER && !may_be_missing(file, slot, numeral.value))) {
        return refuse_cell(file, column, cell, error);
    }
    const char *need = unmet_need(&file->layout, slot, numeral.wide ? NAN : numeral.value);
    if (need != NULL) {
        return MIS_FAIL(error, MIS_INVALID, "column %zu is %s, but %s", column + 1,
                        mis_substring_excerpt(cell).text, need);
    }
    MIS_TRY(reserve(file, slot + 1, error));
    file->values[slot] = numeral.value;
    file->wide[slot] = numeral.number;
    file->written[slot] = numeral.written;
    row->wide = numeral.wide ? file->wide : row->wide;
    row->count++;
    return MIS_OK;
}

/* A column that is not read can still show that the row does not belong with the others. */
static mis_status check_unread(const mis_datafile *file, size_t column, mis_substring cell,
                               mis_error *error)
{
    static const char *const summaries[] = {"total", "sum", "mean", "average",
                                            "std",   "sd",  "var",  "variance"};
    if (column >= file->layout.width && cell.length > 0) {
        return MIS_FAIL(error, MIS_INVALID, "it has more than the %zu columns of the rows before",
                        file->layout.width);
    }
    if (file->scheme.length > 0 && column == file->scheme_column && !same(cell, file->scheme)) {
        return MIS_FAIL(
            error, MIS_INVALID, "column %zu changes from %s to '%s'; judge one scheme at a time",
            column + 1, mis_substring_excerpt(file->scheme).text, mis_substring_excerpt(cell).text);
    }
    if (column > 0 || cell.length == 0 || (cell.start[0] >= '0' && cell.start[0] <= '9')) {
        return MIS_OK;
    }
    bool summary = file->layout.columns[0].counts &&
                   file->layout.columns[0].numbers > file->layout.columns[0].texts;
    /* Observations end in a total or a mean at most: "SD" may be a place. */
    for (size_t k = 0; k < (file->options.observations ? 4 : MIS_COUNT(summaries)); k++) {
        summary |= mis_substring_is(cell, summaries[k]);
    }
    return summary
               ? MIS_FAIL(error, MIS_INVALID,
                          "'%s' labels what is not a replicate; delete the row, or begin it with #",
                          mis_substring_excerpt(cell).text)
               : MIS_OK;
}

static mis_status read_row(mis_datafile *file, mis_substring text, mis_data_row *row,
                           mis_error *error)
{
    const mis_layout *layout = &file->layout;
    mis_splitter splitter = {.rest = text, .separator = layout->dialect.separator};
    size_t gap = 0; /* in a ragged row, the first empty column plus 1 */
    size_t column = 0;
    for (mis_substring cell; mis_splitter_next(&splitter, &cell); column++) {
        const bool beyond = layout->ragged && column > layout->chosen[layout->chosen_count - 1];
        const size_t slot = beyond                   ? row->count + 1
                            : column < layout->width ? file->slots[column]
                                                     : 0;
        if (slot == 0) {
            MIS_TRY(check_unread(file, column, cell, error));
        } else if (layout->ragged && cell.length == 0 && row->count > 0) {
            gap = gap > 0 ? gap : column + 1;
        } else if (gap > 0) {
            return MIS_FAIL(error, MIS_INVALID, "column %zu is empty", gap);
        } else {
            MIS_TRY(read_cell(file, column, cell, slot - 1, row, error));
        }
    }
    if (row->count < (layout->ragged ? 1 : layout->chosen_count)) {
        return MIS_FAIL(error, MIS_INVALID, "it has only %zu of its %zu numbers: '%s'", row->count,
                        layout->chosen_count, mis_substring_excerpt(text).text);
    }
    if (row->wide != NULL) {
        row->wide = file->wide;
        for (size_t k = 0; k < row->count; k++) {
            file->wide[k] =
                file->wide[k].sign != 0 ? file->wide[k] : mis_number_from_double(file->values[k]);
        }
    }
    row->values = file->values;
    row->written = file->written;
    return MIS_OK;
}

static mis_status read_array_row(mis_datafile *file, mis_data_row *row, mis_error *error)
{
    const mis_layout *layout = &file->layout;
    const size_t width = file->array.column_count;
    const size_t last = layout->chosen_count - 1;
    const double *cells = file->array.values + (row->line - 1 - file->array_start) * width;
    MIS_TRY(mis_cancel_check(error));
    row->count = layout->ragged ? last + width - layout->chosen[last] : layout->chosen_count;
    MIS_TRY(reserve(file, row->count, error));
    for (size_t slot = 0; slot < row->count; slot++) {
        const size_t column =
            slot <= last ? layout->chosen[slot] : layout->chosen[last] + slot - last;
        const double x = column < width ? cells[column] : NAN;
        if (!isfinite(x) && !may_be_missing(file, slot, x)) {
            return MIS_FAIL(error, MIS_INVALID, "column %zu is %g, which is not a finite number%s",
                            column + 1, x, log_advice(x));
        }
        const char *need = unmet_need(layout, slot, x);
        if (need != NULL) {
            return MIS_FAIL(error, MIS_INVALID, "column %zu is %g, but %s", column + 1, x, need);
        }
        file->values[slot] = x;
    }
    row->values = file->values;
    return MIS_OK;
}

static void take_estimate(mis_data_row *rest, mis_data_row *row)
{
    *row = *rest;
    row->count = 1;
    rest->count--;
    rest->values++;
    rest->wide = rest->wide != NULL ? rest->wide + 1 : NULL;
    rest->written = rest->written != NULL ? rest->written + 1 : NULL;
    rest->signs = rest->signs != NULL ? rest->signs + 1 : NULL;
}

/* A line with no text stands for the array's next row, which is then in memory. */
static mis_status next_array_line(mis_datafile *file, mis_line *line, mis_error *error)
{
    const bool more = file->row_number < file->head.array_rows;
    *line = (mis_line){{more ? "" : NULL, 0}, file->row_number + 1};
    if (!more || file->row_number < file->array_start + file->array.row_count) {
        return MIS_OK;
    }
    file->array_start = file->row_number;
    const mis_status status = mis_npy_next(file->npy, &file->array, error);
    if (status != MIS_OK) {
        mis_error_prefix(error, "%s: ", file->head.label);
    }
    return status;
}

mis_status mis_datafile_next(mis_datafile *file, mis_data_row *row, mis_error *error)
{
    const mis_layout *layout = &file->layout;
    const bool text = file->array.values == NULL;
    if (file->line_of_estimates.count > 0) {
        take_estimate(&file->line_of_estimates, row);
        return MIS_OK;
    }
    mis_line line = {{0}, 0};
    MIS_TRY(text ? next_line(file, &line, error) : next_array_line(file, &line, error));
    *row = (mis_data_row){.line = line.number};
    if (line.text.start == NULL) {
        return MIS_OK;
    }
    file->row_number++;
    const mis_status status =
        text ? read_row(file, line.text, row, error) : read_array_row(file, row, error);
    if (status != MIS_OK) {
        mis_error_prefix(error, "%s:%zu: row %zu: ", file->head.label, line.number,
                         file->row_number);
        return status;
    }
    row->std_error = layout->has_std_error ? --row->count : 0;
    row->count -= layout->sign_count;
    row->signs = layout->sign_count > 0 ? row->values + row->count : NULL;
    if (layout->transposed) {
        file->line_of_estimates = *row;
        take_estimate(&file->line_of_estimates, row);
    }
    return MIS_OK;
}
