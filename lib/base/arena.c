/* Each allocation is a block of its own, so that sanitizers see its bounds. */
#include "base/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct mis_arena_block {
    mis_arena_block *next;
    size_t fraction_count;
    max_align_t data[];
};

void *mis_arena_allocate(mis_arena *arena, size_t count, size_t size)
{
    const bool fits = size == 0 || count <= (PTRDIFF_MAX - sizeof(mis_arena_block)) / size;
    mis_arena_block *block = fits ? calloc(1, sizeof *block + count * size) : NULL;
    if (block == NULL) {
        mis_failed_allocations++;
        arena->failed = true;
        return NULL;
    }
    arena->bytes += count * size;
    block->next = arena->blocks;
    arena->blocks = block;
    return block->data;
}

/* The capacity is the count rounded up to a power of two, so it need not be stored. */
void *mis_arena_grow(mis_arena *arena, void *items, size_t count, size_t size)
{
    if ((count & (count - 1)) != 0) {
        return items;
    }
    void *moved = mis_arena_allocate(arena, count == 0 ? 1 : 2 * count, size);
    if (moved != NULL && count > 0) {
        memcpy(moved, items, count * size);
    }
    return moved;
}

mpq_ptr mis_arena_fractions(mis_arena *arena, size_t count)
{
    mpq_ptr fractions = mis_arena_allocate(arena, count, sizeof(mpq_t));
    if (fractions != NULL) {
        arena->blocks->fraction_count = count;
        for (size_t k = 0; k < count; k++) {
            mpq_init(fractions + k);
        }
    }
    return fractions;
}

const char *mis_arena_vformat(mis_arena *arena, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    const int32_t length = vsnprintf(NULL, 0, format, arguments);
    char *text = length >= 0 ? MIS_NEW(arena, char, (size_t)length + 1) : NULL;
    if (text != NULL) {
        vsnprintf(text, (size_t)length + 1, format, again);
    }
    va_end(again);
    arena->failed |= text == NULL;
    return text != NULL ? text : "";
}

const char *mis_arena_format(mis_arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = mis_arena_vformat(arena, format, arguments);
    va_end(arguments);
    return text;
}

const char *mis_arena_take(mis_arena *arena, mis_buffer *text)
{
    const char *kept = mis_arena_format(arena, "%s", mis_buffer_text(text));
    arena->failed |= text->failed;
    mis_buffer_clear(text);
    return kept;
}

void mis_texts_add(mis_arena *arena, mis_texts *texts, const char *text)
{
    const char **items = MIS_GROW(arena, const char *, texts->items, texts->count);
    if (items != NULL) {
        items[texts->count++] = text;
        texts->items = items;
    }
}

size_t mis_texts_place(mis_arena *arena, mis_texts *texts, const char *text)
{
    size_t place = 0;
    while (place < texts->count && strcmp(texts->items[place], text) != 0) {
        place++;
    }
    if (place == texts->count) {
        mis_texts_add(arena, texts, text);
    }
    return place;
}

void mis_arena_clear(mis_arena *arena)
{
    mis_arena_block *block = arena->blocks;
    *arena = (mis_arena){0}; /* first, because the arena may itself lie in one of its blocks */
    while (block != NULL) {
        mis_arena_block *next = block->next;
        for (size_t k = 0; k < block->fraction_count; k++) {
            mpq_clear((mpq_ptr)block->data + k);
        }
        free(block);
        block = next;
    }
}
