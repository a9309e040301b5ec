/* One table of flat rows: what every study yields, and what every figure is drawn from. */
#ifndef MIS_STUDY_ROWS_H
#define MIS_STUDY_ROWS_H

#include <mislab/rows.h>

#include "base/arena.h"
#include "base/buffer.h"
#include "base/number.h"

typedef struct {
    mis_cell_kind kind;
    int32_t sign; /* of a MIS_CELL_NUMBER, whose logarithm is in `real` */
    union {
        const char *text;
        uint64_t count;
        double real;
    };
} mis_cell;

/* Start from {0}, name the columns, and then add cells from left to right, row after row. Running
 * out of memory sets arena.failed, which whatever takes the table reports. */
struct mis_rows {
    mis_arena arena;
    size_t column_count;
    const char **columns;
    size_t cell_count;
    mis_cell *cells; /* on the heap, so that growing leaves nothing behind */
};

/* Appends columns. The formatted text holds their names, separated by spaces. */
void mis_rows_columns(mis_rows *rows, const char *format, ...) MIS_PRINTF(2, 3);

/* Text is copied. Null text and NaN are missing. */
void mis_rows_add(mis_rows *rows, mis_cell cell);
void mis_rows_text(mis_rows *rows, const char *text);
void mis_rows_count(mis_rows *rows, uint64_t count);
void mis_rows_double(mis_rows *rows, double x);
void mis_rows_number(mis_rows *rows, mis_number x);

/* The number, an infinity, or missing if the value is undecided. */
void mis_rows_value(mis_rows *rows, const mis_value *value);

/* log10 |x|, which is missing for zero. */
void mis_rows_log10(mis_rows *rows, mis_number x);

/* Replaces a cell. The text is not copied. */
void mis_rows_set_text(mis_rows *rows, size_t row, const char *column, const char *text);

/* Appends the rows of another table, column by name. A table with no columns takes the other's. */
void mis_rows_append(mis_rows *rows, const mis_rows *other);

void mis_rows_clear(mis_rows *rows);

const mis_cell *mis_rows_cell(const mis_rows *rows, size_t row, size_t column);

/* A missing cell if there is no such row or column. */
mis_cell mis_rows_get(const mis_rows *rows, size_t row, const char *column);

/* 0 unless the cell is a count. */
size_t mis_rows_get_count(const mis_rows *rows, size_t row, const char *column);

/* The sum of a column of counts. */
size_t mis_rows_total(const mis_rows *rows, const char *column);

/* Whether the cell is this text. */
bool mis_rows_is(const mis_rows *rows, size_t row, const char *column, const char *text);

/* The number of rows in which it is. */
size_t mis_rows_matches(const mis_rows *rows, const char *column, const char *text);

/* Zero for a cell that is not a number. */
mis_number mis_cell_number(const mis_cell *cell);

/* These two give views, which share the table's cells and are never cleared. */
mis_rows mis_rows_slice(const mis_rows *rows, size_t first, size_t count);

/* The rows from `first` on that agree with it in these columns, which spaces separate. */
mis_rows mis_rows_group(const mis_rows *rows, size_t first, const char *columns);

/* Runs the statement that follows with `group` as each such view in turn. */
#define MIS_FOR_GROUPS(group, rows, columns)                                                       \
    for (mis_rows group = mis_rows_group(rows, 0, columns); (group).cell_count > 0;                \
         (group) = mis_rows_group(rows,                                                            \
                                  ((size_t)((group).cells - (rows)->cells) + (group).cell_count) / \
                                      (group).column_count,                                        \
                                  columns))

/* These two give copies: of some columns, and of the rows in which a cell is this text. */
mis_rows mis_rows_select(const mis_rows *rows, const char *columns);
mis_rows mis_rows_where(const mis_rows *rows, const char *column, const char *text);

/* A table in the record of a task. Reading starts from {0}. */
void mis_rows_write(const mis_rows *rows, mis_buffer *record);
void mis_rows_read(mis_rows *rows, mis_reader *record);

#endif
