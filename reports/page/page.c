/* Composing a page. */
#include "reports/page/page.h"

#include "reports/format/format.h"

#include <stdarg.h>
#include <string.h>
#include <strings.h>

enum {
    LONGEST_TABLE = 2000 /* rows; a browser labours over more */
};

MIS_PRINTF(3, 0)
static void element(mis_page *page, const char *tag, const char *format, va_list arguments)
{
    const char *text = mis_arena_vformat(&page->arena, format, arguments);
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

void mis_page_bad_input(mis_page *page, const char *heading, const mis_rows *messages)
{
    for (size_t row = 0, count = 0; row < mis_rows_length(messages); row++) {
        if (mis_rows_is(messages, row, "kind", "error")) {
            if (count++ == 0) {
                mis_page_heading(page, 2, "%s", heading);
            }
            mis_page_code(page, mis_rows_get_text(messages, row, "text"));
        }
    }
}

void mis_page_table(mis_page *page, const mis_rows *rows)
{
    const size_t length = mis_rows_length(rows);
    const mis_rows shown = mis_rows_slice(rows, 0, length < LONGEST_TABLE ? length : LONGEST_TABLE);
    mis_html_table(&page->body, &shown);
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
