#include "problem/source.h"

#include "base/file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static mis_status parse(mis_case *source, const char *text, size_t size, const char *label,
                        mis_error *error)
{
    source->path = mis_arena_format(&source->arena, "%s", label);
    source->name = mis_file_stem(&source->arena, label);
    source->description = "";
    const mis_yaml *root = NULL;
    MIS_TRY(
        mis_yaml_parse(&source->arena, (const uint8_t *)text, size, source->path, &root, error));
    if (root == NULL) {
        return MIS_FAIL(error, MIS_INVALID,
                        "%s:1: the file is empty, but a case needs a target and proposals", label);
    }
    MIS_TRY(mis_case_interpret(source, root, error));
    return source->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_case_parse(const char *text, size_t size, const char *label, mis_case **result,
                          mis_error *error)
{
    MIS_REQUIRE_RESULT(error, result, text != NULL || size == 0);
    mis_arena arena = {0};
    mis_case *source = MIS_NEW(&arena, mis_case, 1);
    if (source == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    source->arena = arena;
    const mis_status status =
        parse(source, text != NULL ? text : "", size, label != NULL ? label : "case", error);
    if (status == MIS_OK) {
        *result = source;
    } else {
        mis_case_free(source);
    }
    return status;
}

const char *mis_case_label(const char *path)
{
    return strcmp(path, "-") == 0 ? "stdin" : path;
}

/* Reading stops just past the limit, so that an endless stream is refused too. */
mis_status mis_case_load(const char *path, mis_buffer *text, mis_error *error)
{
    FILE *stream = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    if (stream == NULL) {
        return MIS_FAIL(error, MIS_IO, "%s: cannot be opened: %s", path, strerror(errno));
    }
    uint8_t piece[1 << 14];
    size_t size = sizeof piece;
    while (size == sizeof piece && text->size <= MIS_MAX_CASE_BYTES && !text->failed) {
        size = fread(piece, 1, sizeof piece, stream);
        mis_buffer_append(text, piece, size);
    }
    mis_status status = text->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    if (ferror(stream)) {
        status = MIS_FAIL(error, MIS_IO, "%s: cannot be read: %s", mis_case_label(path),
                          strerror(errno));
    }
    if (stream != stdin) {
        fclose(stream);
    }
    return status;
}

mis_status mis_case_read(const char *path, mis_case **result, mis_error *error)
{
    MIS_REQUIRE_RESULT(error, result, path != NULL);
    mis_buffer text = {0};
    mis_status status = mis_case_load(path, &text, error);
    if (status == MIS_OK) {
        status =
            mis_case_parse(mis_buffer_text(&text), text.size, mis_case_label(path), result, error);
    }
    mis_buffer_clear(&text);
    return status;
}

void mis_case_free(mis_case *source)
{
    if (source != NULL) {
        mis_arena_clear(&source->arena);
    }
}

const char *mis_case_name(const mis_case *source)
{
    return source->name;
}

const char *mis_case_path(const mis_case *source)
{
    return source->path;
}

const mis_texts *mis_case_schemes(const mis_case *source)
{
    return &source->own_scheme_names;
}

void mis_case_blame(const char *path, mis_error *error)
{
    const size_t length = strlen(path);
    if (error != NULL && error->status != MIS_NO_MEMORY && error->status != MIS_CANCELLED &&
        error->status != MIS_IO &&
        (strncmp(error->message, path, length) != 0 || error->message[length] != ':')) {
        mis_error_prefix(error, "%s: ", path);
    }
}

uint64_t mis_case_key(const mis_case *source)
{
    return source->key;
}

bool mis_case_has_parameter(const mis_case *source, const char *name)
{
    for (size_t k = 0; k < source->parameter_count; k++) {
        if (strcmp(source->parameters[k].name, name) == 0) {
            return true;
        }
    }
    return strcmp(name, mis_case_key_name(MIS_KEY_RAND_SEED)) == 0 ||
           strcmp(name, mis_case_key_name(MIS_KEY_BLOCKS)) == 0;
}
