#include "reports/format/format.h"

#include <string.h>

enum {
    LONG_CELL = 48 /* characters past which a cell may wrap */
};

static bool is_shown(const mis_rows *rows, size_t column)
{
    const char *name = rows->columns[column];
    bool filled = false;
    for (size_t row = 0; !filled && row < mis_rows_length(rows); row++) {
        filled = mis_rows_cell(rows, row, column)->kind != MIS_CELL_MISSING;
    }
    return filled && strcmp(name, "reason") != 0 && strcmp(name, "assumptions") != 0;
}

/* A reason stands under its row, for as a last column it would be scrolled out of sight. */
static void append_row(mis_buffer *html, const mis_rows *rows, size_t row, const bool *shown)
{
    static const char *const classes[] = {"", " class=\"good\"", " class=\"doubtful\"",
                                          " class=\"bad\""};
    size_t width = 0;
    mis_buffer_format(html, "<tbody><tr>");
    for (size_t column = 0; column < rows->column_count; column++) {
        const mis_cell *cell = mis_rows_cell(rows, row, column);
        const char *text = cell->kind == MIS_CELL_TEXT ? cell->text : "";
        if (shown[column]) {
            mis_buffer_format(html, "<td%s>",
                              strlen(text) > LONG_CELL
                                  ? " class=\"long\""
                                  : classes[mis_cell_tone(rows->columns[column], text)]);
            mis_cell_append(html, MIS_ESCAPE_MARKUP, rows->columns[column], cell);
            mis_buffer_format(html, "</td>");
            width++;
        }
    }
    const char *reason = mis_rows_get_text(rows, row, "reason");
    if (reason != NULL) {
        mis_buffer_format(html, "</tr><tr><td class=\"reason\" colspan=\"%zu\">", width);
        mis_escape_append(html, MIS_ESCAPE_MARKUP, reason);
        mis_buffer_format(html, "</td>");
    }
    mis_buffer_format(html, "</tr></tbody>\n");
}

void mis_html_table(mis_buffer *html, const mis_rows *rows)
{
    mis_arena arena = {0};
    bool *shown = MIS_NEW(&arena, bool, rows->column_count);
    html->failed |= shown == NULL || rows->arena.failed;
    if (shown != NULL && mis_rows_length(rows) > 0) {
        mis_buffer_format(html, "<div class=\"table\"><table>\n<thead><tr>");
        for (size_t column = 0; column < rows->column_count; column++) {
            shown[column] = is_shown(rows, column);
            if (shown[column]) {
                mis_buffer_format(html, "<th>");
                mis_escape_append(html, MIS_ESCAPE_MARKUP, rows->columns[column]);
                mis_buffer_format(html, "</th>");
            }
        }
        mis_buffer_format(html, "</tr></thead>\n");
        for (size_t row = 0; row < mis_rows_length(rows); row++) {
            append_row(html, rows, row, shown);
        }
        mis_buffer_format(html, "</table></div>\n");
    }
    mis_arena_clear(&arena);
}
