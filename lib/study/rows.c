/* Filling a table. */
#include "study/rows.h"

#include "base/context.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void add_column(mis_rows *rows, const char *name, size_t length)
{
    const char **columns = MIS_GROW(&rows->arena, const char *, rows->columns, rows->column_count);
    if (columns != NULL) {
        columns[rows->column_count++] = mis_arena_format(&rows->arena, "%.*s", (int)length, name);
        rows->columns = columns;
    }
}

void mis_rows_columns(mis_rows *rows, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *names = mis_arena_vformat(&rows->arena, format, arguments);
    va_end(arguments);
    names += strspn(names, " ");
    while (*names != '\0') {
        const size_t length = strcspn(names, " ");
        add_column(rows, names, length);
        names += length + strspn(names + length, " ");
    }
}

/* Most text repeats down a column, and is then stored once. */
static const char *keep_text(mis_rows *rows, const char *text)
{
    if (rows->column_count > 0 && rows->cell_count >= rows->column_count) {
        const mis_cell *above = &rows->cells[rows->cell_count - rows->column_count];
        if (above->kind == MIS_CELL_TEXT && strcmp(above->text, text) == 0) {
            return above->text;
        }
    }
    return mis_arena_format(&rows->arena, "%s", text);
}

void mis_rows_add(mis_rows *rows, mis_cell cell)
{
    const size_t count = rows->cell_count;
    if (!rows->arena.failed && (count & (count - 1)) == 0) {
        mis_cell *cells = realloc(rows->cells, (2 * count + 1) * sizeof *cells);
        if (cells == NULL) {
            mis_failed_allocations++;
            rows->arena.failed = true;
            return;
        }
        rows->cells = cells;
    }
    if (!rows->arena.failed) {
        if (cell.kind == MIS_CELL_TEXT) {
            cell.text = keep_text(rows, cell.text);
        }
        rows->cells[rows->cell_count++] = cell;
    }
}

void mis_rows_text(mis_rows *rows, const char *text)
{
    mis_rows_add(rows, (mis_cell){text != NULL ? MIS_CELL_TEXT : MIS_CELL_MISSING, .text = text});
}

void mis_rows_count(mis_rows *rows, uint64_t count)
{
    mis_rows_add(rows, (mis_cell){MIS_CELL_COUNT, .count = count});
}

void mis_rows_double(mis_rows *rows, double x)
{
    mis_rows_add(rows, (mis_cell){isnan(x) ? MIS_CELL_MISSING : MIS_CELL_DOUBLE,
                                  .real = isnan(x) || x == 0 ? 0 : x});
}

void mis_rows_number(mis_rows *rows, mis_number x)
{
    if (mis_number_fits(x) || !isfinite(x.log_abs)) {
        mis_rows_double(rows, mis_number_to_double(x));
    } else {
        mis_rows_add(rows, (mis_cell){MIS_CELL_NUMBER, x.sign, .real = x.log_abs});
    }
}

/* The double nearest to a fraction; its logarithm has lost the last digits. */
static double nearest_double(const char *rational)
{
    mpq_t exact;
    mpq_t below;
    mpq_inits(exact, below, NULL);
    mpq_set_str(exact, rational, 10);
    const double truncated = mpq_get_d(exact);
    mpq_set_d(below, truncated);
    mpq_sub(exact, exact, below);
    const double nearest = truncated + mpq_get_d(exact);
    mpq_clears(exact, below, NULL);
    return nearest;
}

void mis_rows_value(mis_rows *rows, const mis_value *value)
{
    if (value->status == MIS_UNDECIDED) {
        mis_rows_add(rows, (mis_cell){0});
    } else if (value->status == MIS_INFINITE) {
        mis_rows_double(rows, value->number.sign < 0 ? -INFINITY : INFINITY);
    } else if (value->rational != NULL && mis_number_fits(mis_number_scale(value->number, 2))) {
        mis_rows_double(rows, nearest_double(value->rational));
    } else {
        mis_rows_number(rows, value->number);
    }
}

void mis_rows_log10(mis_rows *rows, mis_number x)
{
    mis_rows_double(rows, x.sign == 0 ? NAN : x.log_abs / M_LN10);
}

void mis_rows_set_text(mis_rows *rows, size_t row, const char *column, const char *text)
{
    for (size_t k = 0; k < rows->column_count; k++) {
        if (strcmp(rows->columns[k], column) == 0) {
            rows->cells[row * rows->column_count + k] = (mis_cell){MIS_CELL_TEXT, .text = text};
        }
    }
}

void mis_rows_append(mis_rows *rows, const mis_rows *other)
{
    for (size_t k = 0, count = rows->column_count > 0 ? 0 : other->column_count; k < count; k++) {
        add_column(rows, other->columns[k], strlen(other->columns[k]));
    }
    for (size_t row = 0; row < mis_rows_length(other); row++) {
        for (size_t k = 0; k < rows->column_count; k++) {
            const bool same =
                k < other->column_count && strcmp(rows->columns[k], other->columns[k]) == 0;
            mis_rows_add(rows, same ? *mis_rows_cell(other, row, k)
                                    : mis_rows_get(other, row, rows->columns[k]));
        }
    }
    rows->arena.failed |= other->arena.failed;
}

mis_rows mis_rows_select(const mis_rows *rows, const char *columns)
{
    mis_rows chosen = {0};
    mis_rows_columns(&chosen, "%s", columns);
    mis_rows_append(&chosen, rows);
    return chosen;
}

mis_rows mis_rows_where(const mis_rows *rows, const char *column, const char *text)
{
    mis_rows chosen = {0};
    for (size_t row = 0; row < mis_rows_length(rows); row++) {
        const mis_rows one = mis_rows_slice(rows, row, mis_rows_is(rows, row, column, text));
        mis_rows_append(&chosen, &one);
    }
    return chosen;
}

void mis_rows_clear(mis_rows *rows)
{
    free(rows->cells);
    mis_arena_clear(&rows->arena);
    *rows = (mis_rows){0};
}

/* The columns' names, and then each cell: a byte for its kind, and what that kind holds. */
void mis_rows_write(const mis_rows *rows, mis_buffer *record)
{
    const uint64_t counts[] = {rows->column_count, rows->cell_count};
    mis_buffer_append(record, counts, sizeof counts);
    for (size_t k = 0; k < rows->column_count; k++) {
        mis_buffer_append_string(record, rows->columns[k]);
    }
    for (size_t k = 0; k < rows->cell_count; k++) {
        const mis_cell *cell = &rows->cells[k];
        const uint8_t kind = (uint8_t)cell->kind;
        mis_buffer_append(record, &kind, sizeof kind);
        if (kind == MIS_CELL_TEXT) {
            mis_buffer_append_string(record, cell->text);
        } else if (kind != MIS_CELL_MISSING) {
            mis_buffer_append(record, &cell->count, sizeof cell->count);
            mis_buffer_append(record, &cell->sign, kind == MIS_CELL_NUMBER ? sizeof cell->sign : 0);
        }
    }
    record->failed |= rows->arena.failed;
}

void mis_rows_read(mis_rows *rows, mis_reader *record)
{
    uint64_t counts[2];
    mis_reader_take(record, counts, sizeof counts);
    for (uint64_t k = 0; k < counts[0] && !record->failed; k++) {
        const char *name = mis_reader_string(record);
        add_column(rows, name != NULL ? name : "", name != NULL ? strlen(name) : 0);
    }
    for (uint64_t k = 0; k < counts[1] && !record->failed; k++) {
        uint8_t kind = 0;
        mis_reader_take(record, &kind, sizeof kind);
        if (kind == MIS_CELL_TEXT || kind == MIS_CELL_MISSING) {
            mis_rows_text(rows, kind == MIS_CELL_TEXT ? mis_reader_string(record) : NULL);
        } else {
            mis_cell cell = {.kind = (mis_cell_kind)kind};
            mis_reader_take(record, &cell.count, sizeof cell.count);
            mis_reader_take(record, &cell.sign, kind == MIS_CELL_NUMBER ? sizeof cell.sign : 0);
            mis_rows_add(rows, cell);
        }
    }
}
