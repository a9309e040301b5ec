/* All that a command will write, listed before any work, so that no output destroys an input or
 * another output. Files are compared, and not spellings. Devices such as /dev/null never clash.
 *
 * A label says what asked for the path, such as "--junit" or "the case", and must outlive the list.
 * A null path is passed over. A clash is MIS_INVALID. */
#ifndef MIS_BASE_OUTPUTS_H
#define MIS_BASE_OUTPUTS_H

#include "base/arena.h"

#include <stdint.h>

typedef struct mis_output mis_output;

/* {0} is empty. */
typedef struct {
    mis_arena arena;
    mis_output *items;
    size_t count;
} mis_outputs;

mis_status mis_outputs_add(mis_outputs *outputs, const char *label, const char *path,
                           mis_error *error);

/* Files whose names are not yet known: those in the folder that match the shell's pattern. The
 * pattern may begin with plain folders, as in "failed/random-*.yaml". */
mis_status mis_outputs_add_pattern(mis_outputs *outputs, const char *label, const char *folder,
                                   const char *pattern, mis_error *error);

/* Standard output and standard error, for a caller that prints. They may share a file with each
 * other, and with an output that names a descriptor, as "-" does. */
mis_status mis_outputs_add_streams(mis_outputs *outputs, mis_error *error);

/* For each input, once every output has been added. The path "-" is standard input. */
mis_status mis_outputs_check_input(const mis_outputs *outputs, const char *label, const char *path,
                                   mis_error *error);

void mis_outputs_clear(mis_outputs *outputs);

#endif
