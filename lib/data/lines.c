#include "data/lines.h"

#include "base/context.h"

#include <errno.h>
#include <string.h>

/* Drops the lines that have been handed out, and decodes another piece after the rest. */
static mis_status refill(mis_lines *lines, mis_error *error)
{
    mis_buffer *text = &lines->text;
    if (lines->position > 0) {
        text->size -= lines->position;
        memmove(text->bytes, text->bytes + lines->position, text->size + 1);
        lines->position = 0;
    }
    const size_t size = lines->pending + fread(lines->piece + lines->pending, 1,
                                               sizeof lines->piece - lines->pending, lines->stream);
    MIS_TRY(mis_cancel_check(error));
    if (ferror(lines->stream)) {
        return MIS_FAIL(error, MIS_IO, "%s: cannot be read: %s", lines->label, strerror(errno));
    }
    lines->ended = size < sizeof lines->piece;
    const char *kind = lines->decoder.unit == 0 ? mis_text_binary_kind(lines->piece, size) : NULL;
    const size_t before = text->size;
    const size_t used = mis_text_decode(&lines->decoder, lines->piece, size, lines->ended, text);
    if (text->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    if (kind != NULL || strlen(mis_buffer_text(text) + before) != text->size - before) {
        return MIS_FAIL(error, MIS_INVALID,
                        "%s: this is not a text file, but %s; export the numbers as CSV",
                        lines->label, kind != NULL ? kind : "binary data");
    }
    lines->pending = size - used;
    memmove(lines->piece, lines->piece + used, lines->pending);
    return MIS_OK;
}

/* Where the line ends or, in a list of lists such as [[1, 2], [3, 4]], where the next row opens. */
static const char *find_end(const char *start, size_t searched, size_t left)
{
    if (*start != '[') {
        return memchr(start + searched, '\n', left - searched);
    }
    const char *next = strpbrk(start + searched, "[\n");
    for (; next != NULL && *next == '['; next = strpbrk(next + 1, "[\n")) {
        const char *before = next;
        while (before > start && (before[-1] == ' ' || before[-1] == ',')) {
            before--;
        }
        if (before > start && before[-1] == ']') {
            break;
        }
    }
    return next;
}

mis_status mis_lines_next(mis_lines *lines, mis_line *line, mis_error *error)
{
    for (size_t searched = 0;;) {
        const char *start = mis_buffer_text(&lines->text) + lines->position;
        const size_t left = lines->text.size - lines->position;
        const char *end = find_end(start, searched, left);
        const size_t length = end != NULL ? (size_t)(end - start) : left;
        if (length > MIS_DATA_LINE_BYTES) {
            return MIS_FAIL(error, MIS_LIMIT, "%s:%zu: the line is longer than the limit of %d MiB",
                            lines->label, lines->number + 1, MIS_DATA_LINE_BYTES >> 20);
        }
        if (end != NULL || lines->ended) {
            const bool goes_on = end != NULL && *end == '[';
            *line = (mis_line){{left > 0 ? start : NULL, length}, lines->number + 1};
            lines->position += length + (end != NULL && !goes_on);
            lines->number += !goes_on;
            return MIS_OK;
        }
        searched = left;
        MIS_TRY(refill(lines, error));
    }
}
