#include "reports/format/text.h"

#include <string.h>

enum {
    WIDEST_CELL = 44,  /* longer text is shortened, except in a note or a path */
    RECENT_NOTES = 64, /* how far back a repeated reason is looked for */
    GUTTER = 2
};

typedef struct {
    const mis_rows *rows;
    mis_arena arena;
    const char **notes;
    size_t note_count;
    size_t *widths; /* 0 for a column that is not in the table */
    const char **shown;
} layout;

static bool is_among(const char *name, const char *list)
{
    const size_t length = strlen(name);
    for (const char *at = strstr(list, name); length > 0 && at != NULL; at = strstr(at + 1, name)) {
        if (at[-1] == '|' && at[length] == '|') {
            return true;
        }
    }
    return false;
}

mis_tone mis_cell_tone(const mis_rows *rows, size_t row, size_t column)
{
    const mis_cell *cell = mis_rows_cell(rows, row, column);
    if (cell->kind != MIS_CELL_TEXT || !is_among(rows->columns[column], "|verdict|status|")) {
        return MIS_TONE_PLAIN;
    }
    if (is_among(cell->text, "|pass|matches|")) {
        return MIS_TONE_GOOD;
    }
    if (is_among(cell->text, "|fail|refuted|")) {
        return MIS_TONE_BAD;
    }
    return is_among(cell->text, "|undecided|differs|") ? MIS_TONE_DOUBTFUL : MIS_TONE_PLAIN;
}

void mis_cell_append(mis_buffer *buffer, mis_escape form, const mis_rows *rows, size_t row,
                     size_t column)
{
    const mis_cell *cell = mis_rows_cell(rows, row, column);
    const char *name = rows->columns[column];
    if (cell->kind == MIS_CELL_TEXT) {
        mis_escape_append(buffer, form, cell->text);
    } else if (is_among(name, "|rel_error|std_error|detectable|replicates_needed|pareto_k|")) {
        mis_cell_append_number(buffer, cell, 2);
    } else {
        const bool simulated = is_among(name, "|kurtosis|ess|ours|low|high|simulated|mse|");
        mis_cell_append_number(buffer, cell, simulated ? 5 : 9);
    }
}

static const char *note_for(layout *table, const char *reason)
{
    size_t number = table->note_count;
    while (number > 0 && strcmp(table->notes[number - 1], reason) != 0) {
        number = table->note_count - number < RECENT_NOTES ? number - 1 : 0;
    }
    if (number == 0) {
        const char **notes = MIS_GROW(&table->arena, const char *, table->notes, table->note_count);
        if (notes == NULL) {
            return "";
        }
        notes[table->note_count] = reason;
        table->notes = notes;
        number = ++table->note_count;
    }
    return mis_arena_format(&table->arena, "[%zu]", number);
}

static const char *show(layout *table, size_t row, size_t column)
{
    mis_buffer text = {0};
    mis_cell_append(&text, MIS_ESCAPE_LINE, table->rows, row, column);
    table->arena.failed |= text.failed;
    const char *shown =
        text.size == 0 ? "-" : mis_arena_format(&table->arena, "%s", mis_buffer_text(&text));
    const bool noted = text.size > 0 && strcmp(table->rows->columns[column], "reason") == 0;
    mis_buffer_clear(&text);
    return noted ? note_for(table, shown) : shown;
}

static bool stands_above(const layout *table, size_t column)
{
    const mis_rows *rows = table->rows;
    bool constant = is_among(rows->columns[column],
                             "|case|g|estimator|N|I|replicates|claim|experiment|compare|");
    for (size_t row = 1; constant && row < mis_rows_length(rows); row++) {
        constant =
            strcmp(table->shown[row * rows->column_count + column], table->shown[column]) == 0;
    }
    return constant;
}

/* Writes the line of constant columns, and sets the widths of the others. */
static void arrange(layout *table, FILE *stream)
{
    const mis_rows *rows = table->rows;
    const char *separator = "";
    for (size_t column = 0; column < rows->column_count; column++) {
        if (mis_rows_column_is_empty(rows, column)) {
            continue;
        }
        if (stands_above(table, column)) {
            fprintf(stream, "%s%s: %s", separator, rows->columns[column], table->shown[column]);
            separator = "   ";
            continue;
        }
        table->widths[column] = mis_text_width(rows->columns[column]);
        for (size_t row = 0; row < mis_rows_length(rows); row++) {
            const char **shown = &table->shown[row * rows->column_count + column];
            if (!is_among(rows->columns[column], "|witness|quantity|check|title|source|")) {
                *shown = mis_text_shorten(&table->arena, *shown, WIDEST_CELL);
            }
            const size_t width = mis_text_width(*shown);
            table->widths[column] = width > table->widths[column] ? width : table->widths[column];
        }
    }
    fputs(*separator != '\0' ? "\n\n" : "", stream);
}

/* Line 0 holds the columns' names. */
static void write_line(const layout *table, size_t line, bool colour, FILE *stream)
{
    static const char *const colours[] = {NULL, "32", "33", "1;31"};
    const mis_rows *rows = table->rows;
    size_t padding = 0;
    for (size_t column = 0; column < rows->column_count; column++) {
        if (table->widths[column] == 0) {
            continue;
        }
        const char *text = line == 0 ? rows->columns[column]
                                     : table->shown[(line - 1) * rows->column_count + column];
        const char *code = line == 0 ? "1" : colours[mis_cell_tone(rows, line - 1, column)];
        if (colour && code != NULL) {
            fprintf(stream, "%*s\033[%sm%s\033[0m", (int)padding, "", code, text);
        } else {
            fprintf(stream, "%*s%s", (int)padding, "", text);
        }
        padding = table->widths[column] - mis_text_width(text) + GUTTER;
    }
    fputc('\n', stream);
}

bool mis_rows_write_text(const mis_rows *rows, bool colour, FILE *stream)
{
    const size_t length = mis_rows_length(rows);
    layout table = {.rows = rows};
    table.widths = MIS_NEW(&table.arena, size_t, rows->column_count);
    table.shown = MIS_NEW(&table.arena, const char *, rows->cell_count);
    for (size_t k = 0; !table.arena.failed && k < length * rows->column_count; k++) {
        table.shown[k] = show(&table, k / rows->column_count, k % rows->column_count);
    }
    if (!table.arena.failed && length > 0) {
        arrange(&table, stream);
        for (size_t line = 0; line <= length; line++) {
            write_line(&table, line, colour, stream);
        }
        for (size_t k = 0; k < table.note_count; k++) {
            fprintf(stream, "%s[%zu] %s\n", k == 0 ? "\n" : "", k + 1, table.notes[k]);
        }
    }
    const bool written = !table.arena.failed;
    mis_arena_clear(&table.arena);
    return written;
}
