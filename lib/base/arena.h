/* An owner of many allocations, which are released together. {0} is an empty arena. */
#ifndef MIS_BASE_ARENA_H
#define MIS_BASE_ARENA_H

#include "base/buffer.h"

#include <gmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct mis_arena_block mis_arena_block;

typedef struct {
    mis_arena_block *blocks;
    size_t bytes; /* that have been asked for */
    bool failed;  /* some allocation returned null, so one test can follow several of them */
} mis_arena;

#define MIS_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Zeroed and aligned for any type, or null. A count of 0 is not a failure. */
void *mis_arena_allocate(mis_arena *arena, size_t count, size_t size);
#define MIS_NEW(arena, type, count) ((type *)mis_arena_allocate(arena, count, sizeof(type)))

/* An array that holds `count` items, moved if need be so that it has room for one more. It must
 * have been grown by this function alone, from null. Null on failure. */
void *mis_arena_grow(mis_arena *arena, void *items, size_t count, size_t size);
#define MIS_GROW(arena, type, items, count)                                                        \
    ((type *)mis_arena_grow(arena, items, count, sizeof(type)))

/* Fractions set to 0, which the arena clears. Null on failure. */
mpq_ptr mis_arena_fractions(mis_arena *arena, size_t count);

/* Formatted text. Never null: on failure it is "", and `failed` is set. */
const char *mis_arena_format(mis_arena *arena, const char *format, ...) MIS_PRINTF(2, 3);
const char *mis_arena_vformat(mis_arena *arena, const char *format, va_list arguments)
    MIS_PRINTF(2, 0);

/* Likewise a buffer's text. The buffer is cleared, and its failure becomes the arena's. */
const char *mis_arena_take(mis_arena *arena, mis_buffer *text);

/* A list of strings that grows in an arena. Start from {0}. */
typedef struct {
    const char **items;
    size_t count;
} mis_texts;

/* The text is not copied. */
void mis_texts_add(mis_arena *arena, mis_texts *texts, const char *text);

/* The place of a text, which is added if it is new. */
size_t mis_texts_place(mis_arena *arena, mis_texts *texts, const char *text);

/* Releases everything, and leaves the arena empty and usable. */
void mis_arena_clear(mis_arena *arena);

#endif
