#include "study/locate.h"

#include "base/file.h"

#include <dirent.h>
#include <dlfcn.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    DEEPEST_FOLDER = 32 /* which also ends a loop of links */
};

/* A build tree links to the source's cases. An installed tree holds its own, and the build says
 * where they are from its folders of programs and of libraries. */
static const char *const shipped_folders[] = {"shipped-cases", MIS_CASES_FROM_PROGRAM,
                                              MIS_CASES_FROM_LIBRARY};

const char *mis_installed_path(mis_arena *arena, const char *name)
{
    Dl_info holder;
    const bool shared = dladdr(shipped_folders, &holder) != 0 && holder.dli_fname != NULL &&
                        strstr(holder.dli_fname, "libmislab") != NULL;
    char path[PATH_MAX];
    if (realpath(shared ? holder.dli_fname : "/proc/self/exe", path) == NULL) {
        return NULL;
    }
    const char *neighbour =
        mis_arena_format(arena, "%.*s/%s", (int)(strrchr(path, '/') - path), path, name);
    return realpath(neighbour, path) != NULL ? mis_arena_format(arena, "%s", path) : NULL;
}

mis_status mis_cases_folder(mis_arena *arena, const char **folder, mis_error *error)
{
    *folder = NULL;
    for (size_t k = 0; *folder == NULL && k < MIS_COUNT(shipped_folders); k++) {
        *folder = mis_installed_path(arena, shipped_folders[k]);
    }
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    return *folder != NULL
               ? MIS_OK
               : MIS_FAIL(error, MIS_IO, "cannot find the shipped cases in %s, beside the program",
                          MIS_CASES_FROM_PROGRAM);
}

static bool is_folder(const char *path)
{
    struct stat found;
    return stat(path, &found) == 0 && S_ISDIR(found.st_mode);
}

static bool is_case(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot != NULL && (strcasecmp(dot, ".yaml") == 0 || strcasecmp(dot, ".yml") == 0 ||
                           strcasecmp(dot, ".json") == 0);
}

static bool is_experiments(mis_arena *arena, const char *path)
{
    const char *shipped = NULL;
    char resolved[PATH_MAX];
    return strcmp(strrchr(path, '/'), "/experiments") == 0 &&
           mis_cases_folder(arena, &shipped, NULL) == MIS_OK && realpath(path, resolved) != NULL &&
           strcmp(resolved, mis_arena_format(arena, "%s/experiments", shipped)) == 0;
}

static mis_status walk(mis_arena *arena, const char *folder, size_t depth, mis_case_list *found,
                       mis_error *error)
{
    if (depth > DEEPEST_FOLDER) {
        return MIS_FAIL(error, MIS_LIMIT, "%s lies more than %d folders deep", folder,
                        DEEPEST_FOLDER);
    }
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, alphasort);
    mis_status status = count < 0 ? mis_file_fail("read the folder", folder, error) : MIS_OK;
    const char *separator = folder[strlen(folder) - 1] == '/' ? "" : "/";
    for (int k = 0; k < count; k++) {
        const char *name = entries[k]->d_name;
        if (status == MIS_OK && name[0] != '.') {
            const char *path = mis_arena_format(arena, "%s%s%s", folder, separator, name);
            if (arena->failed) {
                status = MIS_FAIL_MEMORY(error);
            } else if (is_folder(path)) {
                status = is_experiments(arena, path) ? MIS_OK
                                                     : walk(arena, path, depth + 1, found, error);
            } else if (is_case(name)) {
                status = mis_case_list_add(arena, found, (mis_case_entry){.label = path}, error);
            }
        }
        free(entries[k]);
    }
    free(entries);
    return status;
}

/* The shipped case of that name, or the name itself. */
static const char *resolve(mis_arena *arena, const char *given)
{
    const char *folder = NULL;
    mis_case_list shipped = {0};
    if (access(given, F_OK) == 0 || strpbrk(given, "/.") != NULL ||
        mis_cases_folder(arena, &folder, NULL) != MIS_OK ||
        walk(arena, folder, 0, &shipped, NULL) != MIS_OK) {
        return given;
    }
    const char *name = mis_arena_format(arena, "/%s.yaml", given);
    for (size_t k = 0; k < shipped.count; k++) {
        if (strcmp(strrchr(shipped.entries[k].label, '/'), name) == 0) {
            return shipped.entries[k].label;
        }
    }
    return given;
}

static mis_status drain(mis_arena *arena, mis_case_entry *entry, mis_error *error)
{
    mis_buffer text = {0};
    const mis_status status = mis_case_load(entry->label, &text, error);
    char *bytes = MIS_NEW(arena, char, text.size + 1);
    if (bytes != NULL) {
        *entry = (mis_case_entry){mis_case_label(entry->label),
                                  memcpy(bytes, mis_buffer_text(&text), text.size),
                                  .size = text.size, .path = entry->path};
    }
    mis_buffer_clear(&text);
    return bytes != NULL ? status : MIS_FAIL_MEMORY(error);
}

mis_status mis_cases_locate(mis_arena *arena, const char *name, bool folders, mis_case_list *list,
                            mis_error *error)
{
    const size_t before = list->count;
    MIS_TRY(folders && is_folder(name)
                ? walk(arena, name, 0, list, error)
                : mis_case_list_add(arena, list, (mis_case_entry){.label = resolve(arena, name)},
                                    error));
    for (size_t k = before; k < list->count; k++) {
        const char *path = list->entries[k].path = list->entries[k].label;
        struct stat found;
        if (strcmp(path, "-") == 0 ||
            (stat(path, &found) == 0 && !S_ISREG(found.st_mode) && !S_ISDIR(found.st_mode))) {
            MIS_TRY(drain(arena, &list->entries[k], error));
        }
    }
    return list->count > before
               ? MIS_OK
               : MIS_FAIL(error, MIS_INVALID,
                          "%s holds no case: no file in it ends in .yaml, .yml or .json", name);
}
