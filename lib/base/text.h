/* Decoding text files as people save them, piece by piece. */
#ifndef MIS_BASE_TEXT_H
#define MIS_BASE_TEXT_H

#include "base/buffer.h"

/* Start as {0}. The encoding is taken from the first piece. */
typedef struct {
    size_t unit; /* bytes in a code unit: 1, 2 for UTF-16, 4 for UTF-32, or 0 before the start */
    bool big_endian;
    bool after_return;
} mis_decoder;

/* Appends the bytes as valid UTF-8, without byte-order marks, and with "\n" for CRLF and CR. A byte
 * that is not UTF-8 is read as Windows-1252, which covers Latin-1. Returns how many bytes were
 * used: unless this is the last piece, a split character is left to be handed in again. */
size_t mis_text_decode(mis_decoder *decoder, const uint8_t *bytes, size_t size, bool last,
                       mis_buffer *text);

/* The character at *text, which is valid UTF-8, and moves past it. */
uint32_t mis_text_next(const char **text);
void mis_text_append(mis_buffer *text, uint32_t character);

/* Spaces other than ASCII's, such as the no-break space, and characters that take no room. */
bool mis_text_is_odd_space(uint32_t character);
bool mis_text_is_invisible(uint32_t character);

/* The ASCII quotation mark that a typographic one stands for, and otherwise 0. */
char mis_text_plain_quote(uint32_t character);

/* The minus sign, and the dashes that word processors put in its place. */
bool mis_text_is_dash(uint32_t character);

/* What a file that begins with these bytes is, such as "a gzip archive", if it is a well-known kind
 * that is not text. Otherwise null. */
const char *mis_text_binary_kind(const uint8_t *bytes, size_t size);

/* Whether a list of words, separated by spaces, holds this one. */
bool mis_text_has_word(const char *list, const char *word);

#endif
