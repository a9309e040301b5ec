/* The header of a .npy file is a Python dictionary, such as
 * {'descr': '<f8', 'fortran_order': False, 'shape': (1000, 2), }. */
#include "data/layout.h"
#include "data/npy.h"

#include <string.h>

enum {
    MOST_HEADER_BYTES = 1 << 22
};

typedef struct {
    mis_arena *arena;
    const char *next;
    mis_npy_header *header;
} parser;

static bool take(parser *self, const char *word)
{
    self->next += strspn(self->next, " \t\n");
    const bool found = strncmp(self->next, word, strlen(word)) == 0;
    self->next += found ? strlen(word) : 0;
    return found;
}

/* Null if no string follows. */
static const char *take_string(parser *self)
{
    const char *quote = take(self, "'") ? "'" : take(self, "\"") ? "\"" : NULL;
    const char *start = self->next;
    const char *end = quote != NULL ? strstr(start, quote) : NULL;
    if (end == NULL) {
        return NULL;
    }
    self->next = end + 1;
    return mis_arena_format(self->arena, "%.*s", (int)(end - start), start);
}

static bool take_count(parser *self, size_t *count)
{
    take(self, "");
    const size_t digits = strspn(self->next, "0123456789");
    *count = 0;
    for (size_t k = 0; k < digits && digits <= 15; k++) {
        *count = 10 * *count + (size_t)(*self->next++ - '0');
    }
    return digits > 0 && digits <= 15;
}

static bool take_shape(parser *self, size_t *axis_count, size_t *shape)
{
    if (!take(self, "(")) {
        return false;
    }
    for (*axis_count = 0; !take(self, ")"); ++*axis_count) {
        if (*axis_count == MIS_NPY_AXES || !take_count(self, &shape[*axis_count])) {
            return false;
        }
        take(self, "L");
        take(self, ",");
    }
    return true;
}

static mis_status refuse_header(mis_error *error)
{
    return MIS_FAIL(error, MIS_INVALID, "its .npy header is damaged, or describes no plain table");
}

static mis_status read_type(const char *type, mis_npy_field *field, mis_error *error)
{
    parser size = {.next = strlen(type) >= 2 ? type + 2 : ""};
    if (strlen(type) < 2 || strchr("<>|", type[0]) == NULL) {
        return refuse_header(error);
    }
    *field = (mis_npy_field){.kind = type[1], .big_endian = type[0] == '>'};
    const bool sized = take_count(&size, &field->size) && (field->size == 1 || field->size == 2 ||
                                                           field->size == 4 || field->size == 8);
    if (field->kind == 'O') {
        return MIS_FAIL(error, MIS_INVALID,
                        "it is an array of Python objects, as rows of unequal length give; save "
                        "an array of floats");
    }
    if (!sized || strchr("fiub", field->kind) == NULL || (field->kind == 'f' && field->size < 4)) {
        return MIS_FAIL(error, MIS_INVALID, "it is an array of %s (%.16s); save one of float64",
                        field->kind == 'f' && field->size < 4 ? "numbers in half precision"
                        : field->kind == 'c'                  ? "complex numbers"
                        : strchr("USa", field->kind) != NULL  ? "text"
                                                              : "a type that is not read",
                        type);
    }
    return MIS_OK;
}

static mis_status add_field(parser *self, const char *type, mis_error *error)
{
    mis_npy_header *header = self->header;
    header->fields = MIS_GROW(self->arena, mis_npy_field, header->fields, header->field_count);
    if (header->fields == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_npy_field *field = &header->fields[header->field_count++];
    MIS_TRY(read_type(type, field, error));
    field->offset = header->record_size;
    header->record_size += field->size;
    return header->field_count > MIS_DATA_COLUMNS ? refuse_header(error) : MIS_OK;
}

/* ('name', 'type'), or ('x', 'type', (3,)) for x1, x2 and x3. A field with no name is padding. */
static mis_status take_named_field(parser *self, mis_error *error)
{
    const char *name = take(self, "(") ? take_string(self) : NULL;
    const char *type = name != NULL && take(self, ",") ? take_string(self) : NULL;
    size_t axis_count = 0;
    size_t shape[MIS_NPY_AXES] = {1};
    if (type == NULL || (take(self, ",") && !take_shape(self, &axis_count, shape)) ||
        axis_count > 1 || !take(self, ")")) {
        return refuse_header(error);
    }
    take(self, ",");
    if (name[0] == '\0' && strncmp(type, "|V", 2) == 0) {
        size_t padding = 0;
        take_count(&(parser){.next = type + 2}, &padding);
        self->header->record_size += padding;
        return self->header->record_size > MOST_HEADER_BYTES ? refuse_header(error) : MIS_OK;
    }
    for (size_t k = 0; k < shape[0]; k++) {
        MIS_TRY(add_field(self, type, error));
        mis_texts_add(self->arena, &self->header->names,
                      axis_count > 0 ? mis_arena_format(self->arena, "%s%zu", name, k + 1) : name);
    }
    return MIS_OK;
}

static mis_status take_fields(parser *self, mis_error *error)
{
    if (!take(self, "[")) {
        const char *type = take_string(self);
        return type != NULL ? add_field(self, type, error) : refuse_header(error);
    }
    while (!take(self, "]")) {
        MIS_TRY(take_named_field(self, error));
    }
    return MIS_OK;
}

static mis_status parse(parser *self, mis_error *error)
{
    mis_npy_header *header = self->header;
    bool shaped = false;
    bool sound = take(self, "{");
    while (sound && !take(self, "}")) {
        const char *key = take_string(self);
        sound = key != NULL && take(self, ":");
        if (sound && strcmp(key, "descr") == 0 && header->field_count == 0) {
            MIS_TRY(take_fields(self, error));
        } else if (sound && strcmp(key, "shape") == 0) {
            sound = shaped = take_shape(self, &header->axis_count, header->shape);
        } else if (sound) {
            header->fortran_order = take(self, "True");
            sound =
                strcmp(key, "fortran_order") == 0 && (header->fortran_order || take(self, "False"));
        }
        take(self, ",");
    }
    if (self->arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    return sound && shaped && header->field_count > 0 ? MIS_OK : refuse_header(error);
}

static mis_status take_bytes(FILE *stream, size_t count, uint8_t *bytes, mis_error *error)
{
    return fread(bytes, 1, count, stream) == count
               ? MIS_OK
               : MIS_FAIL(error, MIS_INVALID, "it is cut off within its .npy header");
}

mis_status mis_npy_read_header(mis_arena *arena, FILE *stream, mis_npy_header *header,
                               mis_error *error)
{
    *header = (mis_npy_header){0};
    uint8_t version[2];
    uint8_t bytes[4] = {0};
    MIS_TRY(take_bytes(stream, sizeof version, version, error));
    if (version[0] < 1 || version[0] > 3) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "version %d of the .npy format is not read",
                        version[0]);
    }
    MIS_TRY(take_bytes(stream, version[0] == 1 ? 2 : 4, bytes, error));
    const size_t length =
        bytes[0] | (size_t)bytes[1] << 8 | (size_t)bytes[2] << 16 | (size_t)bytes[3] << 24;
    if (length > MOST_HEADER_BYTES) {
        return refuse_header(error);
    }
    uint8_t *text = MIS_NEW(arena, uint8_t, length + 1);
    if (text == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    MIS_TRY(take_bytes(stream, length, text, error));
    return parse(&(parser){arena, (const char *)text, header}, error);
}
