#include "reports/format/format.h"
#include "support/suite.h"

#include <jansson.h>
#include <stdlib.h>

static const char *const formats[] = {"text", "csv", "json"};

static const char *const expected[] = {
    "case: a, b\n\n"
    "scheme  variance  reason\n"
    "R1      inf       [1]\n"
    "R2      1e+1000   -\n"
    "R3      0.08      -\n\n"
    "[1] a tail\n",
    "case,scheme,variance,unused,reason\n"
    "\"a, b\",R1,inf,,a tail\n"
    "\"a, b\",R2,1e+1000,,\n"
    "\"a, b\",R3,0.08,,\n",
    "\"seed\": 7, \"results\": [\n"
    "  {\"case\": \"a, b\", \"scheme\": \"R1\", \"variance\": null, "
    "\"unused\": null, \"reason\": \"a tail\"},\n"
    "  {\"case\": \"a, b\", \"scheme\": \"R2\", \"variance\": null, "
    "\"unused\": null, \"reason\": null},\n"
    "  {\"case\": \"a, b\", \"scheme\": \"R3\", \"variance\": 0.08, "
    "\"unused\": null, \"reason\": null}\n]}\n",
};

static mis_rows example(void)
{
    const mis_value values[] = {
        {.status = MIS_INFINITE, .reason = "a tail"},
        {.status = MIS_FINITE, .number = mis_number_from_log(1000 * M_LN10)},
        {.status = MIS_FINITE,
         .number = mis_number_from_double(0.0800000000001),
         .rational = "2/25"},
    };
    mis_rows rows = {0};
    mis_rows_columns(&rows, "case scheme variance unused reason");
    for (size_t k = 0; k < MIS_COUNT(values); k++) {
        mis_rows_text(&rows, "a, b");
        mis_rows_text(&rows, mis_arena_format(&rows.arena, "R%zu", k + 1));
        mis_rows_value(&rows, &values[k]);
        mis_rows_double(&rows, NAN);
        mis_rows_text(&rows, values[k].reason);
    }
    return rows;
}

/* In batches of so many rows. The caller frees the text. */
static char *written(const mis_rows *rows, const char *format, uint64_t seed, size_t batch)
{
    char *text = NULL;
    size_t size = 0;
    mis_writer writer = {format, open_memstream(&text, &size), "memory", .seed = seed};
    const size_t length = mis_rows_length(rows);
    for (size_t first = 0; first <= length; first += batch) {
        const bool last = first + batch > length;
        const mis_rows slice = mis_rows_slice(rows, first, last ? length - first : batch);
        ASSERT_OK(mis_writer_add(&writer, &slice, last, &error));
    }
    mis_writer_clear(&writer);
    fclose(writer.stream);
    return text;
}

START_TEST(each_format_shows_what_a_double_cannot_hold_in_any_batches)
{
    mis_rows rows = example();
    for (size_t batch = 1; batch <= 4; batch++) {
        char *text = written(&rows, formats[_i], 7, batch);
        const char *found = strstr(text, expected[_i]);
        ck_assert_msg(found != NULL && strcmp(found, expected[_i]) == 0 &&
                          (_i == 2 || found == text),
                      "%s", text);
        free(text);
    }
    mis_rows_clear(&rows);
}
END_TEST

START_TEST(a_record_holds_every_kind_of_cell)
{
    mis_rows rows = example();
    mis_rows copy = {0};
    mis_buffer record = {0};
    mis_rows_write(&rows, &record);
    mis_reader reader = mis_reader_open(&record);
    mis_rows_read(&copy, &reader);
    char *text = written(&copy, "csv", 7, 4);
    ck_assert_str_eq(text, expected[1]);
    ck_assert(reader.left == 0 && !reader.failed);
    free(text);
    mis_buffer_clear(&record);
    mis_rows_clear(&copy);
    mis_rows_clear(&rows);
}
END_TEST

START_TEST(jansson_reads_every_seed_whole)
{
    const mis_rows none = {0};
    char *texts[] = {written(&none, "json", INT64_MAX, 1),
                     written(&none, "json", (uint64_t)INT64_MAX + 1, 1)};
    json_t *documents[] = {json_loads(texts[0], 0, NULL), json_loads(texts[1], 0, NULL)};
    ck_assert(json_integer_value(json_object_get(documents[0], "seed")) == INT64_MAX);
    ck_assert_str_eq(json_string_value(json_object_get(documents[1], "seed")),
                     "9223372036854775808");
    for (size_t k = 0; k < 2; k++) {
        json_decref(documents[k]);
        free(texts[k]);
    }
}
END_TEST

START_TEST(a_full_disk_is_an_error)
{
    mis_rows rows = example();
    FILE *stream = fopen("/dev/full", "w");
    mis_writer writer = {formats[_i], stream, .label = "the table"};
    ASSERT_FAILS(mis_writer_add(&writer, &rows, true, &error), MIS_IO, "the table: No space left");
    mis_writer_clear(&writer);
    fclose(stream);
    mis_rows_clear(&rows);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, each_format_shows_what_a_double_cannot_hold_in_any_batches, 0,
                        MIS_COUNT(expected));
    tcase_add_test(tests, a_record_holds_every_kind_of_cell);
    tcase_add_test(tests, jansson_reads_every_seed_whole);
    tcase_add_loop_test(tests, a_full_disk_is_an_error, 0, MIS_COUNT(expected));
}
