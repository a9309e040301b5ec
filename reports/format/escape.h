/* Users' text made safe for each place it goes to. Every form replaces what is not UTF-8, and turns
 * control characters and those that reorder a line into spaces. */
#ifndef MIS_REPORTS_FORMAT_ESCAPE_H
#define MIS_REPORTS_FORMAT_ESCAPE_H

#include "base/arena.h"
#include "base/buffer.h"

typedef enum {
    MIS_ESCAPE_LINE,    /* one line of a terminal */
    MIS_ESCAPE_LINES,   /* the same, keeping line breaks */
    MIS_ESCAPE_UNICODE, /* only mends the encoding, for JSON */
    MIS_ESCAPE_MARKUP,  /* HTML and XML, in text or in a quoted attribute */
    MIS_ESCAPE_CSV,     /* a whole field, which a spreadsheet will not take for a formula */
    MIS_ESCAPE_GNUPLOT, /* a whole string constant, which runs nothing */
    MIS_ESCAPE_DATA,    /* a whole field of a gnuplot data file */
    MIS_ESCAPE_LATEX    /* text, in which mathematical symbols are set as such */
} mis_escape;

void mis_escape_append(mis_buffer *buffer, mis_escape form, const char *text);

/* The same, as a string in the arena. */
const char *mis_escape_text(mis_arena *arena, mis_escape form, const char *text);

/* Letters, digits, '_' and '-' alone, of a modest length, and never empty. */
const char *mis_escape_file_name(mis_arena *arena, const char *text);

/* The characters in UTF-8 text. */
size_t mis_text_width(const char *text);

/* The text, or its first characters and "..." if it has more than `width`. */
const char *mis_text_shorten(mis_arena *arena, const char *text, size_t width);

#endif
