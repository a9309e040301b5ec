#include "formula/syntax/source.h"

#include "formula/limits.h"

#include <stdio.h>
#include <string.h>

enum {
    LONGEST_SPELLING = 6, /* clean bytes for each typed symbol, which takes two or more */
    CONTEXT = 48          /* characters shown on each side of a caret */
};

typedef struct {
    const char *typed;
    const char *clean;
} spelling;

static const spelling symbols[] = {
    {"−", "-"},      {"–", "-"},      {"‐", "-"},      {"‑", "-"},      {"‒", "-"},
    {"—", "-"},      {"×", "*"},      {"·", "*"},      {"⋅", "*"},      {"∙", "*"},
    {"∗", "*"},      {"÷", "/"},      {"⁄", "/"},      {"∕", "/"},      {"ˆ", "^"},
    {"≤", "<="},     {"⩽", "<="},     {"≥", ">="},     {"⩾", ">="},     {"≠", "!="},
    {"∣", "|"},      {"π", " pi "},   {"𝜋", " pi "},   {"∞", " inf "},  {"√", " sqrt "},
    {"𝑥", "x"},      {"𝑒", "e"},      {"µ", "μ"},      {"½", "(1/2)"},  {"¼", "(1/4)"},
    {"¾", "(3/4)"},  {"₀", "0"},      {"₁", "1"},      {"₂", "2"},      {"₃", "3"},
    {"₄", "4"},      {"₅", "5"},      {"₆", "6"},      {"₇", "7"},      {"₈", "8"},
    {"₉", "9"},      {"\u00a0", " "}, {"\u2002", " "}, {"\u2003", " "}, {"\u2005", " "},
    {"\u2007", " "}, {"\u2009", " "}, {"\u200a", " "}, {"\u202f", " "}, {"\u3000", " "},
    {"\u200b", ""},  {"\u2060", ""},  {"\u2061", ""},  {"\ufeff", ""}};

static const spelling superscripts[] = {{"⁰", "0"}, {"¹", "1"}, {"²", "2"}, {"³", "3"},
                                        {"⁴", "4"}, {"⁵", "5"}, {"⁶", "6"}, {"⁷", "7"},
                                        {"⁸", "8"}, {"⁹", "9"}, {"⁻", "-"}, {"⁺", "+"}};

static const spelling *find(const spelling *table, size_t count, const char *text)
{
    for (size_t k = 0; k < count && (uint8_t)text[0] >= 0x80; k++) {
        if (text[0] == table[k].typed[0] &&
            strncmp(text, table[k].typed, strlen(table[k].typed)) == 0) {
            return &table[k];
        }
    }
    return NULL;
}

typedef struct {
    char *clean;
    uint32_t *places;
    size_t size;
} writer;

static void write_text(writer *out, const char *text, size_t place)
{
    for (; *text != '\0'; text++) {
        out->clean[out->size] = *text;
        out->places[out->size++] = (uint32_t)place;
    }
}

static void spell_out(const char *text, size_t size, writer *out)
{
    bool raised = false;
    for (size_t at = 0; at <= size;) {
        const spelling *high = find(superscripts, MIS_COUNT(superscripts), text + at);
        const spelling *symbol = high != NULL ? high : find(symbols, MIS_COUNT(symbols), text + at);
        if (raised != (high != NULL)) {
            raised = !raised;
            write_text(out, raised ? "^(" : ")", at);
        }
        write_text(out, symbol != NULL ? symbol->clean : (char[]){text[at], '\0'}, at);
        at += symbol != NULL ? strlen(symbol->typed) : 1;
    }
    out->places[out->size] = (uint32_t)size;
}

mis_status mis_source_read(mis_arena *arena, const char *text, mis_origin origin,
                           mis_source_text *source, mis_error *error)
{
    const size_t size = strlen(text);
    if (size > MIS_FORMULA_BYTES) {
        const mis_source_text start = {text, origin, "", (uint32_t[]){0}};
        return MIS_FAIL_IN_TEXT(&start, 0, NULL, error, MIS_LIMIT,
                                "the formula is longer than the limit of %d bytes",
                                MIS_FORMULA_BYTES);
    }
    const size_t room = size * LONGEST_SPELLING / 2 + 1;
    writer out = {MIS_NEW(arena, char, room), MIS_NEW(arena, uint32_t, room), 0};
    if (origin.file != NULL) {
        origin.file = mis_arena_format(arena, "%s", origin.file);
    }
    *source = (mis_source_text){mis_arena_format(arena, "%s", text), origin, out.clean, out.places};
    if (out.clean == NULL || out.places == NULL || arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    spell_out(text, size, &out);
    return MIS_OK;
}

static bool continues(char byte)
{
    return ((uint8_t)byte & 0xC0U) == 0x80;
}

bool mis_source_is_greek(const char *text)
{
    return ((uint8_t)text[0] == 0xCE || (uint8_t)text[0] == 0xCF) && continues(text[1]);
}

/* The bytes of the character here, or 1 where the text is not UTF-8. */
static size_t character_size(const char *text)
{
    const uint8_t lead = (uint8_t)text[0];
    const size_t size = lead < 0xC2 || lead > 0xF4 ? 1 : 2U + (lead >= 0xE0) + (lead >= 0xF0);
    for (size_t k = 1; k < size; k++) {
        if (!continues(text[k])) {
            return 1;
        }
    }
    return size;
}

/* Copies part of a line, with nothing in it that a terminal would act on. */
static void excerpt(const char *line, size_t skipped, char *shown)
{
    size_t used = 0;
    for (size_t n = 0; *line != '\0' && *line != '\n' && n < skipped + 2 * (size_t)CONTEXT; n++) {
        const size_t size = character_size(line);
        const uint8_t lead = (uint8_t)line[0];
        const bool control =
            size == 1 ? lead < ' ' || lead > '~' : lead == 0xC2 && (uint8_t)line[1] < 0xA0;
        if (n >= skipped && control) {
            shown[used++] = lead == '\t' || lead == '\r' ? ' ' : '?';
        } else if (n >= skipped) {
            memcpy(shown + used, line, size);
            used += size;
        }
        line += size;
    }
    shown[used] = '\0';
}

void mis_source_locate(const mis_source_text *source, size_t at, const char *hint, mis_error *error)
{
    if (error == NULL) {
        return;
    }
    const char *line = source->typed;
    size_t lines = 0;
    size_t before = 0;
    for (const char *c = line; c < source->typed + source->places[at]; c += character_size(c)) {
        before++;
        if (*c == '\n' && c[1] != '\0') {
            line = c + 1;
            lines++;
            before = 0;
        }
    }
    const size_t skipped = before > CONTEXT ? before - CONTEXT : 0;
    char shown[8 * CONTEXT + 1];
    excerpt(line, skipped, shown);

    const mis_origin origin = source->origin;
    const size_t column = (origin.column > 0 ? origin.column : 1) + before;
    const char *file = origin.file != NULL ? origin.file : "formula";
    if (origin.line > 0) {
        mis_error_prefix(error, "%s:%zu:%zu: ", file, origin.line + lines, column);
    } else {
        mis_error_prefix(error, "%s, column %zu: ", file, column);
    }
    const size_t used = strlen(error->message);
    snprintf(error->message + used, sizeof error->message - used, "\n%s%s\n    %*s^%s%s",
             skipped > 0 ? " ..." : "    ", shown, (int)(before - skipped), "",
             hint != NULL ? "\n    hint: " : "", hint != NULL ? hint : "");
}
