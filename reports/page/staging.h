/* A report's files are made in a hidden folder, and moved into place once all of them are whole. */
#ifndef MIS_REPORTS_PAGE_STAGING_H
#define MIS_REPORTS_PAGE_STAGING_H

#include "base/arena.h"
#include "base/buffer.h"

typedef struct {
    mis_arena arena;
    const char *folder;
    bool made;          /* the folder was not there before */
    const char *hidden; /* null until it is open */
} mis_staging;

mis_status mis_staging_open(mis_staging *staging, const char *folder, mis_error *error);
mis_status mis_staging_write(mis_staging *staging, const char *name, const mis_buffer *contents,
                             mis_error *error);

/* Appends a staged file. */
mis_status mis_staging_read(mis_staging *staging, const char *name, mis_buffer *contents,
                            mis_error *error);

/* Moves a staged file to a folder inside the report's; "." is the report's own. */
mis_status mis_staging_publish(mis_staging *staging, const char *name, const char *subfolder,
                               const char *new_name, mis_error *error);

/* Removes the hidden folder, with whatever was not published. Harmless on {0}. */
void mis_staging_close(mis_staging *staging);

#endif
