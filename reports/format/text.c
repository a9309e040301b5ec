#include "reports/format/format.h"

#include "base/file.h"
#include "base/text.h"
#include "reports/format/fields.h"

#include <stdlib.h>
#include <string.h>

enum {
    WIDEST_CELL = 44,    /* longer text is shortened, except in a note or a path */
    NARROWEST_CELL = 16, /* to which a terminal may shorten it further */
    RECENT_NOTES = 64,   /* how far back a repeated reason is looked for */
    GUTTER = 2
};

typedef struct {
    size_t index; /* in the rows */
    const char *name;
    const char *first; /* its cell in the first row */
    bool varies;
    bool filled;
    size_t width; /* in the end, 0 for a column that is not in the table */
} text_column;

struct mis_text_table {
    mis_arena arena;
    text_column *columns; /* in the order in which they are written */
    mis_buffer recent[RECENT_NOTES];
    size_t note_count;

    /* Each row's cells and then its new note, if it has one, all ended by zero bytes. */
    mis_buffer cells;
    FILE *earlier; /* those of the earlier batches */
};

void mis_text_table_free(mis_text_table *table)
{
    if (table != NULL) {
        for (size_t k = 0; k < RECENT_NOTES; k++) {
            mis_buffer_clear(&table->recent[k]);
        }
        if (table->earlier != NULL) {
            fclose(table->earlier);
        }
        mis_buffer_clear(&table->cells);
        mis_arena_clear(&table->arena);
        free(table);
    }
}

/* Replaces a reason by the number of its note. A note that is new is added to the row's. */
static void make_note(mis_text_table *table, mis_buffer *cell, mis_buffer *notes)
{
    size_t back = 0;
    while (back < RECENT_NOTES && back < table->note_count &&
           strcmp(mis_buffer_text(&table->recent[(table->note_count - back) % RECENT_NOTES]),
                  mis_buffer_text(cell)) != 0) {
        back++;
    }
    const bool known = back < RECENT_NOTES && back < table->note_count;
    const size_t number = known ? table->note_count - back : ++table->note_count;
    mis_buffer *note = &table->recent[number % RECENT_NOTES];
    note->size = 0;
    mis_buffer_format(note, "%s", mis_buffer_text(cell));
    cell->size = 0;
    cell->failed |= note->failed;
    mis_buffer_format(cell, "[%zu]", number);
    if (!known) {
        mis_buffer_format(notes, "%s[%zu] %s", notes->size > 0 ? "\n" : "", number,
                          mis_buffer_text(note));
    }
}

static void add_row(const mis_writer *writer, const mis_rows *rows, size_t row, mis_buffer *cell)
{
    mis_text_table *table = writer->text;
    mis_buffer notes = {0};
    for (size_t k = 0; k < rows->column_count; k++) {
        text_column *column = &table->columns[k];
        cell->size = 0;
        if (writer->fields.count > 0 || strcmp(column->name, "assumptions") != 0) {
            mis_cell_append(cell, MIS_ESCAPE_LINE, rows, row, column->index, writer->digits);
        }
        column->filled |= cell->size > 0;
        if (cell->size > 0 && strstr(column->name, "reason") != NULL) {
            make_note(table, cell, &notes);
        }
        const char *text = cell->size > 0 ? mis_buffer_text(cell) : "-";
        const size_t width = mis_text_width(text);
        column->first =
            column->first != NULL ? column->first : mis_arena_format(&table->arena, "%s", text);
        column->varies |= strcmp(text, column->first) != 0;
        column->width = width > column->width ? width : column->width;
        mis_buffer_append(&table->cells, text, strlen(text) + 1);
    }
    mis_buffer_append(&table->cells, mis_buffer_text(&notes), notes.size + 1);
    table->cells.failed |= notes.failed;
    mis_buffer_clear(&notes);
}

void mis_text_wrap(mis_buffer *out, const char *text, size_t width)
{
    size_t used = 0;
    for (const char *at = text; *at != '\0';) {
        const size_t spaces = strspn(at, " ");
        const size_t length = spaces + strcspn(at + spaces, " \n");
        size_t needed = 0;
        for (size_t k = 0; k < length; k++) {
            needed += ((uint8_t)at[k] & 0xc0) != 0x80;
        }
        const bool breaks = width > 0 && used > 0 && used + needed > width;
        mis_buffer_format(out, "%s%.*s", breaks ? "\n" : "",
                          (int)(breaks ? length - spaces : length), breaks ? at + spaces : at);
        used = breaks ? needed - spaces : used + needed;
        at += length;
        if (*at == '\n') {
            mis_buffer_append(out, at++, 1);
            used = 0;
        }
    }
    mis_buffer_append(out, "\n", 1);
}

static bool is_essential(const text_column *column)
{
    return mis_field_find(column->name)->role <= MIS_FIELD_ANSWER ||
           strstr(column->name, "reason") != NULL;
}

/* Shortens text until the answers fit a terminal, but for a quantity, which only its end tells from
 * the next. Then takes each detail that there is room for, and gives the names of the others. */
static const char *fit(mis_text_table *table, size_t count, size_t width)
{
    size_t used = SIZE_MAX;
    for (size_t widest = width / 2 + 10; used > width + GUTTER && widest >= NARROWEST_CELL;
         widest--) {
        used = 0;
        for (text_column *column = table->columns; column < table->columns + count; column++) {
            if (column->width > 0 && is_essential(column)) {
                const bool cut = column->width > widest && strcmp(column->name, "quantity") != 0 &&
                                 mis_field_find(column->name)->role == MIS_FIELD_SUBJECT;
                column->width = cut ? widest : column->width;
                used += column->width + GUTTER;
            }
        }
    }
    const char *omitted = "";
    for (size_t k = count; used > width + GUTTER && k-- > 0;) {
        text_column *column = &table->columns[k];
        if (column->width > 0 && mis_field_find(column->name)->role == MIS_FIELD_ANSWER) {
            used -= column->width + GUTTER;
            column->width = 0;
            omitted = mis_arena_format(&table->arena, " %s%s", column->name, omitted);
        }
    }
    for (text_column *column = table->columns; column < table->columns + count; column++) {
        if (column->width > 0 && !is_essential(column)) {
            const bool fits = used + column->width <= width &&
                              mis_field_find(column->name)->role == MIS_FIELD_DETAIL;
            used += fits ? column->width + GUTTER : 0;
            column->width = fits ? column->width : 0;
            omitted =
                fits ? omitted : mis_arena_format(&table->arena, "%s %s", omitted, column->name);
        }
    }
    return omitted;
}

/* Writes the line of constant columns, and sets the widths of the others. */
static void arrange(mis_writer *writer, size_t count)
{
    mis_text_table *table = writer->text;
    const bool chosen = writer->fields.count > 0;
    const char *line = "";
    for (text_column *column = table->columns; column < table->columns + count; column++) {
        const char *name = column->name;
        const bool above = !chosen && column->filled && !column->varies &&
                           mis_field_find(name)->shared &&
                           (writer->width > 0 || !mis_text_has_word("status basis", name));
        if (above) {
            const char *item = mis_arena_format(&table->arena, "%s: %s", name, column->first);
            const char *last = strrchr(line, '\n') != NULL ? strrchr(line, '\n') : line;
            const bool full = writer->width > 0 &&
                              mis_text_width(last) + 3 + mis_text_width(item) > writer->width;
            line = mis_arena_format(&table->arena, "%s%s%s", line,
                                    *line == '\0' ? ""
                                    : full        ? "\n"
                                                  : "   ",
                                    item);
        }
        if (!chosen && column->width > WIDEST_CELL &&
            !mis_text_has_word("witness proof quantity check title source lower upper", name)) {
            column->width = WIDEST_CELL;
        }
        column->width = column->width > mis_text_width(name) ? column->width : mis_text_width(name);
        column->width = chosen || (column->filled && !above) ? column->width : 0;
    }
    if (*line != '\0') {
        mis_text_wrap(&writer->out, line, writer->width);
        mis_buffer_append(&writer->out, "\n", 1);
    }
}

/* `padding` is what the cell before has left. */
static void write_cell(mis_writer *writer, size_t width, const char *text, const char *colour,
                       size_t *padding)
{
    if (width > 0) {
        mis_arena arena = {0};
        text = mis_text_shorten(&arena, text, width);
        if (writer->colour && colour != NULL) {
            mis_buffer_format(&writer->out, "%*s\033[%sm%s\033[0m", (int)*padding, "", colour,
                              text);
        } else {
            mis_buffer_format(&writer->out, "%*s%s", (int)*padding, "", text);
        }
        *padding = width - mis_text_width(text) + GUTTER;
        writer->text->arena.failed |= arena.failed;
        mis_arena_clear(&arena);
    }
}

static bool read_cell(FILE *cells, mis_buffer *cell)
{
    int byte = 0;
    for (cell->size = 0; (byte = getc_unlocked(cells)) > 0;) {
        mis_buffer_append(cell, &(uint8_t){(uint8_t)byte}, 1);
    }
    return byte == 0 && !cell->failed;
}

/* The cells are read twice: for the lines, and then for the notes. False if they cannot be. */
static bool write_table(mis_writer *writer, const mis_rows *rows, FILE *cells)
{
    static const char *const colours[] = {NULL, "32", "33", "1;31"};
    const text_column *columns = writer->text->columns;
    const size_t count = rows->column_count;
    size_t padding = 0;
    arrange(writer, count);
    const char *omitted = writer->width > 0 && writer->fields.count == 0
                              ? fit(writer->text, count, writer->width)
                              : "";
    for (size_t k = 0; k < count; k++) {
        write_cell(writer, columns[k].width, columns[k].name, "1", &padding);
    }
    mis_buffer_append(&writer->out, "\n", 1);
    mis_buffer cell = {0};
    bool read = true;
    for (size_t pass = 0, notes = 0; pass < 2; pass++) {
        rewind(cells);
        for (size_t n = 0;
             read && mis_writer_pass_on(writer) && n < writer->row_count * (count + 1); n++) {
            const size_t k = n % (count + 1);
            read = read_cell(cells, &cell);
            const char *text = cell.size > 0 ? mis_buffer_text(&cell) : "";
            padding = k > 0 ? padding : 0;
            if (read && pass == 0 && k < count) {
                write_cell(writer, columns[k].width, text,
                           colours[mis_cell_tone(columns[k].name, text)], &padding);
            } else if (read && pass == 0) {
                mis_buffer_append(&writer->out, "\n", 1);
            } else if (read && k == count && *text != '\0') {
                mis_buffer_append(&writer->out, "\n", notes++ == 0);
                mis_text_wrap(&writer->out, text, writer->width);
            }
        }
    }
    if (*omitted != '\0') {
        mis_text_wrap(&writer->out,
                      mis_arena_format(&writer->text->arena,
                                       "\nMore with --fields, --csv or --json:%s", omitted),
                      writer->width);
    }
    mis_buffer_clear(&cell);
    return read;
}

static mis_status set_aside(mis_text_table *table, mis_error *error)
{
    MIS_TRY(table->earlier == NULL ? mis_file_open_temporary(&table->earlier, error) : MIS_OK);
    if (fwrite(mis_buffer_text(&table->cells), 1, table->cells.size, table->earlier) <
            table->cells.size ||
        fflush(table->earlier) != 0) {
        return mis_file_fail("write", "a temporary file in $TMPDIR", error);
    }
    table->cells.size = 0;
    return MIS_OK;
}

mis_status mis_text_table_add(mis_writer *writer, const mis_rows *rows, bool last, mis_error *error)
{
    if (writer->text == NULL && (writer->text = calloc(1, sizeof *writer->text)) != NULL) {
        writer->text->columns = MIS_NEW(&writer->text->arena, text_column, rows->column_count);
        const size_t *order = mis_fields_order(&writer->text->arena, rows);
        for (size_t k = 0; !writer->text->arena.failed && k < rows->column_count; k++) {
            const size_t index = writer->width > 0 && writer->fields.count == 0 ? order[k] : k;
            writer->text->columns[k] = (text_column){
                index, .name = mis_arena_format(&writer->text->arena, "%s", rows->columns[index])};
        }
    }
    mis_text_table *table = writer->text;
    if (table == NULL || table->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_buffer cell = {0};
    for (size_t row = 0; row < mis_rows_length(rows); row++) {
        add_row(writer, rows, row, &cell);
    }
    table->arena.failed |= cell.failed || table->cells.failed;
    mis_buffer_clear(&cell);
    if (!table->arena.failed && (!last || table->earlier != NULL)) {
        MIS_TRY(set_aside(table, error));
    }
    if (!table->arena.failed && last && writer->row_count > 0) {
        FILE *cells = table->earlier != NULL ? table->earlier
                                             : fmemopen(table->cells.bytes, table->cells.size, "r");
        table->earlier = cells;
        table->arena.failed |= cells == NULL || !write_table(writer, rows, cells);
    }
    return table->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}
