#include "support/released.h"

#include "support/shell.h"
#include "support/suite.h"

#include "base/arena.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

static size_t find_entry(const char *list, size_t index, mis_test_entry *entry)
{
    char line[1024];
    snprintf(line, sizeof line, "%s/%s", MIS_TEST_RELEASE, list);
    FILE *stream = fopen(line, "r");
    size_t count = 0;
    while (stream != NULL && count <= index && fgets(line, sizeof line, stream) != NULL) {
        count += line[0] != '#' && sscanf(line, "%63s %15s %511[^\n]", entry->name, entry->outcome,
                                          entry->command) == 3;
    }
    if (stream == NULL || fclose(stream) != 0) {
        abort(); /* the suite is still being made, so Check cannot be told */
    }
    return count;
}

size_t mis_test_entry_count(const char *list)
{
    mis_test_entry last;
    return find_entry(list, SIZE_MAX, &last);
}

mis_test_entry mis_test_entry_at(const char *list, size_t index)
{
    mis_test_entry entry;
    ck_assert_uint_eq(find_entry(list, index, &entry), index + 1);
    return entry;
}

void mis_test_enter_release(void)
{
    setenv("MISLAB_KERNEL", "portable", 1);
    ck_assert_int_eq(mis_test_shell("cp '" MIS_TEST_RELEASE "'/inputs/* .").code, 0);
}

/* A sampled value may move with the last digits of Z. The oracle's may move within its error, which
 * is at most 1e-8 in these cases, and what is planned from them moves more. Where a search ends
 * depends on every rounding, so only its verdict is held. */
static double tolerance_of(const char *field)
{
    static const struct {
        const char *fields;
        double tolerance;
    } classes[] = {
        {" I log10_variance bias mse expected observed ratio log10_ratio ", 1e-7},
        {" kurtosis std_error detectable ", 1e-5},
        {" lhs rhs evaluations rel_error ", INFINITY},
    };
    char word[64];
    snprintf(word, sizeof word, " %s ", field);
    for (size_t k = 0; k < MIS_COUNT(classes); k++) {
        if (strstr(classes[k].fields, word) != NULL) {
            return classes[k].tolerance;
        }
    }
    return 1e-9;
}

/* Long doubles hold the values that are printed beyond a double's range. */
static bool is_same(const char *released, const char *now, double tolerance)
{
    static const long double rounded_zero = 1e-13L;
    char *released_end = NULL;
    char *now_end = NULL;
    const long double a = strtold(released, &released_end);
    const long double b = strtold(now, &now_end);
    const bool numbers =
        released_end != released && *released_end == '\0' && now_end != now && *now_end == '\0';
    return strcmp(released, now) == 0 ||
           (numbers && isfinite(a) &&
            (isinf(tolerance) || fabsl(a - b) <= tolerance * fabsl(a) + rounded_zero));
}

/* Both formats of rows become an array of objects whose values are text. */
static json_t *rows_of_json(const char *text)
{
    json_t *whole = json_loads(text, 0, NULL);
    ck_assert_msg(whole != NULL, "not JSON: %.900s", text);
    json_t *rows = json_incref(json_object_get(whole, "results"));
    json_object_del(whole, "results");
    json_object_set_new(whole, "version", json_string(""));
    json_array_append_new(rows, whole);
    for (size_t k = 0; k < json_array_size(rows); k++) {
        const char *field = NULL;
        json_t *value = NULL;
        json_object_foreach(json_array_get(rows, k), field, value)
        {
            char *cell = json_dumps(value, JSON_ENCODE_ANY);
            json_object_set_new(json_array_get(rows, k), field, json_string(cell));
            free(cell);
        }
    }
    return rows;
}

static json_t *take_csv_line(const char **text)
{
    json_t *cells = json_array();
    const char *start = *text;
    for (bool quoted = false, more = true; more; ++*text) {
        const char c = **text;
        ck_assert_msg(c != '\0', "a line of CSV has no end: %.200s", start);
        quoted = quoted != (c == '"');
        if (!quoted && (c == ',' || c == '\n')) {
            json_array_append_new(cells, json_stringn(start, (size_t)(*text - start)));
            start = *text + 1;
            more = c == ',';
        }
    }
    return cells;
}

static json_t *rows_of_csv(const char *text)
{
    json_t *rows = json_array();
    json_t *header = take_csv_line(&text);
    while (*text != '\0') {
        json_t *cells = take_csv_line(&text);
        json_t *row = json_object();
        ck_assert_uint_eq(json_array_size(cells), json_array_size(header));
        for (size_t k = 0; k < json_array_size(cells); k++) {
            json_object_set(row, json_string_value(json_array_get(header, k)),
                            json_array_get(cells, k));
        }
        json_array_append_new(rows, row);
        json_decref(cells);
    }
    json_decref(header);
    return rows;
}

static double stated_error(const json_t *row)
{
    const char *text = json_string_value(json_object_get(row, "rel_error"));
    return text != NULL ? strtod(text, NULL) : 0;
}

static void assert_row_kept(const char *name, size_t index, json_t *released, json_t *now)
{
    static const double printing_error = 1e-11; /* 12 digits, beyond a double's range */
    const double errors = stated_error(released) + stated_error(now);
    const bool searched = json_object_get(released, "starts") != NULL;
    ck_assert_msg(stated_error(now) <= (stated_error(released) > 0 ? 1e-6 : 0),
                  "%s, row %zu: rel_error has grown to %g", name, index + 1, stated_error(now));
    void *place = json_object_iter(now);
    const char *field = NULL;
    json_t *value = NULL;
    json_object_foreach(released, field, value)
    {
        ck_assert_msg(place != NULL && strcmp(json_object_iter_key(place), field) == 0,
                      "%s: the field %s is not in its place", name, field);
        const char *before = json_string_value(value);
        const char *after = json_string_value(json_object_iter_value(place));
        double tolerance = tolerance_of(field);
        if (errors > 0 && strcmp(field, "variance") == 0) {
            tolerance = errors + printing_error;
        } else if (searched && strcmp(field, "ratio") == 0) {
            tolerance = INFINITY;
        }
        ck_assert_msg(strcmp(field, "reason") == 0 || is_same(before, after, tolerance),
                      "%s, row %zu: %s was %s, and is %s", name, index + 1, field, before, after);
        place = json_object_iter_next(now, place);
    }
}

static void assert_rows_kept(const char *name, json_t *released, json_t *now)
{
    ck_assert_msg(
        json_array_size(released) > 0 && json_array_size(released) == json_array_size(now),
        "%s had %zu rows, and has %zu", name, json_array_size(released), json_array_size(now));
    for (size_t k = 0; k < json_array_size(released); k++) {
        assert_row_kept(name, k, json_array_get(released, k), json_array_get(now, k));
    }
    json_decref(released);
    json_decref(now);
}

static bool take_word(const char **text, char word[256])
{
    int length = 0;
    const bool found = sscanf(*text, "%255s%n", word, &length) == 1;
    *text += length;
    return found;
}

/* Text is for people. Its words must all be there in order, but for the notes below a table. */
static void assert_words_kept(const char *name, const char *released, const char *now)
{
    const char *notes = strstr(released, "\n[1] ");
    const double tolerance = strstr(released, " starts ") != NULL ? INFINITY : 1e-4;
    char wanted[256];
    while (take_word(&released, wanted) && (notes == NULL || released <= notes)) {
        char word[256];
        bool found = wanted[0] == '[' && wanted[strlen(wanted) - 1] == ']';
        while (!found && take_word(&now, word)) {
            found = is_same(wanted, word, tolerance);
        }
        ck_assert_msg(found, "%s has lost \"%s\", before: %.200s", name, wanted, released);
    }
}

void mis_test_assert_kept(const char *name, const char *released, const char *now)
{
    const char *format = strrchr(name, '.');
    if (strcmp(format, ".json") == 0) {
        assert_rows_kept(name, rows_of_json(released), rows_of_json(now));
    } else if (strcmp(format, ".csv") == 0) {
        assert_rows_kept(name, rows_of_csv(released), rows_of_csv(now));
    } else {
        assert_words_kept(name, released, now);
    }
}
