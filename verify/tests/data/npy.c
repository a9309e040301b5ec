/* Arrays as NumPy saves them, written out byte by byte. */
#include "data/datafile.h"

#include "base/arena.h"
#include "support/shell.h"
#include "support/suite.h"

#include <stdlib.h>

static const mis_data_options options = {.term_count = 6, .dimension = 1, .proposal_count = 2};

static void put(FILE *file, double x, const char *type)
{
    const float narrow = (float)x;
    const int64_t whole = (int64_t)x;
    const size_t size = (size_t)(type[2] - '0');
    uint8_t bytes[8];
    if (type[1] == 'i') {
        memcpy(bytes, &whole, size);
    } else if (size == sizeof narrow) {
        memcpy(bytes, &narrow, size);
    } else {
        memcpy(bytes, &x, size);
    }
    for (size_t k = 0; k < size; k++) {
        fputc(bytes[type[0] == '>' ? size - 1 - k : k], file);
    }
}

static FILE *start(const char *descr, bool fortran, const char *shape)
{
    char header[256];
    const int length =
        snprintf(header, sizeof header, "{'descr': %s, 'fortran_order': %s, 'shape': %s, }\n",
                 descr, fortran ? "True" : "False", shape);
    FILE *file = fopen("data.npy", "wb");
    ck_assert_ptr_nonnull(file);
    fprintf(file, "\x93NUMPY\x01%c%c%c%s", 0, length, 0, header);
    return file;
}

/* Element (r, i, j) of an array of the shape (rows, 2, 3). Single precision holds it exactly. */
static double element(size_t row, size_t i, size_t j)
{
    return (double)(row % 1009) * 8 - 3 * (double)i - (double)j;
}

enum {
    ROWS = 25000 /* more than one block of the reader */
};

static void write_terms(const char *type, bool fortran, size_t count)
{
    char descr[16];
    snprintf(descr, sizeof descr, "'%s'", type);
    FILE *file = start(descr, fortran, "(25000, 2, 3)");
    for (size_t k = 0; k < count; k++) {
        put(file,
            fortran ? element(k % ROWS, k / ROWS % 2, k / ROWS / 2)
                    : element(k / 6, k / 3 % 2, k % 3),
            type);
    }
    fclose(file);
}

static mis_status read_terms(FILE *stream, mis_error *error)
{
    mis_data_options of_terms = options;
    of_terms.form = MIS_DATA_TERMS;
    mis_datafile *file = NULL;
    MIS_TRY(mis_datafile_open_stream(stream, "data.npy", &of_terms, &file, error));
    mis_data_row row;
    mis_status status = MIS_OK;
    size_t right = 0;
    while ((status = mis_datafile_next(file, &row, error)) == MIS_OK && row.count > 0) {
        for (size_t k = 0; k < row.count; k++) {
            right += row.values[k] == element(row.line - 1, k / 3, k % 3);
        }
    }
    mis_datafile_close(file);
    ck_assert(status != MIS_OK || right == (size_t)6 * ROWS);
    return status;
}

static mis_status read_from(bool piped, mis_error *error)
{
    FILE *stream =
        piped ? popen("cat data.npy", "r") : fopen("data.npy", "rb"); /* NOLINT(cert-env33-c) */
    const mis_status status = read_terms(stream, error);
    if (piped) {
        pclose(stream);
    } else {
        fclose(stream);
    }
    return status;
}

START_TEST(every_type_and_order_gives_the_same_rows)
{
    static const char *const types[] = {"<f8", ">f8", "<f4", ">f4", "<i2", ">i8"};
    write_terms(types[_i / 2], _i % 2 == 1, (size_t)6 * ROWS);
    ASSERT_OK(read_from(false, &error));
    ASSERT_OK(read_from(true, &error));
}
END_TEST

START_TEST(a_file_of_the_wrong_length_is_refused)
{
    write_terms("<f8", _i % 2 == 1, (size_t)6 * ROWS - 1);
    ASSERT_FAILS(read_from(_i >= 2, &error), MIS_INVALID,
                 "cut off: its header promises 25000 rows");
    write_terms("<f8", _i % 2 == 1, (size_t)6 * ROWS + 1);
    ASSERT_FAILS(read_from(_i >= 2, &error), MIS_INVALID, "more bytes follow");
}
END_TEST

static const char *const faulty[][3] = {
    {"'|O'", "(3,)", "Python objects"},
    {"[('x', '<f8'), ('term', '|O')]", "(3,)", "Python objects"},
    {"'<c16'", "(3,)", "complex numbers"},
    {"'<U5'", "(3,)", "text"},
    {"'<f2'", "(3,)", "half precision"},
    {"'<f8'", "(0, 6)", "empty"},
    {"'<f8'", "(3, 6", "damaged"},
    {"'<f8'", "(999999999999999, 999999)", "impossible shape"},
};

START_TEST(what_is_no_table_of_numbers_is_refused)
{
    fclose(start(faulty[_i][0], false, faulty[_i][1]));
    ASSERT_FAILS(read_from(false, &error), MIS_INVALID, faulty[_i][2]);
}
END_TEST

START_TEST(records_give_their_names)
{
    FILE *stream =
        start("[('log_weight', '<f4'), ('', '|V4'), ('x', '>f8', (1,)), ('proposal', '<i4')]",
              false, "(1,)");
    put(stream, -INFINITY, "<f4");
    put(stream, 7, "<f4");
    put(stream, 0.25, ">f8");
    put(stream, 2, "<i4");
    fclose(stream);
    mis_datafile *file = NULL;
    mis_data_row row;
    ASSERT_OK(mis_datafile_open("data.npy", &options, &file, &error));
    ASSERT_OK(mis_datafile_next(file, &row, &error));
    const mis_data_content *content = mis_datafile_content(file);
    ck_assert(content->form == MIS_DATA_SAMPLES && content->weights && content->logarithms);
    ck_assert(row.count == 3 && row.values[0] == 2 && row.values[1] == 0.25 &&
              row.values[2] == -INFINITY);
    mis_datafile_close(file);
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_loop_test(tests, every_type_and_order_gives_the_same_rows, 0, 12);
    tcase_add_loop_test(tests, a_file_of_the_wrong_length_is_refused, 0, 4);
    tcase_add_loop_test(tests, what_is_no_table_of_numbers_is_refused, 0, MIS_COUNT(faulty));
    tcase_add_test(tests, records_give_their_names);
}
