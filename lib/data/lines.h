/* The decoded lines of a stream. */
#ifndef MIS_DATA_LINES_H
#define MIS_DATA_LINES_H

#include "base/text.h"

#include <stdio.h>

enum {
    MIS_DATA_LINE_BYTES = 64 << 20,
    MIS_DATA_PIECE_BYTES = 1 << 16
};

typedef struct {
    const char *start;
    size_t length;
} mis_substring;

typedef struct {
    mis_substring text; /* its start is null after the last line */
    size_t number;
} mis_line;

/* Start as {.stream = ..., .label = ...}. */
typedef struct {
    FILE *stream;
    const char *label;
    mis_decoder decoder;
    mis_buffer text;
    size_t position;
    size_t number;
    bool ended;
    size_t pending; /* bytes of `piece` that are still to be decoded */
    uint8_t piece[MIS_DATA_PIECE_BYTES];
} mis_lines;

/* The line lasts until the next call. Each row of a nested list is a line, with the same number. */
mis_status mis_lines_next(mis_lines *lines, mis_line *line, mis_error *error);

#endif
