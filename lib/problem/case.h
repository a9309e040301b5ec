/* What the rest of the library may ask of a case. */
#ifndef MIS_PROBLEM_CASE_H
#define MIS_PROBLEM_CASE_H

#include <mislab/case.h>

#include "base/arena.h"

/* Appends a case file's bytes, unparsed. The path "-" is standard input, and has a label. */
mis_status mis_case_load(const char *path, mis_buffer *text, mis_error *error);
const char *mis_case_label(const char *path);

const char *mis_case_name(const mis_case *source);
const char *mis_case_path(const mis_case *source);

/* The names of its own schemes. */
const mis_texts *mis_case_schemes(const mis_case *source);

/* The files that its tables were read from. */
const mis_texts *mis_case_files(const mis_case *source);

/* Puts the path in front of a fault that was found in a bound case, unless it is there already. */
void mis_case_blame(const char *path, mis_error *error);

/* A hash of the case's content. Layout, comments, name, description and claims do not count. */
uint64_t mis_case_key(const mis_case *source);

/* Whether a setting of this name would be taken. */
bool mis_case_has_parameter(const mis_case *source, const char *name);

/* Appends the case as YAML that reads back to the same case, in the same folder. */
void mis_case_write(const mis_case *source, mis_buffer *text);

/* Appends text as one YAML scalar, quoted if it has to be, for code that composes a case. */
void mis_case_write_scalar(const char *scalar, mis_buffer *text);

#endif
