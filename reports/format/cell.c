/* How one cell is shown. */
#include "reports/format/format.h"

#include "base/text.h"

#include <inttypes.h>
#include <string.h>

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

void mis_cell_append(mis_buffer *buffer, mis_escape form, const char *column, const mis_cell *cell)
{
    if (cell->kind == MIS_CELL_TEXT) {
        mis_escape_append(buffer, form, strcmp(column, "assumptions") != 0 ? cell->text : "");
    } else if (mis_text_has_word("rel_error std_error detectable replicates_needed pareto_k",
                                 column)) {
        mis_cell_append_number(buffer, cell, 2);
    } else {
        const bool simulated =
            mis_text_has_word("kurtosis ess ours low high simulated mse", column);
        mis_cell_append_number(buffer, cell, simulated ? 5 : 9);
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
