/* Files that appear whole or not at all. */
#ifndef MIS_BASE_FILE_H
#define MIS_BASE_FILE_H

#include "base/arena.h"
#include "base/error.h"

#include <stdio.h>

/* Writes go to a temporary neighbour of the path, or straight to it if it is a device, a pipe or an
 * open descriptor. The path "-" is standard output. */
typedef struct {
    FILE *stream;
    mis_arena arena;
    const char *path;
    const char *temporary; /* the neighbour's name, if it has one */
    bool unnamed;
} mis_file;

mis_status mis_file_open(mis_file *file, const char *path, mis_error *error);

/* Checks every write, and moves the file into place. The file is closed whatever happens. */
mis_status mis_file_commit(mis_file *file, mis_error *error);

/* Leaves the path as it was. Harmless on {0}, and after a commit. */
void mis_file_abandon(mis_file *file);

mis_status mis_file_write(const char *path, const char *text, mis_error *error);

/* A file in $TMPDIR, open for writing and reading, which is gone once it is closed. */
mis_status mis_file_open_temporary(FILE **stream, mis_error *error);

/* Whether the file could be written, to be asked before a long job. Nothing is changed. */
mis_status mis_file_prepare(const char *path, mis_error *error);

/* Makes the folder and its parents, if they are missing. */
mis_status mis_folder_make(const char *path, mis_error *error);

/* Whether the folder could be made and written in. Nothing is left behind. */
mis_status mis_folder_prepare(const char *path, mis_error *error);

/* MIS_IO, with "cannot VERB PATH" and the cause that errno holds; or MIS_NO_MEMORY if that is it.
 */
mis_status mis_file_fail(const char *verb, const char *path, mis_error *error);

/* The file's name without its folder and extension, as valid UTF-8. */
const char *mis_file_stem(mis_arena *arena, const char *path);

#endif
