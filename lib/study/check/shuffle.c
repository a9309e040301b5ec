/* Each value goes to a random bucket, and then each bucket in turn is shuffled: in memory if it
 * fits, and otherwise in the same way again. */
#include "study/check/shuffle.h"

#include "base/context.h"
#include "base/random.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    BUCKETS = 256,
    PAGE_ITEMS = 255,
    MOST_LOADED = 1 << 16
};

/* A bucket's full pages lie in the file, and each says where the one before it is. */
typedef struct {
    uint64_t previous; /* its number plus 1, or 0 */
    uint64_t count;
    mis_shuffled items[PAGE_ITEMS];
} page;

struct mis_shuffle {
    mis_random random;
    FILE *file;
    uint64_t page_count;
    page pages[BUCKETS];
    uint64_t sizes[BUCKETS];

    size_t next_bucket;
    uint64_t left; /* of the bucket that is being taken */
    mis_shuffle *inner;
    mis_shuffled loaded[MOST_LOADED];
};

static mis_shuffle *create(uint64_t key)
{
    mis_shuffle *self = calloc(1, sizeof *self);
    if (self != NULL) {
        mis_random_init(&self->random, 0, key, "shuffle", 0);
    }
    return self;
}

mis_shuffle *mis_shuffle_create(void)
{
    return create(0);
}

void mis_shuffle_free(mis_shuffle *shuffle)
{
    while (shuffle != NULL) {
        mis_shuffle *inner = shuffle->inner;
        if (shuffle->file != NULL) {
            fclose(shuffle->file);
        }
        free(shuffle);
        shuffle = inner;
    }
}

static mis_status refuse_file(mis_error *error)
{
    return MIS_FAIL(error, MIS_IO, "the temporary file for a long table failed: %s",
                    strerror(errno));
}

mis_status mis_shuffle_add(mis_shuffle *shuffle, mis_shuffled item, mis_error *error)
{
    const size_t bucket = mis_random_below(&shuffle->random, BUCKETS);
    page *last = &shuffle->pages[bucket];
    if (last->count == PAGE_ITEMS) {
        shuffle->file = shuffle->file != NULL ? shuffle->file : tmpfile();
        if (shuffle->file == NULL || fwrite(last, sizeof *last, 1, shuffle->file) != 1) {
            return refuse_file(error);
        }
        last->previous = ++shuffle->page_count;
        last->count = 0;
    }
    last->items[last->count++] = item;
    shuffle->sizes[bucket]++;
    return MIS_OK;
}

static mis_status load_bucket(mis_shuffle *self, mis_error *error)
{
    MIS_TRY(mis_cancel_check(error));
    page *current = &self->pages[self->next_bucket];
    const bool fits = self->sizes[self->next_bucket++] <= MOST_LOADED;
    mis_shuffle_free(self->inner);
    self->inner = fits ? NULL : create(mis_random_below(&self->random, UINT32_MAX));
    if (!fits && self->inner == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (;;) {
        for (size_t k = 0; k < current->count; k++, self->left++) {
            if (fits) {
                self->loaded[self->left] = current->items[k];
            } else {
                MIS_TRY(mis_shuffle_add(self->inner, current->items[k], error));
            }
        }
        if (current->previous == 0) {
            return MIS_OK;
        }
        if (fseeko(self->file, (off_t)((current->previous - 1) * sizeof *current), SEEK_SET) != 0 ||
            fread(current, sizeof *current, 1, self->file) != 1) {
            return refuse_file(error);
        }
    }
}

mis_status mis_shuffle_take(mis_shuffle *shuffle, mis_shuffled *item, mis_error *error)
{
    for (;; shuffle = shuffle->inner) {
        while (shuffle->left == 0) {
            MIS_TRY(load_bucket(shuffle, error));
        }
        shuffle->left--;
        if (shuffle->inner == NULL) {
            break;
        }
    }
    mis_shuffled *chosen = &shuffle->loaded[mis_random_below(&shuffle->random, shuffle->left + 1)];
    *item = *chosen;
    *chosen = shuffle->loaded[shuffle->left];
    return MIS_OK;
}
