/* A report: one HTML page that needs no other file, and beside it, in figures/, each figure with
 * its data and its script. All text is escaped here. Adding to a page cannot fail: what went wrong
 * is told when it is written. */
#ifndef MIS_REPORTS_PAGE_PAGE_H
#define MIS_REPORTS_PAGE_PAGE_H

#include "reports/format/format.h"
#include "reports/plot/figure.h"

typedef struct {
    const char *folder;
    const char *command; /* what was run, without the options that cannot change a result */
    uint64_t seed;
    bool png; /* SVG is always drawn, for the page */
    bool pdf;
    bool tex;
    mis_texts settings; /* the values of --figure */
} mis_page_options;

typedef struct {
    const char *stem;
    const char *caption;
    double width;
    size_t position; /* in the body */
    mis_drawing drawing;
} mis_page_figure;

typedef struct {
    int32_t level;
    const char *text;
    const char *anchor;
} mis_page_section;

/* Set the options, and leave the rest zero. */
typedef struct {
    mis_page_options options;
    mis_arena arena;
    const char *title;
    const char *answer; /* what was found, in a sentence or two; it may be null */
    mis_tone tone;
    mis_buffer body;
    mis_page_section *sections;
    size_t section_count;
    mis_page_figure *figures;
    size_t figure_count;
    mis_figure leading; /* the labels of the first figure's axes */
} mis_page;

/* Level 2 is a section, and level 3 a part of one. */
void mis_page_heading(mis_page *page, int32_t level, const char *format, ...) MIS_PRINTF(3, 4);
void mis_page_paragraph(mis_page *page, const char *format, ...) MIS_PRINTF(2, 3);
void mis_page_code(mis_page *page, const char *text);

/* A long table is cut, and says so. */
void mis_page_table(mis_page *page, const mis_rows *rows);

/* A table that is folded away under a line of text. These may be only the first of `total` rows. */
void mis_page_details(mis_page *page, const char *summary, const mis_rows *rows, size_t total);

/* The errors among the messages of a study, under a heading, if there are any. */
void mis_page_bad_input(mis_page *page, const char *heading, const mis_rows *messages);

/* Draws the figure, if it has anything to show, and clears it. Narrow ones stand side by side. */
void mis_page_plot(mis_page *page, mis_figure *figure);

/* The address of a file, relative to the page. */
const char *mis_page_link(mis_page *page, const char *path);

/* Ends the page with the meanings of the schemes and the fields that it mentions. */
void mis_page_key(mis_page *page);

void mis_page_clear(mis_page *page);

/* Whether a report could be written there, to be asked before a long job. An index.html that is not
 * a report of mislab's is never replaced. */
mis_status mis_page_prepare(const char *folder, mis_error *error);

/* Draws the figures and writes FOLDER/index.html. After a failure the folder is as it was. */
mis_status mis_page_write(const mis_page *page, mis_error *error);

#endif
