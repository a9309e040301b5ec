#include "base/outputs.h"

#include "base/path.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef enum {
    NAMED,
    PATTERN,    /* the last name of its path is one */
    MATCH,      /* a link that a pattern matches, through which the file would be written */
    DESCRIPTOR, /* asked for by name */
    STREAM
} output_kind;

/* {0} is a file that does not exist. */
typedef struct {
    mode_t mode;
    dev_t device;
    ino_t inode;
} file_id;

struct mis_output {
    output_kind kind;
    const char *label;
    const char *spelling;
    const char *path; /* resolved; "" for a descriptor */
    int32_t descriptor;
    file_id file;
    file_id folder;
};

static file_id identify(const char *path, int32_t descriptor)
{
    struct stat found;
    const bool exists = (descriptor >= 0 ? fstat(descriptor, &found) : stat(path, &found)) == 0;
    return exists ? (file_id){found.st_mode, found.st_dev, found.st_ino} : (file_id){0};
}

static bool is_same(file_id a, file_id b)
{
    return a.mode != 0 && b.mode != 0 && a.device == b.device && a.inode == b.inode;
}

static mis_output locate(mis_arena *arena, const char *label, const char *spelling, int32_t dash)
{
    mis_output place = {.kind = DESCRIPTOR,
                        .label = label,
                        .spelling = mis_arena_format(arena, "%s", spelling),
                        .path = "",
                        .descriptor = mis_path_descriptor(spelling, dash)};
    place.file = identify(spelling, place.descriptor);
    if (place.descriptor < 0) {
        place.kind = NAMED;
        place.path = mis_path_resolve(arena, spelling);
        place.file = place.file.mode != 0 ? place.file : identify(place.path, -1);
        place.folder = identify(mis_path_folder(arena, place.path), -1);
    }
    return place;
}

/* Two mounts can show one folder at two paths, so the folders' own identities count too. */
static bool share_folder(const mis_output *a, const mis_output *b)
{
    const size_t length = (size_t)(mis_path_name(a->path) - a->path);
    return is_same(a->folder, b->folder) ||
           (length > 0 && mis_path_name(b->path) == b->path + length &&
            strncmp(a->path, b->path, length) == 0);
}

/* Whether writing `a` touches the name `b`, or needs a folder where `b` is to be a file. */
static bool covers(const mis_output *a, const mis_output *b)
{
    const size_t length = strlen(b->path);
    if (b->kind == PATTERN || length == 0) {
        return false;
    }
    if (!S_ISDIR(b->file.mode) && strncmp(a->path, b->path, length) == 0 &&
        a->path[length] == '/') {
        return true;
    }
    const char *name = mis_path_name(a->path);
    const char *other = mis_path_name(b->path);
    return share_folder(a, b) &&
           (a->kind == PATTERN ? fnmatch(name, other, 0) : strcmp(name, other)) == 0;
}

static bool overlap(const mis_output *a, const mis_output *b)
{
    const mode_t mode = a->file.mode;
    if (S_ISCHR(mode) || S_ISSOCK(mode) || S_ISDIR(mode)) {
        return false;
    }
    return is_same(a->file, b->file) || covers(a, b) || covers(b, a);
}

static bool is_from_pattern(const mis_output *output)
{
    return output->kind == PATTERN || output->kind == MATCH;
}

static bool clash(const mis_output *a, const mis_output *b)
{
    if (a->descriptor >= 0 && b->descriptor >= 0) {
        return a->kind != STREAM && b->kind != STREAM &&
               (a->descriptor == b->descriptor || overlap(a, b));
    }
    return !(is_from_pattern(a) && is_from_pattern(b)) && overlap(a, b);
}

static mis_status add(mis_outputs *outputs, mis_output output, mis_error *error)
{
    mis_output *items = MIS_GROW(&outputs->arena, mis_output, outputs->items, outputs->count);
    if (outputs->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    outputs->items = items;
    for (size_t k = 0; k < outputs->count; k++) {
        if (clash(&items[k], &output)) {
            const bool exact = output.kind == NAMED || output.kind == DESCRIPTOR;
            return MIS_FAIL(error, MIS_INVALID,
                            "%s and %s both name %s, so one would destroy the other",
                            items[k].label, output.label,
                            exact || items[k].kind == STREAM ? output.spelling : items[k].spelling);
        }
    }
    items[outputs->count++] = output;
    return MIS_OK;
}

mis_status mis_outputs_add(mis_outputs *outputs, const char *label, const char *path,
                           mis_error *error)
{
    return path == NULL ? MIS_OK
                        : add(outputs, locate(&outputs->arena, label, path, STDOUT_FILENO), error);
}

static mis_status add_links(mis_outputs *outputs, const char *label, const char *folder,
                            const char *pattern, mis_error *error)
{
    DIR *entries = opendir(folder);
    if (entries == NULL) {
        return errno == ENOMEM ? MIS_FAIL_MEMORY(error) : MIS_OK;
    }
    mis_status status = MIS_OK;
    for (const struct dirent *entry = readdir(entries); entry != NULL && status == MIS_OK;
         entry = readdir(entries)) {
        struct stat found;
        if (fnmatch(pattern, entry->d_name, 0) == 0 &&
            fstatat(dirfd(entries), entry->d_name, &found, AT_SYMLINK_NOFOLLOW) == 0 &&
            (S_ISLNK(found.st_mode) || found.st_nlink > 1)) {
            const char *path = mis_arena_format(&outputs->arena, "%s/%s", folder, entry->d_name);
            mis_output link = locate(&outputs->arena, label, path, -1);
            link.kind = MATCH;
            status = add(outputs, link, error);
        }
    }
    closedir(entries);
    return status;
}

mis_status mis_outputs_add_pattern(mis_outputs *outputs, const char *label, const char *folder,
                                   const char *pattern, mis_error *error)
{
    if (folder == NULL) {
        return MIS_OK;
    }
    mis_arena *arena = &outputs->arena;
    const char *whole = mis_arena_format(arena, "%s/%s", folder, pattern);
    const char *inner = mis_path_folder(arena, whole);
    pattern = mis_path_name(pattern);
    const mis_output files = {
        .kind = PATTERN,
        .label = label,
        .spelling = whole,
        .path = mis_arena_format(arena, "%s/%s", mis_path_resolve(arena, inner), pattern),
        .descriptor = -1,
        .folder = identify(inner, -1)};
    MIS_TRY(add(outputs, files, error));
    return add_links(outputs, label, inner, pattern, error);
}

mis_status mis_outputs_add_streams(mis_outputs *outputs, mis_error *error)
{
    mis_output out = locate(&outputs->arena, "standard output", "/dev/stdout", -1);
    mis_output err = locate(&outputs->arena, "standard error", "/dev/stderr", -1);
    out.kind = err.kind = STREAM;
    MIS_TRY(add(outputs, out, error));
    return add(outputs, err, error);
}

mis_status mis_outputs_check_input(const mis_outputs *outputs, const char *label, const char *path,
                                   mis_error *error)
{
    if (path == NULL || outputs->count == 0) {
        return MIS_OK;
    }
    mis_arena arena = {0};
    const mis_output input = locate(&arena, label, path, STDIN_FILENO);
    mis_status status = arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    for (size_t k = 0; status == MIS_OK && k < outputs->count; k++) {
        if (overlap(&input, &outputs->items[k])) {
            status =
                MIS_FAIL(error, MIS_INVALID, "%s would overwrite %s, %s", outputs->items[k].label,
                         label, strcmp(path, "-") == 0 ? "on standard input" : path);
        }
    }
    mis_arena_clear(&arena);
    return status;
}

void mis_outputs_clear(mis_outputs *outputs)
{
    mis_arena_clear(&outputs->arena);
    *outputs = (mis_outputs){0};
}
