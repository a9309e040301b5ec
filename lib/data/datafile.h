/* Reading the estimates, terms or samples that another program wrote, one row at a time and in
 * constant memory. docs/data-files.md says what is accepted. */
#ifndef MIS_DATA_DATAFILE_H
#define MIS_DATA_DATAFILE_H

#include "base/error.h"
#include "base/number.h"

#include <stdio.h>

typedef enum {
    MIS_DATA_UNKNOWN = 0,
    MIS_DATA_ESTIMATES, /* a row is one number */
    MIS_DATA_TERMS,     /* a row is one replicate's terms */
    MIS_DATA_SAMPLES /* a row is replicate, block, n, proposal, x1 ... xd, term, or some of them */
} mis_data_form;

typedef struct {
    mis_data_form form;  /* unknown to tell it from the file, which fails if that is ambiguous */
    const char *columns; /* null, or names, numbers from 1 and ranges, such as "est" or "2-5,7" */
    size_t term_count;   /* in one replicate: N times the blocks */
    bool any_length;     /* a row of terms may hold any number of them */
    bool observations;   /* a model's table, which has a header, and may have TRUE and FALSE */
    size_t dimension;    /* 0 for a plain table, whose names say nothing of its values */

    size_t proposal_count;
    bool one_technique;  /* samples need not name their proposal, and terms are all alike */
    bool draws_may_fail; /* a sample may then lack its coordinates */
    bool ratios;     /* the data are estimates, which may be 0/0, unless they are named weights */
    bool logarithms; /* the values are, whatever their columns are called */
    const char *std_error; /* null, or the column that holds standard errors */
} mis_data_options;

/* What a file's rows turned out to hold. */
typedef struct {
    mis_data_form form;
    bool logarithms; /* the estimates or terms are given so, and may be -infinity */
    bool binary;     /* it is an array, and not text */
    bool weights;    /* weights stand in place of the terms */

    /* A sample is some whole numbers, its coordinates, and its term. */
    size_t number_count;
    bool has_replicate; /* as the first of the numbers */
    bool has_proposal;  /* as the last of them */
    size_t dimension;   /* 0 if the points are left out */
} mis_data_content;

/* How a number was written: 1.250 has four digits, of which the last stands for 10^-3. */
typedef struct {
    int32_t digits;
    int32_t last_place;
} mis_written;

/* Every value is finite, but as the options and the content allow. */
typedef struct {
    size_t line;                /* in the file, from 1 */
    size_t count;               /* 0 at the end of the file */
    const double *values;       /* rounded to 0 or an infinity beyond the range of a double */
    const mis_number *wide;     /* null, or the same values if one of them is beyond that range */
    const mis_written *written; /* null unless the file is text */
    const double *signs;        /* null, or -1, 0 or 1 for each logarithm */
    size_t std_error;           /* 0, or its index, which is beyond the count */
} mis_data_row;

typedef struct mis_datafile mis_datafile;

/* "-" is standard input. The file is text or NumPy's .npy. It reads ahead to find the layout, and
 * fails if there is no data. */
mis_status mis_datafile_open(const char *path, const mis_data_options *options,
                             mis_datafile **result, mis_error *error);

/* The same from a stream, which the caller closes afterwards. `label` stands for it in messages. */
mis_status mis_datafile_open_stream(FILE *stream, const char *label,
                                    const mis_data_options *options, mis_datafile **result,
                                    mis_error *error);
/* A table of numbers in memory, row after row. It must outlive the reader. */
typedef struct {
    const double *values;
    size_t row_count;
    size_t column_count;
    const char *const *names; /* of the columns, or null */
} mis_data_array;

/* Reads it as the same table would be read from text. A row's line is its number. */
mis_status mis_datafile_open_array(const mis_data_array *array, const mis_data_options *options,
                                   mis_datafile **result, mis_error *error);

void mis_datafile_close(mis_datafile *file);

/* The row lasts until the next call. A message names the file, the line, the row and the cell. */
mis_status mis_datafile_next(mis_datafile *file, mis_data_row *row, mis_error *error);

mis_number mis_data_row_number(const mis_data_row *row, size_t index);

const mis_data_content *mis_datafile_content(const mis_datafile *file);
mis_data_form mis_datafile_form(const mis_datafile *file);

/* The path, or "standard input". */
const char *mis_datafile_label(const mis_datafile *file);

/* How the file was understood, to be shown to the user: "estimates from column 2 (est), from line
 * 4, with decimal commas". */
const char *mis_datafile_summary(const mis_datafile *file);

/* "estimates", "terms" or "samples". */
const char *mis_data_form_name(mis_data_form form);

#endif
