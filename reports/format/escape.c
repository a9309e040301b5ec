#include "reports/format/escape.h"

#include "reports/format/notation.h"

#include <ctype.h>
#include <string.h>

enum {
    FILE_NAME_LENGTH = 80,
    VARIABLE = 0x2063, /* MIS_VARIABLE */
    REPLACEMENT = 0xfffd
};

typedef struct {
    uint32_t code;
    const char *bytes;
    size_t size;
} character;

/* Reads one character, and steps past it. Overlong forms and surrogates are not UTF-8. */
static character next_character(const char **text)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)*text;
    const size_t size = 1U + (bytes[0] >= 0xc0) + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    uint32_t code = size == 1 ? bytes[0] : bytes[0] & (0xffU >> size);
    size_t used = 1;
    for (; used < size && (bytes[used] & 0xc0) == 0x80; used++) {
        code = code << 6 | (bytes[used] & 0x3fU);
    }
    *text += used;
    if (used < size || (size == 1 && code >= 0x80) || code < least[size] || code > 0x10ffff ||
        (code >= 0xd800 && code <= 0xdfff) || code == 0xfffe || code == 0xffff) {
        return (character){REPLACEMENT, "\xef\xbf\xbd", 3};
    }
    return (character){code, (const char *)bytes, size};
}

static bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069);
}

static void append_character(mis_buffer *buffer, mis_escape form, character c)
{
    const bool plain = c.code < 0x80;
    if (form == MIS_ESCAPE_MARKUP && plain && strchr("&<>\"'", c.bytes[0]) != NULL) {
        mis_buffer_format(buffer, "&#%u;", c.code);
    } else if (form == MIS_ESCAPE_CSV && c.code == '"') {
        mis_buffer_format(buffer, "\"\"");
    } else if (form == MIS_ESCAPE_DATA && (c.code == '"' || c.code == '\\')) {
        mis_buffer_format(buffer, "%s", c.code == '"' ? "'" : "/"); /* data files have no escapes */
    } else if (form == MIS_ESCAPE_GNUPLOT && c.code == '\'') {
        mis_buffer_format(buffer, "''"); /* nothing else has a meaning between single quotes */
    } else if (form == MIS_ESCAPE_GNUPLOT && c.code == ']' && strncmp(c.bytes, "]]>", 3) == 0) {
        mis_buffer_format(buffer, "] "); /* gnuplot would copy it into an SVG, which forbids it */
    } else if (c.code != VARIABLE || form == MIS_ESCAPE_UNICODE || form == MIS_ESCAPE_LATEX) {
        mis_buffer_append(buffer, c.bytes, c.size);
    }
}

/* A negative fraction such as -2/3 is data, and is harmless. */
static bool is_spreadsheet_formula(const char *text)
{
    while (*text != '\0' && (uint8_t)*text <= ' ') {
        text++;
    }
    const bool fraction = text[0] == '-' && text[1 + strspn(text + 1, "0123456789/.")] == '\0';
    return text[0] != '\0' && strchr("=+-@", text[0]) != NULL && !fraction;
}

static void append_text(mis_buffer *buffer, mis_escape form, const char *text)
{
    const bool quoted = form == MIS_ESCAPE_GNUPLOT || form == MIS_ESCAPE_DATA ||
                        (form == MIS_ESCAPE_CSV && strpbrk(text, ",;\"") != NULL);
    const char *quote = form == MIS_ESCAPE_GNUPLOT ? "'" : "\"";
    mis_buffer_append(buffer, quote, quoted);
    mis_buffer_append(buffer, "'", form == MIS_ESCAPE_CSV && is_spreadsheet_formula(text));
    while (*text != '\0') {
        const character c = next_character(&text);
        const bool kept = !is_control(c.code) || form == MIS_ESCAPE_UNICODE ||
                          (form == MIS_ESCAPE_LINES && c.code == '\n');
        append_character(buffer, form, kept ? c : (character){' ', " ", 1});
    }
    mis_buffer_append(buffer, quote, quoted);
}

void mis_escape_append(mis_buffer *buffer, mis_escape form, const char *text)
{
    mis_buffer line = {0};
    append_text(form == MIS_ESCAPE_LATEX ? &line : buffer, form, text);
    mis_notation_latex(buffer, mis_buffer_text(&line));
    buffer->failed |= line.failed;
    mis_buffer_clear(&line);
}

const char *mis_escape_text(mis_arena *arena, mis_escape form, const char *text)
{
    mis_buffer buffer = {0};
    mis_escape_append(&buffer, form, text);
    return mis_arena_take(arena, &buffer);
}

const char *mis_escape_file_name(mis_arena *arena, const char *text)
{
    char name[FILE_NAME_LENGTH + 1] = {0};
    size_t length = 0;
    for (; *text != '\0' && length < FILE_NAME_LENGTH; text++) {
        if (isalnum((uint8_t)*text) || *text == '_') {
            name[length++] = *text;
        } else if (length > 0 && name[length - 1] != '-') {
            name[length++] = '-';
        }
    }
    if (length > 0 && name[length - 1] == '-') {
        name[length - 1] = '\0';
    }
    return mis_arena_format(arena, "%s", length > 0 ? name : "unnamed");
}

size_t mis_text_width(const char *text)
{
    size_t width = 0;
    while (*text != '\0') {
        width += next_character(&text).code != VARIABLE;
    }
    return width;
}

const char *mis_text_shorten(mis_arena *arena, const char *text, size_t width)
{
    if (mis_text_width(text) <= width) {
        return text;
    }
    const char *end = text;
    for (size_t k = 3; k < width; k++) {
        next_character(&end);
    }
    return mis_arena_format(arena, "%.*s...", (int)(end - text), text);
}
