/* A formula's text: as it was typed, for messages, and with pasted symbols spelt out, for parsing.
 */
#ifndef MIS_FORMULA_SYNTAX_SOURCE_H
#define MIS_FORMULA_SYNTAX_SOURCE_H

#include "formula/formula.h"

typedef struct {
    const char *typed;
    mis_origin origin;
    const char *clean;
    const uint32_t *places; /* for each byte of `clean` and its end, the offset in `typed` */
} mis_source_text;

mis_status mis_source_read(mis_arena *arena, const char *text, mis_origin origin,
                           mis_source_text *source, mis_error *error);

/* Whether the clean text has a Greek letter here. They take two bytes, and may stand in names. */
bool mis_source_is_greek(const char *text);

/* Adds the place of clean[at], the text with a caret, and a hint (or null) to the error's cause. */
void mis_source_locate(const mis_source_text *source, size_t at, const char *hint,
                       mis_error *error);

#define MIS_FAIL_IN_TEXT(source, at, hint, error, status, ...)                                     \
    (mis_error_set(error, status, __VA_ARGS__), mis_source_locate(source, at, hint, error),        \
     (status))

#endif
