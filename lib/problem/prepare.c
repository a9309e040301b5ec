#include "problem/prepare.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_MASK = 0xFDD0,
    BULLET = 0x2022,
    DEEPEST_BRACKET = 4096,
    LONGEST_QUOTATION = 4096
};

static const char punctuation[] = ",[]{}:#";

/* JSON writes a character beyond U+FFFF as two escapes, which YAML does not join. */
static bool join_surrogates(const char **text, mis_buffer *result)
{
    uint32_t halves[2];
    for (size_t k = 0; k < 2; k++) {
        const char *escape = *text + 6 * k;
        char digits[5] = {0};
        if (strnlen(escape, 6) < 6 || escape[0] != '\\' || escape[1] != 'u') {
            return false;
        }
        memcpy(digits, escape + 2, 4);
        halves[k] = (uint32_t)strtoul(digits, NULL, 16) - (k == 0 ? 0xD800 : 0xDC00);
        if (halves[k] >= 0x400) {
            return false;
        }
    }
    mis_text_append(result, 0x10000 + (halves[0] << 10) + halves[1]);
    *text += 12;
    return true;
}

/* Markdown's fences, and the comments that people put into JSON. */
static bool is_foreign(const char *line, bool json)
{
    return strncmp(line, "```", 3) == 0 ||
           strncmp(line + (json ? strspn(line, " \t") : 0), "//", 2) == 0;
}

/* YAML 1.1, and so libyaml, ends a line at these, though an editor does not. */
static bool is_odd_break(uint32_t character)
{
    return character == 0x85 || character == 0x2028 || character == 0x2029;
}

static bool is_control(uint32_t character)
{
    return (character < ' ' && character != '\n') || (character >= 0x7F && character < 0xA0);
}

/* Whether a key, an item of a list or a comment follows, as at the start of a line. */
static bool begins_entry(const char *text)
{
    text += strspn(text, " ");
    const size_t name =
        strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");
    return (name > 0 && text[name] == ':') || strncmp(text, "- ", 2) == 0 || text[0] == '#';
}

/* An odd break ends a line in a file that has no other kind. In any other it is a space, unless it
 * stands outside a comment and before an entry.
 *
 * A tab stays only where it indents something, which is an error that is reported later. */
static void clean(const char *text, mis_buffer *result)
{
    const bool json = text[strspn(text, " \t\n")] == '{' || strstr(text, "\n{") != NULL;
    bool starting = true;
    bool indenting = true;
    bool blank = false;
    const char *first_break = strchr(text, '\n');
    const bool one_line = first_break == NULL || first_break[1] == '\0';
    bool comment = false;
    uint32_t before = '\n';
    while (*text != '\0') {
        if (starting) {
            starting = false;
            blank = strchr("#\n", text[strspn(text, " \t")]) != NULL;
            text += is_foreign(text, json) ? strcspn(text, "\n") : 0;
            continue;
        }
        if (text[0] == '\\' && text[1] == '\\') {
            mis_buffer_append(result, text, 2);
            text += 2;
            indenting = false;
            continue;
        }
        if (text[0] == '\\' && join_surrogates(&text, result)) {
            continue;
        }
        uint32_t character = mis_text_next(&text);
        if (mis_text_is_invisible(character)) {
            continue;
        }
        if (is_odd_break(character)) {
            character = one_line || (!comment && begins_entry(text)) ? '\n' : ' ';
        } else if (mis_text_is_odd_space(character) || (comment && is_control(character)) ||
                   (character == '\t' && (blank || !indenting))) {
            character = ' ';
        } else if (indenting && (mis_text_is_dash(character) || character == BULLET)) {
            character = '-';
        }
        starting = character == '\n';
        comment = !starting && (comment || (character == '#' && before <= ' '));
        before = character;
        indenting = character == '\n' || (indenting && (character == ' ' || character == '\t'));
        mis_text_append(result, character);
    }
}

/* Spans are marked at their start, by the offset of their end. A formula holds no colon, straight
 * quote or comment, so brackets are not paired across those. */
static void mark_brackets(const char *text, uint32_t *ends)
{
    uint32_t open[DEEPEST_BRACKET];
    size_t depth = 0;
    for (uint32_t k = 0; text[k] != '\0'; k++) {
        if (text[k] == '(' && depth < DEEPEST_BRACKET) {
            open[depth++] = k;
        } else if (text[k] == ')' && depth > 0) {
            ends[open[--depth]] = k;
        } else if (strchr(":\"'#{}", text[k]) != NULL) {
            depth = 0;
        }
    }
}

/* Only a quotation that begins a scalar counts, for an apostrophe begins none. */
static void mark_quotations(const char *text, uint32_t *ends)
{
    const char *start = NULL;
    char mark = 0;
    uint32_t before = '\n';
    for (const char *next = text; *next != '\0';) {
        const char *here = next;
        const uint32_t character = mis_text_next(&next);
        const char quote = mis_text_plain_quote(character);
        if (character == '\n' || character == '"' ||
            (start != NULL && here - start > LONGEST_QUOTATION)) {
            start = NULL;
        } else if (start != NULL && quote == mark) {
            ends[start - text] = (uint32_t)(here - text);
            start = NULL;
        } else if (start == NULL && quote != 0 && before < 0x80 &&
                   strchr("\n:-,[{", (int)before) != NULL) {
            start = here;
            mark = quote;
        }
        before = character == ' ' ? before : character;
    }
}

void mis_yaml_prepare(const char *text, mis_buffer *prepared)
{
    mis_buffer cleaned = {0};
    clean(text, &cleaned);
    text = mis_buffer_text(&cleaned);
    uint32_t *ends = cleaned.failed ? NULL : calloc(cleaned.size + 1, sizeof *ends);
    if (ends == NULL) {
        prepared->failed = true;
        mis_buffer_clear(&cleaned);
        return;
    }
    mark_brackets(text, ends);
    mark_quotations(text, ends);
    size_t copied = 0;
    for (size_t k = 0, end = 0; k < cleaned.size; k++) {
        end = ends[k] > end ? ends[k] : end;
        const char *found = k < end ? strchr(punctuation, text[k]) : NULL;
        if (found != NULL) {
            mis_buffer_append(prepared, text + copied, k - copied);
            mis_text_append(prepared, FIRST_MASK + (uint32_t)(found - punctuation));
            copied = k + 1;
        }
    }
    mis_buffer_append(prepared, text + copied, cleaned.size - copied);
    free(ends);
    mis_buffer_clear(&cleaned);
}

void mis_yaml_unmask(char *text)
{
    for (const char *next = text; *next != '\0';) {
        const char *here = next;
        const uint32_t index = mis_text_next(&next) - FIRST_MASK;
        if (index < sizeof punctuation - 1) {
            *text++ = punctuation[index];
        } else {
            while (here < next) {
                *text++ = *here++;
            }
        }
    }
    *text = '\0';
}
