/* Rows for a person to read, on a terminal or on the page. */
#ifndef MIS_REPORTS_ROWS_TEXT_H
#define MIS_REPORTS_ROWS_TEXT_H

#include "reports/format/escape.h"
#include "reports/rows.h"

typedef enum {
    MIS_TONE_PLAIN = 0,
    MIS_TONE_GOOD,
    MIS_TONE_DOUBTFUL,
    MIS_TONE_BAD
} mis_tone;

/* How a verdict or a status should stand out. */
mis_tone mis_cell_tone(const mis_rows *rows, size_t row, size_t column);

/* Appends a cell, with as many digits as its column deserves. */
void mis_cell_append(mis_buffer *buffer, mis_escape form, const mis_rows *rows, size_t row,
                     size_t column);

/* Aligned columns. Empty columns are left out, those that never change stand once above the table,
 * and reasons become numbered notes below it. False if memory ran out. */
bool mis_rows_write_text(const mis_rows *rows, bool colour, FILE *stream);

#endif
