/* A list of cases that share one list of settings. */
#ifndef MIS_STUDY_CASES_H
#define MIS_STUDY_CASES_H

#include "problem/case.h"
#include "problem/problem.h"
#include "problem/schemes/file.h"
#include "study/result.h"

/* Without a text, a case or a problem it is a file, which is read whenever it is needed. */
typedef struct {
    const char *label;
    const char *text; /* what a caller gave, or a pipe, which cannot be read twice */
    size_t size;
    const mis_case *source;
    const mis_problem *problem;
    const char *path; /* of the file or the pipe, if there is one */
} mis_case_entry;

typedef struct {
    mis_case_entry *entries;
    size_t count;
    const mis_setting *settings; /* each goes to the cases that have it, and some case must */
    size_t setting_count;
    const mis_scheme_file *schemes; /* null, or those that every case is given */
} mis_case_list;

mis_status mis_case_list_add(mis_arena *arena, mis_case_list *list, mis_case_entry entry,
                             mis_error *error);

/* A hash of the settings and of all that the cases say. It fails if a setting suits no case; a case
 * that cannot be read is left for mis_case_list_bind to tell of. */
mis_status mis_case_list_key(const mis_case_list *list, uint64_t *key, mis_error *error);

/* Adds the names of the schemes that the cases define. It passes over a case that cannot be read.
 */
mis_status mis_case_list_schemes(mis_arena *arena, const mis_case_list *list, mis_texts *names,
                                 mis_error *error);

/* A case that is open. Close it even after a failure. */
typedef struct {
    const mis_case *source; /* null if the entry is a problem */
    const mis_problem *problem;
    mis_case *own_source;
    mis_case *own_extended; /* with the list's schemes */
    mis_problem *own_problem;
} mis_open_case;

/* The first only reads it. */
mis_status mis_case_list_read(const mis_case_list *list, size_t index, mis_open_case *open,
                              mis_error *error);
mis_status mis_case_list_bind(const mis_case_list *list, size_t index, mis_open_case *open,
                              mis_error *error);
mis_status mis_case_open_text(const char *text, const char *label, mis_open_case *open,
                              mis_error *error);
/* Passes on what the problem has to say of how its case was read. */
void mis_open_case_remark(const mis_open_case *open, mis_result *result);

void mis_open_case_close(mis_open_case *open);

/* The estimator of Z has one function, with no text. */
size_t mis_g_count(const mis_problem *problem, mis_estimator estimator);
const char *mis_g_text(const mis_problem *problem, mis_estimator estimator, size_t g);

#endif
