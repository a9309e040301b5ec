/* What a path names, whatever its spelling, and whether or not the file exists yet. */
#ifndef MIS_BASE_PATH_H
#define MIS_BASE_PATH_H

#include "base/arena.h"

#include <stdint.h>

/* The absolute path, free of links, "." and "..", at which the file is or would be made. On failure
 * the arena says so. */
const char *mis_path_resolve(mis_arena *arena, const char *path);

/* The open descriptor that a path such as /dev/stderr or /dev/fd/3 stands for, or -1. The path "-"
 * stands for `dash`. */
int32_t mis_path_descriptor(const char *path, int32_t dash);

/* What follows the last slash, and what precedes it. */
const char *mis_path_name(const char *path);
const char *mis_path_folder(mis_arena *arena, const char *path);

#endif
