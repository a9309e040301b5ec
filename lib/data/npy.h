/* NumPy's .npy format (numpy.lib.format, versions 1 to 3), read as a table, some rows at a time. */
#ifndef MIS_DATA_NPY_H
#define MIS_DATA_NPY_H

#include "base/arena.h"
#include "data/datafile.h"

#define MIS_NPY_MAGIC "\x93NUMPY"

enum {
    MIS_NPY_AXES = 8
};

typedef struct {
    char kind; /* 'f', 'i', 'u' or 'b' */
    bool big_endian;
    size_t size;
    size_t offset; /* in a record */
} mis_npy_field;

/* An element of the array is a record, which has one field unless the array is structured. */
typedef struct {
    size_t field_count;
    mis_npy_field *fields;
    mis_texts names; /* empty unless it is structured */
    size_t record_size;
    bool fortran_order;
    size_t axis_count;
    size_t shape[MIS_NPY_AXES];
} mis_npy_header;

/* Reads the header, which follows the magic string. */
mis_status mis_npy_read_header(mis_arena *arena, FILE *stream, mis_npy_header *header,
                               mis_error *error);

typedef struct mis_npy mis_npy;

/* The stream stands after the magic string. The first axis counts the rows, and the others are
 * flattened into columns; but a last axis of the length `record_width`, if that is not 0, holds
 * rows by itself. The reader lives in the arena, and must be closed even after a failure. */
mis_status mis_npy_open(mis_arena *arena, FILE *stream, size_t record_width, mis_npy **result,
                        mis_error *error);
void mis_npy_close(mis_npy *npy);

size_t mis_npy_row_count(const mis_npy *npy);

/* The next rows, which last until the next call. There must be some left. */
mis_status mis_npy_next(mis_npy *npy, mis_data_array *rows, mis_error *error);

#endif
