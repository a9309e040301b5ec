/* A case is text; a problem is numbers. Binding a case to parameters gives an immutable problem. */
#ifndef MISLAB_CASE_H
#define MISLAB_CASE_H

#include <mislab/status.h>

#include <stddef.h>

typedef struct mis_case mis_case;
typedef struct mis_problem mis_problem;

/* Overrides a parameter, or rand_seed, with a formula such as "1/3". */
typedef struct {
    const char *name;
    const char *value;
} mis_setting;

MIS_API mis_status mis_case_read(const char *path, mis_case **result, mis_error *error);

/* `label` stands for the file in messages, and its stem is the default name. */
MIS_API mis_status mis_case_parse(const char *text, size_t size, const char *label,
                                  mis_case **result, mis_error *error);
MIS_API void mis_case_free(mis_case *source);

/* The case must outlive the problem. A setting that the case has no parameter for is an error. */
MIS_API mis_status mis_case_bind(const mis_case *source, const mis_setting *settings,
                                 size_t setting_count, mis_problem **result, mis_error *error);
MIS_API void mis_problem_free(mis_problem *problem);

#endif
