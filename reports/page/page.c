/* Composing a page. */
#include "reports/page/page.h"

#include "base/path.h"
#include "reports/plot/style.h"

#include <ctype.h>
#include <stdarg.h>
#include <string.h>
#include <strings.h>

enum {
    LONGEST_TABLE = 1000 /* rows; a browser labours over more */
};

void mis_page_heading(mis_page *page, int32_t level, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = mis_arena_vformat(&page->arena, format, arguments);
    va_end(arguments);
    mis_page_section section = {level, mis_escape_text(&page->arena, MIS_ESCAPE_MARKUP, text),
                                mis_escape_file_name(&page->arena, text)};
    for (size_t k = 0; k < page->section_count; k++) {
        if (strcmp(page->sections[k].anchor, section.anchor) == 0) {
            section.anchor =
                mis_arena_format(&page->arena, "%s--%zu", section.anchor, page->section_count + 1);
        }
    }
    mis_page_section *sections =
        MIS_GROW(&page->arena, mis_page_section, page->sections, page->section_count);
    if (sections != NULL) {
        sections[page->section_count++] = section;
        page->sections = sections;
    }
    mis_buffer_format(&page->body, "<h%d id=\"%s\">%s</h%d>\n", level, section.anchor, section.text,
                      level);
}

void mis_page_paragraph(mis_page *page, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = mis_arena_vformat(&page->arena, format, arguments);
    va_end(arguments);
    if (*text != '\0') {
        mis_buffer_format(&page->body, "<p>%s</p>\n",
                          mis_escape_text(&page->arena, MIS_ESCAPE_MARKUP, text));
    }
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

static size_t tell_cut(mis_page *page, size_t length, size_t total)
{
    length = length < LONGEST_TABLE ? length : LONGEST_TABLE;
    if (length < total) {
        mis_page_paragraph(
            page, "The table holds the first %zu of %zu rows. --csv and --json give them all.",
            length, total);
    }
    return length;
}

void mis_page_table(mis_page *page, const mis_rows *rows)
{
    const mis_rows shown =
        mis_rows_slice(rows, 0, tell_cut(page, mis_rows_length(rows), mis_rows_length(rows)));
    mis_html_table(&page->body, &shown, false);
}

void mis_page_details(mis_page *page, const char *summary, const mis_rows *rows, size_t total)
{
    const mis_rows shown = mis_rows_slice(rows, 0, tell_cut(page, mis_rows_length(rows), total));
    mis_buffer_format(&page->body, "<details><summary>%s</summary>\n",
                      mis_escape_text(&page->arena, MIS_ESCAPE_MARKUP, summary));
    mis_html_table(&page->body, &shown, false);
    mis_buffer_format(&page->body, "</details>\n");
}

const char *mis_page_link(mis_page *page, const char *path)
{
    const char *folder = mis_path_resolve(&page->arena, page->options.folder);
    const char *from =
        mis_arena_format(&page->arena, "%s/", strcmp(folder, "/") != 0 ? folder : "");
    const char *to = mis_path_resolve(&page->arena, path);
    size_t shared = 0;
    for (size_t k = 0; from[k] != '\0' && from[k] == to[k]; k++) {
        shared = from[k] == '/' ? k + 1 : shared;
    }
    mis_buffer link = {0};
    for (const char *c = from + shared; *c != '\0'; c++) {
        mis_buffer_append(&link, "../", *c == '/' ? 3 : 0);
    }
    for (const char *c = to + shared; *c != '\0'; c++) {
        mis_buffer_format(&link,
                          isalnum((uint8_t)*c) || strchr("/-_.", *c) != NULL ? "%c" : "%%%02X",
                          (uint8_t)*c);
    }
    return mis_arena_take(&page->arena, &link);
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
    mis_arena *arena = &page->arena;
    mis_page_figure added = {unused_stem(page, figure->name), .position = page->body.size};
    mis_page_figure *figures = MIS_GROW(arena, mis_page_figure, page->figures, page->figure_count);
    arena->failed |= figure->data.arena.failed;
    if (!arena->failed) {
        page->figures = figures;
        for (size_t axis = MIS_X; page->figure_count == 0 && axis <= MIS_Y; axis++) {
            page->leading.axes[axis].label =
                mis_arena_format(arena, "%s", figure->axes[axis].label);
        }
        mis_style_apply(page->options.settings, &page->leading, figure);
        if (mis_figure_draw(arena, figure, added.stem, page->options.tex, &added.drawing)) {
            added.caption = mis_arena_format(arena, "%s%s", figure->caption, added.drawing.caveats);
            added.width = figure->width;
            figures[page->figure_count++] = added;
        }
    }
    mis_rows_clear(&figure->data);
}

void mis_page_clear(mis_page *page)
{
    for (size_t k = 0; k < page->figure_count; k++) {
        mis_buffer_clear(&page->figures[k].drawing.script);
        mis_buffer_clear(&page->figures[k].drawing.data);
    }
    mis_buffer_clear(&page->body);
    mis_arena_clear(&page->arena);
    *page = (mis_page){0};
}
