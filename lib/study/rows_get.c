/* Reading a table. */
#include "study/rows.h"

#include "base/suggest.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

size_t mis_rows_length(const mis_rows *rows)
{
    return rows == NULL || rows->column_count == 0 ? 0 : rows->cell_count / rows->column_count;
}

const char *mis_rows_column(const mis_rows *rows, size_t index)
{
    return rows != NULL && index < rows->column_count ? rows->columns[index] : NULL;
}

const mis_cell *mis_rows_cell(const mis_rows *rows, size_t row, size_t column)
{
    return &rows->cells[row * rows->column_count + column];
}

mis_cell mis_rows_get(const mis_rows *rows, size_t row, const char *column)
{
    const bool possible = column != NULL && row < mis_rows_length(rows);
    for (size_t k = 0; possible && k < rows->column_count; k++) {
        if (strcmp(rows->columns[k], column) == 0) {
            return *mis_rows_cell(rows, row, k);
        }
    }
    return (mis_cell){0};
}

mis_cell_kind mis_rows_get_kind(const mis_rows *rows, size_t row, const char *column)
{
    return mis_rows_get(rows, row, column).kind;
}

const char *mis_rows_get_text(const mis_rows *rows, size_t row, const char *column)
{
    const mis_cell cell = mis_rows_get(rows, row, column);
    return cell.kind == MIS_CELL_TEXT ? cell.text : NULL;
}

size_t mis_rows_get_count(const mis_rows *rows, size_t row, const char *column)
{
    const mis_cell cell = mis_rows_get(rows, row, column);
    return cell.kind == MIS_CELL_COUNT ? cell.count : 0;
}

size_t mis_rows_total(const mis_rows *rows, const char *column)
{
    size_t total = 0;
    for (size_t row = 0; row < mis_rows_length(rows); row++) {
        total += mis_rows_get_count(rows, row, column);
    }
    return total;
}

double mis_rows_get_double(const mis_rows *rows, size_t row, const char *column)
{
    const mis_cell cell = mis_rows_get(rows, row, column);
    return cell.kind == MIS_CELL_NUMBER   ? mis_number_to_double((mis_number){cell.real, cell.sign})
           : cell.kind == MIS_CELL_DOUBLE ? cell.real
           : cell.kind == MIS_CELL_COUNT  ? (double)cell.count
                                          : NAN;
}

mis_number mis_cell_number(const mis_cell *cell)
{
    return cell->kind == MIS_CELL_NUMBER   ? (mis_number){cell->real, cell->sign}
           : cell->kind == MIS_CELL_DOUBLE ? mis_number_from_double(cell->real)
           : cell->kind == MIS_CELL_COUNT  ? mis_number_from_double((double)cell->count)
                                           : (mis_number){0};
}

mis_number mis_rows_get_number(const mis_rows *rows, size_t row, const char *column)
{
    const mis_cell cell = mis_rows_get(rows, row, column);
    return mis_cell_number(&cell);
}

mis_status mis_rows_get_doubles(const mis_rows *rows, const char *column, double *values,
                                mis_error *error)
{
    MIS_REQUIRE(error, rows != NULL && column != NULL && values != NULL);
    mis_suggestion suggestion = {.typed = column};
    for (size_t k = 0; k < rows->column_count; k++) {
        if (strcmp(rows->columns[k], column) == 0) {
            for (size_t row = 0; row < mis_rows_length(rows); row++) {
                values[row] = mis_rows_get_double(rows, row, column);
            }
            return MIS_OK;
        }
        mis_suggestion_offer(&suggestion, rows->columns[k]);
    }
    return MIS_FAIL(error, MIS_INVALID, "there is no column \"%.60s\"; did you mean %s?", column,
                    suggestion.nearest != NULL ? suggestion.nearest : "another table");
}

bool mis_rows_is(const mis_rows *rows, size_t row, const char *column, const char *text)
{
    const char *found = mis_rows_get_text(rows, row, column);
    return found != NULL && strcmp(found, text) == 0;
}

size_t mis_rows_matches(const mis_rows *rows, const char *column, const char *text)
{
    size_t count = 0;
    for (size_t row = 0; row < mis_rows_length(rows); row++) {
        count += mis_rows_is(rows, row, column, text);
    }
    return count;
}

mis_rows mis_rows_slice(const mis_rows *rows, size_t first, size_t count)
{
    return (mis_rows){.arena.failed = rows->arena.failed,
                      .column_count = rows->column_count,
                      .columns = rows->columns,
                      .cell_count = count * rows->column_count,
                      .cells = count > 0 ? rows->cells + first * rows->column_count : NULL};
}

static bool are_equal(const mis_cell *a, const mis_cell *b)
{
    return a->kind == b->kind &&
           (a->kind == MIS_CELL_TEXT ? strcmp(a->text, b->text) == 0
                                     : a->count == b->count && a->sign == b->sign);
}

mis_rows mis_rows_group(const mis_rows *rows, size_t first, const char *columns)
{
    size_t end = first;
    for (bool same = true; same && end < mis_rows_length(rows); end += same) {
        for (size_t k = 0; same && k < rows->column_count; k++) {
            same = !mis_text_has_word(columns, rows->columns[k]) ||
                   are_equal(mis_rows_cell(rows, first, k), mis_rows_cell(rows, end, k));
        }
    }
    return mis_rows_slice(rows, first, end - first);
}
