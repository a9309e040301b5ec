/* Any bytes as a data file, after one that picks the options. Every row must keep its promises. */
#include "data/datafile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void check_row(const mis_data_options *options, const mis_data_content *content,
                      const mis_data_row *row)
{
    const mis_data_form form = content->form;
    const size_t expected = form == MIS_DATA_ESTIMATES ? 1
                            : form == MIS_DATA_SAMPLES
                                ? content->number_count + content->dimension + 1
                            : options->any_length || row->count == 1 ? row->count
                                                                     : options->term_count;
    if (row->count != expected) {
        abort();
    }
    for (size_t k = 0; k < row->count; k++) {
        const mis_number number = mis_data_row_number(row, k);
        if (number.sign != 0 && !isfinite(number.log_abs) && !content->logarithms) {
            abort();
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const char *const columns[] = {NULL, NULL,       NULL,    NULL,
                                          "2",  "estimate", "3,1-2", "a,2..3"};
    char *copy = size > 1 ? malloc(size - 1) : NULL;
    FILE *stream =
        copy != NULL ? fmemopen(memcpy(copy, bytes + 1, size - 1), size - 1, "rb") : NULL;
    if (stream == NULL) {
        free(copy);
        return 0;
    }
    const mis_data_options options = {.form = (mis_data_form)(bytes[0] & 3),
                                      .any_length = (bytes[0] & 4) != 0,
                                      .term_count = (bytes[0] & 8) != 0 ? 2 : 3,
                                      .dimension = 1,
                                      .columns = columns[bytes[0] >> 4 & 7]};
    mis_error error;
    mis_datafile *file = NULL;
    mis_data_row row;
    if (mis_datafile_open_stream(stream, "fuzz", &options, &file, &error) == MIS_OK) {
        while (mis_datafile_next(file, &row, &error) == MIS_OK && row.count > 0) {
            check_row(&options, mis_datafile_content(file), &row);
        }
    }
    mis_datafile_close(file);
    fclose(stream);
    free(copy);
    return 0;
}
