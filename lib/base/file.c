#include "base/file.h"

#include "base/buffer.h"
#include "base/context.h"
#include "base/path.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* glibc gives the name only with _GNU_SOURCE, which would change strerror_r. */
#ifndef O_TMPFILE
#define O_TMPFILE __O_TMPFILE
#endif

mis_status mis_file_fail(const char *verb, const char *path, mis_error *error)
{
    MIS_TRY(errno == EINTR ? mis_cancel_check(error) : MIS_OK);
    if (errno == ENOMEM) {
        return MIS_FAIL_MEMORY(error);
    }
    char cause[128] = "input/output error";
    if (errno != 0) {
        strerror_r(errno, cause, sizeof cause);
    }
    return MIS_FAIL(error, MIS_IO, "cannot %s %s: %s", verb, path, cause);
}

static const char *path_of_descriptor(mis_arena *arena, int32_t descriptor)
{
    return mis_arena_format(arena, "/proc/self/fd/%d", descriptor);
}

/* A file that has no name until it is committed, so that nothing is left of it however the process
 * ends. It is -1 where the file system has none, or if /proc is not there to name it through. */
static int32_t open_unnamed(mis_file *file)
{
    const char *folder = mis_path_folder(&file->arena, file->path);
    const int32_t descriptor = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor >= 0 && access(path_of_descriptor(&file->arena, descriptor), F_OK) != 0) {
        close(descriptor);
        return -1;
    }
    file->unnamed = descriptor >= 0;
    return descriptor;
}

/* Gives the unnamed file, or else a new one, a free name beside the path. Not mkstemp, whose files
 * ignore the umask and would end up private. */
static int32_t name_neighbour(mis_file *file)
{
    mis_arena *arena = &file->arena;
    const char *unnamed = file->unnamed ? path_of_descriptor(arena, fileno(file->stream)) : NULL;
    const char *folder = mis_path_folder(arena, file->path);
    for (uint32_t attempt = 0; attempt < 1000; attempt++) {
        const char *name =
            mis_arena_format(arena, "%s/mislab-%jd-%u.part", folder, (intmax_t)getpid(), attempt);
        if (arena->failed) {
            errno = ENOMEM;
            break;
        }
        const int32_t result = unnamed != NULL
                                   ? linkat(AT_FDCWD, unnamed, AT_FDCWD, name, AT_SYMLINK_FOLLOW)
                                   : open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (result >= 0 || errno != EEXIST) {
            file->temporary = result >= 0 ? name : NULL;
            return result;
        }
    }
    return -1;
}

static int32_t open_descriptor(mis_file *file, const char *path)
{
    /* Through a copy, so that a file that the descriptor was sent to is not replaced or rewound. */
    const int32_t given = mis_path_descriptor(path, STDOUT_FILENO);
    file->path = mis_arena_format(&file->arena, "%s", given == 1 ? "standard output" : path);
    if (given >= 0) {
        return fcntl(given, F_DUPFD_CLOEXEC, 0);
    }
    struct stat found;
    const bool exists = stat(path, &found) == 0;
    if (exists ? !S_ISREG(found.st_mode) : errno != ENOENT || *mis_path_name(path) == '\0') {
        return open(path, O_WRONLY | O_CLOEXEC);
    }
    /* A link keeps pointing at its file, which is what gets replaced. */
    file->path = mis_path_resolve(&file->arena, file->path);
    int32_t descriptor = open_unnamed(file);
    descriptor = descriptor >= 0 ? descriptor : name_neighbour(file);
    if (descriptor >= 0 && exists) {
        fchmod(descriptor, found.st_mode & 0777);
    }
    return descriptor;
}

mis_status mis_file_open(mis_file *file, const char *path, mis_error *error)
{
    *file = (mis_file){0};
    const int32_t descriptor = open_descriptor(file, path);
    file->stream = descriptor >= 0 && !file->arena.failed ? fdopen(descriptor, "w") : NULL;
    if (file->stream != NULL) {
        return MIS_OK;
    }
    const mis_status status =
        file->arena.failed
            ? MIS_FAIL_MEMORY(error)
            : mis_file_fail("write", strcmp(path, "-") == 0 ? file->path : path, error);
    if (descriptor >= 0) {
        close(descriptor);
    }
    mis_file_abandon(file);
    return status;
}

mis_status mis_file_commit(mis_file *file, mis_error *error)
{
    bool whole = fflush(file->stream) == 0 && !ferror(file->stream);
    whole = whole && (!file->unnamed || name_neighbour(file) == 0);
    whole = fclose(file->stream) == 0 && whole;
    file->stream = NULL;
    whole = whole && (file->temporary == NULL || rename(file->temporary, file->path) == 0);
    if (whole) {
        file->temporary = NULL;
    }
    const mis_status status = whole ? MIS_OK : mis_file_fail("write", file->path, error);
    mis_file_abandon(file);
    return status;
}

void mis_file_abandon(mis_file *file)
{
    if (file->stream != NULL) {
        fclose(file->stream);
    }
    if (file->temporary != NULL) {
        unlink(file->temporary);
    }
    mis_arena_clear(&file->arena);
    *file = (mis_file){0};
}

mis_status mis_file_write(const char *path, const char *text, mis_error *error)
{
    mis_file file;
    MIS_TRY(mis_file_open(&file, path, error));
    fputs(text, file.stream);
    return mis_file_commit(&file, error);
}

mis_status mis_file_open_temporary(FILE **stream, mis_error *error)
{
    const char *folder = getenv("TMPDIR");
    folder = folder != NULL && *folder != '\0' ? folder : "/tmp";
    mis_buffer path = {0};
    mis_buffer_format(&path, "%s/mislab-XXXXXX", folder);
    const int32_t descriptor = path.failed ? -1 : mkstemp((char *)path.bytes);
    *stream =
        descriptor >= 0 && unlink(mis_buffer_text(&path)) == 0 ? fdopen(descriptor, "w+") : NULL;
    const mis_status status =
        *stream != NULL ? MIS_OK : mis_file_fail("write a temporary file in", folder, error);
    if (status != MIS_OK && descriptor >= 0) {
        close(descriptor);
    }
    mis_buffer_clear(&path);
    return status;
}

mis_status mis_file_prepare(const char *path, mis_error *error)
{
    struct stat found;
    if (stat(path, &found) == 0 && S_ISFIFO(found.st_mode)) {
        return MIS_OK; /* its reader would take a first closing for the end */
    }
    mis_file file;
    MIS_TRY(mis_file_open(&file, path, error));
    mis_file_abandon(&file);
    return MIS_OK;
}

static bool make_one(const char *path)
{
    struct stat found;
    if (mkdir(path, 0777) == 0) {
        return true;
    }
    if (stat(path, &found) != 0) {
        return mkdir(path, 0777) == 0; /* again, for its errno */
    }
    errno = ENOTDIR;
    return S_ISDIR(found.st_mode);
}

mis_status mis_folder_make(const char *path, mis_error *error)
{
    char *part = strdup(path);
    if (part == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    bool made = true;
    for (size_t k = 0; made && part[k] != '\0'; k++) {
        if (k > 0 && part[k] == '/') {
            part[k] = '\0';
            made = make_one(part);
            part[k] = '/';
        }
    }
    const mis_status status =
        made && make_one(path) ? MIS_OK : mis_file_fail("make the folder", path, error);
    free(part);
    return status;
}

/* A trial folder is made in the nearest one that exists. */
mis_status mis_folder_prepare(const char *path, mis_error *error)
{
    mis_buffer trial = {0};
    struct stat found;
    for (size_t length = strlen(path); !trial.failed; length--) {
        trial.size = 0;
        mis_buffer_format(&trial, "%.*s", length > 0 ? (int)length : 1, length > 0 ? path : ".");
        if (length == 0 || ((path[length] == '\0' || path[length - 1] == '/') &&
                            (lstat(mis_buffer_text(&trial), &found) == 0 || errno != ENOENT))) {
            break;
        }
    }
    mis_buffer_format(&trial, "/.mislab-XXXXXX");
    const bool made = !trial.failed && mkdtemp((char *)trial.bytes) != NULL &&
                      rmdir(mis_buffer_text(&trial)) == 0;
    const mis_status status = trial.failed ? MIS_FAIL_MEMORY(error)
                              : made       ? MIS_OK
                                           : mis_file_fail("write in", path, error);
    mis_buffer_clear(&trial);
    return status;
}

const char *mis_file_stem(mis_arena *arena, const char *path)
{
    const char *file = mis_path_name(path);
    const char *dot = strrchr(file, '.');
    const size_t length = dot != NULL && dot != file ? (size_t)(dot - file) : strlen(file);
    mis_decoder decoder = {.unit = 1};
    mis_buffer stem = {0};
    mis_text_decode(&decoder, (const uint8_t *)file, length, true, &stem);
    return mis_arena_take(arena, &stem);
}
