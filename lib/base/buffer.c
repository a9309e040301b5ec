#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Makes room for `size` more bytes and the zero after them. */
static bool reserve(mis_buffer *buffer, size_t size)
{
    if (buffer->failed || size > SIZE_MAX / 4 - buffer->size) {
        buffer->failed = true;
        return false;
    }
    if (buffer->size + size >= buffer->capacity) {
        const size_t capacity = 2 * buffer->size + size + 64;
        uint8_t *bytes = realloc(buffer->bytes, capacity);
        if (bytes == NULL) {
            mis_failed_allocations++;
            buffer->failed = true;
            return false;
        }
        buffer->bytes = bytes;
        buffer->capacity = capacity;
    }
    return true;
}

void mis_buffer_append(mis_buffer *buffer, const void *bytes, size_t size)
{
    if (size > 0 && reserve(buffer, size)) {
        memcpy(buffer->bytes + buffer->size, bytes, size);
        buffer->size += size;
        buffer->bytes[buffer->size] = 0;
    }
}

void mis_buffer_format(mis_buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (reserve(buffer, size)) {
        va_start(arguments, format);
        vsnprintf((char *)buffer->bytes + buffer->size, size + 1, format, arguments);
        va_end(arguments);
        buffer->size += size;
    }
}

void mis_buffer_append_string(mis_buffer *buffer, const char *text)
{
    const uint64_t size = text == NULL ? 0 : strlen(text) + 1;
    mis_buffer_append(buffer, &size, sizeof size);
    mis_buffer_append(buffer, text, size);
}

const char *mis_buffer_text(const mis_buffer *buffer)
{
    return buffer->bytes == NULL ? "" : (const char *)buffer->bytes;
}

void mis_buffer_clear(mis_buffer *buffer)
{
    free(buffer->bytes);
    *buffer = (mis_buffer){0};
}

mis_reader mis_reader_open(const mis_buffer *buffer)
{
    return (mis_reader){.bytes = buffer->bytes, .left = buffer->size};
}

void mis_reader_take(mis_reader *reader, void *bytes, size_t size)
{
    if (size > reader->left) {
        *reader = (mis_reader){.failed = true};
        memset(bytes, 0, size);
    } else if (size > 0) {
        memcpy(bytes, reader->bytes, size);
        reader->bytes += size;
        reader->left -= size;
    }
}

const char *mis_reader_string(mis_reader *reader)
{
    uint64_t size = 0;
    mis_reader_take(reader, &size, sizeof size);
    if (size == 0) {
        return NULL;
    }
    if (size > reader->left || reader->bytes[size - 1] != 0) {
        *reader = (mis_reader){.failed = true};
        return NULL;
    }
    const char *text = (const char *)reader->bytes;
    reader->bytes += size;
    reader->left -= size;
    return text;
}
