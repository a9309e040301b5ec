/* A table for a page. On a narrow screen the style sheet sets each row of a wide one as a list. */
#include "reports/format/format.h"

#include "reports/format/fields.h"

#include <string.h>

enum {
    DIGITS = 6,
    LONG_CELL = 28,   /* characters past which a cell may wrap anywhere */
    NARROW_TABLE = 46 /* characters that a phone shows across */
};

typedef struct {
    mis_buffer *html;
    const mis_rows *rows;
    mis_arena arena;
    size_t *columns; /* those that are shown */
    size_t count;
} table;

static void append_cell(table *self, size_t row, size_t column)
{
    const char *name = self->rows->columns[column];
    const char *link =
        mis_rows_get_text(self->rows, row, mis_arena_format(&self->arena, "href_%s", name));
    const int32_t own = mis_field_find(name)->digits;
    if (link != NULL) {
        mis_buffer_format(self->html, "<a href=\"%s\">",
                          mis_escape_text(&self->arena, MIS_ESCAPE_MARKUP, link));
    }
    mis_cell_append(self->html, MIS_ESCAPE_MARKUP, self->rows, row, column,
                    own > 0 || strncmp(name, "param_", 6) == 0 ? 0 : DIGITS);
    mis_buffer_format(self->html, "%s", link != NULL ? "</a>" : "");
}

/* A reason stands under its row, for as a last column it would be scrolled out of sight. */
static void append_row(table *self, size_t row)
{
    static const char *const classes[] = {"", " class=\"good\"", " class=\"doubtful\"",
                                          " class=\"bad\""};
    mis_buffer_format(self->html, "<tbody><tr>");
    for (size_t k = 0; k < self->count; k++) {
        const char *name = self->rows->columns[self->columns[k]];
        const mis_cell *cell = mis_rows_cell(self->rows, row, self->columns[k]);
        const char *text = cell->kind == MIS_CELL_TEXT ? cell->text : "";
        mis_buffer_format(self->html, "<td data-field=\"%s\"%s>",
                          mis_escape_text(&self->arena, MIS_ESCAPE_MARKUP, name),
                          strlen(text) > LONG_CELL ? " class=\"long\""
                                                   : classes[mis_cell_tone(name, text)]);
        append_cell(self, row, self->columns[k]);
        mis_buffer_format(self->html, "</td>");
    }
    const char *reason = mis_rows_get_text(self->rows, row, "reason");
    if (reason != NULL) {
        mis_buffer_format(self->html, "</tr><tr><td class=\"reason\" colspan=\"%zu\">%s</td>",
                          self->count, mis_escape_text(&self->arena, MIS_ESCAPE_MARKUP, reason));
    }
    mis_buffer_format(self->html, "</tr></tbody>\n");
}

/* Chooses the columns, and writes those that never change above the table. Gives its width. */
static size_t arrange(table *self, bool whole)
{
    const mis_rows *rows = self->rows;
    const size_t *order = mis_fields_order(&self->arena, rows);
    size_t width = 0;
    size_t above = 0;
    for (size_t k = 0; order != NULL && k < rows->column_count; k++) {
        const size_t column = whole ? k : order[k];
        const char *name = rows->columns[column];
        const mis_field *field = mis_field_find(name);
        if (strcmp(name, "reason") == 0 || strncmp(name, "href_", 5) == 0 ||
            (!whole && (field->role == MIS_FIELD_DERIVED || !mis_column_is_filled(rows, column)))) {
            continue;
        }
        if (!whole && field->shared && mis_column_is_constant(rows, column)) {
            mis_buffer_format(self->html, "%s<span data-field=\"%s\">%s: ",
                              above++ == 0 ? "<p class=\"shared\">" : " ", name, name);
            append_cell(self, 0, column);
            mis_buffer_format(self->html, "</span>");
        } else {
            self->columns[self->count++] = column;
            width += 3 + (strlen(name) > DIGITS + 2 ? strlen(name) : DIGITS + 2);
        }
    }
    mis_buffer_format(self->html, "%s", above > 0 ? "</p>\n" : "");
    return width;
}

void mis_html_table(mis_buffer *html, const mis_rows *rows, bool whole)
{
    table self = {html, .rows = rows};
    self.columns = MIS_NEW(&self.arena, size_t, rows->column_count);
    if (self.columns != NULL && mis_rows_length(rows) > 0) {
        mis_buffer_format(html, "<div class=\"table\">");
        const size_t width = arrange(&self, whole);
        mis_buffer_format(html, "%s\n<thead><tr>",
                          width > NARROW_TABLE ? "<table class=\"wide\">" : "<table>");
        for (size_t k = 0; k < self.count; k++) {
            const char *name =
                mis_escape_text(&self.arena, MIS_ESCAPE_MARKUP, rows->columns[self.columns[k]]);
            const size_t length = strcspn(name, "_");
            mis_buffer_format(html, "<th>%.*s%s%s</th>", (int)length, name,
                              name[length] != '\0' ? "<wbr>" : "", name + length);
        }
        mis_buffer_format(html, "</tr></thead>\n");
        for (size_t row = 0; row < mis_rows_length(rows); row++) {
            append_row(&self, row);
        }
        mis_buffer_format(html, "</table></div>\n");
    }
    html->failed |= self.arena.failed || rows->arena.failed;
    mis_arena_clear(&self.arena);
}
