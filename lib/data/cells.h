/* Splitting a line into cells. */
#ifndef MIS_DATA_CELLS_H
#define MIS_DATA_CELLS_H

#include "data/numeral.h"

typedef struct {
    char separator; /* a space stands for any run of spaces and tabs */
    char mark;      /* the decimal mark */
    bool mark_seen; /* otherwise every number so far is whole, and the mark may still change */
} mis_dialect;

/* Start as {.rest = line, .separator = ...}. */
typedef struct {
    mis_substring rest;
    char separator;
    bool ended;
} mis_splitter;

/* The next cell, without its padding and quotes. False after the last. */
bool mis_splitter_next(mis_splitter *splitter, mis_substring *cell);

/* The line without its comment and outer brackets. It is empty if nothing but separators is left,
 * or a ruler. `comment`, which may be null, gets the text of a line that is a comment as a whole.
 */
mis_substring mis_line_content(mis_substring line, mis_substring *comment);

/* Without spaces of any kind at its ends. */
mis_substring mis_substring_trim(mis_substring span);

/* Safe to print: short, and without control characters. */
typedef struct {
    char text[64];
} mis_excerpt;

mis_excerpt mis_substring_excerpt(mis_substring span);

#endif
