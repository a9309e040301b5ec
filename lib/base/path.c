#include "base/path.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MOST_LINKS = 40 /* as Linux follows; a path with more cannot be opened */
};

const char *mis_path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

const char *mis_path_folder(mis_arena *arena, const char *path)
{
    const char *slash = strrchr(path, '/');
    if (slash == NULL) {
        return ".";
    }
    return slash == path ? "/" : mis_arena_format(arena, "%.*s", (int)(slash - path), path);
}

static const char *join(mis_arena *arena, const char *folder, const char *name, size_t length)
{
    return mis_arena_format(arena, "%s%s%.*s", folder, strcmp(folder, "/") == 0 ? "" : "/",
                            (int)length, name);
}

/* One name at a time, as the system does it, but a name that is missing is kept. */
const char *mis_path_resolve(mis_arena *arena, const char *path)
{
    char text[PATH_MAX];
    if (path[0] != '/' && getcwd(text, sizeof text) == NULL) {
        return path;
    }
    const char *done = path[0] == '/' ? "/" : mis_arena_format(arena, "%s", text);
    for (int32_t links = 0; *path != '\0' && !arena->failed;) {
        const size_t length = strcspn(path, "/");
        const char *name = path;
        path += length + (path[length] == '/');
        if (strncmp(name, "..", length) == 0) {
            done = length == 2 ? mis_path_folder(arena, done) : done;
            continue;
        }
        const char *next = join(arena, done, name, length);
        const ssize_t size = links < MOST_LINKS ? readlink(next, text, sizeof text) : -1;
        if (size <= 0) {
            done = next;
        } else {
            links++;
            done = text[0] == '/' ? "/" : done;
            path = mis_arena_format(arena, "%.*s/%s", (int)size, text, path);
        }
    }
    return done;
}

int32_t mis_path_descriptor(const char *path, int32_t dash)
{
    static const char *const streams[] = {"/dev/stdin", "/dev/stdout", "/dev/stderr"};
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    for (size_t k = 0; k < MIS_COUNT(streams); k++) {
        if (strcmp(path, streams[k]) == 0) {
            return (int32_t)k;
        }
    }
    const char *name = mis_path_name(path);
    const size_t digits = strspn(name, "0123456789");
    for (size_t k = 0; k < MIS_COUNT(folders) && digits > 0 && digits < 10; k++) {
        const size_t length = strlen(folders[k]);
        if (strncmp(path, folders[k], length) == 0 && path + length == name &&
            name[digits] == '\0') {
            return (int32_t)strtol(name, NULL, 10);
        }
    }
    return strcmp(path, "-") == 0 ? dash : -1;
}
