/* How one cell is shown. */
#include "reports/format/format.h"

#include "base/text.h"
#include "reports/format/fields.h"

#include <inttypes.h>

void mis_cell_append_number(mis_buffer *buffer, const mis_cell *cell, int32_t digits)
{
    if (cell->kind == MIS_CELL_COUNT) {
        mis_buffer_format(buffer, "%" PRIu64, cell->count);
    } else if (cell->kind == MIS_CELL_DOUBLE) {
        mis_buffer_format(buffer, "%.*g", digits, cell->real);
    } else if (cell->kind == MIS_CELL_NUMBER) {
        /* The logarithm of such a number holds no more than twelve of its digits. */
        const mis_number x = {cell->real, cell->sign};
        mis_buffer_format(buffer, "%s", mis_number_format(x, digits < 12 ? digits : 12).text);
    }
}

void mis_cell_append(mis_buffer *buffer, mis_escape form, const mis_rows *rows, size_t row,
                     size_t column, int32_t digits)
{
    const mis_cell *cell = mis_rows_cell(rows, row, column);
    if (cell->kind == MIS_CELL_TEXT) {
        mis_escape_append(buffer, form, cell->text);
    } else if (cell->kind != MIS_CELL_MISSING) {
        mis_cell_append_number(buffer, cell, mis_cell_digits(rows, row, column, digits));
    }
}

mis_tone mis_cell_tone(const char *column, const char *text)
{
    return !mis_text_has_word("verdict status", column)   ? MIS_TONE_PLAIN
           : mis_text_has_word("pass matches", text)      ? MIS_TONE_GOOD
           : mis_text_has_word("fail refuted", text)      ? MIS_TONE_BAD
           : mis_text_has_word("undecided differs", text) ? MIS_TONE_DOUBTFUL
                                                          : MIS_TONE_PLAIN;
}
