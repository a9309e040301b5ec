/* Where the table begins, what its header is, and what its columns hold. */
#include "data/layout.h"

#include <math.h>
#include <string.h>

enum {
    LAST_HEADER_LINE = 50 /* a header with known names is looked for this far down */
};

typedef struct {
    size_t cells;  /* up to the last that is not empty */
    size_t places; /* with the empty ones after that */
    size_t numbers;
    size_t missing;
    size_t wholes;
    size_t known; /* names that say what the data are */
    uint64_t
        texts; /* a bit for each of the first cells that holds text; the last, for all the rest */
    bool numbered; /* the cells are 0, 1, 2, ..., as in the default header of pandas */
    bool indented; /* the first cell is empty */
    bool mangled;  /* text that looks like a damaged number */
} outline;

static bool looks_numeric(mis_substring cell)
{
    size_t digits = 0;
    for (size_t k = 0; k < cell.length; k++) {
        digits += cell.start[k] >= '0' && cell.start[k] <= '9';
    }
    return strchr("+-.0123456789", cell.start[0]) != NULL && 2 * digits > cell.length &&
           (memchr(cell.start, '.', cell.length) != NULL ||
            memchr(cell.start, ',', cell.length) != NULL);
}

static outline outline_of(mis_substring line, mis_dialect dialect, bool truths)
{
    outline result = {.numbered = true};
    mis_splitter splitter = {.rest = line, .separator = dialect.separator};
    mis_substring cell;
    for (size_t k = 0; mis_splitter_next(&splitter, &cell); k++) {
        const mis_numeral numeral = mis_numeral_read_cell(cell, dialect.mark, truths);
        result.places = k + 1;
        if (numeral.kind == MIS_NUMERAL_EMPTY) {
            result.indented |= k == 0;
            continue;
        }
        const bool whole = numeral.kind == MIS_NUMERAL_NUMBER && numeral.whole;
        result.cells = k + 1;
        result.numbered &= whole && numeral.value == (double)result.numbers;
        result.numbers += numeral.kind == MIS_NUMERAL_NUMBER;
        result.missing += numeral.kind == MIS_NUMERAL_MISSING;
        result.wholes += whole;
        if (numeral.kind == MIS_NUMERAL_TEXT) {
            const mis_heading heading = mis_heading_of(cell);
            result.texts |= UINT64_C(1) << (k < 63 ? k : 63);
            result.known += heading == MIS_HEADING_ESTIMATE || heading == MIS_HEADING_TERM;
            result.mangled |= looks_numeric(cell);
        }
    }
    result.numbered &= result.numbers > 0;
    return result;
}

/* The cells that hold text in most rows of numbers, by the majority vote of Boyer and Moore. */
static uint64_t label_cells(const outline *outlines, size_t count)
{
    uint64_t candidate = 0;
    size_t lead = 0;
    for (size_t k = count; k-- > 0;) {
        if (outlines[k].numbers > 0) {
            candidate = lead == 0 ? outlines[k].texts : candidate;
            lead = outlines[k].texts == candidate ? lead + 1 : lead - 1;
        }
    }
    return candidate;
}

/* A row with one bad cell must not pass for a title, or it would be dropped in silence. */
static bool is_data(const outline *line, const outline *next, uint64_t labels)
{
    const size_t values = line->numbers + line->missing;
    if ((line->texts & ~labels) == 0) {
        return values > 0;
    }
    const bool one_cell = (line->texts & (line->texts - 1)) == 0;
    return next != NULL && next->numbers > 0 && next->cells == line->cells &&
           ((line->mangled && one_cell) || line->numbers > line->wholes ||
            (line->numbers > 0 && line->texts % 2 == 0));
}

/* pandas writes its data with a decimal point even where they are whole. */
static bool is_numbered_header(const outline *outlines, size_t count)
{
    if (count < 2 || !outlines[0].numbered || outlines[0].texts != 0) {
        return false;
    }
    if (outlines[0].indented && !outlines[1].indented) {
        return true;
    }
    for (size_t k = 1; k < count; k++) {
        if (outlines[k].wholes > 0) {
            return false;
        }
    }
    return true;
}

static void find_body(const mis_data_head *head, const outline *outlines, mis_layout *layout)
{
    if (head->headed) {
        layout->body = 1;
        layout->header = head->lines[0].text;
        return;
    }
    const size_t count = head->count;
    const uint64_t labels = label_cells(outlines, count);
    size_t body = 0;
    while (body < count &&
           !is_data(&outlines[body], body + 1 < count ? &outlines[body + 1] : NULL, labels)) {
        body++;
    }
    for (size_t k = 0; k + 1 < count && k < LAST_HEADER_LINE; k++) {
        const outline *line = &outlines[k];
        const bool title = outlines[k + 1].numbers + outlines[k + 1].missing == 0 &&
                           (outlines[k + 1].known > 0 || outlines[k + 1].cells > line->cells);
        if (line->known > 0 && line->numbers == 0 && !title) {
            layout->body = k + 1;
            layout->header = head->lines[k].text;
            if (k <= body + 3) {
                return;
            }
            break;
        }
    }
    body += body < count && is_numbered_header(outlines + body, count - body);
    layout->body = body;
    layout->header = body > 0 ? head->lines[body - 1].text : (mis_substring){"", 0};
}

static void describe_columns(const mis_data_head *head, mis_layout *layout)
{
    for (size_t row = 0; row < layout->row_count; row++) {
        mis_splitter splitter = {.rest = head->lines[layout->body + row].text,
                                 .separator = layout->dialect.separator};
        mis_substring cell;
        for (size_t k = 0; k < layout->width && mis_splitter_next(&splitter, &cell); k++) {
            mis_column *column = &layout->columns[k];
            const mis_numeral numeral =
                mis_numeral_read_cell(cell, layout->dialect.mark, head->observations);
            column->texts += numeral.kind == MIS_NUMERAL_TEXT;
            column->missing += numeral.kind == MIS_NUMERAL_MISSING;
            if (numeral.kind != MIS_NUMERAL_NUMBER) {
                continue;
            }
            if (column->numbers == 0) {
                column->first = column->least = column->most = numeral.value;
                column->counts = true;
            }
            column->least = fmin(column->least, numeral.value);
            column->most = fmax(column->most, numeral.value);
            column->fractional |= numeral.value != floor(numeral.value) || numeral.wide;
            column->counts &=
                !column->fractional && numeral.value - column->first == (double)column->numbers;
            column->zeros += numeral.value == 0;
            column->numbers++;
        }
    }
}

static size_t count_cells(mis_substring line, char separator)
{
    return outline_of(line, (mis_dialect){separator, '.', false}, false).cells;
}

static void name_columns(mis_substring header, char separator, size_t first, mis_layout *layout)
{
    mis_splitter splitter = {.rest = header, .separator = separator};
    for (size_t k = first;
         k < layout->width && mis_splitter_next(&splitter, &layout->columns[k].name); k++) {
    }
    layout->header = header;
}

/* R leaves out the name of its column of row names, and NumPy writes its header as a comment, often
 * with another separator than the data's. */
static bool try_header(mis_substring header, bool commented, mis_layout *layout)
{
    const char separators[] = {layout->dialect.separator, ',', ' ', ';'};
    const mis_column *first = &layout->columns[0];
    const bool split_decimals = layout->dialect.separator == ',' && !layout->dialect.mark_seen;
    const bool row_names =
        layout->width > 1 && !split_decimals && (first->counts || first->texts > first->numbers);
    for (size_t k = 0; header.length > 0 && k < (commented ? MIS_COUNT(separators) : 1); k++) {
        const size_t cells = count_cells(header, separators[k]);
        if (cells == layout->width || (row_names && cells + 1 == layout->width)) {
            name_columns(header, separators[k], layout->width - cells, layout);
            return true;
        }
    }
    return false;
}

static mis_status find_names(const mis_data_head *head, const outline *outlines, mis_layout *layout,
                             mis_error *error)
{
    const mis_substring header = layout->header;
    layout->header = (mis_substring){"", 0};
    const outline *above = layout->body > 0 ? &outlines[layout->body - 1] : NULL;
    if (above == NULL || above->known == 0) {
        if (!try_header(header, false, layout)) {
            layout->commented = try_header(head->comments[layout->body], true, layout);
        }
        return MIS_OK;
    }
    if (try_header(header, false, layout)) {
        return MIS_OK;
    }
    /* Rows of terms may be shorter or longer than their header. */
    if (above->known + 1 >= above->cells && above->known > 1) {
        name_columns(header, layout->dialect.separator, 0, layout);
        return MIS_OK;
    }
    if (layout->width == 1 && layout->dialect.separator == ' ') {
        layout->columns[0].name = layout->header = header;
        return MIS_OK;
    }
    if (above->cells == 1) {
        return MIS_OK; /* a title, such as "Terms" */
    }
    size_t row = layout->body;
    while (row + 1 < head->count && outlines[row].cells == above->cells) {
        row++;
    }
    return MIS_FAIL(error, MIS_INVALID,
                    "%s:%zu: this row has %zu cells, but the header on line %zu has %zu",
                    head->label, head->lines[row].number, outlines[row].cells,
                    head->lines[layout->body - 1].number, above->cells);
}

mis_status mis_layout_find_table(mis_arena *arena, const mis_data_head *head, mis_layout *layout,
                                 mis_error *error)
{
    outline *outlines = MIS_NEW(arena, outline, head->count);
    if (outlines == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < head->count; k++) {
        outlines[k] = outline_of(head->lines[k].text, layout->dialect, head->observations);
    }
    find_body(head, outlines, layout);
    layout->row_count = head->count - layout->body;
    for (size_t k = layout->body; k < head->count; k++) {
        layout->width = outlines[k].cells > layout->width ? outlines[k].cells : layout->width;
    }
    if (layout->width == 0) {
        const mis_line last = head->lines[head->count - 1];
        return MIS_FAIL(error, MIS_INVALID,
                        "%s:%zu: there is no data: no row of numbers was found up to '%s'",
                        head->label, last.number, mis_substring_excerpt(last.text).text);
    }
    if (layout->width > MIS_DATA_COLUMNS) {
        return MIS_FAIL(error, MIS_LIMIT, "%s: a row has more cells than the limit of %d",
                        head->label, MIS_DATA_COLUMNS);
    }
    /* The last columns that a header names may be empty. */
    const outline *above = layout->body > 0 ? &outlines[layout->body - 1] : NULL;
    if (above != NULL && above->cells > layout->width && above->cells <= MIS_DATA_COLUMNS &&
        (above->known > 0 || above->cells == outlines[layout->body].places)) {
        layout->width = above->cells;
    }
    layout->columns = MIS_NEW(arena, mis_column, layout->width);
    if (layout->columns == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    describe_columns(head, layout);
    return find_names(head, outlines, layout, error);
}
