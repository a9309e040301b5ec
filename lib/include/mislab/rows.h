/* A table of results, read by the names of its columns. Later versions may add columns. */
#ifndef MISLAB_ROWS_H
#define MISLAB_ROWS_H

#include <mislab/number.h>
#include <mislab/status.h>

#include <stddef.h>

/* Null counts as a table with no rows and no columns. */
typedef struct mis_rows mis_rows;

typedef enum {
    MIS_CELL_MISSING = 0, /* also a cell of a row or a column that the table lacks */
    MIS_CELL_TEXT,
    MIS_CELL_COUNT,
    MIS_CELL_DOUBLE, /* which may be infinite, but is never NaN */
    MIS_CELL_NUMBER  /* one that a double cannot hold */
} mis_cell_kind;

MIS_API size_t mis_rows_length(const mis_rows *rows);

/* The columns' names in turn, from 0, and then null. */
MIS_API const char *mis_rows_column(const mis_rows *rows, size_t index);

/* Rows count from 0. */
MIS_API mis_cell_kind mis_rows_get_kind(const mis_rows *rows, size_t row, const char *column);

/* Null unless the cell is text. It lasts as long as the table. */
MIS_API const char *mis_rows_get_text(const mis_rows *rows, size_t row, const char *column);

/* NaN unless the cell is a number. Beyond the range of a double it is 0 or an infinity. */
MIS_API double mis_rows_get_double(const mis_rows *rows, size_t row, const char *column);

/* Any number, however large or small. A cell that is no number gives zero. */
MIS_API mis_number mis_rows_get_number(const mis_rows *rows, size_t row, const char *column);

/* A whole column, as mis_rows_get_double gives it. There must be room for every row. */
MIS_API mis_status mis_rows_get_doubles(const mis_rows *rows, const char *column, double *values,
                                        mis_error *error);

#endif
