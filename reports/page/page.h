/* A report: one HTML page that needs no other file, and beside it, in figures/, each figure with
 * its data and its script. All text is escaped here. Adding to a page cannot fail: what went wrong
 * is told when it is written. */
#ifndef MIS_REPORTS_PAGE_PAGE_H
#define MIS_REPORTS_PAGE_PAGE_H

#include "reports/figures/figure.h"

/* Start from {0}. */
typedef struct mis_page_figure mis_page_figure;
typedef struct {
    mis_arena arena;
    const char *title;
    mis_buffer body;
    mis_page_figure *figures;
    size_t figure_count;
} mis_page;

struct mis_page_figure {
    const char *stem;
    const char *caption;
    double width;
    size_t position; /* in the body */
    mis_buffer script;
    mis_buffer data;
};

/* Level 2 is a section, and level 3 a part of one. */
void mis_page_heading(mis_page *page, int32_t level, const char *format, ...) MIS_PRINTF(3, 4);
void mis_page_paragraph(mis_page *page, const char *format, ...) MIS_PRINTF(2, 3);
void mis_page_code(mis_page *page, const char *text);
void mis_page_table(mis_page *page, const mis_rows *rows);

/* The errors among the messages of a study, under a heading, if there are any. */
void mis_page_bad_input(mis_page *page, const char *heading, const mis_rows *messages);

/* A table that is folded away under a line of text. */
void mis_page_details(mis_page *page, const char *summary, const mis_rows *rows);

/* Takes what it needs of the figure, and clears it. Narrow figures stand side by side. */
void mis_page_plot(mis_page *page, mis_figure *figure);

void mis_page_clear(mis_page *page);

typedef struct {
    const char *folder;
    const char *command; /* what was run, without the options that cannot change a result */
    uint64_t seed;
    bool png; /* SVG is always drawn, for the page */
    bool pdf;
} mis_page_options;

/* Whether a report could be written there, to be asked before a long job. An index.html that is not
 * a report of mislab's is never replaced. */
mis_status mis_page_prepare(const char *folder, mis_error *error);

/* Draws the figures and writes FOLDER/index.html. After a failure the folder is as it was. */
mis_status mis_page_write(const mis_page *page, const mis_page_options *options, mis_error *error);

#endif
