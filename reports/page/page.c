/* Composing a page. */
#include "reports/page/page.h"

#include "reports/format/text.h"

#include <stdarg.h>
#include <string.h>
#include <strings.h>

enum {
    LONGEST_TABLE = 2000, /* rows; a browser labours over more */
    LONG_CELL = 48,       /* characters past which a cell may wrap */
    LONGEST_PROSE = 4096
};

static void element(mis_page *page, const char *tag, const char *format, va_list arguments)
    MIS_PRINTF(3, 0);
static void element(mis_page *page, const char *tag, const char *format, va_list arguments)
{
    char text[LONGEST_PROSE];
    vsnprintf(text, sizeof text, format, arguments);
    mis_buffer_format(&page->body, "<%s>", tag);
    mis_escape_append(&page->body, MIS_ESCAPE_MARKUP, text);
    mis_buffer_format(&page->body, "</%s>\n", tag);
}

void mis_page_heading(mis_page *page, int32_t level, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    element(page, level <= 2 ? "h2" : "h3", format, arguments);
    va_end(arguments);
}

void mis_page_paragraph(mis_page *page, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    element(page, "p", format, arguments);
    va_end(arguments);
}

void mis_page_code(mis_page *page, const char *text)
{
    mis_buffer_format(&page->body, "<pre>");
    while (*text != '\0') {
        const size_t length = strcspn(text, "\n");
        mis_escape_append(&page->body, MIS_ESCAPE_MARKUP,
                          mis_arena_format(&page->arena, "%.*s", (int)length, text));
        mis_buffer_format(&page->body, "\n");
        text += length + (text[length] == '\n');
    }
    mis_buffer_format(&page->body, "</pre>\n");
}

static bool is_reason(const mis_rows *rows, size_t column)
{
    return strcmp(rows->columns[column], "reason") == 0;
}

static void table_cell(mis_buffer *body, const mis_rows *rows, size_t row, size_t column)
{
    static const char *const classes[] = {"", " class=\"good\"", " class=\"doubtful\"",
                                          " class=\"bad\""};
    const mis_cell *cell = mis_rows_cell(rows, row, column);
    const bool wraps = cell->kind == MIS_CELL_TEXT && strlen(cell->text) > LONG_CELL;
    mis_buffer_format(body, "<td%s>",
                      wraps ? " class=\"long\"" : classes[mis_cell_tone(rows, row, column)]);
    mis_cell_append(body, MIS_ESCAPE_MARKUP, rows, row, column);
    mis_buffer_format(body, "</td>");
}

/* A reason stands under its row, for as a last column it would be scrolled out of sight. */
static void table_row(mis_buffer *body, const mis_rows *rows, size_t row, const bool *shown)
{
    size_t width = 0;
    mis_buffer_format(body, "<tbody><tr>");
    for (size_t column = 0; column < rows->column_count; column++) {
        if (shown[column]) {
            table_cell(body, rows, row, column);
            width++;
        }
    }
    for (size_t column = 0; column < rows->column_count; column++) {
        if (is_reason(rows, column) && mis_rows_cell(rows, row, column)->kind == MIS_CELL_TEXT) {
            mis_buffer_format(body, "</tr><tr><td class=\"reason\" colspan=\"%zu\">", width);
            mis_cell_append(body, MIS_ESCAPE_MARKUP, rows, row, column);
            mis_buffer_format(body, "</td>");
        }
    }
    mis_buffer_format(body, "</tr></tbody>\n");
}

void mis_page_table(mis_page *page, const mis_rows *rows)
{
    const size_t length = mis_rows_length(rows);
    bool *shown = MIS_NEW(&page->arena, bool, rows->column_count);
    page->arena.failed |= rows->arena.failed;
    if (shown == NULL || length == 0) {
        return;
    }
    mis_buffer_format(&page->body, "<div class=\"table\"><table>\n<thead><tr>");
    for (size_t column = 0; column < rows->column_count; column++) {
        shown[column] = !mis_rows_column_is_empty(rows, column) && !is_reason(rows, column);
        if (shown[column]) {
            mis_buffer_format(&page->body, "<th>");
            mis_escape_append(&page->body, MIS_ESCAPE_MARKUP, rows->columns[column]);
            mis_buffer_format(&page->body, "</th>");
        }
    }
    mis_buffer_format(&page->body, "</tr></thead>\n");
    for (size_t row = 0; row < length && row < LONGEST_TABLE; row++) {
        table_row(&page->body, rows, row, shown);
    }
    mis_buffer_format(&page->body, "</table></div>\n");
    if (length > LONGEST_TABLE) {
        mis_page_paragraph(page,
                           "These are the first %d of %zu rows. --csv and --json give them all.",
                           LONGEST_TABLE, length);
    }
}

void mis_page_details(mis_page *page, const char *summary, const mis_rows *rows)
{
    mis_buffer_format(&page->body, "<details><summary>");
    mis_escape_append(&page->body, MIS_ESCAPE_MARKUP, summary);
    mis_buffer_format(&page->body, "</summary>\n");
    mis_page_table(page, rows);
    mis_buffer_format(&page->body, "</details>\n");
}

/* Names that differ in letter case alone are one file on some systems. */
static const char *unused_stem(mis_page *page, const char *name)
{
    const char *stem = mis_escape_file_name(&page->arena, name);
    for (size_t k = 0; k < page->figure_count; k++) {
        if (strcasecmp(page->figures[k].stem, stem) == 0) {
            return mis_arena_format(&page->arena, "%s--%zu", stem, page->figure_count + 1);
        }
    }
    return stem;
}

void mis_page_plot(mis_page *page, mis_figure *figure)
{
    mis_page_figure *figures =
        MIS_GROW(&page->arena, mis_page_figure, page->figures, page->figure_count);
    if (figures != NULL) {
        mis_page_figure added = {
            .stem = unused_stem(page, figure->name),
            .caption = mis_arena_format(&page->arena, "%s", figure->caption),
            .width = figure->width > 0 ? figure->width : 6.4,
            .position = page->body.size,
        };
        mis_figure_script(figure, added.stem, &added.script);
        mis_figure_data(figure, &added.data);
        figures[page->figure_count++] = added;
        page->figures = figures;
    }
    mis_figure_clear(figure);
}

void mis_page_clear(mis_page *page)
{
    for (size_t k = 0; k < page->figure_count; k++) {
        mis_buffer_clear(&page->figures[k].script);
        mis_buffer_clear(&page->figures[k].data);
    }
    mis_buffer_clear(&page->body);
    mis_arena_clear(&page->arena);
    *page = (mis_page){0};
}
