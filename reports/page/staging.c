#include "reports/page/staging.h"

#include "base/file.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *staged(mis_staging *staging, const char *name)
{
    return mis_arena_format(&staging->arena, "%s/%s", staging->hidden, name);
}

mis_status mis_staging_open(mis_staging *staging, const char *folder, mis_error *error)
{
    *staging = (mis_staging){.folder = folder, .made = access(folder, F_OK) != 0};
    MIS_TRY(mis_folder_make(folder, error));
    const size_t size = strlen(folder) + sizeof "/.mislab-XXXXXX";
    char *hidden = MIS_NEW(&staging->arena, char, size);
    if (hidden == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    snprintf(hidden, size, "%s/.mislab-XXXXXX", folder);
    staging->hidden = mkdtemp(hidden);
    return staging->hidden == NULL ? mis_file_fail("write in", folder, error) : MIS_OK;
}

mis_status mis_staging_write(mis_staging *staging, const char *name, const mis_buffer *contents,
                             mis_error *error)
{
    if (contents->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    return mis_file_write(staged(staging, name), mis_buffer_text(contents), error);
}

mis_status mis_staging_read(mis_staging *staging, const char *name, mis_buffer *contents,
                            mis_error *error)
{
    const char *path = staged(staging, name);
    FILE *stream = fopen(path, "rb");
    if (stream == NULL) {
        return mis_file_fail("read", path, error);
    }
    char block[1 << 14];
    for (size_t size = 0; (size = fread(block, 1, sizeof block, stream)) > 0;) {
        mis_buffer_append(contents, block, size);
    }
    const mis_status status = ferror(stream) ? mis_file_fail("read", path, error) : MIS_OK;
    fclose(stream);
    return status == MIS_OK && contents->failed ? MIS_FAIL_MEMORY(error) : status;
}

mis_status mis_staging_publish(mis_staging *staging, const char *name, const char *subfolder,
                               const char *new_name, mis_error *error)
{
    const char *folder = mis_arena_format(&staging->arena, "%s/%s", staging->folder, subfolder);
    const char *path = mis_arena_format(&staging->arena, "%s/%s", folder, new_name);
    MIS_TRY(mis_folder_make(folder, error));
    return rename(staged(staging, name), path) == 0 ? MIS_OK : mis_file_fail("write", path, error);
}

void mis_staging_close(mis_staging *staging)
{
    DIR *entries = staging->hidden == NULL ? NULL : opendir(staging->hidden);
    if (entries != NULL) {
        for (const struct dirent *entry = NULL; (entry = readdir(entries)) != NULL;) {
            unlinkat(dirfd(entries), entry->d_name, 0); /* which refuses "." and ".." */
        }
        closedir(entries);
        rmdir(staging->hidden);
    }
    if (staging->made) {
        rmdir(staging->folder); /* which refuses one that is not empty */
    }
    mis_arena_clear(&staging->arena);
    *staging = (mis_staging){0};
}
