/* The `schemes` of one file, taken into other cases. */
#ifndef MIS_PROBLEM_SCHEMES_FILE_H
#define MIS_PROBLEM_SCHEMES_FILE_H

#include "base/arena.h"
#include "problem/case.h"

typedef struct mis_scheme_file mis_scheme_file;

/* The file is a case, or holds only `schemes` and any `params` that they use. */
mis_status mis_scheme_file_read(mis_arena *arena, const char *path, const mis_scheme_file **file,
                                mis_error *error);

const mis_texts *mis_scheme_file_names(const mis_scheme_file *file);

/* Appends the lines of a case that define the named schemes, with the parameters that they use.
 * Names that the file does not have are passed over. */
void mis_scheme_file_write(const mis_scheme_file *file, const mis_texts *names, mis_buffer *text);

/* The case with the file's schemes after its own, and with those of the file's parameters that they
 * use and the case lacks. Both must outlive the result. */
mis_status mis_scheme_file_extend(const mis_scheme_file *file, const mis_case *source,
                                  mis_case **result, mis_error *error);

#endif
