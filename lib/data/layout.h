/* Working out from the first lines of a data file how all of it is laid out. */
#ifndef MIS_DATA_LAYOUT_H
#define MIS_DATA_LAYOUT_H

#include "base/arena.h"
#include "data/cells.h"
#include "data/datafile.h"

enum {
    MIS_DATA_COLUMNS = 2000000,
    MIS_SAMPLE_NUMBERS = 4 /* replicate, block, n and proposal */
};

/* The first lines that have content, and the comment that came last before each. */
typedef struct {
    const char *label;
    size_t count;
    mis_line *lines;
    mis_substring *comments;
    bool complete;     /* they are the whole file */
    bool observations; /* as in the options */
    bool headed;       /* the first of them is plainly the header, and the rest are rows */
    size_t array_rows; /* of the array that they were written from, or 0 */
} mis_data_head;

/* What the name of a column says that it holds. The first four are in the order of a sample. */
typedef enum {
    MIS_HEADING_REPLICATE,
    MIS_HEADING_BLOCK,
    MIS_HEADING_N,
    MIS_HEADING_PROPOSAL,
    MIS_HEADING_X,
    MIS_HEADING_TERM,
    MIS_HEADING_ESTIMATE,
    MIS_HEADING_SIGN,
    MIS_HEADING_INDEX,
    MIS_HEADING_STD_ERROR, /* only an option says so */
    MIS_HEADING_OTHER
} mis_heading;

/* What the head shows of one column. */
typedef struct {
    mis_substring name;
    size_t numbers;
    size_t zeros;
    size_t texts;
    size_t missing;
    bool fractional; /* a number in it is not whole */
    bool counts;     /* its numbers are whole and rise by one from row to row */
    double first;
    double least;
    double most;
    mis_heading heading; /* once the columns are being chosen */
} mis_column;

typedef struct {
    mis_dialect dialect;
    mis_substring header; /* empty if there is none */
    bool commented;       /* it is the comment above the table */
    size_t body;          /* the first line of the head that holds data */
    size_t row_count;
    size_t width;
    mis_column *columns;

    mis_data_content content;
    size_t sign_count;  /* the chosen columns end with these, */
    bool has_std_error; /* and then with this */
    size_t chosen_count;
    size_t *chosen;  /* the columns that make a row, in its order */
    bool ragged;     /* the last of them runs on for as long as the line does */
    bool transposed; /* the one line of data holds all the estimates */
} mis_layout;

/* The three steps, in order. The first may drop a line such as "sep=;" from the head. */
mis_status mis_layout_find_dialect(mis_data_head *head, const mis_data_options *options,
                                   mis_dialect *dialect, mis_error *error);
mis_status mis_layout_find_table(mis_arena *arena, const mis_data_head *head, mis_layout *layout,
                                 mis_error *error);
mis_status mis_layout_choose(mis_arena *arena, const mis_data_head *head,
                             const mis_data_options *options, mis_layout *layout, mis_error *error);

/* Parts of the third step. The first gives each column its heading, and the second chooses columns
 * by them; it leaves nothing chosen if the header does not say. The third adds the columns of signs
 * and standard errors, and says what the values are. */
mis_status mis_layout_read_headings(mis_arena *arena, const mis_data_options *options,
                                    mis_layout *layout, mis_error *error);
mis_status mis_layout_choose_named(mis_arena *arena, const mis_data_options *options,
                                   mis_layout *layout, mis_error *error);
mis_status mis_layout_complete(mis_arena *arena, const mis_data_options *options,
                               mis_layout *layout, mis_error *error);

/* Chooses the columns in a list such as "est" or "2-5,7". */
mis_status mis_layout_select(mis_arena *arena, const char *list, mis_layout *layout,
                             mis_error *error);
mis_status mis_layout_add(mis_arena *arena, size_t column, mis_layout *layout, mis_error *error);

void mis_layout_describe(const mis_data_head *head, const mis_layout *layout, mis_buffer *text);

/* A weight counts as a term, and a logarithm as what it is the logarithm of. */
mis_heading mis_heading_of(mis_substring name);
bool mis_heading_is_logarithm(mis_substring name);
bool mis_heading_is_weight(mis_substring name);

/* The name without the number at its end. */
mis_substring mis_heading_stem(mis_substring name);
bool mis_heading_is_scheme(mis_substring name);

/* -1, 0 or 1 by the numbers in two names, taken from left to right. */
int32_t mis_heading_compare(mis_substring a, mis_substring b);

#endif
