/* The separator and the decimal mark are those that turn the most digits into numbers. */
#include "data/layout.h"

#include <string.h>
#include <strings.h>

enum {
    SCORED_BYTES = 1 << 16, /* of one line */
    LONG_FRACTION = 6 /* digits after a comma that no whole term or estimate is taken to have */
};

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Titles and headers are left out: the lines from the first that starts like a number, or else from
 * half way. */
static size_t first_scored(const mis_data_head *head)
{
    size_t k = 0;
    for (; k < head->count / 2; k++) {
        const char *text = head->lines[k].text.start;
        if (is_digit(text[strspn(text, " \t\"'+-.")])) {
            break;
        }
    }
    return k;
}

static size_t score(const mis_data_head *head, size_t first, mis_dialect dialect)
{
    size_t digits = 0;
    for (size_t k = first; k < head->count; k++) {
        const mis_substring line = head->lines[k].text;
        mis_splitter splitter = {.rest = line, .separator = dialect.separator};
        for (mis_substring cell;
             mis_splitter_next(&splitter, &cell) && cell.start - line.start < SCORED_BYTES;) {
            const bool number = mis_numeral_read(cell, dialect.mark).kind == MIS_NUMERAL_NUMBER;
            for (size_t j = 0;
                 number && j < cell.length && cell.start + j - line.start < SCORED_BYTES; j++) {
                digits += is_digit(cell.start[j]);
            }
        }
    }
    return digits;
}

typedef struct {
    size_t rows;
    size_t with_comma;
    size_t first;    /* the first line with one */
    bool one_number; /* something shows that a line such as 1,05 is not two numbers */
    bool counts;     /* what stands before the comma rises by one from line to line */
} commas;

static commas count_commas(const mis_data_head *head, size_t first, char mark)
{
    commas found = {.counts = true};
    double previous = 0;
    for (size_t k = first; k < head->count; k++) {
        const mis_substring line = head->lines[k].text;
        if (mis_numeral_read(mis_substring_trim(line), mark).kind != MIS_NUMERAL_NUMBER) {
            continue;
        }
        const char *comma = memchr(line.start, ',', line.length);
        found.rows++;
        if (comma == NULL) {
            continue;
        }
        const mis_substring before =
            mis_substring_trim((mis_substring){line.start, (size_t)(comma - line.start)});
        const double value = mis_numeral_read(before, '.').value;
        found.first = found.with_comma == 0 ? k : found.first;
        found.counts &= found.with_comma++ == 0 || value == previous + 1;
        previous = value;
        found.one_number |= (comma[1] == '0' && is_digit(comma[2])) ||
                            mis_substring_is(before, "-0") ||
                            strspn(comma + 1, "0123456789") >= LONG_FRACTION;
    }
    found.counts &= found.rows > 2 && found.with_comma == found.rows;
    return found;
}

/* Lines such as 1,25 are one number with a decimal comma, or two whole numbers. */
static mis_status settle_commas(const mis_data_head *head, size_t first,
                                const mis_data_options *options, mis_dialect *dialect,
                                mis_error *error)
{
    const commas found = count_commas(head, first, dialect->mark);
    const mis_substring above =
        found.first > 0 ? head->lines[found.first - 1].text : head->comments[0];
    const bool two_names = above.length > 0 && memchr(above.start, ',', above.length) != NULL;
    const bool one_name = mis_heading_of(mis_substring_trim(above)) != MIS_HEADING_OTHER ||
                          (found.first > 0 && !two_names);
    const bool two_terms =
        options->form == MIS_DATA_TERMS && (options->term_count == 2 || options->any_length);
    if (found.with_comma == 0) {
        return MIS_OK;
    }
    if (found.counts ||
        (!found.one_number && ((two_names && found.first > 0) || (two_terms && !one_name)))) {
        *dialect = (mis_dialect){',', '.', false};
        return MIS_OK;
    }
    if (found.one_number || one_name || options->form == MIS_DATA_ESTIMATES) {
        return MIS_OK;
    }
    const mis_line line = head->lines[found.first];
    return MIS_FAIL(error, MIS_INVALID,
                    "%s:%zu: '%s' may be one number or two; add a header line, or say --input "
                    "estimates or --input terms",
                    head->label, line.number, mis_substring_excerpt(line.text).text);
}

/* Whether 1,234 has a decimal comma is open until some number has other than three digits after it.
 * Semicolons between the cells settle it too, for they are used where commas are decimal. */
static mis_status check_mark(const mis_data_head *head, size_t first, mis_dialect *dialect,
                             mis_error *error)
{
    mis_line ambiguous = {0};
    bool settled = dialect->mark == '.';
    for (size_t k = first; k < head->count; k++) {
        const mis_substring line = head->lines[k].text;
        settled |= memchr(line.start, ';', line.length) != NULL;
        mis_splitter splitter = {.rest = line, .separator = dialect->separator};
        for (mis_substring cell;
             !(settled && dialect->mark_seen) && mis_splitter_next(&splitter, &cell);) {
            const mis_numeral numeral = mis_numeral_read(cell, dialect->mark);
            const char *mark = memchr(cell.start, dialect->mark, cell.length);
            if (numeral.kind == MIS_NUMERAL_NUMBER && mark != NULL) {
                const double size = numeral.value < 0 ? -numeral.value : numeral.value;
                dialect->mark_seen = true;
                settled |= cell.start + cell.length - mark != 4 || !is_digit(mark[2]) || size < 1 ||
                           size >= 1000;
                ambiguous =
                    ambiguous.number == 0 ? (mis_line){cell, head->lines[k].number} : ambiguous;
            }
        }
    }
    if (dialect->mark_seen && !settled) {
        return MIS_FAIL(error, MIS_INVALID,
                        "%s:%zu: the comma in '%s' may mark decimals or thousands; write the "
                        "numbers with a decimal point",
                        head->label, ambiguous.number, mis_substring_excerpt(ambiguous.text).text);
    }
    return MIS_OK;
}

/* Excel's way of naming the separator. 0 if there is none. */
static char take_declared(mis_data_head *head)
{
    const mis_substring line = head->lines[0].text;
    const char *text = line.start + (*line.start == '"');
    if (head->count < 2 || line.length < 5 || strncasecmp(text, "sep=", 4) != 0) {
        return 0;
    }
    head->lines++;
    head->comments++;
    head->count--;
    return text[4];
}

/* Whether the first line is a list of names, of which only the first may be empty, above a row of
 * as many cells with a number among them. */
static bool splits_header(const mis_data_head *head, char separator)
{
    mis_splitter names = {.rest = head->lines[0].text, .separator = separator};
    mis_splitter row = {.rest = head->lines[1].text, .separator = separator};
    size_t count = 0;
    bool numbers = false;
    for (mis_substring name, cell; mis_splitter_next(&names, &name); count++) {
        const mis_numeral_kind kind = mis_numeral_read(name, '.').kind;
        if (!mis_splitter_next(&row, &cell) ||
            (kind != MIS_NUMERAL_TEXT && (kind != MIS_NUMERAL_EMPTY || count > 0))) {
            return false;
        }
        numbers |= mis_numeral_read_cell(cell, '.', true).kind == MIS_NUMERAL_NUMBER ||
                   mis_numeral_read(cell, ',').kind == MIS_NUMERAL_NUMBER;
    }
    return count > 1 && row.ended && numbers;
}

/* Observations have a header, which is surer than digits where there are labels such as "Plot 12".
 * 0 if it shows no separator. */
static char take_from_header(mis_data_head *head)
{
    for (const char *at = ";\t|,"; head->observations && head->count > 1 && *at != '\0'; at++) {
        if (splits_header(head, *at)) {
            head->headed = true;
            return *at;
        }
    }
    return 0;
}

mis_status mis_layout_find_dialect(mis_data_head *head, const mis_data_options *options,
                                   mis_dialect *dialect, mis_error *error)
{
    static const char separators[] = ";\t|, ";
    char declared = take_declared(head);
    if (declared == 0) {
        declared = take_from_header(head);
    }
    const size_t first = first_scored(head);
    *dialect = (mis_dialect){separators[0], '.', false};
    if (declared != 0) {
        dialect->separator = declared;
    }
    size_t best = 0;
    size_t with_commas = 0;
    for (size_t k = 0; k < (declared != 0 ? 2 : 2 * strlen(separators)); k++) {
        mis_dialect candidate = {separators[k / 2], ".,"[k % 2], false};
        if (declared != 0) {
            candidate.separator = declared;
        }
        const size_t digits = score(head, first, candidate);
        with_commas = candidate.separator == ',' && candidate.mark == '.' ? digits : with_commas;
        if (digits > best) {
            best = digits;
            *dialect = candidate;
        }
    }
    if (with_commas == best && dialect->separator != ',' && declared == 0) {
        MIS_TRY(settle_commas(head, first, options, dialect, error));
    }
    return check_mark(head, first, dialect, error);
}
