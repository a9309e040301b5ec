/* A report's files are made in a hidden folder, and moved into place once all of them are whole. */
#ifndef MIS_REPORTS_STAGE_H
#define MIS_REPORTS_STAGE_H

#include "base/arena.h"
#include "base/buffer.h"

typedef struct {
    mis_arena arena;
    const char *folder;
    const char *hidden; /* null until the stage is open */
} mis_stage;

mis_status mis_stage_open(mis_stage *stage, const char *folder, mis_error *error);
mis_status mis_stage_write(mis_stage *stage, const char *name, const mis_buffer *contents,
                           mis_error *error);

/* Appends a staged file. */
mis_status mis_stage_read(mis_stage *stage, const char *name, mis_buffer *contents,
                          mis_error *error);

/* Moves a staged file to a folder inside the report's; "." is the report's own. */
mis_status mis_stage_publish(mis_stage *stage, const char *name, const char *subfolder,
                             mis_error *error);

/* Removes the hidden folder, with whatever was not published. Harmless on {0}. */
void mis_stage_close(mis_stage *stage);

#endif
