/* Values in the records of jobs. */
#ifndef MIS_BASE_VALUE_H
#define MIS_BASE_VALUE_H

#include "base/arena.h"
#include "base/buffer.h"
#include "base/number.h"

/* A string of a record, or null, copied into the arena. */
const char *mis_text_read(mis_arena *arena, mis_reader *record);

/* Without the padding of a mis_number, so that equal numbers are equal bytes. */
void mis_number_write(mis_number x, mis_buffer *record);
mis_number mis_number_read(mis_reader *record);

#endif
