/* Rows as a tabular with the rules of booktabs. What the table leaves out stands in comments. */
#include "reports/format/format.h"

#include "base/text.h"
#include "reports/format/fields.h"
#include "reports/format/notation.h"

#include <math.h>
#include <string.h>

enum {
    DIGITS = 4,
    MOST_REASONS = 20
};

typedef struct {
    size_t index;       /* in the rows */
    const char *series; /* the scheme or comparison whose row it is taken from, or null for any */
    const char *heading;
} table_column;

typedef struct {
    const mis_writer *writer;
    const mis_rows *rows;
    mis_buffer *out;
    mis_arena arena;
    const char *pivot; /* the field that is spread over columns, or null */
    const char *keys;  /* the fields whose values make one line, if there is a pivot */
    table_column *columns;
    size_t count;
} table;

static const char *after(const char *name, const char *prefix)
{
    return strncmp(name, prefix, strlen(prefix)) == 0 ? name + strlen(prefix) : NULL;
}

static bool has_column(const mis_rows *rows, const char *prefix)
{
    size_t k = 0;
    while (k < rows->column_count && after(rows->columns[k], prefix) == NULL) {
        k++;
    }
    return k < rows->column_count;
}

static const char *heading_of(mis_arena *arena, const char *name)
{
    const char *own =
        after(name, "param_") != NULL ? after(name, "param_") : after(name, "variance_");
    if (own != NULL || strlen(name) == 1) {
        return mis_notation_formula(arena, own != NULL ? own : name);
    }
    const size_t length = strcspn(name, "_");
    return name[length] == '\0'
               ? name
               : mis_arena_format(arena, "%.*s %s", (int)length, name, name + length + 1);
}

static void add_column(table *self, table_column column)
{
    table_column *grown = MIS_GROW(&self->arena, table_column, self->columns, self->count);
    if (grown != NULL) {
        grown[self->count++] = column;
        self->columns = grown;
    }
}

static bool is_always_zero(const mis_rows *rows, const char *name)
{
    for (size_t row = 0; row < mis_rows_length(rows); row++) {
        if (mis_rows_get_double(rows, row, name) != 0) {
            return false;
        }
    }
    return true;
}

/* Without --fields: what the rows are about, where that changes, and their answers. */
static bool is_shown(table *self, size_t k)
{
    const mis_rows *rows = self->rows;
    const char *name = rows->columns[k];
    const mis_field *field = mis_field_find(name);
    if (self->writer->fields.count > 0 ||
        (mis_rows_length(rows) == 0 && field->role <= MIS_FIELD_ANSWER)) {
        return true;
    }
    const bool constant = mis_column_is_filled(rows, k) && mis_column_is_constant(rows, k);
    if (constant && field->shared) {
        mis_buffer_format(self->out, "%% %s: ", name);
        mis_cell_append(self->out, MIS_ESCAPE_LINE, rows, 0, k, 0);
        mis_buffer_format(self->out, "\n");
        return false;
    }
    const bool idle =
        (strcmp(name, "bias") == 0 && constant && mis_rows_get_double(rows, 0, name) == 0) ||
        (strcmp(name, "mse") == 0 && is_always_zero(rows, "bias")) ||
        (strcmp(name, "N") == 0 && has_column(rows, "param_")) ||
        (strcmp(name, "ratio") == 0 && has_column(rows, "direction"));
    return (field->role <= MIS_FIELD_ANSWER || strcmp(name, "estimator") == 0) &&
           mis_column_is_filled(rows, k) && !idle;
}

static void choose_columns(table *self)
{
    const mis_rows *rows = self->rows;
    mis_arena *arena = &self->arena;
    const size_t *order = mis_fields_order(arena, rows);
    mis_texts series = {0};
    for (size_t row = 0; self->pivot != NULL && row < mis_rows_length(rows); row++) {
        mis_texts_place(arena, &series, mis_rows_get_text(rows, row, self->pivot));
    }
    for (size_t n = 0, spread = 0; order != NULL && n < rows->column_count; n++) {
        const size_t k = self->writer->fields.count > 0 ? n : order[n];
        const char *name = rows->columns[k];
        if ((self->pivot != NULL && strcmp(name, self->pivot) == 0) || !is_shown(self, k)) {
            continue;
        }
        const bool key = mis_field_find(name)->role == MIS_FIELD_SUBJECT;
        self->keys = key ? mis_arena_format(arena, "%s %s", self->keys, name) : self->keys;
        if (self->pivot == NULL || key || after(name, "variance_") != NULL) {
            add_column(self, (table_column){k, NULL, heading_of(arena, name)});
            continue;
        }
        const bool bare = spread++ == 0 && mis_text_has_word("variance ratio", name);
        for (size_t j = 0; j < series.count; j++) {
            const char *heading = mis_notation_formula(arena, series.items[j]);
            add_column(self, (table_column){k, series.items[j],
                                            bare ? heading
                                                 : mis_arena_format(arena, "%s %s", heading,
                                                                    heading_of(arena, name))});
        }
    }
}

/* A rounded number keeps its final zeros, so that all have the same digits. */
static const char *cell_text(table *self, const mis_rows *rows, size_t row, size_t k)
{
    mis_arena *arena = &self->arena;
    const mis_cell *cell = mis_rows_cell(rows, row, k);
    const char *name = rows->columns[k];
    if (cell->kind == MIS_CELL_TEXT) {
        return mis_text_has_word("g compare claim", name) ? mis_notation_formula(arena, cell->text)
                                                          : cell->text;
    }
    if (cell->kind == MIS_CELL_COUNT) {
        return mis_arena_format(arena, "%zu", (size_t)cell->count);
    }
    const int32_t own = mis_field_find(name)->digits;
    const int32_t digits = mis_cell_digits(rows, row, k,
                                           self->writer->digits > 0  ? self->writer->digits
                                           : own > 0 && own < DIGITS ? own
                                                                     : DIGITS);
    if (cell->kind == MIS_CELL_NUMBER) {
        return mis_notation_number(arena, mis_cell_number(cell), digits < 12 ? digits : 12);
    }
    const bool root = has_column(rows, "direction") && cell->real != floor(cell->real);
    const bool given =
        cell->real == 0 ||
        (!root && (after(name, "param_") != NULL || mis_text_has_word("published level", name)));
    return mis_notation_numeral(arena, given
                                           ? mis_arena_format(arena, "%.*g", digits, cell->real)
                                           : mis_arena_format(arena, "%#.*g", digits, cell->real));
}

static void write_line(table *self, const mis_rows *group)
{
    for (size_t k = 0; k < self->count; k++) {
        const table_column *column = &self->columns[k];
        size_t row = 0;
        while (column->series != NULL && row < mis_rows_length(group) &&
               !mis_rows_is(group, row, self->pivot, column->series)) {
            row++;
        }
        if (row == mis_rows_length(group) ||
            mis_rows_cell(group, row, column->index)->kind == MIS_CELL_MISSING) {
            mis_buffer_format(self->out, "--");
        } else {
            mis_escape_append(self->out, MIS_ESCAPE_LATEX,
                              cell_text(self, group, row, column->index));
        }
        mis_buffer_format(self->out, k + 1 < self->count ? " & " : " \\\\\n");
    }
}

/* A caveat that holds for the numbers is printed under them. The other reasons are comments. */
static void write_notes(table *self)
{
    static const char *const caveats[][2] = {{"approximate", "To first order."},
                                             {"heuristic", "Some values are heuristic."}};
    mis_texts reasons = {0};
    bool found[MIS_COUNT(caveats)] = {false};
    for (size_t row = 0; row < mis_rows_length(self->rows); row++) {
        const char *reason = mis_rows_get_text(self->rows, row, "reason");
        for (size_t k = 0; reason != NULL && k < MIS_COUNT(caveats); k++) {
            if (!found[k] && after(reason, caveats[k][0]) != NULL) {
                mis_buffer_format(self->out, "\\multicolumn{%zu}{l}{\\footnotesize %s} \\\\\n",
                                  self->count, caveats[k][1]);
                found[k] = true;
            }
        }
        if (reason != NULL && reasons.count < MOST_REASONS) {
            mis_texts_place(&self->arena, &reasons, reason);
        }
    }
    for (size_t k = 0; k < reasons.count; k++) {
        mis_buffer_format(self->out, "%% %s\n",
                          mis_escape_text(&self->arena, MIS_ESCAPE_LINE, reasons.items[k]));
    }
}

void mis_latex_table(const mis_writer *writer, const mis_rows *rows, mis_buffer *latex)
{
    table self = {writer, rows, latex, .keys = ""};
    if (has_column(rows, "param_") && !has_column(rows, "direction") && mis_rows_length(rows) > 0) {
        self.pivot = has_column(rows, "compare")  ? "compare"
                     : has_column(rows, "scheme") ? "scheme"
                                                  : NULL;
    }
    choose_columns(&self);
    mis_buffer_format(latex, "\\begin{tabular}{");
    for (size_t k = 0; k < self.count; k++) {
        size_t row = 0;
        while (row < mis_rows_length(rows) &&
               mis_rows_cell(rows, row, self.columns[k].index)->kind != MIS_CELL_TEXT) {
            row++;
        }
        mis_buffer_format(latex, row < mis_rows_length(rows) ? "l" : "r");
    }
    mis_buffer_format(latex, "%s}\n\\toprule\n", self.count == 0 ? "l" : "");
    for (size_t k = 0; k < self.count; k++) {
        mis_escape_append(latex, MIS_ESCAPE_LATEX, self.columns[k].heading);
        mis_buffer_format(latex, k + 1 < self.count ? " & " : " \\\\\n");
    }
    mis_buffer_format(latex, "\\midrule\n");
    for (size_t first = 0; first < mis_rows_length(rows);) {
        mis_rows group = self.pivot != NULL ? mis_rows_group(rows, first, self.keys)
                                            : mis_rows_slice(rows, first, 1);
        size_t length = 1; /* a line ends where its first series comes round again */
        while (length < mis_rows_length(&group) &&
               !mis_rows_is(&group, length, self.pivot, mis_rows_get_text(&group, 0, self.pivot))) {
            length++;
        }
        group = mis_rows_slice(rows, first, length);
        write_line(&self, &group);
        first += length;
    }
    mis_buffer_format(latex, "\\bottomrule\n");
    write_notes(&self);
    mis_buffer_format(latex, "\\end{tabular}\n");
    latex->failed |= self.arena.failed;
    mis_arena_clear(&self.arena);
}
