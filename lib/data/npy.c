/* The numbers of a .npy file. Its header is read in npy_header.c. */
#include "data/npy.h"

#include "base/context.h"
#include "data/layout.h"

#include <errno.h>
#include <string.h>

enum {
    BLOCK_CELLS = 1 << 17,
    LEAST_BLOCK_ROWS = 10 /* the layout is found from the first block */
};

static const double most_bytes = 0x1p60;

struct mis_npy {
    mis_npy_header header;
    FILE *stream;
    FILE *copy;  /* of a pipe, whose columns could not otherwise be read side by side */
    off_t start; /* of the numbers */
    size_t row_count;
    size_t row_records;
    size_t rows_read;
    size_t block_rows;
    uint8_t *bytes;
    double *values;
};

static double value_of(const mis_npy_field *field, const uint8_t *record)
{
    const uint8_t *bytes = record + field->offset;
    const bool negative =
        field->kind == 'i' && bytes[field->big_endian ? 0 : field->size - 1] >= 128;
    uint64_t bits = negative ? UINT64_MAX : 0;
    for (size_t k = 0; k < field->size; k++) {
        bits = bits << 8 | bytes[field->big_endian ? k : field->size - 1 - k];
    }
    if (field->kind != 'f') {
        return negative ? -(double)(0 - bits) : (double)bits;
    }
    if (field->size == sizeof(double)) {
        double value = 0;
        memcpy(&value, &bits, sizeof value);
        return value;
    }
    const uint32_t narrow = (uint32_t)bits;
    float value = 0;
    memcpy(&value, &narrow, sizeof value);
    return value;
}

static mis_status refuse_cut(const mis_npy *self, size_t held, mis_error *error)
{
    const size_t size = self->row_count * self->row_records * self->header.record_size;
    return MIS_FAIL(
        error, MIS_INVALID,
        "it is cut off: its header promises %zu rows, in %zu bytes, and it has only %zu",
        self->row_count, size, held);
}

static mis_status refuse_surplus(mis_error *error)
{
    return MIS_FAIL(error, MIS_INVALID,
                    "more bytes follow its array, as when several are saved to one file; join "
                    "them into one");
}

static mis_status refuse_stream(mis_error *error)
{
    return MIS_FAIL(error, MIS_IO, "cannot be read: %s", strerror(errno));
}

static mis_status copy_pipe(mis_npy *self, mis_error *error)
{
    self->copy = tmpfile();
    uint8_t piece[BUFSIZ];
    bool copied = self->copy != NULL;
    for (size_t size = sizeof piece; copied && size == sizeof piece;) {
        MIS_TRY(mis_cancel_check(error));
        size = fread(piece, 1, sizeof piece, self->stream);
        copied = fwrite(piece, 1, size, self->copy) == size;
    }
    if (!copied || ferror(self->stream) || fflush(self->copy) != 0) {
        return MIS_FAIL(error, MIS_IO, "cannot be copied to a temporary file: %s", strerror(errno));
    }
    self->stream = self->copy;
    self->start = 0;
    return MIS_OK;
}

/* A file is measured at once, and a pipe as it is read. */
static mis_status measure(mis_npy *self, mis_error *error)
{
    self->start = ftello(self->stream);
    if (self->start < 0 && !self->header.fortran_order) {
        return MIS_OK;
    }
    MIS_TRY(self->start < 0 ? copy_pipe(self, error) : MIS_OK);
    const off_t end = fseeko(self->stream, 0, SEEK_END) == 0 ? ftello(self->stream) : -1;
    if (end < self->start || fseeko(self->stream, self->start, SEEK_SET) != 0) {
        return refuse_stream(error);
    }
    const size_t held = (size_t)(end - self->start);
    const size_t size = self->row_count * self->row_records * self->header.record_size;
    return held < size   ? refuse_cut(self, held, error)
           : held > size ? refuse_surplus(error)
                         : MIS_OK;
}

static mis_status find_shape(mis_npy *self, size_t record_width, mis_error *error)
{
    mis_npy_header *header = &self->header;
    double rows = header->axis_count > 0 ? (double)header->shape[0] : 1;
    double records = 1;
    for (size_t axis = 1; axis < header->axis_count; axis++) {
        records *= (double)header->shape[axis];
    }
    header->fortran_order &= records > 1;
    const size_t last = header->axis_count > 2 ? header->shape[header->axis_count - 1] : 0;
    const size_t width = header->names.count > 0 ? 1 : last == record_width ? last : 0;
    if (width > 0 && !header->fortran_order) {
        rows *= records / (double)width;
        records = (double)width;
    } else if (header->names.count > 0) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "its records are in Fortran's order; flatten them");
    }
    if (rows == 0 || records == 0) {
        return MIS_FAIL(error, MIS_INVALID, "there is no data: the array is empty");
    }
    if (records > MIS_DATA_COLUMNS) {
        return MIS_FAIL(error, MIS_LIMIT,
                        "its %.0f rows have more columns than the limit of %d; is it transposed?",
                        rows, MIS_DATA_COLUMNS);
    }
    if (rows * records * (double)header->record_size > most_bytes) {
        return MIS_FAIL(error, MIS_INVALID, "its .npy header gives an impossible shape");
    }
    self->row_count = (size_t)rows;
    self->row_records = (size_t)records;
    return MIS_OK;
}

mis_status mis_npy_open(mis_arena *arena, FILE *stream, size_t record_width, mis_npy **result,
                        mis_error *error)
{
    mis_npy *self = *result = MIS_NEW(arena, mis_npy, 1);
    if (self == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    self->stream = stream;
    MIS_TRY(mis_npy_read_header(arena, stream, &self->header, error));
    MIS_TRY(find_shape(self, record_width, error));
    MIS_TRY(measure(self, error));
    const size_t row_bytes = self->row_records * self->header.record_size;
    const size_t width = self->row_records * self->header.field_count;
    const size_t cells = width > row_bytes / sizeof(double) ? width : row_bytes / sizeof(double);
    self->block_rows = mis_min(self->row_count, LEAST_BLOCK_ROWS + BLOCK_CELLS / cells);
    self->bytes = MIS_NEW(arena, uint8_t, self->block_rows * row_bytes);
    self->values = MIS_NEW(arena, double, self->block_rows *width);
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

void mis_npy_close(mis_npy *npy)
{
    if (npy != NULL && npy->copy != NULL) {
        fclose(npy->copy);
    }
}

size_t mis_npy_row_count(const mis_npy *npy)
{
    return npy->row_count;
}

static mis_status read_rows(mis_npy *self, size_t count, mis_error *error)
{
    const mis_npy_header *header = &self->header;
    const size_t row_bytes = self->row_records * header->record_size;
    const size_t size = fread(self->bytes, 1, count * row_bytes, self->stream);
    if (size < count * row_bytes) {
        return ferror(self->stream) ? refuse_stream(error)
                                    : refuse_cut(self, self->rows_read * row_bytes + size, error);
    }
    double *value = self->values;
    for (size_t at = 0; at < size; at += header->record_size) {
        for (size_t k = 0; k < header->field_count; k++) {
            *value++ = value_of(&header->fields[k], self->bytes + at);
        }
    }
    return self->rows_read + count == self->row_count && getc(self->stream) != EOF
               ? refuse_surplus(error)
               : MIS_OK;
}

/* In Fortran's order the first of the columns' axes runs fastest, and in a row the last does. */
static size_t stored_column(const mis_npy_header *header, size_t column)
{
    size_t stored = 0;
    for (size_t axis = header->axis_count; axis-- > 1; column /= header->shape[axis]) {
        stored = stored * header->shape[axis] + column % header->shape[axis];
    }
    return stored;
}

static mis_status read_columns(mis_npy *self, size_t count, mis_error *error)
{
    const size_t size = self->header.record_size;
    for (size_t column = 0; column < self->row_records; column++) {
        const size_t first =
            stored_column(&self->header, column) * self->row_count + self->rows_read;
        if (fseeko(self->stream, self->start + (off_t)(first * size), SEEK_SET) != 0 ||
            fread(self->bytes, size, count, self->stream) != count) {
            return refuse_stream(error);
        }
        for (size_t row = 0; row < count; row++) {
            self->values[row * self->row_records + column] =
                value_of(self->header.fields, self->bytes + row * size);
        }
    }
    return MIS_OK;
}

mis_status mis_npy_next(mis_npy *npy, mis_data_array *rows, mis_error *error)
{
    const size_t count = mis_min(npy->block_rows, npy->row_count - npy->rows_read);
    MIS_TRY(npy->header.fortran_order ? read_columns(npy, count, error)
                                      : read_rows(npy, count, error));
    npy->rows_read += count;
    *rows = (mis_data_array){npy->values, count, npy->row_records * npy->header.field_count,
                             npy->header.names.items};
    return MIS_OK;
}
