/* The key `data`: named tables, from files or from the case itself. */
#include "base/hash.h"
#include "data/reader.h"
#include "problem/source.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

enum {
    MOST_ROWS = 1000000,
    MOST_COLUMNS = 10000, /* in a file */
    MOST_CELLS = 20000000 /* in the columns that are read */
};

static bool has_word(const char *text, const char *word)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
    const size_t length = strlen(word);
    for (const char *at = text; *at != '\0'; at++) {
        if (strncasecmp(at, word, length) == 0 && strspn(at + length, letters) == 0 &&
            (at == text || strspn(at - 1, letters) == 0)) {
            return true;
        }
    }
    return false;
}

static bool names(const mis_yaml *node, const char *word)
{
    const bool mapping = node->kind == MIS_YAML_MAPPING;
    bool found = has_word(node->text, word);
    for (size_t k = mapping; k < node->count && !found; k += 1U + mapping) {
        found = names(node->items[k], word);
    }
    return found;
}

/* Only such a column is read, so the others may hold text and gaps. */
static bool is_wanted(const mis_case *source, const char *column)
{
    bool wanted = false;
    for (size_t k = MIS_KEY_DEFINE; k < MIS_KEY_COUNT && mis_case_is_identifier(column); k++) {
        wanted = wanted || (source->nodes[k] != NULL && names(source->nodes[k], column));
    }
    return wanted;
}

static mis_status open_columns(const char *path, const char *list, size_t count,
                               mis_datafile **file, mis_error *error)
{
    const mis_data_options options = {
        .form = MIS_DATA_TERMS, .columns = list, .term_count = count, .observations = true};
    return mis_datafile_open(path, &options, file, error);
}

/* What is to be read of a file. */
typedef struct {
    mis_named_column *columns;
    size_t count;
    size_t *chosen;
    const char *list; /* of their numbers */
} selection;

/* If the case names no column, one is read all the same, so that the rows can be counted. */
static mis_status choose_columns(mis_case *source, const mis_layout *layout, mis_named_table *table,
                                 selection *wanted, mis_error *error)
{
    mis_arena *arena = &source->arena;
    if (layout->width > MOST_COLUMNS) {
        return MIS_FAIL(error, MIS_LIMIT, "%s: there are more columns than the limit of %d",
                        table->file, MOST_COLUMNS);
    }
    if (layout->header.length == 0) {
        return MIS_FAIL(error, MIS_INVALID,
                        "%s:1: a table needs a header with a name for each column, and no column "
                        "may be empty; the rows have %zu cells",
                        table->file, layout->width);
    }
    *wanted = (selection){.columns = MIS_NEW(arena, mis_named_column, layout->width),
                          .chosen = MIS_NEW(arena, size_t, layout->width)};
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    size_t fullest = 0;
    for (size_t k = 0; k < layout->width; k++) {
        const mis_substring name = layout->columns[k].name;
        wanted->columns[k].name =
            name.length > 0 ? mis_arena_format(arena, "%s", mis_substring_excerpt(name).text) : "";
        wanted->chosen[wanted->count] = k;
        wanted->count += is_wanted(source, wanted->columns[k].name);
        fullest = layout->columns[k].numbers > layout->columns[fullest].numbers ? k : fullest;
    }
    if (wanted->count == 0) {
        wanted->chosen[wanted->count++] = fullest;
    }
    mis_buffer list = {0};
    for (size_t k = 0; k < wanted->count; k++) {
        mis_buffer_format(&list, "%s%zu", k > 0 ? "," : "", wanted->chosen[k] + 1);
    }
    wanted->list = mis_arena_take(arena, &list);
    table->column_count = layout->width;
    table->columns = wanted->columns;
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static mis_status read_rows(mis_datafile *file, mis_buffer *cells, mis_buffer *lines,
                            mis_error *error)
{
    for (size_t count = 1;; count++) {
        mis_data_row row;
        MIS_TRY(mis_datafile_next(file, &row, error));
        if (row.count == 0) {
            return cells->failed || lines->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
        }
        if (count > MOST_ROWS || count * row.count > MOST_CELLS) {
            return MIS_FAIL(error, MIS_LIMIT,
                            "%s:%zu: the table is beyond the limit of %d rows or %d numbers",
                            mis_datafile_label(file), row.line, MOST_ROWS, MOST_CELLS);
        }
        if (row.wide != NULL) {
            return MIS_FAIL(error, MIS_INVALID, "%s:%zu: a number is beyond the range of a double",
                            mis_datafile_label(file), row.line);
        }
        const uint32_t line = (uint32_t)row.line;
        mis_buffer_append(cells, row.values, row.count * sizeof *row.values);
        mis_buffer_append(lines, &line, sizeof line);
    }
}

static mis_status keep_rows(mis_arena *arena, const mis_buffer *cells, const mis_buffer *lines,
                            const selection *wanted, mis_named_table *table, mis_error *error)
{
    table->row_count = lines->size / sizeof(uint32_t);
    uint32_t *kept = MIS_NEW(arena, uint32_t, table->row_count);
    double *values = MIS_NEW(arena, double, table->row_count * wanted->count);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    if (table->row_count == 0) {
        return MIS_FAIL(error, MIS_INVALID, "%s: the table has no rows", table->file);
    }
    table->lines = memcpy(kept, lines->bytes, lines->size);
    for (size_t k = 0; k < wanted->count; k++) {
        double *column = values + k * table->row_count;
        for (size_t row = 0; row < table->row_count; row++) {
            memcpy(&column[row], cells->bytes + (row * wanted->count + k) * sizeof *column,
                   sizeof *column);
        }
        wanted->columns[wanted->chosen[k]].values = column;
    }
    return MIS_OK;
}

/* The file is opened twice: for its header, and then for the columns that the case names. */
static mis_status read_file(mis_case *source, mis_named_table *table, mis_error *error)
{
    struct stat found;
    if (stat(table->file, &found) == 0 && !S_ISREG(found.st_mode)) {
        return MIS_FAIL(error, MIS_INVALID, "%s: a table must be an ordinary file", table->file);
    }
    mis_datafile *file = NULL;
    selection wanted = {0};
    MIS_TRY(open_columns(table->file, "1", 1, &file, error));
    mis_status status = choose_columns(source, &file->layout, table, &wanted, error);
    mis_datafile_close(file);
    MIS_TRY(status);
    MIS_TRY(open_columns(table->file, wanted.list, wanted.count, &file, error));
    mis_buffer cells = {0};
    mis_buffer lines = {0};
    status = read_rows(file, &cells, &lines, error);
    mis_datafile_close(file);
    if (status == MIS_OK) {
        status = keep_rows(&source->arena, &cells, &lines, &wanted, table, error);
    }
    mis_buffer_clear(&cells);
    mis_buffer_clear(&lines);
    return status;
}

/* Relative to the case's folder. The prefix keeps "-" from meaning standard input. */
static const char *path_of(mis_case *source, const char *given)
{
    const char *slash = strrchr(source->path, '/');
    const int folder = given[0] != '/' && slash != NULL ? (int)(slash + 1 - source->path) : 0;
    return mis_arena_format(&source->arena, "%.*s%s%s", folder, source->path,
                            strcmp(given, "-") == 0 ? "./" : "", given);
}

static mis_status read_cell(const mis_yaml *cell, double *value, mis_error *error)
{
    if (cell->kind != MIS_YAML_SCALAR || cell->text[0] == '\0' || mis_yaml_is_null(cell)) {
        return MIS_FAIL_AT(cell, error, MIS_INVALID, "this cell of the table is %s",
                           cell->kind != MIS_YAML_SCALAR ? "not one number" : "empty");
    }
    const mis_numeral numeral =
        mis_numeral_read_cell((mis_substring){cell->text, strlen(cell->text)}, '.', true);
    *value = numeral.value;
    if (numeral.kind == MIS_NUMERAL_TEXT) {
        MIS_TRY(mis_formula_read_double(cell->text, cell->origin, NULL, value, error));
    }
    if (numeral.kind == MIS_NUMERAL_MISSING || numeral.wide || !isfinite(*value)) {
        return MIS_FAIL_AT(cell, error, MIS_INVALID,
                           "'%.60s' is not a finite number that a double holds", cell->text);
    }
    return MIS_OK;
}

static mis_status read_inline(mis_case *source, const mis_yaml *mapping, mis_named_table *table,
                              mis_error *error)
{
    mis_arena *arena = &source->arena;
    table->column_count = mapping->count / 2;
    table->row_count = mapping->items[1]->count;
    mis_named_column *columns = MIS_NEW(arena, mis_named_column, table->column_count);
    uint32_t *lines = MIS_NEW(arena, uint32_t, table->row_count);
    table->columns = columns;
    table->lines = lines;
    for (size_t k = 0; k < table->column_count; k++) {
        const char *name = mapping->items[2 * k]->text;
        const mis_yaml *list = mapping->items[2 * k + 1];
        if (list->kind != MIS_YAML_LIST || list->count == 0) {
            return MIS_FAIL_AT(list, error, MIS_INVALID,
                               "the column '%.60s' must be a list of numbers, such as [0.1, 0.4]",
                               name);
        }
        MIS_TRY(mis_case_check_commas(list, error));
        if (list->count != table->row_count) {
            return MIS_FAIL_AT(list, error, MIS_INVALID,
                               "the column '%.60s' has %zu rows, but '%.60s' has %zu", name,
                               list->count, mapping->items[0]->text, table->row_count);
        }
        double *values = MIS_NEW(arena, double, table->row_count);
        if (arena->failed) {
            return MIS_FAIL_MEMORY(error);
        }
        columns[k] = (mis_named_column){name, is_wanted(source, name) ? values : NULL};
        for (size_t row = 0; row < table->row_count; row++) {
            lines[row] = (uint32_t)list->items[row]->origin.line;
            MIS_TRY(columns[k].values != NULL ? read_cell(list->items[row], &values[row], error)
                                              : MIS_OK);
        }
    }
    return MIS_OK;
}

/* Of the numbers that were read, and not of how the file spells them or orders its columns. */
static uint64_t digest(const mis_named_table *table)
{
    uint64_t total = table->row_count;
    for (size_t k = 0; k < table->column_count; k++) {
        const mis_named_column *column = &table->columns[k];
        uint64_t key = mis_hash_text(0, column->name);
        for (size_t row = 0; column->values != NULL && row < table->row_count; row++) {
            key = mis_hash_double(key, column->values[row]);
        }
        total += column->values != NULL ? key : 0;
    }
    return mis_hash_integer(mis_hash_text(0, table->name), total);
}

/* A definition is written out before any column is looked for, so it would hide one in silence. */
static mis_status check_names(const mis_case *source, const mis_named_table *table,
                              mis_error *error)
{
    const mis_yaml *defined = source->nodes[MIS_KEY_DEFINE];
    for (size_t j = 0; defined != NULL && defined->kind == MIS_YAML_MAPPING && j < defined->count;
         j += 2) {
        const mis_yaml *key = defined->items[j];
        bool taken = strcmp(key->text, table->name) == 0;
        for (size_t k = 0; k < table->column_count; k++) {
            taken = taken || strcmp(key->text, table->columns[k].name) == 0;
        }
        if (taken) {
            return MIS_FAIL_AT(key, error, MIS_INVALID,
                               "the table '%.60s', in %s, already has the name '%.60s'; call the "
                               "definition something else",
                               table->name, table->file, key->text);
        }
    }
    return MIS_OK;
}

static mis_status read_table(mis_case *source, const mis_yaml *key, const mis_yaml *value,
                             mis_named_table *table, mis_error *error)
{
    if (!mis_case_is_identifier(key->text)) {
        return MIS_FAIL_AT(
            key, error, MIS_INVALID,
            "'%.60s' cannot name a table; use letters, digits and _, and begin with a letter",
            key->text);
    }
    *table = (mis_named_table){.name = key->text, .file = source->path};
    if (value->kind == MIS_YAML_MAPPING && value->count > 0) {
        return read_inline(source, value, table, error);
    }
    if (value->text[0] == '\0' || mis_yaml_is_null(value)) {
        return MIS_FAIL_AT(value, error, MIS_INVALID,
                           "a table is a file, as in {obs: trial.csv}, or named columns, as in "
                           "{obs: {dose: [0.1, 0.4], y: [0, 1]}}");
    }
    table->file = path_of(source, value->text);
    mis_texts_add(&source->arena, &source->files, table->file);
    const mis_status status = read_file(source, table, error);
    if (status != MIS_OK && status != MIS_NO_MEMORY && status != MIS_CANCELLED) {
        mis_yaml_locate(value, error);
    }
    return status;
}

mis_status mis_case_read_data(mis_case *source, const mis_yaml *mapping, mis_error *error)
{
    if (mapping->kind != MIS_YAML_MAPPING) {
        return MIS_FAIL_AT(mapping, error, MIS_INVALID,
                           "data must give each table a name, as in {obs: trial.csv}");
    }
    mis_named_table *tables = MIS_NEW(&source->arena, mis_named_table, mapping->count / 2);
    if (tables == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    source->glossary.tables = tables;
    for (size_t k = 0; k < mapping->count / 2; k++) {
        MIS_TRY(read_table(source, mapping->items[2 * k], mapping->items[2 * k + 1], &tables[k],
                           error));
        MIS_TRY(check_names(source, &tables[k], error));
        source->glossary.table_count++;
        source->key += digest(&tables[k]);
    }
    return MIS_OK;
}

void mis_case_describe_data(const mis_case *source, mis_buffer *text)
{
    for (size_t k = 0; k < source->glossary.table_count; k++) {
        const mis_named_table *table = &source->glossary.tables[k];
        mis_buffer_format(text, "# %s has %zu rows, whose digest is %016" PRIx64 ".\n", table->name,
                          table->row_count, digest(table));
    }
}

const mis_texts *mis_case_files(const mis_case *source)
{
    return &source->files;
}
