/* An open data file, shared by the code that opens it and the code that reads its rows. */
#ifndef MIS_DATA_READER_H
#define MIS_DATA_READER_H

#include "data/layout.h"
#include "data/npy.h"

struct mis_datafile {
    mis_arena arena;
    mis_data_options options;
    mis_data_head head;
    mis_layout layout;
    const char *summary;
    size_t replayed; /* the next line of the head */
    size_t row_number;
    size_t *slots;        /* for each column, its place in a row plus 1, or 0 if it is not read */
    mis_substring scheme; /* what a column that names the scheme says in the first row */
    size_t scheme_column;

    size_t capacity;
    double *values;
    mis_number *wide;
    mis_written *written;
    mis_data_row line_of_estimates; /* what is left of it, in a transposed file */
    mis_data_array array;           /* the rows in memory; its values are null for text */
    size_t array_start;             /* the rows before them */
    mis_npy *npy;                   /* null, or where more come from */
    FILE *own_stream;               /* null if the caller closes it */
    mis_lines lines;
};

/* rows.c. Leaves the line's content, as mis_line_content does. Among observations, it fails on a
 * comment that may be a row whose label begins with the mark, such as "#7,0.5". */
mis_status mis_datafile_strip(const mis_datafile *file, mis_line *line, mis_substring *comment,
                              mis_error *error);

#endif
