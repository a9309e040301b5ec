#include "data/cells.h"

#include <string.h>

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static mis_substring after(mis_substring span, size_t count)
{
    return (mis_substring){span.start + count, span.length - count};
}

/* The bytes of the space or invisible character that the span begins with, or 0. */
static size_t padding_at(mis_substring span)
{
    if (span.length == 0 || (unsigned char)*span.start < 0xC2) {
        return span.length > 0 && is_blank(*span.start);
    }
    const char *next = span.start;
    const uint32_t character = mis_text_next(&next);
    const size_t width = (size_t)(next - span.start);
    return width <= span.length &&
                   (mis_text_is_odd_space(character) || mis_text_is_invisible(character))
               ? width
               : 0;
}

mis_substring mis_substring_trim(mis_substring span)
{
    for (size_t width = 0; (width = padding_at(span)) > 0;) {
        span = after(span, width);
    }
    while (span.length > 0) {
        size_t last = span.length - 1;
        while (last > 0 && ((unsigned char)span.start[last] & 0xC0) == 0x80) {
            last--;
        }
        if (padding_at(after(span, last)) == 0) {
            break;
        }
        span.length = last;
    }
    return span;
}

/* Where the quotation that the span begins with closes, or 0. A doubled quote is part of it. */
static size_t closing_quote(mis_substring span)
{
    if (span.length == 0 || (span.start[0] != '"' && span.start[0] != '\'')) {
        return 0;
    }
    for (size_t k = 1; k < span.length; k++) {
        if (span.start[k] == span.start[0] &&
            (++k == span.length || span.start[k] != span.start[0])) {
            return k - 1;
        }
    }
    return 0;
}

static mis_substring unquote(mis_substring cell)
{
    const size_t closing = closing_quote(cell);
    return closing > 0 && closing + 1 == cell.length
               ? mis_substring_trim((mis_substring){cell.start + 1, closing - 1})
               : cell;
}

bool mis_splitter_next(mis_splitter *splitter, mis_substring *cell)
{
    const char separator = splitter->separator;
    mis_substring rest = splitter->rest;
    while (rest.length > 0 && is_blank(*rest.start) && (*rest.start == ' ' || separator != '\t')) {
        rest = after(rest, 1);
    }
    if (splitter->ended || (separator == ' ' && rest.length == 0)) {
        return false;
    }
    size_t end = closing_quote(rest);
    if (separator == ' ') {
        while (end < rest.length && !is_blank(rest.start[end])) {
            end++;
        }
    } else {
        const char *found = memchr(rest.start + end, separator, rest.length - end);
        end = found != NULL ? (size_t)(found - rest.start) : rest.length;
    }
    *cell = unquote(mis_substring_trim((mis_substring){rest.start, end}));
    splitter->ended = end == rest.length;
    splitter->rest = after(rest, end + !splitter->ended);
    return true;
}

static mis_substring cut_comment(mis_substring line)
{
    if (memchr(line.start, '#', line.length) == NULL) {
        return line;
    }
    bool quoted = false;
    for (size_t k = 1; k < line.length; k++) {
        quoted ^= line.start[k - 1] == '"';
        const bool opens = line.start[k] == '#' && is_blank(line.start[k - 1]) && !quoted;
        if (opens && (k + 1 == line.length || is_blank(line.start[k + 1]))) {
            return (mis_substring){line.start, k};
        }
    }
    return line;
}

/* A lone "" or - is a missing value, and not a blank line or a ruler. */
static bool is_filler(mis_substring line)
{
    size_t rules = 0;
    size_t quotes = 0;
    for (size_t k = 0; k < line.length; k++) {
        if (strchr(",;|\t \"-=:[]", line.start[k]) == NULL) {
            return false;
        }
        rules += line.start[k] == '-' || line.start[k] == '=';
        quotes += line.start[k] == '"';
    }
    return (rules == 0 || rules > 2) && !(quotes > 0 && quotes == line.length);
}

mis_substring mis_line_content(mis_substring line, mis_substring *comment)
{
    const mis_substring nothing = {line.start, 0};
    mis_substring text = mis_substring_trim(line);
    const mis_substring opening = after(text, text.length > 0 && *text.start == '"');
    const size_t slashes = opening.length > 1 && memcmp(opening.start, "//", 2) == 0 ? 2 : 0;
    if (opening.length > 0 && (slashes > 0 || *opening.start == '%' ||
                               (*opening.start == '#' && !mis_numeral_is_sheet_error(opening)))) {
        if (comment != NULL) {
            *comment = mis_substring_trim(after(opening, slashes > 0 ? slashes : 1));
        }
        return nothing;
    }
    if (is_filler(text) || (text.length >= 3 && memcmp(text.start, "```", 3) == 0)) {
        return nothing;
    }
    if (*text.start != '[') {
        return cut_comment(line); /* untrimmed, for a leading tab marks an empty cell */
    }
    mis_substring inside = text;
    while (inside.length > 0 && *inside.start == '[') {
        inside = after(inside, 1);
    }
    inside.length -= inside.length > 0 && inside.start[inside.length - 1] == ',';
    const size_t bracketed = inside.length;
    while (inside.length > 0 && inside.start[inside.length - 1] == ']') {
        inside.length--;
    }
    return inside.length < bracketed ? inside : line;
}

mis_excerpt mis_substring_excerpt(mis_substring span)
{
    mis_excerpt excerpt = {{0}};
    const size_t room = sizeof excerpt.text - sizeof "...";
    size_t length = span.length < room ? span.length : room;
    while (length > 0 && length < span.length &&
           ((unsigned char)span.start[length] & 0xC0) == 0x80) {
        length--;
    }
    for (size_t k = 0; k < length; k++) {
        excerpt.text[k] = span.start[k];
        if ((unsigned char)span.start[k] < ' ' || span.start[k] == 0x7F) {
            excerpt.text[k] = '?';
        }
    }
    if (length < span.length) {
        memcpy(excerpt.text + length, "...", sizeof "...");
    }
    return excerpt;
}
