/* Any number of values in a uniformly random order, in constant memory. What does not fit goes to a
 * temporary file that has no name. */
#ifndef MIS_STUDY_CHECK_SHUFFLE_H
#define MIS_STUDY_CHECK_SHUFFLE_H

#include "base/error.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    double value;
    uint64_t group;
} mis_shuffled;

typedef struct mis_shuffle mis_shuffle;

/* Null without memory. */
mis_shuffle *mis_shuffle_create(void);
void mis_shuffle_free(mis_shuffle *shuffle);

/* All the values are added, and then at most as many are taken. */
mis_status mis_shuffle_add(mis_shuffle *shuffle, mis_shuffled item, mis_error *error);
mis_status mis_shuffle_take(mis_shuffle *shuffle, mis_shuffled *item, mis_error *error);

#endif
